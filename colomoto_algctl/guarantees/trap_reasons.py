"""Why a trap space within the forbidden region exists, so that it can refute other controls."""

from collections.abc import Mapping, Sequence

from ..algebra.circuit import TRUE
from ..control.system import ControlledSystem
from ..engines.interface import Choice, Nogood
from ..model.actions import Action
from ..model.model import Model
from ..model.regions import Region


class TrapReasons:
    def __init__(self, model: Model, actions: Sequence[Action], forbidden: Region) -> None:
        self._system = system = ControlledSystem(model, [(a,) for a in actions])
        self._forbidden = forbidden.build(system.circuit, system.state)
        self._targets = {node: system.target(node) for node in model.nodes}
        self._owner = {bit: node for node, bits in system.state.items() for bit in bits}
        self._index = {switch: index for index, switch in enumerate(system.switches)}

    def explain(self, choice: Choice, resting: Mapping[str, int]) -> Nogood | None:
        """The controls under which some of these levels keep each other, and the region, in place.

        None if the levels do not do so under the choice itself.
        """
        gates, holds = self._system.circuit.gates, self._certain(choice, resting)
        needed, stack = {self._forbidden}, [self._forbidden]
        while stack:
            literal = stack.pop()
            if not holds[literal]:
                return None
            reasons: Sequence[int] = gates[literal >> 1]
            if (node := self._owner.get(literal & ~1)) is not None:
                reasons = [bit ^ (k >= resting[node]) for k, bit in enumerate(self._targets[node])]
            elif reasons and literal & 1:
                options = [operand ^ 1 for operand in reasons if holds[operand ^ 1]]
                reasons = [min(options, key=lambda option: (option not in needed, option))]
            stack += [reason for reason in reasons if reason not in needed]
            needed.update(reasons)
        index = self._index
        return Nogood(
            [index[literal] for literal in needed if literal in index],
            [index[literal ^ 1] for literal in needed if literal ^ 1 in index],
        )

    def _certain(self, choice: Choice, resting: Mapping[str, int]) -> list[bool]:
        """For each literal, whether it holds wherever the nodes have those levels."""
        system = self._system
        holds = [False] * 2 * len(system.circuit.gates)
        holds[TRUE] = True
        for index, switch in enumerate(system.switches):
            holds[switch ^ (index not in choice)] = True
        for node, level in resting.items():
            for k, bit in enumerate(system.state[node]):
                holds[bit ^ (k >= level)] = True
        for gate, operands in enumerate(system.circuit.gates):
            if operands:
                holds[2 * gate] = all(holds[operand] for operand in operands)
                holds[2 * gate + 1] = any(holds[operand ^ 1] for operand in operands)
        return holds
