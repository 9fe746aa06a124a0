"""Time limits for long computations."""

import atexit
import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from .arguments import is_number
from .errors import AlgctlError

Result = TypeVar("Result")

_THREAD_NAME = "algctl work with a deadline"
# How long the end of the program waits for work that a deadline has left behind.
_SECONDS_AT_EXIT = 1.0


class OutOfTime(Exception):
    """The exception that unwinds a computation past its deadline. It never reaches users."""


class Deadline:
    """The moment at which work must stop: some seconds from now, or by default never."""

    def __init__(self, seconds: float | None = None) -> None:
        self._moment = math.inf if seconds is None else time.monotonic() + seconds

    @classmethod
    def from_user(cls, time_limit: float | None) -> "Deadline":
        if time_limit is not None and not (is_number(time_limit) and time_limit >= 0):
            raise AlgctlError(
                f"time_limit must be a number of seconds or None, not {time_limit!r}."
            )
        return cls(time_limit)

    @property
    def remaining(self) -> float:
        return self._moment - time.monotonic()

    def check(self) -> None:
        if time.monotonic() >= self._moment:
            raise OutOfTime

    def restart(self, seconds: float) -> None:
        self._moment = time.monotonic() + seconds

    def run_slice(self, seconds: float, work: Callable[[], object]) -> bool:
        """Whether the work ended within these seconds, or before the deadline if that is sooner."""
        moment = self._moment
        self._moment = min(moment, time.monotonic() + seconds)
        try:
            work()
        except OutOfTime:
            return False
        finally:
            self._moment = moment
        return True

    def wait_for(self, work: "Callable[[Deadline], Result]") -> Result:
        """Runs work whose single native calls can be long, yet heeds the time and Ctrl-C at once.

        It runs on a thread, which is left to end at its next check of the deadline it is given.
        """
        own = Deadline(self.remaining)
        future: Future[Result] = Future()

        def run() -> None:
            try:
                future.set_result(work(own))
            except BaseException as error:
                future.set_exception(error)

        threading.Thread(target=run, name=_THREAD_NAME, daemon=True).start()
        try:
            while not wait([future], timeout=0.05).done:
                self.check()
        finally:
            own.restart(0)
        return future.result()


NEVER = Deadline()


@atexit.register
def _let_threads_end() -> None:
    """A call of OxiDD that returns while Python is shutting down crashes the process."""
    deadline = Deadline(_SECONDS_AT_EXIT)
    for thread in threading.enumerate():
        if thread.name == _THREAD_NAME:
            thread.join(max(deadline.remaining, 0))
