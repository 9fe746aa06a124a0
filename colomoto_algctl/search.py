"""`find_controls`: from a model and goals, or from scenarios, to all minimal controls."""

from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from functools import partial
from operator import itemgetter

from .control_equations.problem import SteadyStateProblem, open_problem, pose_problem
from .control_equations.reduction import Reduction, reduce_search, relevant_nodes
from .control_equations.system import ControlledSystem
from .engines.driver import ENGINES, Driver, Job
from .engines.interface import Choice
from .engines.steady_state_solver import SteadyStateSolver
from .guarantees.checker import AllScenariosChecker, pose_attractor_problem
from .model.actions import Control, ControlLike
from .model.model import Model
from .question.candidates import conflicting_pairs
from .question.drugs import Drugs
from .question.goals import GoalConstraints, Goals
from .question.patterns import Patterns
from .question.question import Question
from .question.scenarios import Effects, ResolvedScenario, Scenario
from .question.starts import StartLike
from .results.result import Result
from .support.arguments import require_choice, require_flag
from .support.deadline import Deadline, OutOfTime
from .support.errors import AlgctlError, abridge, warn
from .support.markup import counted
from .support.parallel import Workers, one_interrupt, worker_pool
from .support.progress import show_progress


def find_controls(
    model: Model | Scenario | Sequence[Scenario],
    goal: Goals | None = None,
    *,
    actions: str = "nodes",
    only: Patterns | None = None,
    exclude: Patterns | None = None,
    drugs: Drugs | None = None,
    fix: ControlLike | None = None,
    mutations: ControlLike | None = None,
    start: StartLike | None = None,
    duration: str = "permanent",
    max_size: int | None = 3,
    allow_no_steady_state: bool = False,
    guarantee: str | None = None,
    engine: str = "auto",
    time_limit: float | None = None,
    jobs: int = 1,
    executor: Executor | None = None,
    progress: bool = True,
) -> Result:
    """Every minimal control that meets the goal, or all of a list of goals.

    model: a model; or, with no goal, a list of `Scenario`s, in each of which a control must work.
    actions: "nodes", "edges" or "both".
    only, exclude: the candidates outright, and those to leave out: "A", "A=1", "A->B", "*=0".
    drugs: candidates of size 1, as {"name": "A=0, B=0"} or a table's path; `only` adds to them.
    fix: nodes or edges held before the search; they add no size, and no action changes them.
    mutations: nodes that are held too, but that an action may lower.
    start: the region from which the goal must hold, or `Settled(region)`; by default, every state.
    duration: "permanent"; "temporary", lifted once the model has settled; or "instant", set once.
    max_size: the most actions or drugs in a control; None for no bound.
    allow_no_steady_state: accept controls that avoid a region by leaving no steady state at all.
    guarantee: "steady" (the default), or "asynchronous" (the default with a start or a duration),
        "synchronous" or "trap_spaces" for every state of every attractor.
    engine: "auto", "sieve", "sat" or "groebner". All give the same answer.
    time_limit: seconds. After it, or Ctrl-C, the result holds what is proven and is not `complete`.
    jobs, executor: processes on this machine, or any `concurrent.futures.Executor`.
    progress: whether a search of more than two seconds shows how far it is.

    >>> import colomoto_algctl as algctl
    >>> model, goal = algctl.example("tlgl"), algctl.Ensure("Apoptosis")
    >>> list(algctl.find_controls(model, goal, only="*=0", guarantee="asynchronous"))
    [{'MCL1': 0}, {'S1P': 0}, {'sFas': 0, 'FLIP': 0}]
    """
    given = {k: v for k, v in locals().items() if k not in ("jobs", "executor", "progress")}
    deadline = Deadline.from_user(time_limit)
    require_choice("engine", engine, ENGINES)
    require_flag("progress", progress)
    if engine == "groebner" and (jobs != 1 or executor is not None):
        raise AlgctlError("The groebner engine cannot share its work: leave out jobs and executor.")
    question = Question.resolve(
        model,
        goal,
        fix=fix,
        mutations=mutations,
        start=start,
        duration=duration,
        guarantee=guarantee,
        allow_no_steady_state=allow_no_steady_state,
    )
    question = question.with_candidates(actions, only, exclude, drugs).as_search(max_size, given)
    search = _Search(question, deadline)
    with one_interrupt():
        try:
            with (
                worker_pool(jobs, executor) as workers,
                show_progress(search.status, progress, search.done),
            ):
                stopped_by = search.run(engine, workers)
        except OutOfTime:
            return search.result("time limit")
        except KeyboardInterrupt:
            return search.result("interrupt")
        return search.result(stopped_by)


