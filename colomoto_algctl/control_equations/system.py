"""The controlled system F(x, u) of Murrugarra et al., as one shared circuit."""

from collections.abc import Mapping

from ..dynamics.encodings.update_circuit import UpdateCircuit
from ..model.rule import level_bits
from ..question.goals import GoalConstraints


class ControlledSystem(UpdateCircuit):
    """The update, with the conditions on u that goals on full states give."""

    def constant_bits(self, state: Mapping[str, int]) -> dict[str, list[int]]:
        return {n: level_bits(level, self.model.max_levels[n]) for n, level in state.items()}

    def steps_to(self, state: Mapping[str, int], successor: Mapping[str, int]) -> int:
        """The literal, in u alone, of F(state, u) = successor."""
        before, after = self.constant_bits(state), self.constant_bits(successor)
        return self.circuit.conjoin(
            self.circuit.equal(bit, wanted)
            for node in self.model.nodes
            for bit, wanted in zip(self.step(node, before), after[node], strict=True)
        )

    def condition(self, constraints: GoalConstraints) -> int:
        """The literal, in u alone, of the goals that name full states."""
        return self.circuit.conjoin(
            [self.steps_to(state, state) for state in constraints.steady]
            + [self.steps_to(state, successor) ^ 1 for state, successor in constraints.blocked]
        )
