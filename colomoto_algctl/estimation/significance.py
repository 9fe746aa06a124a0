"""Whether a difference between estimated means is beyond sampling error."""

import math
from dataclasses import dataclass
from statistics import NormalDist
from typing import NamedTuple

# The chance that a screen calls any synergy significant which is none; and the same for effects.
FALSE_DISCOVERY = 0.01


class Estimate(NamedTuple):
    """A mean over some runs, and its standard error."""

    mean: float
    error: float


def critical_value(chance: float, tests: int) -> float:
    """The standard errors that any of the tests exceeds, either way, with at most this chance."""
    return -NormalDist().inv_cdf(chance / 2 / max(tests, 1))


@dataclass(frozen=True)
class SignificanceTest:
    """A test of one readout's means, which lie within `bounds`, at `limit` standard errors."""

    runs: int
    bounds: tuple[float, float]
    limit: float

    def differ(self, first: Estimate, second: Estimate) -> bool:
        if first.mean == second.mean:
            return False
        first, second = self.cautious(first), self.cautious(second)
        return abs(first.mean - second.mean) > self.limit * math.hypot(first.error, second.error)

    def cautious(self, estimate: Estimate) -> Estimate:
        """The estimate had limit²/2 more runs ended at each extreme (as in Agresti and Coull).

        Runs that all agree have an error of 0, yet may have missed a rare outcome.
        """
        runs, added, (lowest, highest) = self.runs, self.limit**2 / 2, self.bounds
        total = runs + 2 * added
        mean = (runs * estimate.mean + added * (lowest + highest)) / total
        squares = estimate.error**2 * runs * (runs - 1) + runs * (estimate.mean - mean) ** 2
        squares += added * ((lowest - mean) ** 2 + (highest - mean) ** 2)
        return Estimate(mean, math.sqrt(squares) / total)
