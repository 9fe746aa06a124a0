"""What the inspectors of one scenario share, and the record of one control's trial."""

import random
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, Protocol

from ..algebra.elimination import DiagramSpace
from ..dynamics.moves import Box, Cube, Moves
from ..dynamics.reach import Reach, diagram_space
from ..dynamics.trap_spaces import Spaces
from ..dynamics.walks import Walk, sides_of
from ..engines.interface import Choice
from ..model.actions import Action
from ..model.model import Model
from ..model.regions import Region
from ..support.deadline import Deadline
from .origins import Origin

if TYPE_CHECKING:
    from oxidd.bdd import BDDFunction

# How often a walk sets out for a trap space before decision diagrams say whether it can arrive.
_ATTEMPTS = 6


class Scene:
    """`bad` says that a box meets the region, and `good` that it does not lie wholly within it."""

    def __init__(
        self,
        model: Model,
        nodes: Sequence[str],
        effects: Sequence[Sequence[Action]],
        region: Region,
        guarantee: str,
        deadline: Deadline,
    ) -> None:
        self.moves = Moves(model, nodes, effects, [region, ~region], deadline)
        self.bad, self.good = self.moves.meets
        self.guarantee, self.deadline = guarantee, deadline
        # Chance affects the time, never the answer.
        self._chance = random.Random(0)

    @cached_property
    def spaces(self) -> Spaces:
        return Spaces(self.moves, self.deadline, for_states=self.guarantee == "asynchronous")

    @cached_property
    def diagrams(self) -> DiagramSpace:
        return diagram_space(self.moves)

    def reach(self, space: Box, roots: Iterable[int]) -> Reach:
        return Reach(self.moves, self.diagrams, space, roots, self.deadline)

    def walk(self, state: Box) -> Walk:
        self.deadline.check()
        return Walk(self.moves, state, self._chance)


class Harm(NamedTuple):
    """Why a control fails. `space` has facts that hold throughout a harmful attractor.

    `needs` are the sides of a start that leads there. Both have the switches that they rest on.
    """

    space: Cube
    needs: Iterable[int] = ()


class Trial:
    """One control, from its `origin` (None: from every state). `space` is a trap space around it.

    `excused` are cubes that it cannot reach; the solver knows them where the `guards` hold.
    """

    def __init__(self, scene: Scene, choice: Choice, origin: Origin | None) -> None:
        self._scene, self.choice, self.origin = scene, choice, origin
        box = scene.moves.box(origin.facts if origin else (), choice)
        self.space = scene.moves.closure(box) if origin else box
        self.excused: list[Cube] = []
        self.guards: list[int] = []
        # Whether a pass says nothing of the other states of `space`.
        self.rests_on_origin = False

    def excuse(self, cube: Cube) -> None:
        spaces = self._scene.spaces
        self.guards = self.guards or [spaces.new_guard()]
        self.excused.append(cube)
        self.rests_on_origin = True
        spaces.exclude(cube, self.guards[0])

    def close(self) -> None:
        for guard in self.guards:
            self._scene.spaces.retire(guard)

    def entering(self, space: Cube) -> Harm | None:
        """The harm of a trap space whose attractors are all harmful; or None, and it is excused."""
        if self.origin is None:
            return Harm(space)
        scene, moves = self._scene, self._scene.moves
        target, astray = sides_of(moves, space), list[Cube]()
        while (facts := self.origin.pick(target, astray)) is not None:
            state = moves.box(facts, self.choice)
            walk = scene.walk(state.copy())
            if (plan := walk.plan(target)) is None:
                barred = next(side for side in target if walk.closure[side] > 0)
                astray.append(moves.keeping(walk.closure, [barred]))
                continue
            if scene.guarantee == "trap_spaces":
                return Harm(space, plan[1])
            for attempt in range(_ATTEMPTS):
                walk.wander(attempt // 2)
                if walk.steer(target):
                    return Harm(space, walk.needs(target))
                walk = scene.walk(state.copy())
            if harm := self.linking(space):
                return harm
            break
        self.excuse(space)
        return None

    def linking(
        self, space: Cube, bits: Sequence[int] = (), states: "BDDFunction | None" = None
    ) -> Harm | None:
        """Exactly: the harm if the origin reaches the cube, in these states of its bits."""
        if self.origin is None:
            return Harm(space)
        scene, moves = self._scene, self._scene.moves
        sides = sides_of(moves, space)
        reach = scene.reach(self.space, [*sides, *bits])
        target = reach.where(sides) if states is None else reach.where(sides) & states
        linked = reach.link(self.origin.diagram(scene.diagrams, reach.bits), target)
        if not linked.satisfiable():
            return None
        switches = [literal for literal in reach.frame if literal >= moves.end]
        return Harm(space, [*reach.sides_in(linked), *sides_of(moves, reach.frame), *switches])


class Inspector(Protocol):
    """Decides trials under one guarantee, and keeps what it learns for those that follow."""

    def harm(self, trial: Trial) -> Harm | None: ...
