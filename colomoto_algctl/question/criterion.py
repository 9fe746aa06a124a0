"""What counts as success: over which attractors, and for how long a control is applied."""

from dataclasses import dataclass
from enum import StrEnum

from ..support.arguments import require_choice, require_flag
from ..support.errors import AlgctlError


class Guarantee(StrEnum):
    """The long-run behaviours in which a goal must hold."""

    STEADY = "steady"
    SYNCHRONOUS = "synchronous"
    ASYNCHRONOUS = "asynchronous"
    TRAP_SPACES = "trap_spaces"

    @property
    def covers_cycles(self) -> bool:
        return self is not Guarantee.STEADY

    @property
    def noun(self) -> str:
        """What sentences call one of them."""
        if self is Guarantee.STEADY:
            return "steady state"
        if self is Guarantee.TRAP_SPACES:
            return "minimal trap space"
        return f"{self} attractor"


class Duration(StrEnum):
    """How long a control is applied: for good, until the model has settled, or once."""

    PERMANENT = "permanent"
    TEMPORARY = "temporary"
    INSTANT = "instant"

    @property
    def is_permanent(self) -> bool:
        return self is Duration.PERMANENT

    @property
    def is_temporary(self) -> bool:
        return self is Duration.TEMPORARY

    @property
    def is_instant(self) -> bool:
        return self is Duration.INSTANT


@dataclass(frozen=True)
class Criterion:
    """The sense in which a control must meet its goal."""

    guarantee: Guarantee = Guarantee.STEADY
    duration: Duration = Duration.PERMANENT
    allow_no_steady_state: bool = False

    @classmethod
    def resolve(
        cls, guarantee: str | None, duration: str, allow_no_steady_state: bool, has_start: bool
    ) -> "Criterion":
        """By default, the guarantee is the weakest one that gives the question a meaning."""
        require_flag("allow_no_steady_state", allow_no_steady_state)
        require_choice("duration", duration, Duration)
        follows_runs = has_start or duration != Duration.PERMANENT
        if guarantee is None:
            guarantee = Guarantee.ASYNCHRONOUS if follows_runs else Guarantee.STEADY
        require_choice("guarantee", guarantee, Guarantee)
        if follows_runs and guarantee == Guarantee.STEADY:
            cause = "A start" if has_start else f"duration='{duration}'"
            raise AlgctlError(
                f"{cause} needs a guarantee over attractors, since steady states alone do not say "
                "what is reached. Leave out guarantee='steady' to get 'asynchronous'."
            )
        return cls(Guarantee(guarantee), Duration(duration), bool(allow_no_steady_state))
