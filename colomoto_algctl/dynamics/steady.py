"""Steady states: listed lazily by SAT, and counted without listing."""

from collections.abc import Iterator
from importlib.util import find_spec

from ..algebra.circuit import FALSE, TRUE
from ..algebra.elimination import DiagramSpace, reading_order
from ..model.model import Model, require_model
from ..support.deadline import Deadline
from ..support.errors import AlgctlError
from .network import CutNetwork, cut_network
from .system import System


def steady_states(model: Model) -> Iterator[dict[str, int]]:
    """Each steady state once, over all values of the inputs, computed as it is asked for."""
    return _enumerate(cut_network(System(require_model(model))))


def _enumerate(network: CutNetwork) -> Iterator[dict[str, int]]:
    solver = network.solver()
    for bits in network.state.values():
        solver.encode(bits)
    # Depth first over the feedback bits, so memory does not grow with the number of states.
    # An entry stands for the states that agree with a known one before a bit, and differ at it.
    stack: list[tuple[list[int], int]] = [([], -1)]
    while stack:
        known, differing = stack.pop()
        if not solver.solve([*known[:differing], known[differing] ^ 1] if known else []):
            continue
        values = solver.values(network.feedback)
        chosen = [bit ^ (not on) for bit, on in zip(network.feedback, values, strict=True)]
        stack += [(chosen, index) for index in range(differing + 1, len(chosen))]
        yield {node: sum(solver.values(bits)) for node, bits in network.state.items()}


def count_steady_states(model: Model) -> int:
    """The number of steady states, over all values of the inputs."""
    network = cut_network(System(require_model(model)))
    has_counter = find_spec("pyganak") is not None
    try:
        capacity = 1 << (20 if has_counter else 24)
        return Deadline().wait_for(lambda deadline: count_by_diagram(network, capacity, deadline))
    except MemoryError:
        if has_counter:
            return _count_by_ganak(network)
        raise AlgctlError(
            "The steady states are too entangled to count with decision diagrams. Install the "
            "model counter with 'pip install pyganak', or hold some inputs with model.apply."
        ) from None


def count_by_diagram(network: CutNetwork, capacity: int, deadline: Deadline) -> int:
    follow = dict(zip(network.feedback, network.definitions, strict=True))
    order = reading_order(network.circuit, network.feedback, follow)
    space = DiagramSpace(network.circuit, order, capacity)
    return space.count(space.solutions(network.equations(), (), deadline), len(order))


def _count_by_ganak(network: CutNetwork) -> int:
    """The feedback variables decide every gate, so the clauses have one model per steady state."""
    from pyganak import Counter

    equations = [equation for equation in network.equations() if equation != TRUE]
    if FALSE in equations:
        return 0
    gates = network.circuit.gates
    numbers = {gate: number for number, gate in enumerate(network.circuit.cone(equations), 1)}

    def signed(literal: int) -> int:
        return -numbers[literal >> 1] if literal & 1 else numbers[literal >> 1]

    counter = Counter()
    for gate, number in numbers.items():
        if gates[gate]:
            counter.add_clause([number, *(-signed(operand) for operand in gates[gate])])
        for operand in gates[gate]:
            counter.add_clause([-number, signed(operand)])
    for equation in equations:
        counter.add_clause([signed(equation)])
    return int(counter.count()) << sum(bit >> 1 not in numbers for bit in network.feedback)
