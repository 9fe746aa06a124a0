"""The `auto` engine: the sieve and SAT share the time, by how each has done so far."""

import time
from collections.abc import Iterator, Sequence

from ..control_equations.problem import SteadyStateProblem
from ..support.deadline import Deadline
from .interface import Choice, ControlChecker
from .sieve.tree import Branches, Sieve

# While the sieve leads, SAT gets this much time for each second of the sieve's.
_TRAILING_SHARE = 0.1
# Below this many seconds, a size is over before SAT could be set up.
_WORTH_A_CONTEST = 0.3
_SHORTEST_TURN = 0.05
# A pause of the garbage collector takes this long, and must not pass for steep growth.
_NOISE = 0.01


class PortfolioEngine(Sieve):
    """The sieve, with turns for SAT.

    The sieve's cost multiplies with each size, while SAT's often grows slowly.
    So before a long size, SAT is timed on the last one, which was far cheaper. If it keeps up, it
    goes first, for most of the time that the sieve is expected to need.
    """

    def __init__(
        self,
        problems: Sequence[SteadyStateProblem],
        deadline: Deadline,
        checker: ControlChecker | None = None,
    ) -> None:
        super().__init__(problems, deadline, checker)
        # A checker's verdict may take longer than a turn, and would then never be reached.
        self._is_contest = checker is None
        self._sat_leads = False
        self._sieve_seconds, self._growth = 0.0, 1.0

    def search(
        self, size: int, smaller: Sequence[Choice], part: Branches | None = None
    ) -> Iterator[Choice]:
        if part is not None or not self._is_contest:
            return super().search(size, smaller, part)
        return self._contest(size, smaller)

    def exhausted(self, size: int, found: Sequence[Choice]) -> bool:
        """Only a turn, so that a hard proof does not keep the next size waiting."""
        verdicts: list[bool] = []
        self._deadline.run_slice(
            max(_WORTH_A_CONTEST, self._sieve_seconds / 2),
            lambda: verdicts.append(self._cegar.exhausted(size, found)),
        )
        return any(verdicts)

    def _contest(self, size: int, smaller: Sequence[Choice]) -> Iterator[Choice]:
        forecast = self._sieve_seconds * self._growth
        if forecast > _WORTH_A_CONTEST and not self._sat_leads:
            earlier = [choice for choice in smaller if len(choice) < size - 1]
            trial = min(1.5 * self._sieve_seconds, 0.25 * forecast)
            self._sat_leads, _ = self._sat_turn(size - 1, earlier, trial)
        owed = 0.7 * forecast if self._sat_leads else 0.0
        found: set[Choice] = set()
        sieve, spent = self._progress(size, smaller, self._root()), 0.0
        while True:
            self._deadline.check()
            start = time.monotonic()
            if owed > _SHORTEST_TURN:
                turn = min(owed, 1.0)  # what it finds is lost to Ctrl-C until the turn ends
                self._sat_leads, fresh = self._sat_turn(size, [*smaller, *found], turn)
                owed -= time.monotonic() - start
                found.update(fresh)
                yield from fresh
                if self._sat_leads:
                    self._sieve_seconds = max(forecast, spent)
                    return
                continue
            for step in sieve:
                if step is None:
                    break
                if step not in found:
                    found.add(step)
                    yield step
            else:
                spent += time.monotonic() - start
                growth = spent / max(self._sieve_seconds, _NOISE) if size > 1 else 1.0
                self._growth = min(max(growth, 1.0), 20.0)
                self._sieve_seconds, self._sat_leads = spent, False
                return
            seconds = time.monotonic() - start
            spent, owed = spent + seconds, owed + seconds * _TRAILING_SHARE

    def _sat_turn(
        self, size: int, known: Sequence[Choice], seconds: float
    ) -> tuple[bool, list[Choice]]:
        """Whether SAT finished the size, and the solutions that it found."""
        fresh: list[Choice] = []
        solutions = self._cegar.search(size, known)
        return self._deadline.run_slice(seconds, lambda: fresh.extend(solutions)), fresh
