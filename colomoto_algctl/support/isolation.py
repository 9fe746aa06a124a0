"""Native code in a process of its own, where it can be stopped, and may die without harm."""

import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
import weakref
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, TypeVar

from .deadline import Deadline
from .errors import AlgctlError

Outcome = TypeVar("Outcome")

_PR_SET_PDEATHSIG = 1
# Each thread keeps its process for the next call, which then pays for no imports.
_kept = threading.local()


def run_apart(
    tool: str, deadline: Deadline, work: Callable[[], Outcome], is_fragile: bool = False
) -> Outcome:
    """`work()`, which must pickle. Ctrl-C or the deadline ends it at once, with all it started.

    A tool `is_fragile` if an error may leave it broken, so that it must start afresh.
    """
    deadline.check()
    process = getattr(_kept, "process", None)
    if process is None or not process.is_ready:
        process = _kept.process = _Process()
    try:
        request = pickle.dumps(work)
        outcome, error = deadline.wait_for(lambda _: process.exchange(request))
    except (EOFError, OSError, pickle.UnpicklingError):
        raise AlgctlError(f"{tool} died, and gave no answer ({process.last_words()}).") from None
    except BaseException:
        process.end()
        raise
    if error is not None:
        if is_fragile:
            process.end()
        raise error
    return outcome


class _Process:
    """A Python process that runs pickled calls, one at a time."""

    def __init__(self) -> None:
        self._owner = os.getpid()
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        # In a session of its own it never sees Ctrl-C, which AEON would answer with a panic.
        self._child = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            start_new_session=True,
        )
        self.end = weakref.finalize(self, _kill, self._child, self._log, self._owner)

    @property
    def is_ready(self) -> bool:
        return self._owner == os.getpid() and self._child.poll() is None

    def exchange(self, request: bytes) -> tuple[Any, Exception | None]:
        assert self._child.stdin is not None and self._child.stdout is not None
        self._child.stdin.write(request)
        self._child.stdin.flush()
        return pickle.load(self._child.stdout)

    def last_words(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self._child.wait(1)
        self._log.seek(0)
        lines = self._log.read().decode(errors="replace").strip().splitlines()
        self.end()
        return "; ".join([f"exit status {self._child.returncode}", *lines[-1:]])[:300]


def _kill(child: "subprocess.Popen[bytes]", log: IO[bytes], owner: int) -> None:
    if owner != os.getpid():  # a fork has inherited it
        return
    if sys.platform == "win32":
        subprocess.run(["taskkill", "/F", "/T", "/PID", str(child.pid)], capture_output=True)
    else:
        with suppress(OSError):
            os.killpg(child.pid, signal.SIGKILL)
    child.wait()
    for stream in filter(None, (child.stdin, child.stdout, log)):
        with suppress(OSError):
            stream.close()


def serve() -> None:
    """The other end. It stops when its parent does; on Linux, even in the middle of a call."""
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    requests, replies = os.fdopen(0, "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a tool prints must not pass for a reply
    while requests.peek(1):
        try:
            reply = pickle.dumps((pickle.load(requests)(), None))
        except Exception as error:
            reply = pickle.dumps((None, error))
        replies.write(reply)
        replies.flush()
