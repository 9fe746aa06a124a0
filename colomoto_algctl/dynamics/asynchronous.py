"""Whether some attractor of the asynchronous update has a state in a region.

Choose bits that meet every negative cycle. From any state, let those only fall while the others
move freely: with no negative cycle among them, the others can always come to rest. So every
attractor holds a *candidate*, a state in which each bit is at rest or is a chosen one at 0.
Random walks from the candidates settle most questions exactly, and AEON decides the rest.
"""

from collections.abc import Iterator, Sequence
from itertools import islice

from ..algebra.feedback import negative_feedback_vertices
from ..algebra.sat import Solver
from ..support.deadline import Deadline
from .lane_walks import Walks, possible_values, subspace_in_lane
from .stepping import Stepper, Subspace
from .symbolic_graph import SymbolicGraph

_MOST_CANDIDATES = 20_000
_SWEEPS = 10
_ROUNDS = 4


class AttractorSearch:
    def __init__(self, stepper: Stepper, region: int, deadline: Deadline) -> None:
        """`region` is a literal of the stepper's circuit."""
        self._stepper, self._deadline, self._region = stepper, deadline, region
        self._inside = stepper.formula([region])
        signed = {index: update.signed_reads() for index, update in enumerate(stepper.updates)}
        chosen = negative_feedback_vertices(signed)
        self._solver = solver = Solver(stepper.circuit, deadline)
        solver.require(stepper.admissible)
        for index, (bit, following) in enumerate(zip(stepper.bits, stepper.next, strict=True)):
            solver.require_any([bit ^ 1, following])
            if index not in chosen:
                solver.require_any([bit, following ^ 1])
        self._cleared: list[Subspace] = []

    def find(self) -> Subspace | None:
        """A trap space in which some attractor meets the region, or None if no attractor does."""
        # Candidates in the region are the likeliest to show a bad attractor.
        for side in (self._region, self._region ^ 1):
            candidates, seen = self._candidates([side]), 0
            while batch := list(islice(candidates, max(64, seen))):
                seen += len(batch)
                if seen > _MOST_CANDIDATES:
                    return {} if self._meets_region_by_aeon({}) else None
                for space in self._doubtful_trap_spaces(batch):
                    if self._meets_region(space):
                        return space
        return None

    def _candidates(self, conditions: list[int]) -> Iterator[list[bool]]:
        bits, solver = self._stepper.bits, self._solver
        this_listing = self._stepper.circuit.variable()
        while solver.solve([this_listing, *conditions]):
            state = solver.values(bits)
            solver.require_any([this_listing ^ 1, *map(int.__xor__, bits, state)])
            yield state

    def _doubtful_trap_spaces(self, candidates: Sequence[Sequence[int]]) -> Iterator[Subspace]:
        """A trap space reached by each candidate that reaches none clear of the region.

        An attractor lies within any trap space that one of its states reaches.
        """
        walks, clear = Walks(self._stepper, candidates, self._deadline), 0
        for _ in range(_ROUNDS):
            for _ in range(_SWEEPS):
                walks.sweep(self._inside)
            can_be = walks.trap_spaces()
            outside, inside = possible_values(self._inside, can_be, walks.everyone)
            if wholly_inside := walks.everyone ^ outside:
                yield subspace_in_lane(can_be, wholly_inside.bit_length() - 1)
            clear |= walks.everyone ^ inside
            if not (doubtful := walks.starts_missing(clear)):
                return
        yield from sorted(
            (subspace_in_lane(can_be, lane) for lane in doubtful), key=len, reverse=True
        )

    def _meets_region(self, space: Subspace) -> bool:
        if any(known.items() <= space.items() for known in self._cleared):
            return False
        if self._always_reaches_region(space) or self._meets_region_by_aeon(space):
            return True
        self._cleared.append(space)
        return False

    def _always_reaches_region(self, space: Subspace) -> bool:
        """If every candidate of a trap space does, then so does each attractor in it."""
        bits = self._stepper.bits
        conditions = [self._region ^ 1, *(bits[i] ^ value ^ 1 for i, value in space.items())]
        outside = list(islice(self._candidates(conditions), _MOST_CANDIDATES + 1))
        if not outside or len(outside) > _MOST_CANDIDATES:
            return not outside
        walks, met = Walks(self._stepper, outside, self._deadline), 0
        for _ in range(_ROUNDS):
            for _ in range(_SWEEPS):
                met |= walks.sweep(self._inside)
            if not walks.starts_missing(met):
                return True
        return False

    def _meets_region_by_aeon(self, space: Subspace) -> bool:
        """No attractor meets the region if every state can reach one that cannot reach it."""
        graph = SymbolicGraph(self._stepper, space, self._deadline, self._region)
        safe = graph.everything.minus(graph.reaching(graph.states_where(self._region)))
        return not graph.everything.is_subset(graph.reaching(safe))
