"""Small state spaces, with every state as one lane, so that a set of states is one integer."""

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache

from ...algebra.diagrams import Threshold
from ...algebra.formula import Formula


class StateSpace:
    """The states of some nodes, numbered in mixed radix."""

    def __init__(self, max_levels: Mapping[str, int]) -> None:
        self.count = math.prod(highest + 1 for highest in max_levels.values())
        self.everything = (1 << self.count) - 1
        self.strides: dict[str, int] = {}
        # For each node and each k from 0 to one above its maximum, the states with level k or more.
        self.at_least: dict[str, tuple[int, ...]] = {}
        stride = 1
        for node, highest in max_levels.items():
            self.strides[node] = stride
            self.at_least[node] = _threshold_patterns(stride, highest, self.count)
            stride *= highest + 1

    def evaluate(self, formula: Formula[Threshold], given: Mapping[str, int]) -> list[int]:
        """The states in which each root holds. Nodes in `given` are read at that level."""
        everything = self.everything
        inputs = [
            (everything if given[node] >= k else 0) if node in given else self.at_least[node][k]
            for node, k in formula.variables
        ]
        return formula.evaluate(inputs, everything)

    def moves(self, node: str, target: Sequence[int]) -> tuple[int, int]:
        """The states in which the node rises, and those in which it falls."""
        rising = falling = 0
        for wanted, present in zip(target, self.at_least[node][1:], strict=False):
            differing = wanted ^ present
            rising |= differing & wanted
            falling |= differing & present
        return rising, falling


@lru_cache(64)
def _threshold_patterns(stride: int, highest: int, count: int) -> tuple[int, ...]:
    period, patterns = stride * (highest + 1), []
    for level in range(highest + 2):
        pattern, length = (1 << period) - (1 << stride * level), period
        while length < count:
            pattern, length = pattern | pattern << length, 2 * length
        patterns.append(pattern & ((1 << count) - 1))
    return tuple(patterns)
