"""How far a combination goes beyond its parts, and whether sampling error could explain that."""

import math
from collections.abc import Sequence
from itertools import combinations

from ..model.actions import Candidate
from .significance import Estimate, SignificanceTest

Parts = tuple[Candidate, ...]


class HighestSingleAgent:
    """The reference that expects a combination among those with one part fewer."""

    words = "each combination is compared with those that have one part fewer"

    def references(self, parts: Parts) -> list[Parts]:
        return list(combinations(parts, len(parts) - 1))

    def synergy(
        self, own: Estimate, others: Sequence[Estimate], untreated: Estimate, test: SignificanceTest
    ) -> tuple[float, bool]:
        """All the comparisons must succeed, so their number needs no allowing for."""
        means = [other.mean for other in others]
        beyond = min(own.mean - min(means), 0.0) + max(own.mean - max(means), 0.0)
        return beyond, beyond != 0 and all(test.differ(own, other) for other in others)


class Bliss:
    """The reference that expects each part to scale the untreated mean as it does alone."""

    words = "each part is expected to scale the untreated mean as it does alone (Bliss)"

    def references(self, parts: Parts) -> list[Parts]:
        return [(part,) for part in parts]

    def synergy(
        self, own: Estimate, others: Sequence[Estimate], untreated: Estimate, test: SignificanceTest
    ) -> tuple[float, bool]:
        """NaN where the untreated mean is 0, which nothing scales.

        The test is on logarithms, whose error is the relative error of the mean.
        """
        if untreated.mean == 0:
            return math.nan, False
        expected = untreated.mean * math.prod(other.mean / untreated.mean for other in others)
        if math.isclose(own.mean, expected, rel_tol=1e-12):
            return 0.0, False
        powers = [(own, 1), (untreated, len(others) - 1), *((other, -1) for other in others)]
        cautious = [(test.cautious(estimate), power) for estimate, power in powers]
        excess = sum(power * math.log(each.mean) for each, power in cautious)
        error = math.hypot(*(power * each.error / each.mean for each, power in cautious))
        beyond = own.mean - expected
        return beyond, abs(excess) > test.limit * error and (excess > 0) == (beyond > 0)


SynergyReference = HighestSingleAgent | Bliss
SYNERGY_REFERENCES: dict[str, SynergyReference] = {"hsa": HighestSingleAgent(), "bliss": Bliss()}
