"""Regions that are made of levels."""

from collections.abc import Mapping

from ..model.model import Model
from ..model.regions import Region, union
from ..model.rule import Builder, level_is, node_bits


def level_region(model: Model, allowed: Mapping[str, int | tuple[int, ...]]) -> Region:
    builder = Builder()
    inside = (
        builder.disjoin(
            level_is(builder, node_bits(builder, node, model.max_levels[node]), level)
            for level in ((levels,) if isinstance(levels, int) else levels)
        )
        for node, levels in allowed.items()
    )
    return Region(builder.finish([builder.conjoin(inside)]))


def intersection(first: Region, second: Region) -> Region:
    return ~union([~first, ~second])
