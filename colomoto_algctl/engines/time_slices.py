"""A checker that gives each control one slice of time, so that a hard one holds up no other."""

from ..support.deadline import Deadline
from ..support.time_slices import FIRST_SLICE, Verdict, verdict_in_slice
from .interface import Choice, ControlChecker, Nogood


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
