"""The argument `rates`: which rates take the place of the model's own."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..model.kinetics import ConstantRates
from ..model.model import Model
from ..question.patterns import checked_matches, list_items
from ..support.arguments import is_number
from ..support.errors import AlgctlError, abridge

# One rate for all moves, or a mapping from nodes or patterns to a rate or a pair (up, down).
RatesLike = float | Mapping[str, float | Sequence[float]]


@dataclass(frozen=True)
class RateOverrides:
    """The user's rates: as they were given, and for each node that they cover."""

    given: Mapping[str, ConstantRates]
    by_node: Mapping[str, ConstantRates]
    # Those of the nodes that were named outright, rather than by a pattern.
    by_name: Mapping[str, ConstantRates]

    @classmethod
    def parse(cls, model: Model, rates: Any) -> "RateOverrides":
        """A node's own name wins over a pattern, and a later pattern over an earlier one."""
        if rates is None:
            return cls({}, {}, {})
        if is_number(rates):
            every = _parse_pair("every move", rates)
            return cls({"*": every}, dict.fromkeys(model.nodes, every), {})
        if not hasattr(rates, "items"):
            raise AlgctlError(
                f"rates takes a number, or a mapping such as {{'A': 2, 'B': (1, 0.1)}}, not "
                f"{rates!r}."
            )
        given = {}
        by_pattern: dict[str, ConstantRates] = {}
        by_name: dict[str, ConstantRates] = {}
        for key, value in rates.items():
            if not isinstance(key, str):
                raise AlgctlError(f"In rates, a node is named by text, not by {key!r}.")
            given[key] = pair = _parse_pair(key, value)
            for item in list_items(model, "rates", key) or [key]:
                if item not in model.names and ("=" in item or "->" in item):
                    raise AlgctlError(f"A rate belongs to a node, not to {item!r}.")
                nodes = [action.node for action in checked_matches([model], "rates", item)]
                if "*" in item and item not in model.names:
                    by_pattern |= dict.fromkeys(nodes, pair)
                else:
                    by_name |= dict.fromkeys(nodes, pair)
        return cls(given, by_pattern | by_name, by_name)

    def describe(self) -> str:
        return abridge(f"{_in_words(pair)} for {_subject(key)}" for key, pair in self.given.items())

    def to_dict(self) -> dict[str, list[float]]:
        return {key: list(pair) for key, pair in self.given.items()}


def _parse_pair(subject: str, value: Any) -> ConstantRates:
    is_list = isinstance(value, list | tuple) or getattr(value, "ndim", 0) == 1
    pair = list(value) if is_list else [value, value]
    if len(pair) != 2 or not all(map(is_number, pair)):
        raise AlgctlError(
            f"The rate of {subject} must be a number or a pair (up, down), not {value!r}."
        )
    if not all(0 <= rate < math.inf for rate in pair):
        raise AlgctlError(
            f"The rate of {subject} must be finite and not negative, but it is {value!r}."
        )
    return ConstantRates(*map(float, pair))


def _in_words(pair: ConstantRates) -> str:
    return f"{pair.up:g}" if pair.up == pair.down else f"{pair.up:g} up and {pair.down:g} down"


def _subject(key: str) -> str:
    return "every node" if key == "*" else key
