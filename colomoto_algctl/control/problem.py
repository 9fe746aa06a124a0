"""The control equations in the form that every engine solves."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ..algebra.circuit import FALSE, TRUE, Circuit
from ..dynamics.network import CutNetwork, cut_network
from ..support.deadline import NEVER, Deadline
from .goals import Demands
from .system import ControlledSystem


@dataclass(frozen=True)
class Problem:
    """Find the minimal sets u of switches, no two of them rivals, such that

    - `condition`(u) holds,
    - no steady state satisfies `forbidden`, and
    - for each literal in `required`, some steady state satisfies it.

    Each scenario poses one. Their switches, by index, and their rivals are the same.
    """

    network: CutNetwork
    rivals: Sequence[tuple[int, int]]
    condition: int
    forbidden: int
    required: tuple[int, ...]


def pose_problem(
    system: ControlledSystem,
    rivals: Sequence[tuple[int, int]],
    demands: Demands,
    nodes: Iterable[str] | None = None,
    deadline: Deadline = NEVER,
    everywhere: bool = False,
) -> Problem:
    """`nodes` are those whose steady states matter; they and `everywhere` go to `cut_network`."""
    network = cut_network(system, nodes, deadline, everywhere)
    circuit, state = network.circuit, network.state
    forbidden = FALSE if demands.forbidden is None else demands.forbidden.build(circuit, state)
    required = [region.build(circuit, state) for region in demands.required]
    if demands.needs_steady_state and not required and not demands.steady:
        required = [TRUE]
    switches = dict(zip(system.switches, network.switches, strict=True))
    [condition] = system.circuit.substitute([system.condition(demands)], switches, circuit)
    return Problem(network, rivals, condition, forbidden, tuple(required))


def open_problem(switches: int, rivals: Sequence[tuple[int, int]]) -> Problem:
    """That which every choice solves, so that a judge alone decides."""
    circuit = Circuit()
    network = CutNetwork(circuit, tuple(circuit.variable() for _ in range(switches)), (), (), {})
    return Problem(network, rivals, TRUE, FALSE, ())
