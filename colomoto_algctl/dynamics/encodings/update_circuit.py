"""A model's update F(x), as one shared circuit."""

from collections.abc import Iterable, Mapping, Sequence

from ...algebra.circuit import Circuit
from ...model.actions import Action
from ...model.encoding import leading_run, step_bits
from ...model.model import Model

Bits = Mapping[str, Sequence[int]]
# For a node and None, or an edge: the level and the switch of each action on it.
Holders = dict[tuple[str, str | None], list[tuple[int, int]]]


class UpdateCircuit:
    """The update F(x, u). `state` holds the threshold bits x of each node.

    `switches` holds one u for each of the `effects`, the actions that it turns on. No two switches
    that hold a node or edge at different levels are on together. Given that, (f and not u⁻) or u⁺
    is the paper's (u⁻ + u⁺ + 1)·f + u⁺; it is used here because it is monotone in every variable.
    """

    def __init__(self, model: Model, effects: Sequence[Sequence[Action]] = ()) -> None:
        self.model = model
        self.circuit = circuit = Circuit()
        self.state = {
            node: [circuit.variable() for _ in range(highest)]
            for node, highest in model.max_levels.items()
        }
        self.effects = tuple(effects)
        self.switches = [circuit.variable() for _ in self.effects]
        self._holders = holders_by_site(self.effects, self.switches)
        self._readers = {reader for _, reader in self._holders}

    def target(self, node: str, bits: Bits | None = None) -> list[int]:
        """The bits of a node's target level under the switches, at `bits` (by default, at x).

        They never have a gap, so x = target forces x to spell a level.
        """
        bits = self.state if bits is None else bits
        rule = self.model.rules[node]
        seen = bits
        if node in self._readers:
            seen = {each: self._override(bits[each], each, node) for each in rule.regulators}
        return self._override(leading_run(self.circuit, rule.build(self.circuit, seen)), node, None)

    def step(self, node: str, bits: Bits | None = None) -> list[int]:
        """The node's bits after one synchronous step: its coordinates of F(x, u)."""
        bits = self.state if bits is None else bits
        return step_bits(self.circuit, bits[node], self.target(node, bits))

    def _override(self, bits: Iterable[int], node: str, reader: str | None) -> list[int]:
        """The bits of a node, or those that a reader sees of it, under the switches."""
        return overridden(self.circuit, bits, self._holders.get((node, reader), ()))


def holders_by_site(effects: Sequence[Sequence[Action]], switches: Sequence[int]) -> Holders:
    holders: Holders = {}
    for actions, switch in zip(effects, switches, strict=True):
        for action in actions:
            holders.setdefault((action.node, action.reader), []).append((action.level, switch))
    return holders


def overridden(
    circuit: Circuit, bits: Iterable[int], options: Sequence[tuple[int, int]]
) -> list[int]:
    """The threshold bits, or those of the level whose switch is on. Options pair the two."""
    if not options:
        return list(bits)
    result = []
    for k, bit in enumerate(bits, start=1):
        # A product takes the switches as further factors, which saves a gate.
        factors = () if bit & 1 else circuit.gates[bit >> 1]
        not_lowered, not_raised = list(factors or [bit]), list[int]()
        for level, switch in options:
            (not_lowered if level < k else not_raised).append(switch ^ 1)
        result.append(circuit.conjoin([circuit.conjoin(not_lowered) ^ 1, *not_raised]) ^ 1)
    return result
