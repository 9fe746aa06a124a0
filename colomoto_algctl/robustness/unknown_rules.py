"""The scorer of unknown rules. A set of members is a decision diagram over the parameters.

The parameters are inputs of one model, so one check covers all members. Each failure holds for a
cube of them, which the next check skips. When none is left, the control works in all the others.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from ..algebra.lanes import as_bits
from ..control_equations.problem import pose_problem
from ..control_equations.reduction import relevant_nodes
from ..control_equations.system import ControlledSystem
from ..engines.interface import Choice
from ..ensembles.ensemble import Member
from ..ensembles.unknown_rules import UnknownRuleEnsemble
from ..guarantees.checker import AttractorChecker, pose_attractor_problem
from ..guarantees.equation_checker import EquationChecker, Reason
from ..guarantees.input_filter import InputFilter
from ..model.actions import Candidate
from ..model.regions import parse_region
from ..question.criterion import Criterion
from ..question.scenarios import ResolvedScenario
from ..support.deadline import Deadline
from .scorer import Failure, Scorer

if TYPE_CHECKING:
    from oxidd.bdd import BDDFunction


class UnknownRuleScorer(Scorer):
    """A scorer that never lists the members. Its sets may hold values that are no member."""

    def __init__(
        self,
        scenario: ResolvedScenario,
        ensemble: UnknownRuleEnsemble,
        candidates: Sequence[Candidate],
        criterion: Criterion,
        deadline: Deadline,
    ) -> None:
        super().__init__()
        self._ensemble, self._deadline = ensemble, deadline
        self.size, self.nobody = ensemble.size, ensemble.diagrams.manager.false()
        self._cubes: dict[BDDFunction, dict[str, int]] = {}
        self._finished: set[Choice] = set()
        wanted = scenario.constraints(criterion)
        parametric = scenario.in_member(Member("", ensemble.parametric))
        model, effects = parametric.untreated, parametric.effects(candidates)
        self._attractors = self._equations = None
        if wanted.forbidden is not None and wanted.guarantee.covers_cycles:
            problem = pose_attractor_problem(
                parametric, effects, wanted.forbidden, criterion, deadline
            )
            self._attractors = AttractorChecker(problem, deadline)
        if self._attractors is None or wanted.required or wanted.steady:
            # A full state of a member leaves the parameters open, so it is a region here.
            states = [parse_region(scenario.model, state) for state in wanted.steady]
            wanted = replace(wanted, required=(*wanted.required, *states), steady=())
            system, nodes = ControlledSystem(model, effects), relevant_nodes(model, wanted)
            equations = pose_problem(system, (), wanted, nodes, deadline)
            self._equations = EquationChecker(equations, deadline, ensemble.parameters)

    def count(self, members: "BDDFunction") -> int:
        self._ensemble.diagrams.pause(self._deadline)
        return self._ensemble.count(members & self._ensemble.everyone)

    def members_in(self, members: "BDDFunction") -> Iterator[Member]:
        ensemble = self._ensemble
        members &= ensemble.everyone
        for index in range(ensemble.count(members)):
            yield ensemble.member_with(ensemble.values_at(members, index))

    def _further_failures(self, choice: Choice, known: list[Failure]) -> Iterator[Failure]:
        if choice in self._finished:
            return
        input_filter = InputFilter(self._ensemble.parameters, self._ensemble.constraint)
        for failure in known:
            input_filter.skip(self._cubes[failure.members])
        try:
            for nogood, levels in self._reasons(choice, input_filter):
                self._ensemble.diagrams.pause(self._deadline)
                input_filter.skip(levels)
                cube = self._ensemble.cube(levels)
                self._cubes[cube] = levels
                yield Failure(tuple(nogood.on), as_bits(nogood.off), cube)
        finally:
            input_filter.close()
        self._finished.add(choice)

    def _reasons(self, choice: Choice, input_filter: InputFilter) -> Iterator[Reason]:
        if self._equations is not None:
            yield from self._equations.reasons(choice, input_filter)
        if self._attractors is not None:
            while reason := self._attractors.failing_inputs(choice, input_filter):
                yield reason
