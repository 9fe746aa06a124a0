"""Trap spaces, and states nearly at rest, by one incremental solver for every control."""

from collections.abc import Collection, Iterable, Iterator, Sequence

from ...algebra.sat import Solver
from ...model.model import Model
from ...support.deadline import NEVER, Deadline
from ...support.errors import AlgctlError, abridge
from .encoding import SubspaceEncoding
from .sides import (
    Cube,
    Subspace,
    can_hold,
    everywhere,
    is_free,
    kept_side,
    lost_side,
    nowhere,
    opposite,
    side_at,
)


class TrapSpaceSolver:
    """A SAT solver whose solutions are trap spaces: they lack no side that can be gained.

    With `for_states`, it gives candidates too. Choose bits that meet every negative cycle, and a
    side of each. From any state, let those move only onto that side while the others move freely:
    with no negative cycle among them, the others can always come to rest. So every asynchronous
    attractor holds a *candidate*, a state in which each bit is at rest or on its chosen side.
    """

    def __init__(
        self, subspaces: SubspaceEncoding, deadline: Deadline, for_states: bool = False
    ) -> None:
        self._subspaces, circuit = subspaces, subspaces.circuit
        self.solver = solver = Solver(circuit, deadline)
        solver.encode([*subspaces.sides, *subspaces.switches, *subspaces.meets])
        self._is_state = circuit.variable()
        negative_feedback_set = subspaces.negative_feedback_set if for_states else ()
        # For each side of those bits, the variable of "no move onto it leaves the subspace".
        self._closed = {
            side: circuit.variable()
            for bit in negative_feedback_set
            for side in (bit, opposite(bit))
        }
        for side in subspaces.sides:
            deadline.check()
            unless = [self._closed[side] ^ 1] if side in self._closed else []
            solver.require_any([side, subspaces.gain[side] ^ 1, *unless])
        for (node, k), high in subspaces.at_least.items():
            solver.require_any([high, opposite(high)])
            if for_states:
                solver.require_any([nowhere(high), everywhere(high), self._is_state ^ 1])
            if lower := subspaces.at_least.get((node, k - 1)):
                solver.require_descending([lower, high])
                solver.require_descending([opposite(high), opposite(lower)])
        self._all_off = solver.encode([switch ^ 1 for switch in subspaces.switches])
        self._all_closed = solver.encode([*self._closed.values(), self._is_state ^ 1])
        self._few_sides = solver.encode(map(nowhere, subspaces.sides))
        self._choice: Sequence[int] = ()
        self._setting, self._last = self._all_off, subspaces.subspace()

    def _choose(self, choice: Sequence[int]) -> None:
        if choice != self._choice:
            switches, graph = self._subspaces.switches, self._subspaces.graph
            setting = self._all_off.copy()
            # The control last: the reasons for a failure then come out general.
            for index in sorted(choice, reverse=True):
                setting.append(-setting.pop(index))
            changed = [switches[i] ^ (i not in choice) for i in {*choice} ^ {*self._choice}]
            graph.fall(self._last, [literal ^ 1 for literal in changed])
            graph.rise(self._last, changed)
            self._choice, self._setting = choice, setting

    def trap_space(
        self, choice: Sequence[int], first: Iterable[int], last: Iterable[int] = ()
    ) -> Subspace | None:
        """A small trap space of the control, in which the literals `first` and `last` hold.

        The solver assumes them before and after the switches, which shapes its `core`.
        """
        self._choose(choice)
        encode = self.solver.encode
        self.solver.prefer_encoded(self._few_sides)
        return self._solve([*self._all_closed, *encode(first), *self._setting, *encode(last)])

    def candidate(
        self, choice: Sequence[int], leaning: Subspace, first: Iterable[int], last: Iterable[int]
    ) -> Subspace | None:
        """A candidate state in which these literals hold. `leaning` has the chosen sides."""
        self._choose(choice)
        encode, closed = self.solver.encode, self._closed
        bits = self._subspaces.negative_feedback_set
        chosen = {side_at(bit, not can_hold(leaning, opposite(bit))) for bit in bits}
        rests = [variable ^ (side not in chosen) for side, variable in closed.items()]
        return self._solve(
            [*encode([self._is_state, *rests, *first]), *self._setting, *encode(last)]
        )

    def _solve(self, assumptions: list[int]) -> Subspace | None:
        if not self.solver.solve_encoded(assumptions):
            return None
        self._subspaces.reshape(self._last, self.solver.values(self._subspaces.sides))
        return self._last.copy()

    def core(self, space: Subspace) -> Cube:
        """After a call that found nothing in a trap space: a wider one with nothing either."""
        subspaces, core = self._subspaces, self.solver.core()
        # Guards and gates are numbered after the switches.
        end = subspaces.first_switch + 2 * len(subspaces.switches)
        switches = [literal for literal in subspaces.switches_among(core) if literal < end]
        facts = [literal for literal in subspaces.without_switches(core) if literal & 1]
        lacking = [side for side in map(lost_side, facts) if not can_hold(space, side)]
        return subspaces.trap_space_reason(space, lacking).union(switches)

    def require_moving(self, guard: int) -> None:
        """Where the guard holds, every free bit can move both ways, as in a minimal trap space."""
        for side in self._subspaces.sides:
            is_fixed = [nowhere(side), everywhere(side)]
            self.solver.require_any([guard ^ 1, *is_fixed, self._subspaces.gain[side]])

    def new_guard(self) -> int:
        """A variable for `exclude` that has no other meaning."""
        guard = self._subspaces.circuit.variable()
        self.solver.prefer([guard ^ 1])
        return guard

    def retire(self, guard: int) -> None:
        self.solver.require(guard ^ 1)

    def exclude(self, cube: Collection[int], guard: int) -> None:
        """Where the guard and the cube's switches hold, no solution meets the cube's states."""
        facts = self._subspaces.without_switches(cube)
        apart = [nowhere(kept_side(fact)) for fact in facts]
        others = [literal ^ 1 for literal in self._subspaces.switches_among(cube)]
        self.solver.require_any([guard ^ 1, *apart, *others])
        # Left alone, the solver would step just outside the cube, and the next would be much alike.
        self.solver.prefer([*apart, *map(lost_side, facts)])

    def minimal_within(self, choice: Sequence[int], space: Subspace) -> Subspace:
        subspaces = self._subspaces
        while free := [nowhere(side) for side in subspaces.sides if is_free(space, side)]:
            guard = self.new_guard()
            self.solver.require_any([guard ^ 1, *free])
            smaller = self.trap_space(choice, [guard, *subspaces.facts(space)])
            self.retire(guard)
            if smaller is None:
                break
            space = smaller
        return space


