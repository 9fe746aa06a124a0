"""What makes an attractor harmful: that it meets the region, or would lead to one that does."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from ..dynamics.moves import Box, Cube
from ..dynamics.reach import Reach
from ..dynamics.walks import sides_of
from ..engines.interface import Choice
from .origins import Origin, Starts
from .scene import Inspector, Scene, Trial

if TYPE_CHECKING:
    from oxidd.bdd import BDDFunction


class Threat(NamedTuple):
    """An attractor is harmful if it has a state where all of `target` hold.

    A box in which all of `escapes` are false lies wholly there. `core`, if known, is a trap space
    whose minimal trap spaces are all harmful.
    """

    target: tuple[int, ...]
    escapes: Sequence[int]
    core: Cube | None = None


class Concern:
    """That of a permanent control: an attractor must not meet the scene's region."""

    # Whether `inspect` says little unless the trap space is minimal, or nearly so.
    needs_settling = False

    def __init__(self, scene: Scene) -> None:
        self.scene = scene
        # True in every box that may have a harmful attractor.
        self.sought: list[int] = [scene.bad]
        # All that `harmful` reads.
        self.roots: Sequence[int] = [scene.bad]

    def inspect(self, choice: Choice, space: Box) -> Cube | Threat:
        """A *shelter* that meets this trap space: a trap space with no harmful attractor."""
        scene, moves = self.scene, self.scene.moves
        shelter: Box | None = space
        if space[scene.bad] <= 0:
            shelter = scene.spaces.trap_space(choice, [scene.bad ^ 1], moves.facts(space))
        if shelter is not None:
            return moves.keeping(shelter, [scene.bad])
        return Threat((scene.bad,), [scene.good], scene.spaces.core(space))

    def threat_at(self, state: Box) -> Threat | None:
        """One whose target holds in this very state, where `inspect` may have chosen another."""
        return None

    def harmful(self, reach: Reach, space: Box, closed: "BDDFunction") -> "BDDFunction":
        """States of a closed set that lead to harm, and some of each harmful attractor in it."""
        return reach.doomed(closed, reach.where([self.scene.bad]))


class Relapse(Concern):
    """That of a temporary control: no state of an attractor may do harm once it is lifted."""

    needs_settling = True

    def __init__(self, scene: Scene, afterwards: Inspector) -> None:
        super().__init__(scene)
        self.sought, self.roots = [], scene.moves.sides
        self._afterwards = afterwards
        self._anywhere = Starts(scene.moves, None, (), scene.deadline)
        self._known: dict[tuple[int, ...], list[int] | Threat] = {}

    def inspect(self, choice: Choice, space: Box) -> Cube | Threat:
        facts = tuple(self.scene.moves.facts(space))
        if facts not in self._known:
            self._known[facts] = self._lift(facts)
        found = self._known[facts]
        return found if isinstance(found, Threat) else self.scene.moves.keeping(space, found)

    def threat_at(self, state: Box) -> Threat | None:
        found = self._lift(self.scene.moves.facts(state))
        return found if isinstance(found, Threat) else None

    def _lift(self, facts: Sequence[int]) -> list[int] | Threat:
        """Sides that the box lacks, without which any state is safe; or a part that is not safe."""
        scene, moves = self.scene, self.scene.moves
        trial = Trial(scene, (), Origin(self._anywhere, within=facts))
        try:
            harm = self._afterwards.harm(trial)
        finally:
            trial.close()
        if harm is not None:
            sides = sorted({side for side in harm.needs if side < moves.end})
            return Threat(tuple(sides), [side ^ 2 for side in sides])
        if trial.space[scene.bad] > 0:
            facts = [fact for fact in moves.keeping(trial.space, [scene.bad]) if fact < moves.end]
        elif not trial.rests_on_origin:
            facts = moves.facts(trial.space)
        return [fact ^ 1 for fact in facts]

    def harmful(self, reach: Reach, space: Box, closed: "BDDFunction") -> "BDDFunction":
        scene, moves = self.scene, self.scene.moves
        facts = moves.facts(space)
        lifted = scene.reach(moves.closure(moves.box(facts)), moves.sides)
        resting = reach.in_attractors(closed) & lifted.where(sides_of(moves, facts))
        around = lifted.reached(resting)
        return resting & lifted.reaching(lifted.doomed(around, lifted.where([scene.bad])), around)
