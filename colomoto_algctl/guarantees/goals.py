"""What makes an attractor harmful: that it meets the region, or would lead to one that does."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from ..dynamics.subspaces.encoding import Cube, Subspace
from ..dynamics.subspaces.reach import Reach
from ..dynamics.subspaces.walks import sides_of
from ..engines.interface import Choice
from .initial_states import InitialStates, TreatedInitialStates
from .query import AttractorEncoding, ControlQuery, CounterexampleFinder

if TYPE_CHECKING:
    from oxidd.bdd import BDDFunction


class BadTarget(NamedTuple):
    """An attractor is harmful if it has a state where all of `target` hold.

    A box in which all of `escapes` are false lies wholly there. `core`, if known, is a trap space
    whose minimal trap spaces are all harmful.
    """

    target: tuple[int, ...]
    escapes: Sequence[int]
    core: Cube | None = None


class HeldGoal:
    """That of a permanent control: an attractor must not meet the scene's region."""

    # Whether `classify` says little unless the trap space is minimal, or nearly so.
    needs_settling = False

    def __init__(self, encoding: AttractorEncoding) -> None:
        self.encoding = encoding
        # True in every box that may have a harmful attractor.
        self.sought: list[int] = [encoding.bad]
        # All that `bad_states` reads.
        self.roots: Sequence[int] = [encoding.bad]

    def classify(self, choice: Choice, space: Subspace) -> Cube | BadTarget:
        """A *shelter* that meets this trap space: a trap space with no harmful attractor."""
        encoding, subspaces = self.encoding, self.encoding.subspaces
        safe_space: Subspace | None = space
        if space[encoding.bad] <= 0:
            safe_space = encoding.trap_solver.trap_space(
                choice, [encoding.bad ^ 1], subspaces.facts(space)
            )
        if safe_space is not None:
            return subspaces.trap_space_reason(safe_space, [encoding.bad])
        return BadTarget((encoding.bad,), [encoding.good], encoding.trap_solver.core(space))

    def bad_target_at(self, state: Subspace) -> BadTarget | None:
        """One whose target holds in this very state, where `classify` may have chosen another."""
        return None

    def bad_states(self, reach: Reach, space: Subspace, closed: "BDDFunction") -> "BDDFunction":
        """States of a closed set that lead to harm, and some of each harmful attractor in it."""
        return reach.leading_only_to(closed, reach.where([self.encoding.bad]))


class LiftedGoal(HeldGoal):
    """That of a temporary control: no state of an attractor may do harm once it is lifted."""

    needs_settling = True

    def __init__(self, encoding: AttractorEncoding, afterwards: CounterexampleFinder) -> None:
        super().__init__(encoding)
        self.sought, self.roots = [], encoding.subspaces.sides
        self._afterwards = afterwards
        self._anywhere = InitialStates(encoding.subspaces, None, (), encoding.deadline)
        self._known: dict[tuple[int, ...], list[int] | BadTarget] = {}

    def classify(self, choice: Choice, space: Subspace) -> Cube | BadTarget:
        facts = tuple(self.encoding.subspaces.facts(space))
        if facts not in self._known:
            self._known[facts] = self._lift(facts)
        found = self._known[facts]
        return (
            found
            if isinstance(found, BadTarget)
            else self.encoding.subspaces.trap_space_reason(space, found)
        )

    def bad_target_at(self, state: Subspace) -> BadTarget | None:
        found = self._lift(self.encoding.subspaces.facts(state))
        return found if isinstance(found, BadTarget) else None

    def _lift(self, facts: Sequence[int]) -> list[int] | BadTarget:
        """Sides that the box lacks, without which any state is safe; or a part that is not safe."""
        encoding, subspaces = self.encoding, self.encoding.subspaces
        query = ControlQuery(encoding, (), TreatedInitialStates(self._anywhere, within=facts))
        try:
            counterexample = self._afterwards.find_counterexample(query)
        finally:
            query.close()
        if counterexample is not None:
            sides = sorted({side for side in counterexample.needs if side < subspaces.first_switch})
            return BadTarget(tuple(sides), [side ^ 2 for side in sides])
        if query.space[encoding.bad] > 0:
            facts = [
                fact
                for fact in subspaces.trap_space_reason(query.space, [encoding.bad])
                if fact < subspaces.first_switch
            ]
        elif not query.depends_on_start:
            facts = subspaces.facts(query.space)
        return [fact ^ 1 for fact in facts]

    def bad_states(self, reach: Reach, space: Subspace, closed: "BDDFunction") -> "BDDFunction":
        encoding, subspaces = self.encoding, self.encoding.subspaces
        facts = subspaces.facts(space)
        lifted = encoding.reach(subspaces.closure(subspaces.subspace(facts)), subspaces.sides)
        resting = reach.in_attractors(closed) & lifted.where(sides_of(subspaces, facts))
        around = lifted.reached(resting)
        return resting & lifted.reaching(
            lifted.leading_only_to(around, lifted.where([encoding.bad])), around
        )
