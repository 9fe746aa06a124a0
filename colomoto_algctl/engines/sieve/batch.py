"""A batch of controls in lanes, and the equations that it is tried on."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from itertools import combinations
from operator import or_
from typing import TYPE_CHECKING, Any

from ...algebra.lane_logic import Values
from ...algebra.lanes import membership, to_flags
from ...control_equations.problem import SteadyStateProblem
from ...support.deadline import Deadline
from ..interface import Choice, Nogood
from ..steady_state_solver import FeedbackValues, SteadyStateSolver
from .batch_evaluator import BatchEvaluator

if TYPE_CHECKING:
    from numpy.typing import NDArray

# Up to about this many lanes, an operation costs what Python takes to dispatch it.
NARROW = 2000
_MOST_FAMILIES = 2000


class ScenarioEquations:
    """The equations of one scenario."""

    def __init__(self, problem: SteadyStateProblem, deadline: Deadline) -> None:
        self.problem = problem
        # A control that works has no bad steady state, so the required ones may as well be good.
        self.wanted = {
            region: problem.network.circuit.conjoin((region, problem.forbidden ^ 1))
            for region in problem.required
        }
        self.evaluator, self._deadline = BatchEvaluator(problem, deadline), deadline
        self._start_solver()

    def _start_solver(self) -> None:
        network = self.problem.network
        own = replace(network, circuit=network.circuit.copy())
        self.solver, self._family_count = SteadyStateSolver(own, self._deadline), 0

    def bad_state_with_any(
        self, common: Choice, options: Sequence[int]
    ) -> tuple[FeedbackValues, list[int]] | None:
        # Each family leaves a dead variable in the solver.
        if self._family_count >= _MOST_FAMILIES:
            self._start_solver()
        self._family_count += 1
        return self.solver.steady_state_with_any(common, options, self.problem.forbidden)


class Batch:
    """Controls of one size, one per lane. `pending` are those not yet refuted or accepted."""

    def __init__(self, choices: "NDArray[Any]", switch_count: int) -> None:
        self.choices, self.width = choices, len(choices)
        self.everyone = self.pending = (1 << self.width) - 1
        self.switches = membership(choices, switch_count)
        self._loaded: dict[tuple[ScenarioEquations, int], Values] = {}
        # For each required region, the lanes known to have a steady state in it.
        self.witnessed: dict[tuple[ScenarioEquations, int], int] = {}
        # The lanes to which a family owed a bad steady state. Each is then asked about alone.
        self.suspect = 0

    def loaded(self, equations: ScenarioEquations, copies: int = 1) -> Values:
        """The values from which a run starts, with some copies of the batch side by side."""
        if (equations, copies) not in self._loaded:
            everyone, switches = (1 << copies * self.width) - 1, self.switches
            if copies > 1:
                first_lanes = everyone // self.everyone
                switches = [lanes * first_lanes for lanes in switches]
            self._loaded[equations, copies] = equations.evaluator.load(switches, everyone)
        return self._loaded[equations, copies]

    def choice(self, lane: int) -> Choice:
        return tuple(sorted(self.choices[lane].tolist()))

    def lanes_of_copy(self, lanes: int, copy: int) -> int:
        return lanes >> copy * self.width & self.everyone

    @property
    def is_thin(self) -> bool:
        """Whether it pays to move the pending lanes to a batch of their own."""
        return self.pending.bit_count() * 3 + NARROW < self.width

    def flags(self, lanes: int) -> "NDArray[Any]":
        return to_flags([lanes], self.width)[0]

    def holding_all(self, indices: Sequence[int], among: int) -> int:
        for index in indices:
            among &= self.switches[index]
            if not among:
                break
        return among

    def largest_family(self, choice: Choice, among: int) -> tuple[Choice, list[int], int]:
        """Controls that differ from this one in the same switch: what they share, the switch that
        each adds to that, and their lanes."""
        common, lanes = choice, 0
        for part in combinations(choice, len(choice) - 1):
            if (family := self.holding_all(part, among)).bit_count() > lanes.bit_count():
                common, lanes = part, family
        options, rest, shared = [], lanes, sum(common)
        while rest:
            lane = rest.bit_length() - 1
            rest ^= 1 << lane
            options.append(sum(self.choices[lane].tolist()) - shared)
        return common, options, lanes

    def matching(self, nogood: Nogood, among: int) -> int:
        if among := self.holding_all(nogood.on, among):
            escaped = reduce(or_, filter(None, map(self.switches.__getitem__, nogood.off)), 0)
            among ^= among & escaped
        return among
