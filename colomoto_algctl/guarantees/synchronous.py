"""The guarantee over synchronous attractors, by SAT on ever longer paths (Dubrova and Teslenko).

A state on a cycle ends paths of every length. So a control passes if no path of some length ends
in the region. It fails if a run comes to a harmful cycle, and going back along that run gives the
other controls that fail alike.
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import count
from typing import NamedTuple

from ..algebra.circuit import FALSE, TRUE, Circuit
from ..algebra.formula import Formula
from ..algebra.sat import Solver
from ..dynamics.subspaces.runs import Run
from ..dynamics.subspaces.sides import Subspace
from ..dynamics.subspaces.walks import cube_of
from ..engines.interface import Choice
from .initial_states import TreatedInitialStates
from .query import AttractorCounterexample, AttractorEncoding, ControlQuery

# States in turn, each with the literal of "it lies in the region".
_Path = list[tuple[list[int], int]]


class _Paths(NamedTuple):
    """A solver of the paths of one length, under any control."""

    solver: Solver
    path: _Path
    switches: list[int]


class SynchronousFinder:
    """`is_lifted` makes the control temporary. Trials must then have an origin."""

    def __init__(self, encoding: AttractorEncoding, is_lifted: bool) -> None:
        self._encoding, self._subspaces, self._is_lifted = encoding, encoding.subspaces, is_lifted
        self._bits = list(encoding.subspaces.at_least.values())
        self._paths: list[_Paths] = []

    def find_counterexample(self, query: ControlQuery) -> AttractorCounterexample | None:
        encoding, subspaces, initial = self._encoding, self._subspaces, query.initial
        if initial is not None and initial.is_single:
            return self._follow(subspaces.subspace(initial.facts, query.choice))
        if not self._is_lifted:
            rest = subspaces.percolated(query.space)
            if rest[encoding.bad] > 0:
                return None
            # No update leaves a trap space.
            if initial is None and (
                space := encoding.trap_solver.trap_space(
                    query.choice, [encoding.good ^ 1, *query.guards]
                )
            ):
                return AttractorCounterexample(subspaces.trap_space_reason(space, [encoding.good]))
            counterexample = self._from_anywhere(query, rest)
            if counterexample is None or initial is None:
                return counterexample and AttractorCounterexample(
                    counterexample.space,
                    [u for u in counterexample.needs if u >= subspaces.first_switch],
                )
        assert initial is not None
        return self._from_initial_states(query, initial)

    def _follow(self, state: Subspace, is_final: bool = False) -> AttractorCounterexample | None:
        """The harm of the run from one state."""
        encoding, subspaces = self._encoding, self._subspaces
        run = Run(subspaces, state, encoding.deadline)
        for time, reached in run.cycle():
            if is_final or not self._is_lifted:
                target = [encoding.bad] if reached[encoding.bad] <= 0 else None
            else:
                relapse = self._follow(subspaces.subspace(subspaces.facts(reached)), is_final=True)
                target = relapse and [
                    side for side in relapse.needs if side < subspaces.first_switch
                ]
            if target is not None:
                lasting, first = run.needs(time, reached, target)
                return AttractorCounterexample(cube_of(subspaces, lasting), first)
        return None

    def _follow_solution(
        self, solver: Solver, bits: Sequence[int], choice: Choice
    ) -> AttractorCounterexample | None:
        values = zip(self._bits, solver.values(bits), strict=True)
        return self._follow(
            self._subspaces.subspace([bit ^ (3 if on else 1) for bit, on in values], choice)
        )

    def _filtered(self, query: ControlQuery, solver: Solver, bits: Sequence[int]) -> list[int]:
        """The assumptions that keep a path's first state to the query's inputs."""
        if query.input_filter is None:
            return []
        named = dict(zip(self._subspaces.at_least, bits, strict=True))
        return [query.input_filter.assumption(solver, named)]

    def _from_anywhere(
        self, query: ControlQuery, space: Subspace
    ) -> AttractorCounterexample | None:
        choice = query.choice
        for doublings in count():
            if doublings == len(self._paths):
                self._paths.append(self._new_paths())
            solver, path, switches = self._paths[doublings]
            self._extend(solver, path, switches, 2 << doublings)
            first = path[0][0]
            bits = zip(self._bits, first, strict=True)
            held = [x ^ space[bit] for bit, x in bits if space[bit] or space[bit ^ 2]]
            setting = [switch ^ (index not in choice) for index, switch in enumerate(switches)]
            held += self._filtered(query, solver, first)
            if not solver.solve([path[-1][1], *setting, *held]):
                break
            if counterexample := self._follow_solution(solver, first, choice):
                return counterexample
        return None

    def _new_paths(self) -> _Paths:
        circuit, subspaces = Circuit(), self._subspaces
        solver = Solver(circuit, self._encoding.deadline)
        first = [circuit.variable() for _ in self._bits]
        switches = [circuit.variable() for _ in subspaces.switches]
        solver.encode([*first, *switches])
        for place, bit in enumerate(self._bits):
            if subspaces.adjacent[bit] != TRUE:
                solver.require_descending(first[place - 1 : place + 1])
        return _Paths(solver, [(first, FALSE)], switches)

    def _from_initial_states(
        self, query: ControlQuery, initial: TreatedInitialStates
    ) -> AttractorCounterexample | None:
        """A control passes once every run of some length has come to a cycle, and to a good one."""
        choice = query.choice
        treated = [
            TRUE if index in choice else FALSE for index in range(len(self._subspaces.switches))
        ]
        untreated = [FALSE] * len(treated)
        for doublings in count():
            circuit = Circuit()
            solver, length = Solver(circuit, self._encoding.deadline), 2 << doublings
            inside, first = initial.build(circuit)
            solver.require(inside)
            solver.encode(first)
            cycle = self._extend(solver, [(first, FALSE)], treated, 2 * length)[length:]
            doubts = [_among(circuit, cycle[0][0], cycle[1:]) ^ 1]
            if self._is_lifted:
                lifted = [circuit.variable() for _ in first]
                solver.require(_among(circuit, lifted, cycle))
                cycle = self._extend(solver, [(lifted, FALSE)], untreated, 2 * length)[length:]
                doubts.append(_among(circuit, cycle[0][0], cycle[1:]) ^ 1)
            doubts += [is_bad for _, is_bad in cycle]
            if not solver.solve([circuit.disjoin(doubts), *self._filtered(query, solver, first)]):
                break
            if counterexample := self._follow_solution(solver, first, choice):
                return counterexample
        return None

    def _extend(self, solver: Solver, path: _Path, switches: list[int], steps: int) -> _Path:
        """In place, so that a turn that runs out loses nothing."""
        while len(path) <= steps:
            self._encoding.deadline.check()
            leaves = [*(side for bit in path[-1][0] for side in (bit, bit ^ 1)), *switches]
            inputs = [leaves[place] for place in self._step.variables]
            is_bad, *following = self._step.build(solver.circuit, inputs)
            solver.encode(following)
            path.append((following, is_bad))
        return path

    @cached_property
    def _step(self) -> Formula[int]:
        """From a state's sides and the switches: whether its successor is bad, and its bits."""
        subspaces, circuit = self._subspaces, self._subspaces.circuit
        following = []
        for bit in self._bits:
            beyond = (
                FALSE if subspaces.adjacent[bit ^ 2] == TRUE else subspaces.adjacent[bit ^ 2] ^ 2
            )
            rises = circuit.conjoin((subspaces.wanted[bit], subspaces.adjacent[bit]))
            following.append(circuit.disjoin((rises, beyond)))
        places = {leaf: place for place, leaf in enumerate([*subspaces.sides, *subspaces.switches])}
        after = {
            bit ^ low: x ^ (low >> 1)
            for bit, x in zip(self._bits, following, strict=True)
            for low in (0, 2)
        }
        return Formula.extract(
            circuit, [*circuit.substitute([self._encoding.bad], after), *following], places
        )


def _among(circuit: Circuit, state: list[int], run: _Path) -> int:
    return circuit.disjoin(circuit.conjoin(map(circuit.equal, state, other)) for other, _ in run)
