"""The steady-state problems that an engine is given for some scenarios."""

from collections.abc import Iterable, Sequence

from ..model.actions import Candidate
from ..question.candidates import conflicting_pairs
from ..question.criterion import Criterion
from ..question.goals import GoalConstraints
from ..question.scenarios import Effects, ResolvedScenario
from ..support.deadline import Deadline
from .problem import SteadyStateProblem, open_problem, pose_problem
from .reduction import relevant_nodes
from .system import ControlledSystem


def pose_problems(
    scenarios: Iterable[tuple[ResolvedScenario, Effects, GoalConstraints]],
    switches: Sequence[Candidate],
    criterion: Criterion,
    engine: str,
    deadline: Deadline,
) -> list[SteadyStateProblem]:
    """A bad steady state is a bad attractor, but one that a start need not reach."""
    conflicts, problems = conflicting_pairs(switches), []
    everywhere = engine == "groebner"
    for scenario, effects, constraints in scenarios:
        if not scenario.follows_runs(criterion):
            system = ControlledSystem(scenario.untreated, effects)
            nodes = relevant_nodes(scenario.untreated, constraints)
            problems.append(
                pose_problem(system, conflicts, constraints, nodes, deadline, everywhere)
            )
    return problems or [open_problem(len(switches), conflicts)]
