"""What every engine promises."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, Protocol

# A control as the ascending indices of its switches.
Choice = tuple[int, ...]


class Nogood(NamedTuple):
    """No choice works that has every switch of `on` and none of `off`."""

    on: Sequence[int]
    off: Sequence[int]


# A further test for a choice that solves the problem, such as a guarantee over attractors: None if
# it passes, and otherwise a nogood that covers it. Engines give the minimal choices that pass.
ControlChecker = Callable[[Choice], Nogood | None]


class Engine(Protocol):
    """A solver, built from each scenario's problem, a deadline and an optional `ControlChecker`.

    Every method may raise `OutOfTime`, and comes back to Python often enough for Ctrl-C.
    """

    def search(self, size: int, smaller: Sequence[Choice], part: Any = None) -> Iterator[Choice]:
        """Each minimal solution with `size` switches, once, given all the smaller ones.

        Sizes never descend from call to call, but some may be left out. A call that is repeated
        gives the same solutions.
        """
        ...

    def split(self, size: int, smaller: Sequence[Choice], parts: int) -> Sequence[Any]:
        """About that many parts, which any engine of this kind can search, and which together
        give each solution once."""
        ...

    def exhausted(self, size: int, found: Sequence[Choice]) -> bool:
        """Given all minimal solutions up to `size`: whether it is certain that no other exists."""
        ...
