"""Keeps one hard control from holding up the others: each gets a turn, and the hard ones wait."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import Enum
from typing import TypeVar

from ..support.deadline import Deadline
from .interface import Choice, Judge, Nogood

Case = TypeVar("Case")

FIRST_TURN = 1.0
_GROWTH = 4


class Verdict(Enum):
    PASSES = "passes"
    FAILS = "fails"
    SLOW = "needs more time"
    LARGE = "needs more memory"


def take_turn(passes: Callable[[], bool], deadline: Deadline, seconds: float) -> Verdict:
    outcome: list[bool] = []
    try:
        deadline.take_turn(seconds, lambda: outcome.append(passes()))
    except MemoryError:
        return Verdict.LARGE
    if not outcome:
        deadline.check()
        return Verdict.SLOW
    return Verdict.PASSES if outcome[0] else Verdict.FAILS


class PatientJudge:
    """To an engine, a control whose turn ran out seems to pass. It is then among the `doubtful`.

    `size` is that of the search: any smaller control that an engine asks about is known to fail.
    """

    def __init__(self, judge: Judge, switches: int, deadline: Deadline) -> None:
        self._judge, self._switches, self._deadline = judge, switches, deadline
        self._objections: dict[Choice, Nogood] = {}
        self.doubtful: set[Choice] = set()
        self.size = 0

    def verdict(self, choice: Choice, seconds: float) -> Verdict:
        def passes() -> bool:
            if (objection := self._judge(choice)) is not None:
                self._objections[choice] = objection
            return objection is None

        return take_turn(passes, self._deadline, seconds)

    def __call__(self, choice: Choice) -> Nogood | None:
        verdict = Verdict.FAILS if choice in self._objections else self.verdict(choice, FIRST_TURN)
        if verdict is Verdict.FAILS:
            return self._objections.pop(choice)
        if verdict is not Verdict.PASSES:
            if len(choice) < self.size:
                return Nogood(choice, [i for i in range(self._switches) if i not in choice])
            self.doubtful.add(choice)
        return None


def in_turns(
    cases: Sequence[Case],
    attempt: Callable[[Sequence[Case], float], Iterable[tuple[Case, Verdict]]],
    seconds: float,
) -> Iterator[tuple[Case, Verdict]]:
    """The verdict on each, none of them `SLOW`, from rounds of ever longer turns."""
    while cases:
        slow = []
        for case, verdict in attempt(cases, seconds if len(cases) > 1 else math.inf):
            if verdict is Verdict.SLOW:
                slow.append(case)
            else:
                yield case, verdict
        cases, seconds = slow, seconds * _GROWTH
