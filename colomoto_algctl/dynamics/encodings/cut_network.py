"""The steady-state equations, cut at a feedback vertex set."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ...algebra.circuit import FALSE, TRUE, Circuit
from ...algebra.feedback import evaluation_order, feedback_vertices
from ...algebra.sat import Solver
from ...support.deadline import NEVER, Deadline
from .update_circuit import UpdateCircuit


@dataclass(frozen=True)
class CutNetwork:
    """A steady state is a value of the `feedback` variables that equals their `definitions`.

    Every other bit of the `state` is a gate over those variables and the `switches`.
    """

    circuit: Circuit
    switches: tuple[int, ...]
    feedback: tuple[int, ...]
    definitions: tuple[int, ...]
    state: dict[str, list[int]]

    def equations(self) -> list[int]:
        """The literals that all hold in exactly the steady states."""
        return list(map(self.circuit.equal, self.feedback, self.definitions))

    def solver(self, deadline: Deadline = NEVER) -> Solver:
        """A solver whose solutions are the steady states, under any value of the switches."""
        solver = Solver(self.circuit, deadline)
        for bit, definition in zip(self.feedback, self.definitions, strict=True):
            solver.require_equal(bit, definition)
        return solver


def cut_network(
    system: UpdateCircuit,
    nodes: Iterable[str] | None = None,
    deadline: Deadline = NEVER,
    everywhere: bool = False,
) -> CutNetwork:
    """The network of `nodes`, which must include their own regulators (by default, of all).

    With `everywhere`, every bit keeps its own equation, which lets elimination choose its order.
    """
    kept = list(system.model.nodes if nodes is None else nodes)
    source = system.circuit
    equations: dict[int, int] = {}
    for node in kept:
        deadline.check()
        equations.update(zip(system.state[node], system.target(node), strict=True))
    reads = _propagate_constants(source, equations)
    varying = {bit for bit, literal in equations.items() if literal not in (FALSE, TRUE)}
    cut = varying if everywhere else feedback_vertices(reads)
    order = evaluation_order(reads, cut)

    circuit = Circuit()
    switches = tuple(circuit.variable() for _ in system.switches)
    feedback = {bit: circuit.variable() for bit in order if bit in cut}
    image = dict(zip(system.switches, switches, strict=True)) | feedback
    definitions = []
    for bit in order:
        deadline.check()
        [literal] = source.substitute([equations[bit]], image, circuit)
        if bit in cut:
            definitions.append(literal)
        else:
            image[bit] = literal
    state = {node: [image[bit] for bit in system.state[node]] for node in kept}
    return CutNetwork(circuit, switches, tuple(feedback.values()), tuple(definitions), state)


def _propagate_constants(circuit: Circuit, equations: dict[int, int]) -> dict[int, Sequence[int]]:
    """Substitute constant equations into the others; returns the state bits that each reads."""

    def state_bits(bit: int) -> list[int]:
        return [other for other in circuit.support([equations[bit]]) if other in equations]

    reads: dict[int, Sequence[int]] = {bit: state_bits(bit) for bit in equations}
    readers: dict[int, list[int]] = {bit: [] for bit in equations}
    for bit, others in reads.items():
        for other in others:
            readers[other].append(bit)
    constants = [bit for bit, literal in equations.items() if literal in (FALSE, TRUE)]
    for constant in constants:
        for bit in readers[constant]:
            if constant in reads[bit]:
                [equations[bit]] = circuit.substitute(
                    [equations[bit]], {constant: equations[constant]}
                )
                reads[bit] = state_bits(bit)
                if equations[bit] in (FALSE, TRUE):
                    constants.append(bit)
    return reads
