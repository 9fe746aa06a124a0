"""How far a combination goes beyond its parts, and whether sampling error could explain that."""

import math
from collections.abc import Sequence

from .estimates import Estimate, SimulationSettings, critical_value

# The chance that a screen lists any synergy which is not one.
FALSE_DISCOVERY = 0.01


def synergy(mean: float, smaller: Sequence[float]) -> float:
    """`smaller` are the means of the combinations with one part fewer."""
    return min(mean - min(smaller), 0.0) + max(mean - max(smaller), 0.0) if smaller else 0.0


def is_significant(
    settings: SimulationSettings, own: Estimate, smaller: Sequence[Estimate], combinations: int
) -> bool:
    """Whether the mean differs from every smaller combination's, all in one direction.

    All the comparisons must succeed, so only the number of combinations needs allowing for.
    """
    if not synergy(own.mean, [other.mean for other in smaller]):
        return False
    limit = critical_value(FALSE_DISCOVERY, combinations)
    mean, error = _cautious(settings, own, limit)
    others = (_cautious(settings, other, limit) for other in smaller)
    return all(abs(mean - m) > limit * math.hypot(error, e) for m, e in others)


def _cautious(
    settings: SimulationSettings, estimate: Estimate, limit: float
) -> tuple[float, float]:
    """The mean and error had limit²/2 more runs ended at each extreme (as in Agresti and Coull).

    Runs that all agree have an error of 0, yet may have missed a rare outcome.
    """
    runs, added, bounds = settings.samples, limit * limit / 2, settings.readout.bounds
    total = runs + 2 * added
    mean = (runs * estimate.mean + added * sum(bounds)) / total
    squares = estimate.error**2 * runs * (runs - 1) + runs * (estimate.mean - mean) ** 2
    squares += added * sum((bound - mean) ** 2 for bound in bounds)
    return mean, math.sqrt(squares) / total
