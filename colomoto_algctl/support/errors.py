"""The errors and warnings that users meet."""

import difflib
import traceback
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from .markup import printable


class AlgctlError(Exception):
    """A refusal. The message names the cause and, for a file, the place.

    A notebook shows the message and the line that led to it, without a traceback.

    >>> import colomoto_algctl as algctl
    >>> try:
    ...     algctl.example("tlgl").apply("Caspas=1")
    ... except algctl.AlgctlError as error:
    ...     print(error)
    The model has no node 'Caspas'. Did you mean 'Caspase'?
    """

    def _render_traceback_(self) -> list[str]:
        """IPython asks the error itself for this, so no setting of the session changes."""
        package = __name__.partition(".")[0]
        callers = []
        for frame, line in traceback.walk_tb(self.__traceback__):
            if frame.f_globals.get("__name__", "").partition(".")[0] == package:
                break
            callers.append((frame, line))
        last = traceback.StackSummary.extract(iter(callers[-1:]))
        lines = [f"Line {place.lineno}: {place.line}" for place in last if place.line]
        lines += f"{type(self).__name__}: {self}".splitlines() + getattr(self, "__notes__", [])
        return list(map(printable, lines))


class Ambiguous(AlgctlError):
    """Text with two meanings in a model. That it has one in another model does not excuse it."""


class AlgctlWarning(UserWarning):
    """A note that something was read, written or searched otherwise than the user might expect.

    >>> import warnings
    >>> import colomoto_algctl as algctl
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     result = algctl.find_controls(algctl.example("toy"), algctl.Avoid("x1 & !x1"))
    >>> caught[0].category is algctl.AlgctlWarning, str(caught[0].message)
    (True, 'The region x1 & !x1 holds in no state.')
    """


@contextmanager
def errors_in(place: str | None) -> Iterator[None]:
    """Errors start by saying where they arose, and keep their class."""
    try:
        yield
    except AlgctlError as error:
        if place is None:
            raise
        raise type(error)(f"{place} {error}") from None


def warn(message: str) -> None:
    warnings.warn(message, AlgctlWarning, stacklevel=3)


def suggest(name: str, known: Iterable[str]) -> str:
    """A sentence, with a leading space, that offers the known names nearest to a misspelt one."""
    spellings: dict[str, list[str]] = {}
    for candidate in dict.fromkeys(known):
        spellings.setdefault(candidate.casefold(), []).append(candidate)
    folded = name.casefold()
    close = difflib.get_close_matches(folded, spellings, n=3)
    close += [other for other in spellings if folded and folded in other and other not in close]
    if close:
        nearest = [spelling for other in close for spelling in spellings[other]]
        return f" Did you mean {' or '.join(map(repr, nearest[:3]))}?"
    everything = [spelling for group in spellings.values() for spelling in group]
    return f" Known: {abridge(everything)}." if everything else ""


def abridge(names: Iterable[str], most: int = 8) -> str:
    """The names separated by commas, cut short when there are many."""
    listed = list(names)
    rest = f" and {len(listed) - most} more" if len(listed) > most else ""
    return ", ".join(listed[:most]) + rest
