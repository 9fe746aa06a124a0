"""A model's update F(x), as one shared circuit."""

from collections.abc import Iterable, Mapping, Sequence

from ..algebra.circuit import Circuit
from ..model.encoding import leading_run, step_bits
from ..model.model import Model

Bits = Mapping[str, Sequence[int]]


class System:
    """`state` holds the threshold bits x of each node. A subclass may add `switches`."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.circuit = circuit = Circuit()
        self.state = {
            node: [circuit.variable() for _ in range(highest)]
            for node, highest in model.max_levels.items()
        }
        self.switches: list[int] = []

    def target(self, node: str, bits: Bits | None = None) -> list[int]:
        """The bits of a node's target level under the switches, at `bits` (by default, at x).

        They never have a gap, so x = target forces x to spell a level.
        """
        bits = self.state if bits is None else bits
        rule = self.model.rules[node]
        seen = {source: self._override(bits[source], source, node) for source in rule.regulators}
        return self._override(leading_run(self.circuit, rule.build(self.circuit, seen)), node, None)

    def step(self, node: str, bits: Bits | None = None) -> list[int]:
        """The node's bits after one synchronous step: its coordinates of F(x, u)."""
        bits = self.state if bits is None else bits
        return step_bits(self.circuit, bits[node], self.target(node, bits))

    def _override(self, bits: Iterable[int], node: str, reader: str | None) -> list[int]:
        """The bits of a node, or those that a reader sees of it, under the switches."""
        return list(bits)
