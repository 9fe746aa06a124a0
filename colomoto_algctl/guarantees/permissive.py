"""The guarantee over minimal trap spaces: the attractors of the most permissive update."""

from ..dynamics.moves import Box, Cube
from ..dynamics.trap_spaces import require_exact
from .concerns import Concern, Threat
from .scene import Harm, Trial


class PermissiveInspector:
    """A minimal trap space that meets a shelter lies within it. So the solver is asked for a trap
    space that meets no known shelter, until one has none or there is none left."""

    def __init__(self, concern: Concern) -> None:
        self._concern, self._scene = concern, concern.scene
        require_exact(self._scene.moves)
        self._guard = self._scene.spaces.new_guard()

    def harm(self, trial: Trial) -> Harm | None:
        concern, moves, spaces = self._concern, self._scene.moves, self._scene.spaces
        rest = moves.percolated(trial.space)
        if any(rest[literal] > 0 for literal in concern.sought):
            return None
        sought, facts = [self._guard, *concern.sought], moves.facts(rest)
        while space := spaces.trap_space(trial.choice, [*sought, *trial.guards], facts):
            if concern.needs_settling:
                space = spaces.minimal_within(trial.choice, space)
            found = concern.inspect(trial.choice, space)
            if not isinstance(found, Threat):
                spaces.exclude(found, self._guard)
            elif harm := trial.entering(self._doomed(space, found)):
                return harm
        return None

    def _doomed(self, space: Box, threat: Threat) -> Cube:
        moves = self._scene.moves
        if all(space[literal] > 0 for literal in threat.escapes):
            return moves.keeping(space, threat.escapes)
        return moves.frame(space, threat.target)[1] if threat.core is None else threat.core
