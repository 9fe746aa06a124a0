"""Tasks on workers that stop at a common deadline, and hand in what they have by then."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import TypeVar

from .deadline import Deadline, OutOfTime
from .parallel import Workers

Task = TypeVar("Task")
Finding = TypeVar("Finding")

# How long after the deadline the workers may still hand in their findings.
_GRACE_SECONDS = 0.5


def findings_by_deadline(
    workers: Workers,
    work: Callable[[Task, Deadline], Iterable[Finding]],
    tasks: Sequence[Task],
    deadline: Deadline,
) -> Iterator[Finding]:
    """What `work` yields for each task. Raises `OutOfTime` if a worker does not answer in time."""
    # The wall clock is the only one that machines have in common.
    collect = partial(_collect, work, time.time() + deadline.remaining)
    waiting = Deadline(deadline.remaining + _GRACE_SECONDS)
    for _, findings in workers.run(collect, tasks, deadline=waiting):
        yield from findings


def _collect(
    work: Callable[[Task, Deadline], Iterable[Finding]], stop_at: float, task: Task
) -> list[Finding]:
    findings = []
    with suppress(OutOfTime):
        for finding in work(task, Deadline(stop_at - time.time())):
            findings.append(finding)
    return findings
