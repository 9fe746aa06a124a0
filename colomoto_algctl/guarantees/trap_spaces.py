"""The guarantee over minimal trap spaces: the attractors of the most permissive update."""

from ..dynamics.subspaces.sides import Cube, Subspace, each_can_hold, none_can_hold
from ..dynamics.subspaces.trap_spaces import require_exact
from .goals import BadTarget, HeldGoal
from .query import AttractorCounterexample, ControlQuery


class TrapSpaceFinder:
    """The `CounterexampleFinder` of minimal trap spaces.

    A trap space is *safe* if it holds no bad minimal one. A minimal trap space that meets another
    trap space lies within it. So the solver is asked for a trap space that meets no known safe one,
    until it finds one with nothing safe inside, or none is left.
    """

    def __init__(self, goal: HeldGoal) -> None:
        self._goal, self._encoding = goal, goal.encoding
        require_exact(self._encoding.subspaces)
        self._guard = self._encoding.trap_solver.new_guard()
        # Without this, a trap space that leaves the inputs free would meet the region again and
        # again, with a safe one for each of their values.
        self._encoding.trap_solver.require_moving(self._guard)

    def find_counterexample(self, query: ControlQuery) -> AttractorCounterexample | None:
        goal = self._goal
        subspaces, trap_solver = self._encoding.subspaces, self._encoding.trap_solver
        rest = subspaces.percolated(query.space)
        if not each_can_hold(rest, goal.sought):
            return None
        sought, facts = [self._guard, *goal.sought], subspaces.facts(rest)
        while space := trap_solver.trap_space(query.choice, [*sought, *query.guards], facts):
            if goal.needs_settling:
                space = trap_solver.minimal_within(query.choice, space)
            found = goal.classify(query.choice, space)
            if not isinstance(found, BadTarget):
                trap_solver.exclude(found, self._guard)
            elif counterexample := query.reach_by_walk(self._bad_trap_space(space, found)):
                return counterexample
        return None

    def _bad_trap_space(self, space: Subspace, bad_target: BadTarget) -> Cube:
        """A wider trap space in which, too, every minimal trap space is bad."""
        subspaces = self._encoding.subspaces
        if none_can_hold(space, bad_target.escapes):
            return subspaces.trap_space_reason(space, bad_target.escapes)
        if bad_target.core is not None:
            return bad_target.core
        return subspaces.frame(space, bad_target.target)[1]
