"""Phenotypes and cell types: regions with names."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from ..model.actions import split_items
from ..model.model import Model
from ..model.regions import RegionLike, parse_region
from ..support.errors import AlgctlError, suggest

# Nodes, expressions or stored states, which name themselves; or regions by name.
Phenotypes = Mapping[str, RegionLike] | Iterable[str]


def name_regions(model: Model, argument: str, given: Phenotypes) -> dict[str, RegionLike]:
    """The regions by name, each checked against the model. `argument` is what errors call them."""
    named: dict[str, RegionLike] = {}
    for name, region in _pairs(model, argument, given):
        if name in named:
            raise AlgctlError(f"In {argument}, {name!r} is given twice.")
        named[name] = list(region) if isinstance(region, Iterator) else region
        try:
            parse_region(model, named[name])
        except AlgctlError as error:
            raise AlgctlError(f"In {argument}, {name!r}: {error}") from None
    if not named:
        raise AlgctlError(f"{argument} is empty: name at least one.")
    return named


def _pairs(model: Model, argument: str, given: Phenotypes) -> Iterator[tuple[str, Any]]:
    if isinstance(given, Mapping):
        yield from ((str(name), region) for name, region in given.items())
        return
    is_list = isinstance(given, Iterable) and not isinstance(given, str)
    for text in given if is_list else [given]:
        if not isinstance(text, str):
            raise AlgctlError(
                f"{argument} takes a list of nodes or stored states, or a mapping from names to "
                f"regions such as {{'dead': {{'Apoptosis': 1}}}}, not {text!r}."
            )
        items = split_items(model, text)
        if len(items) > 1 and all(item in model.names for item in items):
            raise AlgctlError(
                f"In {argument}, {text!r} could be one or several. List them one by one, or join "
                "them with '&' to mean all at once."
            )
        yield text, text


def require_name(noun: str, name: Any, known: Iterable[str]) -> str:
    names = list(known)
    if name not in names:
        raise AlgctlError(f"There is no {noun} {name!r}.{suggest(str(name), names)}")
    return name
