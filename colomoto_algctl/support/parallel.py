"""Independent tasks on several processes or machines."""

import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, TypeVar

from .arguments import whole_number
from .deadline import NEVER, Deadline
from .errors import AlgctlError, warn

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

_PARTS_PER_JOB = 8
_PARTS_FOR_AN_EXECUTOR = 32


class Workers:
    """An executor, and how many parts it is worth cutting work into.

    `rebuild` gives a new one in place of one that broke. A borrowed executor has none.
    """

    def __init__(
        self, executor: Executor, parts: int, rebuild: Callable[[], Executor] | None = None
    ) -> None:
        self._executor, self.parts, self._rebuild = executor, parts, rebuild

    def _submit(self, function: Callable[[Task], Outcome], task: Task) -> Future[Outcome]:
        try:
            return self._executor.submit(function, task)
        except BrokenExecutor:  # one worker's death takes the whole pool with it
            if self._rebuild is None:
                raise
            self._executor = self._rebuild()
            return self._executor.submit(function, task)

    def run(
        self,
        function: Callable[[Task], Outcome],
        tasks: Sequence[Task],
        locally: Callable[[Task], Outcome] | None = None,
        deadline: Deadline = NEVER,
    ) -> Iterator[tuple[int, Outcome]]:
        """Each task's number and outcome, as they finish.

        A task that is lost is sent once more, and then done here, so none goes missing.
        """
        running: dict[Future[Outcome], int] = {}
        retried: set[int] = set()
        lost: dict[int, str] = {}

        def submit(number: int) -> None:
            try:
                running[self._submit(function, tasks[number])] = number
            except Exception as error:  # a broken pool takes no more work
                lost[number] = repr(error)

        try:
            for number in range(len(tasks)):
                submit(number)
            while running:
                deadline.check()
                wait(running, timeout=0.1, return_when=FIRST_COMPLETED)
                for future in [future for future in running if future.done()]:
                    number = running.pop(future)
                    error = "cancelled" if future.cancelled() else future.exception()
                    if error is None:
                        yield number, future.result()
                    elif isinstance(error, AlgctlError):
                        raise error
                    elif number in retried:
                        lost[number] = repr(error)
                    else:
                        retried.add(number)
                        submit(number)
        finally:
            # Our own pool is killed instead, and would trip over cancelled tasks.
            if self._rebuild is None:
                for future in running:
                    with suppress(Exception):
                        future.cancel()
        if lost:
            deadline.check()
            cause = next(iter(lost.values()))[:200]
            warn(f"Workers lost {len(lost)} tasks ({cause}); doing them here instead.")
        for number in lost:
            yield number, (locally or function)(tasks[number])


@contextmanager
def one_interrupt() -> Iterator[None]:
    """Ctrl-C acts once a second at most, so that a held key cannot break the clean-up."""
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    calm = Deadline(0)

    def interrupt(*details: Any) -> None:
        if calm.remaining <= 0:
            calm.restart(1)
            raise KeyboardInterrupt

    signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def _leave_interrupts_to_the_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


@contextmanager
def worker_pool(jobs: int, executor: Any) -> Iterator[Workers | None]:
    """The workers that `jobs` and `executor` ask for; None to work alone."""
    jobs = whole_number("jobs", jobs, 1)
    if executor is not None:
        if jobs != 1:
            raise AlgctlError("Give either jobs or executor, not both.")
        if hasattr(executor, "get_executor"):  # a Dask client
            executor = executor.get_executor()
        if not isinstance(executor, Executor):
            raise AlgctlError(f"executor must be a concurrent.futures.Executor, not {executor!r}.")
        yield Workers(executor, _PARTS_FOR_AN_EXECUTOR)
    elif jobs == 1:
        yield None
    else:
        # loky neither forks a notebook's threads nor runs the user's script again.
        from loky import ProcessPoolExecutor

        with ExitStack() as pools:

            def build() -> Executor:
                pools.close()
                pool = ProcessPoolExecutor(jobs, initializer=_leave_interrupts_to_the_parent)
                pools.callback(pool.shutdown, kill_workers=True)
                return pool

            yield Workers(build(), _PARTS_PER_JOB * jobs, build)


def map_in_chunks(
    function: Callable[[Sequence[Task]], list[Outcome]],
    items: Sequence[Task],
    jobs: int,
    executor: Any,
) -> list[Outcome]:
    """`function(items)`, computed on consecutive chunks if there are workers."""
    with one_interrupt(), worker_pool(jobs, executor) as workers:
        if workers is None or not items:
            return function(items)
        size = -(-len(items) // workers.parts)
        chunks = [items[start : start + size] for start in range(0, len(items), size)]
        done = dict(workers.run(function, chunks))
    return [outcome for number in range(len(chunks)) for outcome in done[number]]
