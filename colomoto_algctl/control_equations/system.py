"""The controlled system F(x, u) of Murrugarra et al., as one shared circuit."""

from collections.abc import Iterable, Mapping, Sequence

from ..dynamics.encodings.update_circuit import UpdateCircuit, holders_by_site, overridden
from ..model.actions import Action
from ..model.model import Model
from ..model.rule import level_bits
from ..question.goals import GoalConstraints


class ControlledSystem(UpdateCircuit):
    """`switches` holds one u per candidate, and `effects` the actions that each stands for here.

    No two switches that hold a node or edge at different levels are on together. Given that,
    (f and not u⁻) or u⁺ is the paper's (u⁻ + u⁺ + 1)·f + u⁺; it is the form used here because it
    is monotone in every variable.
    """

    def __init__(self, model: Model, effects: Sequence[Sequence[Action]] = ()) -> None:
        super().__init__(model)
        self.effects = tuple(effects)
        self.switches = [self.circuit.variable() for _ in self.effects]
        self._by_site = holders_by_site(self.effects, self.switches)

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

    def _options(self, node: str, reader: str | None) -> list[tuple[int, int]]:
        """The level and the switch of each candidate on a node or edge."""
        return self._by_site.get((node, reader), [])

    def _override(self, bits: Iterable[int], node: str, reader: str | None) -> list[int]:
        """The bits, replaced by those of the level that a switch on this site holds."""
        return overridden(self.circuit, bits, self._options(node, reader))