def require_exact(subspaces: SubspaceEncoding) -> None:
    if subspaces.inexact:
        raise AlgctlError(
            f"The rule of {abridge(dict.fromkeys(subspaces.inexact))} is too entangled to tell its "
            "trap spaces exactly. Hold some of its regulators with fix."
        )


def intervals(subspaces: SubspaceEncoding, subspace: Subspace) -> dict[str, tuple[int, int]]:
    """The lowest and the highest level of each node."""
    found = dict.fromkeys(subspaces.nodes, (0, 0))
    for (node, k), bit in subspaces.at_least.items():
        lowest, highest = found[node]
        if not can_hold(subspace, opposite(bit)):
            lowest = k
        if can_hold(subspace, bit):
            highest = k
        found[node] = lowest, highest
    return found


def minimal_trap_spaces(
    model: Model, deadline: Deadline = NEVER, steady: bool = True
) -> Iterator[dict[str, tuple[int, int]]]:
    """Each once, as its `intervals`. Without `steady`, only those of several states."""
    subspaces = SubspaceEncoding(model, model.nodes, deadline=deadline)
    require_exact(subspaces)
    trap_solver, circuit = TrapSpaceSolver(subspaces, deadline), subspaces.circuit
    wanted = [guard := trap_solver.new_guard()]
    if not steady:
        free = [circuit.conjoin((bit, opposite(bit))) for bit in subspaces.at_least.values()]
        wanted.append(circuit.disjoin(free))
    # A minimal trap space that meets another trap space lies within it.
    while (space := trap_solver.trap_space((), wanted)) is not None:
        space = trap_solver.minimal_within((), space)
        trap_solver.exclude(subspaces.facts(space), guard)
        found = intervals(subspaces, space)
        if steady or any(lowest < highest for lowest, highest in found.values()):
            yield found
