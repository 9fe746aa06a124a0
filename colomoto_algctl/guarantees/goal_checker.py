"""Verdicts on given controls, outside a search."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import product

from ..algebra.lanes import as_bits
from ..control_equations.problem import pose_problem
from ..control_equations.reduction import relevant_nodes
from ..control_equations.system import ControlledSystem
from ..engines.interface import Choice, Nogood
from ..model.actions import Candidate, Control
from ..question.candidates import index_parts
from ..question.criterion import Criterion
from ..question.question import Question
from ..question.scenarios import ResolvedScenario
from ..support.deadline import NEVER, Deadline
from ..support.time_slices import decide_each
from .checker import AttractorChecker, pose_attractor_problem
from .equation_checker import EquationChecker


class GoalChecker:
    """A checker of sets of `candidates`, by ascending index, in one scenario. None may conflict.

    Methods raise `OutOfTime`, and MemoryError for attractors that are too large to check exactly.
    """

    def __init__(
        self,
        scenario: ResolvedScenario,
        candidates: Sequence[Candidate],
        criterion: Criterion,
        deadline: Deadline = NEVER,
    ) -> None:
        self._scenario, self._deadline = scenario, deadline
        self._effects = effects = scenario.effects(candidates)
        self._constraints = constraints = scenario.constraints(criterion)
        self._checker = None
        # The nogoods so far as sets of bits: the switches that must be on, and all that matter.
        self._nogoods: list[tuple[int, int]] = []
        if constraints.forbidden is not None and constraints.guarantee.covers_cycles:
            problem = pose_attractor_problem(
                scenario, effects, constraints.forbidden, criterion, deadline
            )
            self._checker = AttractorChecker(problem, deadline)

    def works(self, choice: Choice) -> bool:
        chosen = as_bits(choice)
        if any(chosen & mask == on for on, mask in self._nogoods):
            return False
        if (nogood := self.nogood(choice)) is not None:
            on, off = as_bits(nogood.on), as_bits(nogood.off)
            self._nogoods.append((on, on | off))
        return nogood is None

    def nogood(self, choice: Choice) -> Nogood | None:
        """None if the control works."""
        wanted = self._constraints
        if self._checker is None:
            return self._equations(choice)
        if wanted.required or wanted.steady or wanted.blocked:
            return self._equations(choice) or self._checker(choice)
        return self._checker(choice)

    def witness(self, choice: Choice) -> dict[str, tuple[int, int]] | None:
        """`AttractorChecker.witness`. None too where the guarantee is "steady"."""
        return None if self._checker is None else self._checker.witness(choice)

    @cached_property
    def _equations(self) -> EquationChecker:
        scenario, constraints = self._scenario, self._constraints
        system = ControlledSystem(scenario.untreated, self._effects)
        nodes = relevant_nodes(scenario.untreated, constraints)
        problem = pose_problem(system, (), constraints, nodes, self._deadline)
        return EquationChecker(problem, self._deadline)


def check_each(
    question: Question, controls: Sequence[Control], deadline: Deadline
) -> Iterator[tuple[tuple[int, int], bool]]:
    """By the place of a control and of a scenario: whether it works there. The easy ones first."""
    candidates, choices = index_parts(controls)
    checkers = [
        GoalChecker(each, candidates, question.criterion, deadline) for each in question.scenarios
    ]

    def works(cell: tuple[int, int]) -> bool:
        row, column = cell
        return checkers[column].works(choices[row])

    return decide_each(list(product(range(len(controls)), range(len(checkers)))), works, deadline)
