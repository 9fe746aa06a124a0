"""One synchronous step under any control, as a circuit on plain bits."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from ...algebra.circuit import FALSE, Circuit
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

    def restricted(self, constants: Mapping[int, int]) -> tuple["StepCircuit", set[int]]:
        """The step with TRUE or FALSE for some bits and switches, and the bits and switches on
        which its region then depends, at once or after some steps. The other bits fall to 0."""
        circuit = Circuit()
        bits = [circuit.variable() for _ in self.bits]
        switches = [circuit.variable() for _ in self.switches]
        own = dict(zip([*self.bits, *self.switches], [*bits, *switches], strict=True))
        roots = [self.inside, *self.following]
        inside, *updated = self.circuit.substitute(roots, own | dict(constants), circuit)
        place_of = {bit: place for place, bit in enumerate(bits)}
        following, leaves = [FALSE] * len(bits), set(self.circuit.support([self.inside]))
        pending = set(circuit.support([inside])) & place_of.keys()
        seen = pending.copy()
        while pending:
            place = place_of[pending.pop()]
            following[place] = updated[place]
            leaves.update(self.reads[place])
            fresh = (set(circuit.support([updated[place]])) & place_of.keys()) - seen
            pending |= fresh
            seen |= fresh
        return StepCircuit(circuit, bits, switches, following, inside, self.upper_bits), leaves

    @cached_property
    def reads(self) -> list[list[int]]:
        """For each bit, the bits and switches that its following value reads."""
        return [self.circuit.support([root]) for root in self.following]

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
