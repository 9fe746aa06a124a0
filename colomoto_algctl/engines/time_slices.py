"""Keeps one hard control from holding up the others: each gets a turn, and the hard ones wait."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import Enum
from typing import TypeVar

from ..support.deadline import Deadline
from .interface import Choice, ControlChecker, Nogood

Item = TypeVar("Item")

FIRST_SLICE = 1.0
_GROWTH = 4


class Verdict(Enum):
    PASSES = "passes"
    FAILS = "fails"
    SLOW = "needs more time"
    LARGE = "needs more memory"


def verdict_in_slice(passes: Callable[[], bool], deadline: Deadline, seconds: float) -> Verdict:
    outcome: list[bool] = []
    try:
        deadline.run_slice(seconds, lambda: outcome.append(passes()))
    except MemoryError:
        return Verdict.LARGE
    if not outcome:
        deadline.check()
        return Verdict.SLOW
    return Verdict.PASSES if outcome[0] else Verdict.FAILS


class TimeSlicedChecker:
    """To an engine, a control whose turn ran out seems to pass. It is then among the `undecided`.

    `size` is that of the search: any smaller control that an engine asks about is known to fail.
    """

    def __init__(self, checker: ControlChecker, switches: int, deadline: Deadline) -> None:
        self._checker, self._switches, self._deadline = checker, switches, deadline
        self._nogoods: dict[Choice, Nogood] = {}
        self.undecided: set[Choice] = set()
        self.size = 0

    def verdict(self, choice: Choice, seconds: float) -> Verdict:
        def passes() -> bool:
            if (nogood := self._checker(choice)) is not None:
                self._nogoods[choice] = nogood
            return nogood is None

        return verdict_in_slice(passes, self._deadline, seconds)

    def __call__(self, choice: Choice) -> Nogood | None:
        verdict = Verdict.FAILS if choice in self._nogoods else self.verdict(choice, FIRST_SLICE)
        if verdict is Verdict.FAILS:
            return self._nogoods.pop(choice)
        if verdict is not Verdict.PASSES:
            if len(choice) < self.size:
                return Nogood(choice, [i for i in range(self._switches) if i not in choice])
            self.undecided.add(choice)
        return None


def in_slices(
    items: Sequence[Item],
    attempt: Callable[[Sequence[Item], float], Iterable[tuple[Item, Verdict]]],
    seconds: float,
) -> Iterator[tuple[Item, Verdict]]:
    """The verdict on each, none of them `SLOW`, from rounds of ever longer turns."""
    while items:
        slow = []
        for item, verdict in attempt(items, seconds if len(items) > 1 else math.inf):
            if verdict is Verdict.SLOW:
                slow.append(item)
            else:
                yield item, verdict
        items, seconds = slow, seconds * _GROWTH
