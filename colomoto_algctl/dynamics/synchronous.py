"""Cycles of the synchronous update, by SAT on ever longer paths (Dubrova and Teslenko)."""

from collections.abc import Iterator, Sequence

from ..algebra.circuit import TRUE, Circuit
from ..algebra.sat import Solver
from ..support.deadline import NEVER, Deadline
from .encodings.stepping import Stepper, evaluate

Bits = tuple[int, ...]


def cycles_meeting(
    stepper: Stepper, region: int = TRUE, deadline: Deadline = NEVER
) -> Iterator[list[Bits]]:
    """Each cycle that has a state in the region, a literal of the stepper's circuit.

    A state on a cycle ends paths of every length. So once no path of some length ends in the
    region outside the known cycles, there is no other.
    """
    circuit = Circuit()
    solver = Solver(circuit, deadline)
    inside = stepper.formula([region])
    end = [circuit.variable() for _ in stepper.bits]
    solver.require(inside.build(circuit, [end[index] for index in inside.variables])[0])
    solver.encode(end)
    # The path grows backwards, so that its end, and all that is known of it, stays in place.
    start, length, wanted = end, 0, 1
    known: set[Bits] = set()
    while True:
        while length < wanted:
            deadline.check()
            earlier = [circuit.variable() for _ in stepper.bits]
            for bit, value in zip(start, stepper.unroll(circuit, earlier), strict=True):
                solver.require_equal(bit, value)
            start, length = earlier, length + 1
        if not solver.solve():
            return
        state = tuple(map(int, solver.values(end)))
        cycle = cycle_from(stepper, state, deadline)
        if state not in cycle:
            wanted *= 2
        met = [member for member in cycle if evaluate(inside, member)[0]]
        if met and min(cycle) not in known:
            known.add(min(cycle))
            for member in met:
                solver.require_any(bit ^ value for bit, value in zip(end, member, strict=True))
            yield cycle


def cycle_from(stepper: Stepper, state: Sequence[int], deadline: Deadline) -> list[Bits]:
    """The cycle that the state leads to, from its least state on (Brent's method)."""
    anchor, current, steps = tuple(state), stepper.step(state), 1
    while current != anchor:
        deadline.check()
        if steps & (steps - 1) == 0:
            anchor = current
        current, steps = stepper.step(current), steps + 1
    cycle = [anchor]
    while (following := stepper.step(cycle[-1])) != anchor:
        deadline.check()
        cycle.append(following)
    first = cycle.index(min(cycle))
    return cycle[first:] + cycle[:first]
