"""The SAT engine: one solver proposes controls, and another refutes them."""

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise

from ..algebra.circuit import FALSE, TRUE, Circuit
from ..algebra.sat import Solver
from ..control.problem import Problem
from ..support.deadline import Deadline
from .checker import Checker, Seed
from .interface import Choice, Judge, Nogood


class Refinement:
    """A bad steady state comes back to the proposer as a whole copy of the circuit, whose feedback
    variables hold that state's values. That rules out every control with a similar one."""

    def __init__(self, problem: Problem, deadline: Deadline, judge: Judge | None = None) -> None:
        network = problem.network
        self._problem, self._judge = problem, judge
        self._checker = Checker(network, deadline)
        self._circuit = circuit = Circuit()
        self._proposer = proposer = Solver(circuit, deadline)
        self._switches = [circuit.variable() for _ in network.switches]
        self._switch_images = dict(zip(network.switches, self._switches, strict=True))
        self._blocked: set[Choice] = set()
        proposer.prefer(switch ^ 1 for switch in self._switches)
        for group in problem.rivals:
            for first, second in combinations(group, 2):
                proposer.require_any([self._switches[first] ^ 1, self._switches[second] ^ 1])
        proposer.require(self._copy([problem.condition], [])[0])
        for region in problem.required:
            state = [circuit.variable() for _ in network.feedback]
            inside, bad, *updated = self._copy(
                [region, problem.forbidden, *network.definitions], state
            )
            proposer.require(inside)
            proposer.require(bad ^ 1)
            for bit, value in zip(state, updated, strict=True):
                proposer.require_equal(bit, value)

    def search(
        self, size: int, smaller: Sequence[Choice], part: Nogood | None = None
    ) -> Iterator[Choice]:
        self._block(smaller)
        assumptions = [self._at_least(size + 1) ^ 1]
        if part is not None:
            assumptions += [self._circuit.disjoin(self._switches[index] for index in part.on)]
            assumptions += [self._switches[index] ^ 1 for index in part.off]
        while (choice := self._next_solution(assumptions)) is not None:
            objection = self._judge(choice) if self._judge else None
            if objection is None:
                self._block([choice])
                yield choice
            else:
                self._forbid(objection)

    def split(self, size: int, smaller: Sequence[Choice], parts: int) -> Sequence[Nogood | None]:
        """By the range in which the first switch lies: one of `on` is set, and none of `off`."""
        count = len(self._switches)
        bounds = sorted({count * step // parts for step in range(parts + 1)})
        return [Nogood(range(low, high), range(low)) for low, high in pairwise(bounds)]

    def exhausted(self, size: int, found: Sequence[Choice]) -> bool:
        self._block(found)
        return self._next_solution([]) is None

    def _next_solution(self, assumptions: list[int]) -> Choice | None:
        while self._proposer.solve(assumptions):
            values = self._proposer.values(self._switches)
            choice = tuple(index for index, on in enumerate(values) if on)
            seed = self._checker.steady_state(choice, self._problem.forbidden)
            if seed is None:
                return choice
            self._refute(seed)
        return None

    def _refute(self, seed: Seed) -> None:
        definitions = self._problem.network.definitions
        # One update first, so that an action on a feedback node does not escape the copy.
        state = self._copy(list(definitions), [TRUE if value else FALSE for value in seed])
        bad, *updated = self._copy([self._problem.forbidden, *definitions], state)
        moved = [self._circuit.equal(a, b) ^ 1 for a, b in zip(state, updated, strict=True)]
        self._proposer.require_any([bad ^ 1, *moved])

    def _copy(self, roots: list[int], state: list[int]) -> list[int]:
        network = self._problem.network
        values = self._switch_images | dict(zip(network.feedback, state, strict=False))
        return network.circuit.substitute(roots, values, self._circuit)

    def _at_least(self, count: int) -> int:
        """A totalizer: a balanced tree of unary sums, which propagates well."""
        circuit = self._circuit

        def add(left: list[int], right: list[int]) -> list[int]:
            return [
                circuit.disjoin(
                    circuit.conjoin((part, right[total - some]))
                    for some, part in enumerate(left)
                    if 0 <= total - some < len(right)
                )
                for total in range(min(count + 1, len(left) + len(right) - 1))
            ]

        layer = [[TRUE, switch] for switch in self._switches]
        while len(layer) > 1:
            layer = [*map(add, layer[::2], layer[1::2]), *layer[len(layer) & ~1 :]]
        return layer[0][count] if count <= len(self._switches) else FALSE

    def _block(self, solutions: Sequence[Choice]) -> None:
        for choice in solutions:
            if choice not in self._blocked:
                self._blocked.add(choice)
                self._forbid(Nogood(choice, ()))

    def _forbid(self, nogood: Nogood) -> None:
        switches = self._switches
        self._proposer.require_any(
            [*(switches[index] ^ 1 for index in nogood.on), *(switches[i] for i in nogood.off)]
        )
