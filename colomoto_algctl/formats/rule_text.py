"""Models from rules given as text, be it in a file or in a mapping."""

import re
from collections.abc import Mapping, Sequence
from numbers import Integral
from typing import Any, NamedTuple

from ..model.expression import parse_expression
from ..model.metadata import Metadata
from ..model.model import Model
from ..model.rule import Builder, Rule, find_overlap, node_bits
from ..model.structure import HIGHEST_LEVEL
from ..support.errors import AlgctlError, warn
from .limits import check_node_count


class RuleText(NamedTuple):
    """Where `text` holds, the target of `node` is `level`. `place` is for error messages."""

    node: str
    text: str
    place: str
    level: int = 1


def build_model(texts: Sequence[RuleText], metadata: Metadata | None = None) -> Model:
    """A name that has no rule is a Boolean input, placed after the other nodes."""
    check_node_count(len({entry.node for entry in texts}))
    by_node: dict[str, dict[int, RuleText]] = {}
    for entry in texts:
        if entry.node in ("0", "1"):
            raise AlgctlError(f"{entry.place}: {entry.node} is a constant, not a node's name.")
        earlier = by_node.setdefault(entry.node, {}).setdefault(entry.level, entry)
        if earlier is not entry:
            raise AlgctlError(
                f"{entry.place}: {entry.node} has a second rule (the first: {earlier.place})."
            )
    max_levels = {node: max(levels) for node, levels in by_node.items()}
    inputs: dict[str, None] = {}
    rules = {
        node: _build_rule(list(levels.values()), max_levels, inputs)
        for node, levels in by_node.items()
    }
    check_node_count(len(rules) + len(inputs))
    spellings = {node.casefold(): node for node in rules}
    for name in inputs:
        if twin := spellings.get(name.casefold()):
            warn(f"{name} has no rule, so it is an input. If you meant {twin}: case matters.")
        elif name.casefold() in ("on", "off", "na", "nan", "none", "null", "random"):
            warn(f"{name} has no rule, so it is an input. A constant is written 0 or 1.")
        elif "-" in name and all(part in rules for part in name.split("-")):
            warn(f"{name} has no rule, so it is an input: '-' is part of a name, not an operator.")
    return Model(rules | {name: Rule.identity(name, 1) for name in inputs}, metadata)


def _build_rule(texts: list[RuleText], max_levels: dict[str, int], inputs: dict[str, None]) -> Rule:
    builder = Builder()

    def bits_of(name: str) -> list[int]:
        if name not in max_levels:
            inputs[name] = None
        return node_bits(builder, name, max_levels.get(name, 1))

    conditions = {}
    for entry in texts:
        try:
            conditions[entry.level] = parse_expression(entry.text, builder, bits_of, max_levels)
        except AlgctlError as error:
            raise AlgctlError(f"{entry.place}, in the rule of {entry.node}: {error}") from None
    node = texts[0].node
    # Where conditions overlap we take the highest level, and bioLQM the last one given.
    if list(conditions) != sorted(conditions) and (overlap := find_overlap(builder, conditions)):
        raise AlgctlError(
            f"The conditions for levels {overlap[0]} and {overlap[1]} of {node} overlap. Give "
            "the levels in ascending order to let the higher one win."
        )
    return Rule.from_levels(builder, conditions, max_levels[node])


def read_mapping(rules: Mapping[Any, Any]) -> Model:
    """From {"A": "B & !C"}. The key "A:2" gives the condition for level 2."""
    texts = []
    for key, value in rules.items():
        if not isinstance(key, str):
            raise AlgctlError(f"A node is named by text, not by {key!r}.")
        if isinstance(value, Integral) and value in (0, 1):
            value = str(int(value))
        if not isinstance(value, str):
            raise AlgctlError(f"The rule of {key} must be text, 0 or 1, not {value!r}.")
        with_level = re.fullmatch(r"(.+):([0-9]{1,9})", key.strip())
        node, level = (with_level[1], int(with_level[2])) if with_level else (key.strip(), 1)
        if not 1 <= level <= HIGHEST_LEVEL:
            raise AlgctlError(f"In the key {key!r}, the level must be 1 to {HIGHEST_LEVEL}.")
        texts.append(RuleText(node, value, f"Entry {key!r}", level))
    return build_model(texts)
