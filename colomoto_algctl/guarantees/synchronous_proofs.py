"""Proofs that no synchronous cycle meets a region, by SAT on paths (Dubrova and Teslenko).

A state on a cycle ends paths of every length. So if no path of some length ends in the region, no
cycle meets it.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from itertools import count

from ..algebra.circuit import FALSE, TRUE
from ..algebra.sat import Solver
from ..dynamics.encodings.step_circuit import StepCircuit
from ..dynamics.subspaces.encoding import SubspaceEncoding
from ..dynamics.subspaces.sides import Subspace, can_hold, is_free, opposite, side_in
from ..support.deadline import Deadline
from .input_filter import InputFilter
from .synchronous_paths import Paths, SharedPaths, filter_assumptions

_MOST_PROOFS = 4000
# So that one long proof does not slow all that follow, every so many start at half the length.
_PROOFS_PER_HALVING = 12
# The shared solver gets a few short tries. They cost about as much as building another solver.
_SHARED_TRIES = 3
_SHARED_PROPAGATIONS = 15_000
_TRIES_PER_PAUSE = 3

# The values of a state's bits; or None, while a solver is long at work.
Suspect = list[bool] | None


class PathProver:
    """Seeks ever longer paths that end in the region, and keeps the proofs that there is none.

    A proof rests on some fixed nodes, and on the switches of the nodes that still move, but not on
    what fixed the former. So it serves every control that percolates to the same levels.
    """

    def __init__(self, subspaces: SubspaceEncoding, step: StepCircuit, deadline: Deadline) -> None:
        self._subspaces, self._step, self._deadline = subspaces, step, deadline
        # A solver for each length, since even the steps after a path's end would slow it.
        self._shared: dict[int, SharedPaths] = {}
        # Each as a set of bits: the sides, and literals of switches, that must never hold.
        self._proofs = deque[int](maxlen=_MOST_PROOFS)
        self._first_length, self._proof_count = 2, 0

    def suspects(self, space: Subspace, input_filter: InputFilter | None) -> Iterator[Suspect]:
        """States of a trap space that lie in the region ever more steps later.

        They come to an end if, and only if, no cycle in the trap space meets the region.
        """
        absent = self._absent(space)
        present = ~_as_bits(absent.values())
        if any(not proof & present for proof in self._proofs):
            return
        for length in _doubling(self._first_length):
            if length not in self._shared:
                self._shared[length] = SharedPaths(self._subspaces, self._step, self._deadline)
            paths, solver = self._shared[length], self._shared[length].solver
            banned = {paths.bans[literal]: literal for literal in absent.values()}
            filtered = filter_assumptions(input_filter, self._subspaces, solver, paths.first)
            assumptions = [paths.is_inside_after(length), *banned, *filtered]
            if (has_path := _try_shared(solver, assumptions)) is None:
                yield from self._suspects_alone(space, absent, length, input_filter)
                return
            if not has_path:
                break
            yield solver.values(paths.first)
        core = set(solver.core())
        if core.isdisjoint(filtered):
            self._proofs.append(_as_bits(banned[ban] for ban in core if ban in banned))
        self._first_length, self._proof_count = length, self._proof_count + 1
        if self._proof_count % _PROOFS_PER_HALVING == 0:
            self._first_length = max(2, length // 2)

    def _suspects_alone(
        self,
        space: Subspace,
        absent: dict[int, int],
        shortest: int,
        input_filter: InputFilter | None,
    ) -> Iterator[Suspect]:
        """For a hard proof: a solver of its own, which the control and the fixed nodes shrink."""
        step, subspaces = self._step, self._subspaces
        positive = dict(zip(step.bits, subspaces.at_least.values(), strict=True))
        positive.update(zip(step.switches, subspaces.switches, strict=True))
        constants = {leaf: TRUE if can_hold(space, positive[leaf]) else FALSE for leaf in absent}
        restricted, leaves = step.restricted(constants)
        paths = Paths(restricted, self._deadline)
        solver = paths.solver
        for bit, own in zip(step.bits, paths.first, strict=True):
            if bit in constants:
                solver.require_equal(own, constants[bit])
        filtered = filter_assumptions(input_filter, subspaces, solver, paths.first)
        tries = 0
        for length in _doubling(shortest):
            assumptions = solver.encode([paths.is_inside_after(length), *filtered])
            while (has_path := solver.try_briefly(assumptions)) is None:
                tries += 1
                if tries % _TRIES_PER_PAUSE == 0:
                    yield None
            if not has_path:
                break
            yield solver.values(paths.first)
        if input_filter is None:
            # The order of a node's thresholds lets a fixed one bear on the others.
            leaves.update(step.bits[place - k] for place in step.upper_bits for k in (0, 1))
            self._proofs.append(_as_bits(absent[leaf] for leaf in leaves if leaf in absent))

    def _absent(self, space: Subspace) -> dict[int, int]:
        """By the step's variables: the side that each fixed bit lacks, and the false literal of
        each switch that acts on a free bit."""
        step, subspaces = self._step, self._subspaces
        absent, read = {}, set[int]()
        for own, bit, reads in zip(step.bits, subspaces.at_least.values(), step.reads, strict=True):
            if is_free(space, bit):
                read.update(reads)
            else:
                absent[own] = opposite(side_in(space, bit))
        for own, switch in zip(step.switches, subspaces.switches, strict=True):
            if own in read:
                absent[own] = switch ^ 1 if can_hold(space, switch) else switch
        return absent


def _try_shared(solver: Solver, assumptions: list[int]) -> bool | None:
    """The answer; or None, if it does not come at once."""
    encoded = solver.encode(assumptions)
    for _ in range(_SHARED_TRIES):
        if (answer := solver.try_briefly(encoded, _SHARED_PROPAGATIONS)) is not None:
            return answer
    return None


def _doubling(first: int) -> Iterator[int]:
    return (first << doublings for doublings in count())


def _as_bits(literals: Iterable[int]) -> int:
    return sum(1 << literal for literal in literals)
