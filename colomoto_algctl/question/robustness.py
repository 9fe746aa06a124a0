"""In what share of an ensemble's members a control must work."""

import math
from fractions import Fraction
from typing import Any

from ..support.arguments import is_number
from ..support.errors import AlgctlError

BEST = "best"

Share = Fraction | float


def parse_robustness(robustness: Any) -> Share | str:
    if isinstance(robustness, str) and robustness == BEST:
        return BEST
    if not (is_number(robustness) and 0 <= robustness <= 1):
        raise AlgctlError(
            f"robustness must be a share of the members from 0 to 1, such as 0.9, or 'best', "
            f"not {robustness!r}."
        )
    return robustness if isinstance(robustness, Fraction) else float(robustness)


def members_needed(share: Share, size: int) -> int:
    """The fewest members, and at least one, that make up this share of an ensemble."""
    needed = math.ceil(Fraction(share) * size)
    # A float stands for the fraction that rounds to it: 0.9 is 9 of 10, though it is a little more.
    if isinstance(share, float) and share < 1 and (needed - 1) / size == share:
        needed -= 1
    return max(needed, 1)
