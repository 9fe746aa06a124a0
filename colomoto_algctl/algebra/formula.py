"""Finished pieces of circuit: immutable, hashable and independent of where they were built."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import and_, or_
from typing import Any, Generic, TypeVar

from .circuit import FALSE, TRUE, Circuit

Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")
# The bits in which something can be 0, and those in which it can be 1.
Possible = tuple[int, int]


@dataclass(frozen=True)
class Formula(Generic[Key]):
    """Boolean functions (`roots`) of named variables.

    Literals are numbered as in a circuit: the constant, then `variables`, then `gates`.
    """

    variables: tuple[Key, ...]
    gates: tuple[tuple[int, ...], ...]
    roots: tuple[int, ...]

    @classmethod
    def extract(
        cls, circuit: Circuit, roots: Sequence[int], names: Mapping[int, Key]
    ) -> "Formula[Key]":
        """Cut the roots out of a circuit; `names` maps the literals of variables to their keys.

        Nested gates that nothing else reads are merged: `a & (b & c)` becomes one gate.
        """
        cone, source = circuit.cone(roots), circuit.gates
        # The new literal for each old one.
        image, variables = {FALSE: FALSE, TRUE: TRUE}, list[Key]()
        read, shared = set[int](), {root & ~1 for root in roots}
        for gate in cone:
            if not source[gate]:
                variables.append(names[2 * gate])
                image[2 * gate], image[2 * gate + 1] = 2 * len(variables), 2 * len(variables) + 1
            for operand in source[gate]:
                if operand & 1 or operand in read:
                    shared.add(operand & ~1)
                read.add(operand)
        gates: list[tuple[int, ...]] = []
        for gate in cone:
            if not source[gate] or 2 * gate not in shared:
                continue
            operands, stack = set(), list(source[gate])
            for operand in stack:
                if operand in image:
                    operands.add(image[operand])
                else:
                    stack += source[operand >> 1]
            gates.append(tuple(sorted(operands)))
            literal = 2 * (len(variables) + len(gates))
            image[2 * gate], image[2 * gate + 1] = literal, literal + 1
        return cls(tuple(variables), tuple(gates), tuple([image[root] for root in roots]))

    @property
    def size(self) -> int:
        return sum(map(len, self.gates))

    def signed_reads(self) -> list[tuple[Key, int]]:
        """Each variable with 0 if an even number of negations leads to it, and with 1 if odd."""
        first_gate = len(self.variables) + 1
        read = [False] * 2 * (first_gate + len(self.gates))
        for root in self.roots:
            read[root] = True
        for literal in reversed(range(2 * first_gate, len(read))):
            if read[literal]:
                for operand in self.gates[(literal >> 1) - first_gate]:
                    read[operand ^ (literal & 1)] = True
        numbered = enumerate(self.variables, start=1)
        return [
            (key, sign) for number, key in numbered for sign in (0, 1) if read[2 * number + sign]
        ]

    def fold(
        self,
        inputs: Sequence[Value],
        false: Value,
        conjoin: Callable[[list[Value]], Value],
        negate: Callable[[Value], Value],
    ) -> list[Value]:
        """The roots in any Boolean algebra, given the value of each variable there."""
        values = [false, *inputs]
        for operands in self.gates:
            values.append(
                conjoin([negate(values[o >> 1]) if o & 1 else values[o >> 1] for o in operands])
            )
        return [negate(values[r >> 1]) if r & 1 else values[r >> 1] for r in self.roots]

    def build(self, circuit: Circuit, inputs: Sequence[int]) -> list[int]:
        """The roots as literals of a circuit, given the literal of each variable."""
        return self.fold(inputs, FALSE, circuit.conjoin, (1).__xor__)

    def evaluate(self, inputs: Sequence[Any], ones: Any = 1) -> list[Any]:
        """The roots, bit by bit, on integers or arrays; `ones` has every bit set."""
        return self.fold(inputs, ones ^ ones, lambda values: reduce(and_, values), ones.__xor__)

    def possible(self, inputs: Sequence[Possible], ones: int) -> list[Possible]:
        """The roots in three-valued logic, which may call a value possible when it is not."""

        def conjoin(pairs: list[Possible]) -> Possible:
            offs, ons = zip(*pairs, strict=True)
            return reduce(or_, offs), reduce(and_, ons)

        return self.fold(inputs, (ones, 0), conjoin, lambda pair: (pair[1], pair[0]))


class FormulaBuilder(Circuit, Generic[Key]):
    """A circuit whose variables have keys."""

    def __init__(self) -> None:
        super().__init__()
        self.keys: dict[int, Key] = {}
        self._literals: dict[Key, int] = {}

    def named(self, key: Key) -> int:
        """The literal of the variable with this key, created on first use."""
        literal = self._literals.get(key)
        if literal is None:
            literal = self._literals[key] = self.variable()
            self.keys[literal] = key
        return literal

    def include(self, formula: Formula[Key]) -> list[int]:
        return formula.build(self, [self.named(key) for key in formula.variables])

    def finish(self, roots: Sequence[int]) -> Formula[Key]:
        return Formula.extract(self, roots, self.keys)
