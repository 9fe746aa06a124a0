"""Checks of the plain arguments that users give."""

import math
from collections.abc import Iterable
from numbers import Integral, Real
from typing import Any

from .errors import AlgctlError


def require_flag(argument: str, value: Any) -> None:
    if value not in (True, False):
        raise AlgctlError(f"{argument} must be True or False, not {value!r}.")


def require_choice(argument: str, value: Any, choices: Iterable[str]) -> None:
    allowed = [str(choice) for choice in choices]
    if not isinstance(value, str) or value not in allowed:
        raise AlgctlError(
            f"{argument} must be one of {', '.join(map(repr, allowed))}, not {value!r}."
        )


def is_number(value: Any) -> bool:
    """True and False are numbers to Python, but as an argument they are a slip."""
    return isinstance(value, Real) and not isinstance(value, bool)


def whole_number(argument: str, value: Any, lowest: int = 0, highest: float = math.inf) -> int:
    if is_number(value) and isinstance(value, Integral) and lowest <= int(value) <= highest:
        return int(value)
    end = "up" if highest == math.inf else f"to {highest:,}"
    raise AlgctlError(f"{argument} must be a whole number from {lowest} {end}, not {value!r}.")


def whole_number_or_none(argument: str, value: Any) -> int | None:
    if value is None:
        return None
    try:
        return whole_number(argument, value)
    except AlgctlError:
        raise AlgctlError(
            f"{argument} must be a whole number from 0 up or None, not {value!r}."
        ) from None
