"""The judges of guarantees: does a control keep every attractor that counts out of a region?"""

from collections.abc import Sequence
from dataclasses import dataclass

from ..control.reduction import upstream
from ..control.scenarios import Effects, ResolvedScenario
from ..engines.interface import Choice, Nogood
from ..model.actions import Action
from ..model.model import Model
from ..model.regions import Region
from ..support.deadline import Deadline
from .asynchronous import AsynchronousInspector
from .concerns import Concern, Relapse
from .origins import Origin, Starts, written_sides
from .permissive import PermissiveInspector
from .scene import Harm, Inspector, Scene, Trial
from .settled import start_region
from .synchronous import SynchronousInspector


@dataclass(frozen=True)
class Charge:
    """All that it takes to judge one scenario, here or on a worker. `model` is the untreated one.

    Only the `nodes` upstream of the region count: their attractors are projections of the model's.
    """

    model: Model
    nodes: tuple[str, ...]
    effects: Effects
    forbidden: Region
    start: Region | None
    held: tuple[Action, ...]
    guarantee: str
    duration: str


def charge_of(
    scenario: ResolvedScenario,
    effects: Effects,
    forbidden: Region,
    guarantee: str,
    duration: str,
    deadline: Deadline,
) -> Charge:
    nodes = upstream(scenario.untreated, forbidden.nodes)
    return Charge(
        scenario.untreated,
        nodes,
        effects,
        forbidden,
        start_region(scenario, guarantee, deadline, nodes),
        (*scenario.fixed, *scenario.mutations),
        guarantee,
        duration,
    )


class ScenarioJudge:
    """A `ControlChecker`. Raises MemoryError for a control whose decision diagrams grow too large."""

    def __init__(self, charge: Charge, deadline: Deadline) -> None:
        self._is_instant = charge.duration == "instant"
        self._scene = scene = Scene(
            charge.model, charge.nodes, () if self._is_instant else charge.effects,
            charge.forbidden, charge.guarantee, deadline,
        )  # fmt: skip
        is_lifted = charge.duration == "temporary"
        self._inspector: Inspector
        if charge.guarantee == "synchronous":
            self._inspector = SynchronousInspector(scene, is_lifted)
        else:
            kind = (
                PermissiveInspector if charge.guarantee == "trap_spaces" else AsynchronousInspector
            )
            self._inspector = kind(Concern(scene))
            if is_lifted:
                self._inspector = kind(Relapse(scene, self._inspector))
        # Without a start, every attractor of the treated model is reached.
        has_origin = charge.start is not None or self._is_instant
        has_origin |= is_lifted and charge.guarantee == "synchronous"
        self._starts = (
            Starts(scene.moves, charge.start, charge.held, deadline) if has_origin else None
        )
        self._written = [
            written_sides(scene.moves, effect) for effect in charge.effects * has_origin
        ]
        self._writers: dict[int, list[int]] = {}
        for index, sides in enumerate(self._written):
            for side in sides:
                self._writers.setdefault(side, []).append(index)

    def _harm(self, choice: Choice) -> Harm | None:
        origin = None
        if self._starts is not None:
            origin = Origin(self._starts, (side for i in choice for side in self._written[i]))
        trial = Trial(self._scene, () if self._is_instant else choice, origin)
        try:
            return self._inspector.harm(trial)
        finally:
            trial.close()

    def __call__(self, choice: Choice) -> Nogood | None:
        if (harm := self._harm(choice)) is None:
            return None
        end, on, off = self._scene.moves.end, set[int](), set[int]()
        for literal in (*harm.space, *harm.needs):
            if literal >= end:
                (off if literal & 1 else on).add((literal - end) >> 1)
        # The start must keep the sides that lead to harm.
        for side in (side for side in harm.needs if side < end):
            if writers := [index for index in self._writers.get(side, ()) if index in choice]:
                on.add(writers[0])
            else:
                off.update(self._writers.get(side ^ 2, ()))
        return Nogood(sorted(on), sorted(off))

    def witness(self, choice: Choice) -> dict[str, tuple[int, int]] | None:
        """Bounds on a few nodes that hold throughout a harmful attractor, if there is one.

        For a temporary control, it is the attractor from which the treated model relapses.
        """
        if (harm := self._harm(choice)) is None:
            return None
        moves = self._scene.moves
        bounds = {node: (0, moves.model.max_levels[node]) for node in moves.nodes}
        found = bounds.copy()
        for (node, k), side in moves.at_least.items():
            lowest, highest = found[node]
            found[node] = (
                k if side ^ 3 in harm.space else lowest,
                min(highest, k - 1) if side ^ 1 in harm.space else highest,
            )
        return {node: interval for node, interval in found.items() if interval != bounds[node]}


class Bench:
    """A `ControlChecker` for several scenarios. The last to object goes first, as the likeliest to again."""

    def __init__(self, charges: Sequence[Charge], deadline: Deadline) -> None:
        self._judges = [ScenarioJudge(charge, deadline) for charge in charges]

    def __call__(self, choice: Choice) -> Nogood | None:
        for place, judge in enumerate(self._judges):
            if (nogood := judge(choice)) is not None:
                self._judges.insert(0, self._judges.pop(place))
                return nogood
        return None
