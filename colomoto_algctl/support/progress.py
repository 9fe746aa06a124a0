"""A line on standard error that shows a long search to be alive."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_QUIET_SECONDS = 2.0


@contextmanager
def show_progress(status: Callable[[], str], enabled: bool) -> Iterator[None]:
    """From a thread, since an engine may spend long between two controls."""
    finished, start = threading.Event(), time.monotonic()

    def show() -> None:
        if finished.wait(_QUIET_SECONDS):
            return
        from tqdm import tqdm

        class Line(tqdm):
            monitor_interval = 0

        is_live = sys.stderr.isatty() or "ipykernel" in sys.modules
        with Line(bar_format="{desc}", leave=False, file=sys.stderr) as line:
            while True:
                line.set_description_str(f"{status()} [{time.monotonic() - start:.0f} s]")
                if finished.wait(0.5 if is_live else 10):
                    return

    thread = threading.Thread(target=show, daemon=True)
    if enabled:
        thread.start()
    try:
        yield
    finally:
        finished.set()
        if enabled:
            thread.join()
