"""One synchronous step under any control, as a circuit on plain bits."""

from dataclasses import dataclass
from functools import cached_property

from ...algebra.circuit import Circuit
from ...algebra.formula import Formula


@dataclass(frozen=True)
class StepCircuit:
    """The `following` value of each of the `bits`, and whether they lie `inside` some region.

    `upper_bits` are the places of those that can be 1 only if the bit before them is: the higher
    thresholds of a multivalued node.
    """

    circuit: Circuit
    bits: list[int]
    switches: list[int]
    following: list[int]
    inside: int
    upper_bits: list[int]

    def successor(self, circuit: Circuit, state: list[int], switches: list[int]) -> list[int]:
        """The next state, as literals of another circuit."""
        return _build(self._successor, circuit, [*state, *switches])

    def is_inside(self, circuit: Circuit, state: list[int]) -> int:
        """The literal of "the state lies in the region", in another circuit."""
        return _build(self._inside, circuit, state)[0]

    @cached_property
    def switches_read(self) -> list[list[int]]:
        """For each bit, the indices of the switches that act on it."""
        index_of = {switch: index for index, switch in enumerate(self.switches)}
        return [
            [index_of[leaf] for leaf in self.circuit.support([root]) if leaf in index_of]
            for root in self.following
        ]

    @cached_property
    def _successor(self) -> Formula[int]:
        return self._formula(self.following)

    @cached_property
    def _inside(self) -> Formula[int]:
        return self._formula([self.inside])

    def _formula(self, roots: list[int]) -> Formula[int]:
        places = {leaf: place for place, leaf in enumerate([*self.bits, *self.switches])}
        return Formula.extract(self.circuit, roots, places)


def _build(formula: Formula[int], circuit: Circuit, leaves: list[int]) -> list[int]:
    return formula.build(circuit, [leaves[place] for place in formula.variables])
