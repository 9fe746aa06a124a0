"""The controlled system F(x, u) of Murrugarra et al., as one shared circuit."""

from collections.abc import Iterable, Mapping, Sequence

from ..dynamics.system import System
from ..model.actions import Action
from ..model.model import Model
from ..model.rule import level_bits
from .goals import Demands


class ControlledSystem(System):
    """`switches` holds one u per candidate.

    At most one switch on a node or edge is on. Given that, (f and not u⁻) or u⁺ is the paper's
    (u⁻ + u⁺ + 1)·f + u⁺; it is the form used here because it is monotone in every variable.
    """

    def __init__(self, model: Model, candidates: Sequence[Action] = ()) -> None:
        super().__init__(model)
        self.candidates = tuple(candidates)
        self.switches = [self.circuit.variable() for _ in self.candidates]
        self._by_site: dict[tuple[str, str | None], list[int]] = {}
        for index, action in enumerate(self.candidates):
            self._by_site.setdefault((action.node, action.reader), []).append(index)

    @property
    def rivals(self) -> list[list[int]]:
        """The groups of candidates, by index, that act on the same node or edge."""
        return [group for group in self._by_site.values() if len(group) > 1]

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

    def condition(self, demands: Demands) -> int:
        """The literal, in u alone, of the goals that name full states."""
        return self.circuit.conjoin(
            [self.steps_to(state, state) for state in demands.steady]
            + [self.steps_to(state, successor) ^ 1 for state, successor in demands.blocked]
        )

    def _options(self, node: str, reader: str | None) -> list[tuple[int, int]]:
        """The level and the switch of each candidate on a node or edge."""
        indices = self._by_site.get((node, reader), ())
        return [(self.candidates[index].level, self.switches[index]) for index in indices]

    def _override(self, bits: Iterable[int], node: str, reader: str | None) -> list[int]:
        """The bits, replaced by those of the level that a switch on this site holds."""
        if not (options := self._options(node, reader)):
            return list(bits)
        overridden = []
        for k, bit in enumerate(bits, start=1):
            kept = self.circuit.conjoin([bit, *(u ^ 1 for level, u in options if level < k)])
            overridden.append(
                self.circuit.disjoin([kept, *(u for level, u in options if level >= k)])
            )
        return overridden
