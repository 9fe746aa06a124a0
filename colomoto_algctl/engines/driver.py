"""Runs an engine size by size, here or on workers."""

import secrets
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..control.problem import SteadyStateProblem
from ..support.deadline import Deadline, OutOfTime
from ..support.parallel import Workers
from .groebner import Groebner
from .interface import Choice, Engine, Judge
from .patience import FIRST_TURN, PatientJudge, Verdict, in_turns
from .race import Race
from .refinement import Refinement
from .sieve import Sieve

ENGINES: dict[str, Callable[[Sequence[SteadyStateProblem], Deadline, Judge | None], Engine]] = {
    "auto": Race,
    "sieve": Sieve,
    "sat": Refinement,
    "groebner": Groebner,
}

# How long after the time limit the workers may still hand in what they have proven.
_GRACE_SECONDS = 0.5

Findings = Iterator[tuple[Choice, Verdict]]


@dataclass(frozen=True)
class Job:
    """All that it takes to build an engine, here or on a worker."""

    engine: str
    problems: Sequence[SteadyStateProblem]
    make_judge: Callable[[Deadline], Judge] | None
    token: str = field(default_factory=secrets.token_hex)


class _Desk:
    """An engine and its judge, with what they have learnt."""

    def __init__(self, job: Job, deadline: Deadline) -> None:
        self.token, self.deadline, self._judge = job.token, deadline, None
        if job.make_judge is not None:
            switches = len(job.problems[0].network.switches)
            self._judge = PatientJudge(job.make_judge(deadline), switches, deadline)
        self.engine = ENGINES[job.engine](job.problems, deadline, self._judge)

    def search(self, size: int, smaller: Sequence[Choice], share: Any = None) -> Findings:
        doubtful = self.begin(size)
        for choice in self.engine.search(size, smaller, share):
            yield choice, Verdict.SLOW if choice in doubtful else Verdict.PASSES

    def begin(self, size: int) -> set[Choice]:
        """The set in which the judge will note its doubts about this size."""
        if self._judge is None:
            return set()
        self._judge.size, self._judge.doubtful = size, set()
        return self._judge.doubtful

    def judge(self, choices: Sequence[Choice], seconds: float) -> Findings:
        assert self._judge is not None
        for choice in choices:
            yield choice, self._judge.verdict(choice, seconds)


class _Part(NamedTuple):
    """A call of a method of `_Desk`."""

    job: Job
    method: Callable[..., Findings]
    arguments: tuple[Any, ...]
    # On the wall clock, the only one that machines have in common.
    stop_at: float


_worker = threading.local()


def _do_part(part: _Part) -> tuple[list[tuple[Choice, Verdict]], bool]:
    """Its findings, and whether they are all. A worker keeps its desk between parts."""
    desk, _worker.desk = getattr(_worker, "desk", None), None  # one cut short is not used again
    found: list[tuple[Choice, Verdict]] = []
    try:
        if desk is None or desk.token != part.job.token:
            desk = _Desk(part.job, Deadline(part.stop_at - time.time()))
        desk.deadline.restart(part.stop_at - time.time())
        found.extend(part.method(desk, *part.arguments))
    except OutOfTime:
        return found, False
    _worker.desk = desk
    return found, True


class Driver:
    """Its state is consistent at every moment, since Ctrl-C can come at any.

    `whole_up_to` is the size up to which it has given every solution. `too_large` are the choices
    that could not be judged within the memory; it stops after their size.
    """

    def __init__(self, deadline: Deadline) -> None:
        self._deadline = deadline
        self.whole_up_to = -1
        self.too_large: list[Choice] = []

    def solutions(self, job: Job, largest: int, workers: Workers | None) -> Iterator[Choice]:
        self._job, self._workers, self._desk = job, workers, _Desk(job, self._deadline)
        found: list[Choice] = []
        for size in range(largest + 1):
            for choice, verdict in self._of_size(size, tuple(found)):
                if verdict is Verdict.PASSES:
                    found.append(choice)
                    yield choice
                elif verdict is Verdict.LARGE:
                    self.too_large.append(choice)
            if self.too_large:
                return
            self.whole_up_to = size
            # Proving that nothing is left can cost more than one or two further sizes.
            if () in found or (largest - size > 3 and self._desk.engine.exhausted(size, found)):
                return

    def _of_size(self, size: int, smaller: Sequence[Choice]) -> Findings:
        if self._workers is None or size == 0:
            findings = self._desk.search(size, smaller)
        else:
            self._desk.begin(size)
            shares = self._desk.engine.split(size, smaller, self._workers.parts)
            findings = self._share_out(_Desk.search, [(size, smaller, share) for share in shares])
        doubtful = []
        for choice, verdict in findings:
            if verdict is Verdict.SLOW:
                doubtful.append(choice)
            else:
                yield choice, verdict
        yield from in_turns(doubtful, self._judge, 4 * FIRST_TURN)

    def _judge(self, choices: Sequence[Choice], seconds: float) -> Findings:
        if self._workers is None or len(choices) == 1:
            return self._desk.judge(choices, seconds)
        return self._share_out(_Desk.judge, [([choice], seconds) for choice in choices])

    def _share_out(self, method: Callable[..., Findings], calls: list[tuple[Any, ...]]) -> Findings:
        assert self._workers is not None
        remaining = self._deadline.remaining
        parts = [_Part(self._job, method, call, time.time() + remaining) for call in calls]

        def do_here(part: _Part) -> tuple[list[tuple[Choice, Verdict]], bool]:
            return list(method(self._desk, *part.arguments)), True

        unfinished = []
        waiting = Deadline(remaining + _GRACE_SECONDS)
        for number, (found, is_whole) in self._workers.run(_do_part, parts, do_here, waiting):
            yield from found
            if not is_whole:
                unfinished.append(number)
        if unfinished:
            raise OutOfTime
