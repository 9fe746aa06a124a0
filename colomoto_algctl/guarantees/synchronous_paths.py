"""Proofs that no synchronous cycle meets a region, by SAT on paths (Dubrova and Teslenko).

A state on a cycle ends paths of every length. So if no path of some length ends in the region, no
cycle meets it.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from itertools import count

from ..algebra.circuit import Circuit
from ..algebra.sat import Solver
from ..dynamics.encodings.step_circuit import StepCircuit
from ..dynamics.subspaces.encoding import SubspaceEncoding
from ..dynamics.subspaces.sides import Subspace, can_hold, is_free, opposite, side_in
from ..support.deadline import Deadline
from .input_filter import InputFilter

_MOST_PROOFS = 4000
_TRIES_PER_PAUSE = 4
# So that one long proof does not slow all that follow, every so many start at half the length.
_PROOFS_PER_HALVING = 12


class _Paths:
    """A solver of the paths of one length that end in the region, under any control.

    `bans` has, for each side and each literal of a switch, the assumption that it never holds.
    """

    def __init__(
        self, subspaces: SubspaceEncoding, step: StepCircuit, length: int, deadline: Deadline
    ) -> None:
        self._step, self._length, self._bits = step, length, list(subspaces.at_least.values())
        circuit = Circuit()
        self.solver = solver = Solver(circuit, deadline)
        self.first = [circuit.variable() for _ in step.bits]
        self._switches = [circuit.variable() for _ in step.switches]
        self.bans = {side: circuit.variable() for side in subspaces.sides}
        for switch, own in zip(subspaces.switches, self._switches, strict=True):
            self.bans[switch], self.bans[switch ^ 1] = own ^ 1, own
        for place in step.upper_bits:
            solver.require_descending(self.first[place - 1 : place + 1])
        solver.prefer(self.bans[side] ^ 1 for side in subspaces.sides)
        self._last, self._steps = self.first, 0
        self._apply_bans(self.first)

    def end_inside(self) -> int:
        """The literal of "the path ends in the region". Steps are kept if the time runs out."""
        circuit = self.solver.circuit
        while self._steps < self._length:
            self.solver.deadline.check()
            self._last = self._step.successor(circuit, self._last, self._switches)
            self._steps += 1
            self._apply_bans(self._last)
        return self._step.is_inside(circuit, self._last)

    def _apply_bans(self, state: list[int]) -> None:
        for bit, value in zip(self._bits, state, strict=True):
            self.solver.require_any([self.bans[bit] ^ 1, value ^ 1])
            self.solver.require_any([self.bans[opposite(bit)] ^ 1, value])


class PathProver:
    """Seeks ever longer paths that end in the region, and keeps the proofs that there is none.

    A proof rests on some fixed nodes, and on the switches of the nodes that still move, but not on
    what fixed the former. So it serves every control that percolates to the same levels.
    """

    def __init__(self, subspaces: SubspaceEncoding, step: StepCircuit, deadline: Deadline) -> None:
        self._subspaces, self._step, self._deadline = subspaces, step, deadline
        self._paths: dict[int, _Paths] = {}
        # Each as a set of bits: the sides, and literals of switches, that must never hold.
        self._proofs = deque[int](maxlen=_MOST_PROOFS)
        self._first_length, self._proof_count = 2, 0

    def suspects(
        self, space: Subspace, input_filter: InputFilter | None
    ) -> Iterator[list[bool] | None]:
        """States of a trap space that lie in the region ever more steps later.

        They come to an end if, and only if, no cycle in the trap space meets the region. While
        the solver is long at work, None comes now and then, so that the caller can try its luck.
        """
        absent = self._absent(space)
        present = ~_as_bits(absent)
        if any(not proof & present for proof in self._proofs):
            return
        for doublings in count():
            length = self._first_length << doublings
            if length not in self._paths:
                self._paths[length] = _Paths(self._subspaces, self._step, length, self._deadline)
            paths = self._paths[length]
            banned = {paths.bans[literal]: literal for literal in absent}
            filtered = filter_assumptions(input_filter, self._subspaces, paths.solver, paths.first)
            assumptions = paths.solver.encode([paths.end_inside(), *banned, *filtered])
            tries = 0
            while (has_path := paths.solver.try_briefly(assumptions)) is None:
                tries += 1
                if tries % _TRIES_PER_PAUSE == _TRIES_PER_PAUSE // 2:
                    yield None
            if not has_path:
                break
            yield paths.solver.values(paths.first)
        core = set(paths.solver.core())
        if core.isdisjoint(filtered):
            self._proofs.append(_as_bits(banned[ban] for ban in core if ban in banned))
        self._first_length, self._proof_count = length, self._proof_count + 1
        if self._proof_count % _PROOFS_PER_HALVING == 0:
            self._first_length = max(2, length // 2)

    def _absent(self, space: Subspace) -> list[int]:
        """The sides that the space lacks, and the false literals of switches on its free bits."""
        subspaces = self._subspaces
        sides, indices = [], set[int]()
        for bit, read in zip(subspaces.at_least.values(), self._step.switches_read, strict=True):
            if is_free(space, bit):
                indices.update(read)
            else:
                sides.append(opposite(side_in(space, bit)))
        switches = [subspaces.switches[index] for index in sorted(indices)]
        return [*sides, *(u ^ 1 if can_hold(space, u) else u for u in switches)]


def filter_assumptions(
    input_filter: InputFilter | None, subspaces: SubspaceEncoding, solver: Solver, state: list[int]
) -> list[int]:
    """The assumptions that keep the inputs of a state to those that pass the filter."""
    if input_filter is None:
        return []
    return [input_filter.assumption(solver, dict(zip(subspaces.at_least, state, strict=True)))]


def _as_bits(literals: Iterable[int]) -> int:
    return sum(1 << literal for literal in literals)
