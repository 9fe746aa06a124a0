"""Literals of a circuit, kept up to date while its variables change, with the reasons for each.

Negations are pushed down to the variables, so that a variable and its negation are two *leaves*,
and every gate is an AND or an OR. A `Tally` says for each literal how many more of its operands
would have to hold. So a literal holds where its entry is 0 or less.
"""

from collections.abc import Container, Iterable, Sequence

from .circuit import TRUE, Circuit

Tally = list[int]


class MonotoneGraph:
    """The part of a circuit that some roots read. Gates that are added later are not known."""

    def __init__(self, circuit: Circuit, roots: Iterable[int]) -> None:
        gates = circuit.gates
        size = 2 * len(gates)
        self.operands: list[Sequence[int]] = [()] * size
        self.readers: list[list[int]] = [[] for _ in range(size)]
        self._empty = [1] * size
        self._empty[TRUE] = 0
        is_read = [False] * size
        for root in roots:
            is_read[root] = True
        for literal in reversed(range(size)):
            if is_read[literal] and (own := gates[literal >> 1]):
                if literal & 1:
                    own = tuple([operand ^ 1 for operand in own])
                else:
                    self._empty[literal] = len(own)
                self.operands[literal] = own
                for operand in own:
                    is_read[operand] = True
                    self.readers[operand].append(literal)

    def tally(self, leaves: Iterable[int]) -> Tally:
        """The tally in which these leaves hold, and no others."""
        tally = self._empty.copy()
        self.rise(tally, list(leaves))
        return tally

    def rise(
        self, tally: Tally, queue: list[int], readers: Sequence[Sequence[int]] | None = None
    ) -> None:
        """Makes false leaves true, and adds to their list all that follows, in order."""
        readers = readers or self.readers
        for leaf in queue:
            tally[leaf] = 0
        for literal in queue:
            for reader in readers[literal]:
                tally[reader] = left = tally[reader] - 1
                if not left:
                    queue.append(reader)

    def fall(
        self, tally: Tally, queue: list[int], readers: Sequence[Sequence[int]] | None = None
    ) -> None:
        """Makes true leaves false, and adds to their list all that follows."""
        readers = readers or self.readers
        for leaf in queue:
            tally[leaf] = 1
        for literal in queue:
            for reader in readers[literal]:
                tally[reader] = left = tally[reader] + 1
                if left == 1:
                    queue.append(reader)

    def support(self, tally: Tally, literal: int, preferred: Container[int]) -> list[int]:
        """True leaves that are enough to make a true literal hold."""
        operands, leaves = self.operands, []
        stack, seen = [literal], {TRUE}
        while stack:
            literal = stack.pop()
            if literal in seen:
                continue
            seen.add(literal)
            if not (own := operands[literal]):
                leaves.append(literal)
            elif literal & 1:
                options = [operand for operand in own if tally[operand] <= 0]
                stack.append(next((o for o in options if o in preferred or o in seen), options[0]))
            else:
                stack += own
        return leaves

    def obstacles(
        self, tally: Tally, literals: Iterable[int], then: Sequence[int] = ()
    ) -> list[int]:
        """False leaves that are enough to keep false literals false.

        A leaf that has an entry in `then` brings along the obstacles to that literal.
        """
        operands, leaves = self.operands, []
        stack = [literal for literal in dict.fromkeys(literals) if literal]
        seen = {0, *stack}
        while stack:
            literal = stack.pop()
            if not (own := operands[literal]):
                leaves.append(literal)
                own = then[literal : literal + 1]
            elif not literal & 1:
                own = [operand for operand in own if tally[operand] > 0]
                if not seen.isdisjoint(own):
                    continue
                own = own[:1]
            for operand in own:
                if operand not in seen:
                    seen.add(operand)
                    stack.append(operand)
        return leaves
