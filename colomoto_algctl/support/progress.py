"""A live bar that shows a long computation to be alive, and clears itself when that ends."""

import contextvars
import html
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_QUIET_SECONDS = 2.0

# Shows a text and the share that is done, if that is known. Returns the seconds until it is due.
Bar = Callable[[str, float | None], float]


@contextmanager
def show_progress(
    status: Callable[[], str], enabled: bool, done: Callable[[], float] | None = None
) -> Iterator[None]:
    """From a thread, since an engine may spend long between two controls. `done` is from 0 to 1."""
    finished, start = threading.Event(), time.monotonic()

    def show() -> None:
        if finished.wait(_QUIET_SECONDS):
            return
        with _notebook_bar() if _in_notebook() else _terminal_bar() as bar:
            while True:
                text = f"{status()} [{time.monotonic() - start:.0f} s]"
                if finished.wait(bar(text, None if done is None else min(done(), 1.0))):
                    return

    # The context tells a notebook's kernel which cell the thread writes to.
    thread = threading.Thread(target=contextvars.copy_context().run, args=(show,), daemon=True)
    if enabled:
        thread.start()
    try:
        yield
    finally:
        finished.set()
        if enabled:
            thread.join()


def _in_notebook() -> bool:
    return "IPython" in sys.modules and hasattr(sys.modules["IPython"].get_ipython(), "kernel")


@contextmanager
def _notebook_bar() -> Iterator[Bar]:
    """One output that is updated in place: text on standard error would leave a red strip."""
    from IPython.display import DisplayHandle

    handle, nothing = DisplayHandle(), {"text/plain": "", "text/html": ""}

    def show(text: str, share: float | None) -> float:
        value = "" if share is None else f' value="{share:.3f}"'
        markup = f"<progress{value}></progress> {html.escape(text)}"
        handle.update({"text/plain": text, "text/html": markup}, raw=True)
        return 0.5

    handle.display(nothing, raw=True)
    try:
        yield show
    finally:
        handle.update(nothing, raw=True)


@contextmanager
def _terminal_bar() -> Iterator[Bar]:
    from tqdm import tqdm

    class Line(tqdm):
        """A bar that starts no thread of its own."""

        monitor_interval = 0

    with Line(total=1, bar_format="{desc}", leave=False, file=sys.stderr) as line:

        def show(text: str, share: float | None) -> float:
            if share is not None:
                line.bar_format, line.n = "|{bar:16}| {desc}", share
            line.set_description_str(text)
            return 0.5 if sys.stderr.isatty() else 10

        yield show
