"""The `fix` and `mutations` that a control carries from its search."""

from collections.abc import Iterable, Sequence

from ..model.actions import Action, Control, ControlLike, parse_control
from ..model.metadata import held_text
from ..model.model import Model
from ..support.errors import AlgctlError


def add_carried(
    model: Model,
    controls: Iterable[ControlLike],
    fix: ControlLike | None,
    mutations: ControlLike | None,
) -> tuple[ControlLike | None, ControlLike | None]:
    """`fix` and `mutations`, each with what the controls carry."""
    carriers = {
        (frozenset(control.fixed), frozenset(control.mutations)): control
        for control in controls
        if isinstance(control, Control) and (control.fixed or control.mutations)
    }
    if not carriers:
        return fix, mutations
    if len(carriers) > 1:
        raise AlgctlError(
            "These controls were found under different fix or mutations. Compare them in one "
            "setting, as plain mappings: [dict(control) for control in controls]."
        )
    [carrier] = carriers.values()
    carried = parse_control(model, Control((), carrier.fixed, carrier.mutations))
    return (
        _added(model, "fix", carried.fixed, fix),
        _added(model, "mutations", carried.mutations, mutations),
    )


def _added(
    model: Model, argument: str, carried: Sequence[Action], given: ControlLike | None
) -> ControlLike | None:
    if not carried:
        return given
    further = parse_control(model, {} if given is None else given)
    held = {action.site: action for action in carried}
    for action in (*further.fixed, *further.actions):
        if (found_with := held.setdefault(action.site, action)) != action:
            raise AlgctlError(
                f"{action.site} cannot be held at both {held_text(found_with.held)} and "
                f"{held_text(action.held)}: {argument} holds {action.describe()}, but the controls "
                f"were found with {found_with.describe()}. To try a control elsewhere, give it as "
                "a plain mapping: dict(control)."
            )
    return Control(held.values())
