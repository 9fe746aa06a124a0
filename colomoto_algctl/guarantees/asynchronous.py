"""The guarantee over asynchronous attractors, proven by covering the candidates with walks.

Every attractor holds a candidate (`dynamics.trap_spaces`), and lies within any trap space that one
of its states reaches. So a control passes if every candidate can reach a shelter; and it fails if
every candidate of some trap space can reach the region. One walk shows that for a whole cube of
states and of controls, and the solver finds the candidates that no cube covers yet. Where walks do
not arrive, decision diagrams decide.
"""

from typing import NamedTuple

from ..dynamics.subspaces.encoding import Cube, Subspace
from ..dynamics.subspaces.walks import Walk, cube_of, sides_of
from ..engines.interface import Choice
from .goals import BadTarget, HeldGoal
from .query import AttractorCounterexample, ControlQuery

# How often a walk wanders off and tries again, and for how many sweeps it does so at first.
_ATTEMPTS = 4
_SWEEPS = 3


class _SafeTrapSpace(NamedTuple):
    sides: list[int]
    switches: list[int]


class AsynchronousFinder:
    def __init__(self, goal: HeldGoal) -> None:
        self._goal, self._encoding, self._subspaces = goal, goal.encoding, goal.encoding.subspaces
        # Guards for the cubes that reach a shelter, and for those that reach a threat's target.
        self._safe, self._unsafe = (self._encoding.trap_solver.new_guard() for _ in range(2))
        self._safe_spaces: dict[Cube, _SafeTrapSpace] = {}
        # A cover is complete once it is so for any one choice of sides. Which choice leaves the
        # fewest candidates depends on the model, so two take turns: all low, and the last arrival.
        self._low = self._leaning = self._subspaces.subspace()

    def find_counterexample(self, query: ControlQuery) -> AttractorCounterexample | None:
        encoding, subspaces, choice = self._encoding, self._subspaces, query.choice
        rest = subspaces.percolated(query.space)
        if any(rest[literal] > 0 for literal in self._goal.sought):
            return None
        trap_solver, facts = encoding.trap_solver, subspaces.facts(rest)
        while self._goal.sought and (
            space := trap_solver.trap_space(choice, [encoding.good ^ 1, *query.guards], facts)
        ):
            if counterexample := query.reach_by_walk(
                subspaces.trap_space_reason(space, [encoding.good])
            ):
                return counterexample
        safe_spaces, solved = None, set[tuple[int, ...]]()
        while state := trap_solver.candidate(
            choice, self._leaning, [self._safe, *query.guards], facts
        ):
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
        subspaces = self._subspaces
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
                    switches = [literal for literal in found if literal >= subspaces.first_switch]
                    self._safe_spaces[found] = _SafeTrapSpace(sides_of(subspaces, found), switches)
                    safe_spaces.append(self._safe_spaces[found])
                    self._encoding.trap_solver.exclude(found, self._safe)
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
        while before < (held := len(self._subspaces.facts(walk.closure))):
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
        cube = cube_of(self._subspaces, walk.needs([*near.sides, *near.switches]))
        self._encoding.trap_solver.exclude(cube, self._safe)
        self._leaning = walk.state if self._leaning is self._low else self._low
        return True

    def _walk_to_unreachable(self, query: ControlQuery, walk: Walk) -> bool:
        """A state that leads to what the origin cannot reach cannot be reached itself."""
        for cube in reversed(query.unreachable):
            if _holds(walk.closure, sides := sides_of(self._subspaces, cube)):
                if is_there := walk.steer(sides):
                    query.mark_unreachable(cube_of(self._subspaces, walk.needs(sides)))
                return is_there
        return False

    def _bad_trap_space(self, choice: Choice, settled: Walk, bad_target: BadTarget) -> Cube | None:
        """A trap space around the walk whose attractors are all harmful, if walks show it."""
        subspaces, trap_solver, space = self._subspaces, self._encoding.trap_solver, settled.closure
        if all(space[literal] > 0 for literal in bad_target.escapes):
            return subspaces.trap_space_reason(space, bad_target.escapes)
        facts = subspaces.facts(space)
        while state := trap_solver.candidate(choice, settled.state, [self._unsafe], facts):
            walk = self._encoding.walk(state)
            if (target := self._arrival(walk, bad_target)) is None:
                return None
            trap_solver.exclude(cube_of(subspaces, walk.needs(target)), self._unsafe)
        return trap_solver.core(space)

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
        subspaces, space = self._subspaces, walk.closure
        reach = self._encoding.reach(space, self._goal.roots)
        here = [bit ^ 2 * walk.state[bit] for bit in reach.bits]
        key = tuple(subspaces.facts(space))
        closed = reach.everything() if key in solved else reach.reached(reach.where(here))
        bad_states = self._goal.bad_states(reach, space, closed)
        if bad_states.satisfiable() and (
            counterexample := query.reach_by_diagram(reach.frame, reach.bits, bad_states)
        ):
            return counterexample
        # Whatever harm is here cannot be reached, so no state of the closed set is of concern.
        sides = sides_of(subspaces, reach.frame) + ([] if key in solved else here)
        solved.add(key)
        query.mark_unreachable(cube_of(subspaces, sides))
        query.mark_unreachable(cube_of(subspaces, walk.needs(sides)))
        return None


def _holds(subspace: Subspace, literals: list[int]) -> bool:
    """Each is a leaf, whose entry is 0 or 1."""
    return not any(map(subspace.__getitem__, literals))
