"""A model's threshold bits as one list, stepped on lanes or inside a circuit."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

from ...algebra.circuit import Circuit
from ...algebra.elimination import reading_order
from ...algebra.formula import Formula
from ...model.model import Model
from ...model.regions import Region
from .update_circuit import UpdateCircuit


class Stepper:
    """A state is a sequence with one entry per bit, in node order."""

    def __init__(self, model: Model) -> None:
        system = UpdateCircuit(model)
        self.model, self.circuit, self.state = model, system.circuit, system.state
        self.bits = [bit for node in model.nodes for bit in system.state[node]]
        self.next = [bit for node in model.nodes for bit in system.step(node)]
        self._index = {bit: index for index, bit in enumerate(self.bits)}

    def formula(self, roots: Sequence[int]) -> Formula[int]:
        """Literals of the circuit, as a formula whose variables are positions in a state."""
        return Formula.extract(self.circuit, roots, self._index)

    @cached_property
    def updates(self) -> list[Formula[int]]:
        return [self.formula([literal]) for literal in self.next]

    @cached_property
    def _step(self) -> Formula[int]:
        return self.formula(self.next)

    def membership(self, region: Region) -> int:
        return region.build(self.circuit, self.state)

    @property
    def admissible(self) -> int:
        """The literal of "no node has a gap in its bits"."""
        return self.circuit.conjoin(
            self.circuit.disjoin((lower, higher ^ 1))
            for bits in self.state.values()
            for lower, higher in pairwise(bits)
        )

    def diagram_order(self, first: Sequence[int] = ()) -> list[int]:
        """The bits in an order that suits decision diagrams."""
        return reading_order(
            self.circuit, [*first, *self.bits], dict(zip(self.bits, self.next, strict=True))
        )

    def step(self, state: Sequence[int], ones: int = 1) -> tuple[int, ...]:
        """The synchronous successor, in every lane."""
        return tuple(evaluate(self._step, state, ones))

    def unroll(self, circuit: Circuit, state: Sequence[int]) -> list[int]:
        """The synchronous successor, as literals of another circuit."""
        return self._step.build(circuit, [state[index] for index in self._step.variables])

    def levels(self, state: Sequence[int]) -> dict[str, int]:
        return {n: sum(state[self._index[bit]] for bit in bits) for n, bits in self.state.items()}


def evaluate(formula: Formula[int], state: Sequence[int], ones: int = 1) -> list[int]:
    return formula.evaluate([state[index] for index in formula.variables], ones)
