"""Memoised recursion as deep as a diagram has variables, without Python's call stack."""

from collections.abc import Callable, Generator, Hashable
from typing import Generic, TypeVar

Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")


class TooManySteps(Exception):
    """The recursion met more distinct arguments than it was allowed."""


class Recursion(Generic[Key, Value]):
    """A memoized run of a generator function that calls itself by yielding an argument."""

    def __init__(self, step: Callable[[Key], Generator[Key, Value, Value]], most: int) -> None:
        self._step, self._most = step, most
        self._known: dict[Key, Value] = {}

    def __call__(self, argument: Key) -> Value:
        known = self._known
        stack = [] if argument in known else [(argument, self._step(argument))]
        reply: Value | None = None
        while stack:
            key, frame = stack[-1]
            try:
                wanted = frame.send(reply)  # type: ignore[arg-type]
            except StopIteration as finished:
                reply = known[key] = finished.value
                stack.pop()
                continue
            reply = known.get(wanted)
            if reply is None:
                if len(known) > self._most:
                    raise TooManySteps
                stack.append((wanted, self._step(wanted)))
        return known[argument]
