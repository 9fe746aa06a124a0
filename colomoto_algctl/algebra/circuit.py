"""Boolean functions as shared circuits of AND gates and negations.

Over F2 a gate is a product and a negation adds 1, so a circuit is a polynomial in factored form.
A *literal* is an integer: twice the number of a gate, plus one if negated. `literal ^ 1` negates.
Operands precede their gate, so no traversal needs recursion.
"""

from collections.abc import Iterable, Mapping, Sequence

FALSE = 0
TRUE = 1


class Circuit:
    """A growing circuit that folds constants and shares equal gates."""

    def __init__(self) -> None:
        # The operands of each gate. Gate 0 (the constant) and the variables have none.
        self.gates: list[tuple[int, ...]] = [()]
        self._known: dict[tuple[int, ...], int] = {}

    def copy(self) -> "Circuit":
        """A circuit with the same literals, which can grow without this one."""
        other = Circuit()
        other.gates, other._known = self.gates.copy(), self._known.copy()
        return other

    def variable(self) -> int:
        """The literal of a new variable."""
        self.gates.append(())
        return 2 * len(self.gates) - 2

    def conjoin(self, literals: Iterable[int]) -> int:
        distinct = set(literals)
        distinct.discard(TRUE)
        if len(distinct) < 2:
            return distinct.pop() if distinct else TRUE
        if FALSE in distinct:
            return FALSE
        for literal in distinct:
            if literal ^ 1 in distinct:
                return FALSE
        operands = tuple(sorted(distinct))
        known = self._known.get(operands)
        if known is None:
            known = self._known[operands] = 2 * len(self.gates)
            self.gates.append(operands)
        return known

    def disjoin(self, literals: Iterable[int]) -> int:
        return self.conjoin([literal ^ 1 for literal in literals]) ^ 1

    def choose(self, condition: int, then: int, otherwise: int) -> int:
        if then == otherwise:
            return then
        if then == TRUE or otherwise == TRUE:
            return self.disjoin((condition, otherwise) if then == TRUE else (condition ^ 1, then))
        return self.disjoin(
            (self.conjoin((condition, then)), self.conjoin((condition ^ 1, otherwise)))
        )

    def equal(self, left: int, right: int) -> int:
        return self.choose(left, right, right ^ 1)

    def add(self, literals: Iterable[int]) -> int:
        """The sum over F2, as a balanced tree: written out as text it is then only quadratic."""
        layer = list(literals) or [FALSE]
        while len(layer) > 1:
            pairs = zip(layer[::2], layer[1::2], strict=False)
            layer = [self.equal(a, b) ^ 1 for a, b in pairs] + layer[len(layer) & ~1 :]
        return layer[0]

    def cone(self, roots: Iterable[int]) -> list[int]:
        """The gates and variables that these literals read, themselves included, in order."""
        gates = self.gates
        seen = {root >> 1 for root in roots}
        stack = list(seen)
        while stack:
            for operand in gates[stack.pop()]:
                gate = operand >> 1
                if gate not in seen:
                    seen.add(gate)
                    stack.append(gate)
        seen.discard(0)
        return sorted(seen)

    def support(self, roots: Iterable[int]) -> list[int]:
        """The literals of the variables that these literals read."""
        return [2 * gate for gate in self.cone(roots) if not self.gates[gate]]

    def substitute(
        self, roots: Sequence[int], values: Mapping[int, int], into: "Circuit | None" = None
    ) -> list[int]:
        """The roots with variables replaced by the literals in `values`.

        With `into`, the result is built in that circuit, and every variable needs a value there.
        """
        target = self if into is None else into
        image = {0: FALSE}
        for gate in self.cone(roots):
            if operands := self.gates[gate]:
                image[gate] = target.conjoin([image[o >> 1] ^ (o & 1) for o in operands])
            elif into is None:
                image[gate] = values.get(2 * gate, 2 * gate)
            else:
                image[gate] = values[2 * gate]
        return [image[root >> 1] ^ (root & 1) for root in roots]
