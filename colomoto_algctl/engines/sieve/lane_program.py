"""The cut network compiled to a list of operations on lanes, one lane per control."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from operator import and_, or_, xor

from ...algebra.circuit import FALSE, TRUE
from ...algebra.feedback import is_balanced, strong_components
from ...algebra.lanes import set_bits
from ...control_equations.problem import SteadyStateProblem
from ...support.deadline import Deadline

# values[target] = operation(values[left], values[right]), where values are indexed by literal.
Operation = tuple[Callable[[int, int], int], int, int, int]


@dataclass
class Update:
    """Computes the definition of one feedback variable."""

    variable: int
    definition: int
    steps: list[Operation] = field(default_factory=list)


@dataclass
class Component:
    """One strongly connected group of feedback variables, and what must be computed before it."""

    prelude: list[Operation] = field(default_factory=list)
    prelude_gates: list[int] = field(default_factory=list)
    updates: list[Update] = field(default_factory=list)
    loop_gates: list[int] = field(default_factory=list)
    # With no negative cycle, the block has a steady state whatever feeds it (by Tarski's theorem).
    always_settles: bool = True


class LaneProgram:
    """`components` are in upstream-first order. The last has no loop, and computes the goals.

    A block that always settles is left out unless something that matters reads it.
    With `both_signs`, every literal and its negation are computed apart, for three-valued logic.
    """

    def __init__(
        self, problem: SteadyStateProblem, deadline: Deadline, both_signs: bool = False
    ) -> None:
        network = problem.network
        self._gates = network.circuit.gates
        self._both_signs, self._deadline = both_signs, deadline
        goals = [problem.condition, problem.forbidden, *problem.required]
        self._reads = self._signed_reads(network.feedback)
        self._ready = {FALSE, TRUE}
        self._ready.update(
            v ^ sign for v in (*network.switches, *network.feedback) for sign in (0, 1)
        )
        self.components: list[Component] = []
        for members, always_settles in self._components(network.definitions, goals):
            component = Component(always_settles=always_settles)
            loop = sum(1 << index for index in members)
            for index in members:
                update = Update(network.feedback[index], network.definitions[index])
                self._compile([update.definition], component, update.steps, loop)
                component.updates.append(update)
            self.components.append(component)
        self.components.append(Component())
        self._compile(goals, self.components[-1], [], 0)

    def _signed_reads(self, feedback: Sequence[int]) -> list[int]:
        """For each literal, the set of feedback variables that it reads positively."""
        reads = [0] * 2 * len(self._gates)
        for index, variable in enumerate(feedback):
            reads[variable] = 1 << index
        for gate, operands in enumerate(self._gates):
            for operand in operands:
                reads[2 * gate] |= reads[operand]
                reads[2 * gate + 1] |= reads[operand ^ 1]
        return reads

    def _read_by(self, literal: int) -> int:
        return self._reads[literal] | self._reads[literal ^ 1]

    def _components(
        self, definitions: Sequence[int], goals: list[int]
    ) -> list[tuple[list[int], bool]]:
        signed, sources = {}, {}
        for index, literal in enumerate(definitions):
            self._deadline.check()
            signed[index] = [(s, k) for k in (0, 1) for s in set_bits(self._reads[literal ^ k])]
            sources[index] = list(set_bits(self._read_by(literal)))
        wanted = {index for goal in goals for index in set_bits(self._read_by(goal))}
        kept = []
        for members in reversed(strong_components(sources)):
            always_settles = is_balanced(members, signed)
            if not always_settles or not wanted.isdisjoint(members):
                wanted.update(source for index in members for source in sources[index])
                kept.append((sorted(members), always_settles))
        return kept[::-1]

    def _compile(
        self, roots: Iterable[int], component: Component, loop_steps: list[Operation], loop: int
    ) -> None:
        """Negated gates become ORs of negated operands, so that few negations are ever computed."""
        self._deadline.check()
        ready = self._ready
        stack = [root ^ sign for root in roots for sign in range(1 + self._both_signs)]
        while stack:
            literal = stack.pop()
            if literal in ready:
                continue
            in_loop = self._read_by(literal) & loop
            steps = loop_steps if in_loop else component.prelude
            operands = [operand ^ (literal & 1) for operand in self._gates[literal >> 1]]
            if literal ^ 1 in ready and not self._both_signs:
                steps.append((xor, literal, literal ^ 1, TRUE))
            elif waiting := [operand for operand in operands if operand not in ready]:
                stack += [literal, *waiting]
                continue
            else:
                operation = or_ if literal & 1 else and_
                steps.append((operation, literal, operands[0], operands[1]))
                steps += [(operation, literal, literal, operand) for operand in operands[2:]]
                (component.loop_gates if in_loop else component.prelude_gates).append(literal >> 1)
            ready.add(literal)
