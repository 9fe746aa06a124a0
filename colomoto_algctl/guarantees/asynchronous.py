"""The guarantee over asynchronous attractors, proven by covering the candidates with walks.

Every attractor holds a candidate (`dynamics.trap_spaces`), and lies within any trap space that one
of its states reaches. So a control passes if every candidate can reach a shelter; and it fails if
every candidate of some trap space can reach the region. One walk shows that for a whole cube of
states and of controls, and the solver finds the candidates that no cube covers yet. Where walks do
not arrive, decision diagrams decide.
"""

from typing import NamedTuple

from ..dynamics.moves import Box, Cube
from ..dynamics.walks import Walk, cube_of, sides_of
from ..engines.interface import Choice
from .concerns import Concern, Threat
from .scene import Harm, Trial

# How often a walk wanders off and tries again, and for how many sweeps it does so at first.
_ATTEMPTS = 4
_SWEEPS = 3


class _Shelter(NamedTuple):
    sides: list[int]
    switches: list[int]


class AsynchronousInspector:
    def __init__(self, concern: Concern) -> None:
        self._concern, self._scene, self._moves = concern, concern.scene, concern.scene.moves
        # Guards for the cubes that reach a shelter, and for those that reach a threat's target.
        self._safe, self._unsafe = (self._scene.spaces.new_guard() for _ in range(2))
        self._shelters: dict[Cube, _Shelter] = {}
        # A cover is complete once it is so for any one choice of sides. Which choice leaves the
        # fewest candidates depends on the model, so two take turns: all low, and the last arrival.
        self._low = self._leaning = self._moves.box()

    def harm(self, trial: Trial) -> Harm | None:
        scene, moves, choice = self._scene, self._moves, trial.choice
        rest = moves.percolated(trial.space)
        if any(rest[literal] > 0 for literal in self._concern.sought):
            return None
        spaces, facts = scene.spaces, moves.facts(rest)
        while self._concern.sought and (
            space := spaces.trap_space(choice, [scene.good ^ 1, *trial.guards], facts)
        ):
            if harm := trial.entering(moves.keeping(space, [scene.good])):
                return harm
        shelters, solved = None, set[tuple[int, ...]]()
        while state := spaces.candidate(choice, self._leaning, [self._safe, *trial.guards], facts):
            if shelters is None:
                shelters = [
                    s for s in self._shelters.values() if _holds(rest, [*s.switches, *s.sides])
                ]
            walk = scene.walk(state)
            outcome = self._follow(trial, walk, shelters) or self._decide(trial, walk, solved)
            if isinstance(outcome, Harm):
                return outcome
        return None

    def _follow(self, trial: Trial, walk: Walk, shelters: list[_Shelter]) -> Harm | bool:
        """The harm that the walk leads to; or whether its first state is now covered."""
        moves = self._moves
        for attempt in range(_ATTEMPTS):
            if self._take_shelter(walk, shelters) or self._take_excuse(trial, walk):
                return True
            if attempt or self._concern.needs_settling:
                self._settle(walk, _SWEEPS << attempt)
            found = self._concern.inspect(trial.choice, walk.closure)
            if not isinstance(found, Threat):
                if found not in self._shelters:
                    switches = [literal for literal in found if literal >= moves.end]
                    self._shelters[found] = _Shelter(sides_of(moves, found), switches)
                    shelters.append(self._shelters[found])
                    self._scene.spaces.exclude(found, self._safe)
                if self._take_shelter(walk, [self._shelters[found]]):
                    return True
                continue
            if not self._concern.needs_settling:
                self._settle(walk, _SWEEPS)
            if (doomed := self._doomed(trial.choice, walk, found)) is not None:
                return trial.entering(doomed) or self._take_excuse(trial, walk)
        return False

    def _settle(self, walk: Walk, sweeps: int) -> None:
        """Wanders for as long as the trap space around the walk shrinks."""
        before = -1
        while before < (held := len(self._moves.facts(walk.closure))):
            self._scene.deadline.check()
            walk.wander(sweeps)
            before = held

    def _take_shelter(self, walk: Walk, shelters: list[_Shelter]) -> bool:
        state, closure = walk.state, walk.closure
        near = min(
            (shelter for shelter in shelters if _holds(closure, shelter.sides)),
            key=lambda shelter: sum([state[side] for side in shelter.sides]),
            default=None,
        )
        if near is None or not walk.steer(near.sides):
            return False
        cube = cube_of(self._moves, walk.needs([*near.sides, *near.switches]))
        self._scene.spaces.exclude(cube, self._safe)
        self._leaning = walk.state if self._leaning is self._low else self._low
        return True

    def _take_excuse(self, trial: Trial, walk: Walk) -> bool:
        """A state that leads to what the origin cannot reach cannot be reached itself."""
        for cube in reversed(trial.excused):
            if _holds(walk.closure, sides := sides_of(self._moves, cube)):
                if is_there := walk.steer(sides):
                    trial.excuse(cube_of(self._moves, walk.needs(sides)))
                return is_there
        return False

    def _doomed(self, choice: Choice, settled: Walk, threat: Threat) -> Cube | None:
        """A trap space around the walk whose attractors are all harmful, if walks show it."""
        moves, spaces, space = self._moves, self._scene.spaces, settled.closure
        if all(space[literal] > 0 for literal in threat.escapes):
            return moves.keeping(space, threat.escapes)
        facts = moves.facts(space)
        while state := spaces.candidate(choice, settled.state, [self._unsafe], facts):
            walk = self._scene.walk(state)
            if (target := self._arrival(walk, threat)) is None:
                return None
            spaces.exclude(cube_of(moves, walk.needs(target)), self._unsafe)
        return spaces.core(space)

    def _arrival(self, walk: Walk, threat: Threat) -> tuple[int, ...] | None:
        """The target that the walk has come to: the threat's, or another that is as bad."""
        for attempt in range(_ATTEMPTS):
            if walk.steer(threat.target):
                return threat.target
            if other := self._concern.threat_at(walk.state):
                return other.target
            walk.wander(_SWEEPS << attempt)
        return None

    def _decide(self, trial: Trial, walk: Walk, solved: set[tuple[int, ...]]) -> Harm | None:
        """Exactly, on all that the walk can reach; the second time, on its whole trap space."""
        moves, space = self._moves, walk.closure
        reach = self._scene.reach(space, self._concern.roots)
        here = [bit ^ 2 * walk.state[bit] for bit in reach.bits]
        key = tuple(moves.facts(space))
        closed = reach.everything() if key in solved else reach.reached(reach.where(here))
        harmful = self._concern.harmful(reach, space, closed)
        if harmful.satisfiable() and (harm := trial.linking(reach.frame, reach.bits, harmful)):
            return harm
        # Whatever harm is here cannot be reached, so no state of the closed set is of concern.
        sides = sides_of(moves, reach.frame) + ([] if key in solved else here)
        solved.add(key)
        trial.excuse(cube_of(moves, sides))
        trial.excuse(cube_of(moves, walk.needs(sides)))
        return None


def _holds(box: Box, literals: list[int]) -> bool:
    """Each is a leaf, whose entry is 0 or 1."""
    return not any(map(box.__getitem__, literals))
