"""The cut network compiled to a list of operations on lanes, one lane per control."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from ...algebra.circuit import FALSE, TRUE
from ...algebra.feedback import is_balanced, strong_components
from ...algebra.lane_logic import Operation, compile_literals, is_negation, with_both_signs
from ...algebra.lanes import as_bits, set_bits
from ...control_equations.problem import SteadyStateProblem
from ...support.deadline import Deadline


@dataclass
class Update:
    """The steps that compute the definition of one feedback variable."""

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

    def three_valued(self) -> "Component":
        updates = [Update(u.variable, u.definition, with_both_signs(u.steps)) for u in self.updates]
        return replace(self, prelude=with_both_signs(self.prelude), updates=updates)


class LaneProgram:
    """The operations of a problem, as `components` in upstream-first order.

    The last has no loop, and computes the goals.
    A block that always settles is left out unless something that matters reads it.
    """

    def __init__(self, problem: SteadyStateProblem, deadline: Deadline) -> None:
        network = problem.network
        self._circuit = network.circuit
        self._deadline = deadline
        goals = [problem.condition, problem.forbidden, *problem.required]
        self._reads = self._signed_reads(network.feedback)
        self._ready = {FALSE, TRUE}
        self._ready.update(
            v ^ sign for v in (*network.switches, *network.feedback) for sign in (0, 1)
        )
        self.components: list[Component] = []
        for members, always_settles in self._components(network.definitions, goals):
            component = Component(always_settles=always_settles)
            loop = as_bits(members)
            for index in members:
                update = Update(network.feedback[index], network.definitions[index])
                self._compile([update.definition], component, update.steps, loop)
                component.updates.append(update)
            self.components.append(component)
        self.components.append(Component())
        self._compile(goals, self.components[-1], [], 0)

    def _signed_reads(self, feedback: Sequence[int]) -> list[int]:
        """For each literal, the set of feedback variables that it reads positively."""
        reads = [0] * 2 * len(self._circuit.gates)
        for index, variable in enumerate(feedback):
            reads[variable] = 1 << index
        for gate, operands in enumerate(self._circuit.gates):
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
        """What reads none of the feedback variables in `loop` is computed once, before it."""
        self._deadline.check()
        compiled = compile_literals(self._circuit, roots, self._ready)
        for literal, operations in compiled:
            if self._read_by(literal) & loop:
                steps, gates = loop_steps, component.loop_gates
            else:
                steps, gates = component.prelude, component.prelude_gates
            steps += operations
            if not is_negation(operations):
                gates.append(literal >> 1)
