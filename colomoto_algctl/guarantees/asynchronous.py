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
from .concerns import BadTarget, HeldGoal
from .scene import AttractorCounterexample, ControlQuery

# How often a walk wanders off and tries again, and for how many sweeps it does so at first.
_ATTEMPTS = 4
_SWEEPS = 3


class _SafeTrapSpace(NamedTuple):
    sides: list[int]
    switches: list[int]


class AsynchronousFinder:
    def __init__(self, goal: HeldGoal) -> None:
        self._goal, self._encoding, self._moves = goal, goal.encoding, goal.encoding.moves
        # Guards for the cubes that reach a shelter, and for those that reach a threat's target.
        self._safe, self._unsafe = (self._encoding.spaces.new_guard() for _ in range(2))
        self._safe_spaces: dict[Cube, _SafeTrapSpace] = {}
        # A cover is complete once it is so for any one choice of sides. Which choice leaves the
        # fewest candidates depends on the model, so two take turns: all low, and the last arrival.
        self._low = self._leaning = self._moves.box()

    def find_counterexample(self, query: ControlQuery) -> AttractorCounterexample | None:
        encoding, moves, choice = self._encoding, self._moves, query.choice
        rest = moves.percolated(query.space)
        if any(rest[literal] > 0 for literal in self._goal.sought):
            return None
        spaces, facts = encoding.spaces, moves.facts(rest)
        while self._goal.sought and (
            space := spaces.trap_space(choice, [encoding.good ^ 1, *query.guards], facts)
        ):
            if counterexample := query.reach_by_walk(moves.keeping(space, [encoding.good])):
                return counterexample
        safe_spaces, solved = None, set[tuple[int, ...]]()
        while state := spaces.candidate(choice, self._leaning, [self._safe, *query.guards], facts):
            if safe_spaces is None:
                safe_spaces = [
                    s for s in self._safe_spaces.values() if _holds(rest, [*s.switches, *s.sides])
                ]
            walk = encoding.walk(state)
            outcome = self._follow(query, walk, safe_spaces) or self._decide(query, walk, solved)
            if isinstance(outcome, AttractorCounterexample):
                return outcome
        return None

    def _follow(
        self, query: ControlQuery, walk: Walk, safe_spaces: list[_SafeTrapSpace]
    ) -> AttractorCounterexample | bool:
        """The harm that the walk leads to; or whether its first state is now covered."""
        moves = self._moves
        for attempt in range(_ATTEMPTS):
            if self._walk_to_safe_space(walk, safe_spaces) or self._walk_to_unreachable(
                query, walk
            ):
                return True
            if attempt or self._goal.needs_settling:
                self._settle(walk, _SWEEPS << attempt)
            found = self._goal.classify(query.choice, walk.closure)
            if not isinstance(found, BadTarget):
                if found not in self._safe_spaces:
                    switches = [literal for literal in found if literal >= moves.end]
                    self._safe_spaces[found] = _SafeTrapSpace(sides_of(moves, found), switches)
                    safe_spaces.append(self._safe_spaces[found])
                    self._encoding.spaces.exclude(found, self._safe)
                if self._walk_to_safe_space(walk, [self._safe_spaces[found]]):
                    return True
                continue
            if not self._goal.needs_settling:
                self._settle(walk, _SWEEPS)
            if (bad_space := self._bad_trap_space(query.choice, walk, found)) is not None:
                return query.reach_by_walk(bad_space) or self._walk_to_unreachable(query, walk)
        return False

    def _settle(self, walk: Walk, sweeps: int) -> None:
        """Wanders for as long as the trap space around the walk shrinks."""
        before = -1
        while before < (held := len(self._moves.facts(walk.closure))):
            self._encoding.deadline.check()
            walk.wander(sweeps)
            before = held

    def _walk_to_safe_space(self, walk: Walk, safe_spaces: list[_SafeTrapSpace]) -> bool:
        state, closure = walk.state, walk.closure
        near = min(
            (safe_space for safe_space in safe_spaces if _holds(closure, safe_space.sides)),
            key=lambda safe_space: sum([state[side] for side in safe_space.sides]),
            default=None,
        )
        if near is None or not walk.steer(near.sides):
            return False
        cube = cube_of(self._moves, walk.needs([*near.sides, *near.switches]))
        self._encoding.spaces.exclude(cube, self._safe)
        self._leaning = walk.state if self._leaning is self._low else self._low
        return True

    def _walk_to_unreachable(self, query: ControlQuery, walk: Walk) -> bool:
        """A state that leads to what the origin cannot reach cannot be reached itself."""
        for cube in reversed(query.unreachable):
            if _holds(walk.closure, sides := sides_of(self._moves, cube)):
                if is_there := walk.steer(sides):
                    query.mark_unreachable(cube_of(self._moves, walk.needs(sides)))
                return is_there
        return False

    def _bad_trap_space(self, choice: Choice, settled: Walk, bad_target: BadTarget) -> Cube | None:
        """A trap space around the walk whose attractors are all harmful, if walks show it."""
        moves, spaces, space = self._moves, self._encoding.spaces, settled.closure
        if all(space[literal] > 0 for literal in bad_target.escapes):
            return moves.keeping(space, bad_target.escapes)
        facts = moves.facts(space)
        while state := spaces.candidate(choice, settled.state, [self._unsafe], facts):
            walk = self._encoding.walk(state)
            if (target := self._arrival(walk, bad_target)) is None:
                return None
            spaces.exclude(cube_of(moves, walk.needs(target)), self._unsafe)
        return spaces.core(space)

    def _arrival(self, walk: Walk, bad_target: BadTarget) -> tuple[int, ...] | None:
        """The target that the walk has come to: the threat's, or another that is as bad."""
        for attempt in range(_ATTEMPTS):
            if walk.steer(bad_target.target):
                return bad_target.target
            if other := self._goal.bad_target_at(walk.state):
                return other.target
            walk.wander(_SWEEPS << attempt)
        return None

    def _decide(
        self, query: ControlQuery, walk: Walk, solved: set[tuple[int, ...]]
    ) -> AttractorCounterexample | None:
        """Exactly, on all that the walk can reach; the second time, on its whole trap space."""
        moves, space = self._moves, walk.closure
        reach = self._encoding.reach(space, self._goal.roots)
        here = [bit ^ 2 * walk.state[bit] for bit in reach.bits]
        key = tuple(moves.facts(space))
        closed = reach.everything() if key in solved else reach.reached(reach.where(here))
        bad_states = self._goal.bad_states(reach, space, closed)
        if bad_states.satisfiable() and (
            counterexample := query.reach_by_diagram(reach.frame, reach.bits, bad_states)
        ):
            return counterexample
        # Whatever harm is here cannot be reached, so no state of the closed set is of concern.
        sides = sides_of(moves, reach.frame) + ([] if key in solved else here)
        solved.add(key)
        query.mark_unreachable(cube_of(moves, sides))
        query.mark_unreachable(cube_of(moves, walk.needs(sides)))
        return None


def _holds(box: Box, literals: list[int]) -> bool:
    """Each is a leaf, whose entry is 0 or 1."""
    return not any(map(box.__getitem__, literals))