class _Search:
    """Its state is consistent at every moment, since Ctrl-C can come at any."""

    def __init__(self, question: Question, deadline: Deadline) -> None:
        self._question, self._constraints, self._deadline = (
            question,
            question.constraints,
            deadline,
        )
        self._driver = Driver(deadline)
        self._largest = len(question.candidates) if question.max_size is None else question.max_size
        # Each control, after its place in the order, and whether it leaves no steady state.
        self._found: list[tuple[tuple[int, ...], Control, bool]] = []

    def status(self) -> str:
        found = counted(len(self._found), "control")
        return f"Searching size {self._driver.whole_up_to + 1}: {found} so far"

    def done(self) -> float:
        return (self._driver.whole_up_to + 1) / (self._largest + 1)

    def run(self, engine: str, workers: Workers | None) -> str | None:
        """Returns what stopped it, if anything did."""
        question, deadline = self._question, self._deadline
        reduction = reduce_search(question, self._constraints, deadline)
        problems = self._problems(reduction, everywhere=engine == "groebner")
        attractor_problems = [
            pose_attractor_problem(
                each,
                effects,
                constraints.forbidden,
                question.criterion,
                deadline,
            )
            for each, effects, constraints in self._scenarios(reduction)
            if constraints.forbidden is not None and question.criterion.guarantee.covers_cycles
        ]
        job = Job(
            engine,
            problems,
            partial(AllScenariosChecker, attractor_problems) if attractor_problems else None,
        )
        is_marked = question.criterion.allow_no_steady_state and not attractor_problems
        solvers = [
            SteadyStateSolver(problem.network, deadline) for problem in problems if is_marked
        ]
        self._largest = min(self._largest, reduction.largest)
        for choice in self._driver.solutions(job, self._largest, workers):
            is_empty_win = any(solver.steady_state(choice) is None for solver in solvers)
            for places in reduction.expand(choice):
                deadline.check()
                self._found.append(((len(places), *places), self._control(places), is_empty_win))
        if not self._driver.too_large:
            return None
        open_ones = (next(reduction.expand(choice)) for choice in self._driver.too_large)
        named = (f"({self._control(places).describe(question.labels)})" for places in open_ones)
        warn(
            f"The attractors under {abridge(named, 3)} are too large to check exactly, so the "
            "search stopped after their size. Hold more inputs with fix, or exclude an action."
        )
        return "memory limit"

    def _control(self, places: Choice) -> Control:
        return self._question.candidates.control(places, self._question.scenarios)

    def _scenarios(
        self, reduction: Reduction
    ) -> Iterator[tuple[ResolvedScenario, Effects, GoalConstraints]]:
        return zip(self._question.scenarios, reduction.effects, self._constraints, strict=True)

    def _problems(self, reduction: Reduction, everywhere: bool) -> list[SteadyStateProblem]:
        """A bad steady state is a bad attractor, but one that a start need not reach."""
        question, clashes, problems = self._question, conflicting_pairs(reduction.switches), []
        for each, effects, constraints in self._scenarios(reduction):
            if not each.follows_runs(question.criterion):
                system, nodes = (
                    ControlledSystem(each.untreated, effects),
                    relevant_nodes(each.untreated, constraints),
                )
                problems.append(
                    pose_problem(system, clashes, constraints, nodes, self._deadline, everywhere)
                )
        return problems or [open_problem(len(reduction.switches), clashes)]

    def result(self, stopped_by: str | None) -> Result:
        self._found.sort(key=itemgetter(0))
        controls = [control for _, control, _ in self._found]
        marked = [control for _, control, is_empty_win in self._found if is_empty_win]
        whole_up_to = self._driver.whole_up_to if stopped_by else self._question.max_size
        return Result(self._question, controls, marked, whole_up_to, stopped_by)
