"""`find_controls`: from a model and goals to all minimal controls, size by size."""

import secrets
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from numbers import Integral
from operator import itemgetter
from typing import Any, NamedTuple

from .control.candidates import choose_candidates, rivals
from .control.goals import Demands, Goals
from .control.patterns import Patterns
from .control.problem import Problem, pose_problem
from .control.question import Question
from .control.reduction import Reduction, reduce_search
from .control.scenarios import resolve_scenarios
from .control.system import ControlledSystem
from .engines.checker import Checker
from .engines.groebner import Groebner
from .engines.interface import Choice, Engine, Judge
from .engines.race import Race
from .engines.refinement import Refinement
from .engines.sieve import Sieve
from .guarantees.judge import GuaranteeJudge
from .model.actions import Action, Candidate, Control, ControlLike
from .model.model import Model
from .results.result import Result
from .support.deadline import Deadline, OutOfTime
from .support.errors import AlgctlError, require_choice, require_flag
from .support.markup import counted
from .support.parallel import Workers, hire, one_interrupt
from .support.progress import show_progress

ENGINES: dict[str, Callable[[Sequence[Problem], Deadline, Judge | None], Engine]] = {
    "auto": Race,
    "sieve": Sieve,
    "sat": Refinement,
    "groebner": Groebner,
}


def find_controls(
    model: Model,
    goal: Goals,
    *,
    actions: str = "nodes",
    only: Patterns | None = None,
    exclude: Patterns | None = None,
    fix: ControlLike | None = None,
    mutations: ControlLike | None = None,
    max_size: int | None = 3,
    allow_no_steady_state: bool = False,
    guarantee: str = "steady",
    engine: str = "auto",
    time_limit: float | None = None,
    jobs: int = 1,
    executor: Executor | None = None,
    progress: bool = True,
) -> Result:
    """Every minimal control that meets the goal, or all of a list of goals.

    actions: "nodes", "edges" or "both".
    only, exclude: the candidates outright, and those to leave out: "A", "A=1", "A->B", "*=0".
    fix: nodes or edges held before the search; they add no size.
    max_size: the most actions in a control; None for no bound.
    allow_no_steady_state: accept controls that avoid a region by leaving no steady state at all.
    guarantee: "steady", or "synchronous" or "asynchronous" for every state of every attractor.
    engine: "auto", "sieve", "sat" or "groebner". All give the same answer.
    time_limit: seconds. After it, or Ctrl-C, the result holds what is proven and is not `complete`.
    jobs, executor: processes on this machine, or any `concurrent.futures.Executor`.
    progress: whether a search of more than two seconds reports on standard error.
    """
    deadline = Deadline.from_user(time_limit)
    require_choice("engine", engine, ENGINES)
    require_flag("progress", progress)
    is_size = isinstance(max_size, Integral) and not isinstance(max_size, bool) and max_size >= 0
    if max_size is not None and not is_size:
        raise AlgctlError(f"max_size must be a whole number from 0 up or None, not {max_size!r}.")
    if engine == "groebner" and (jobs != 1 or executor is not None):
        raise AlgctlError("The groebner engine cannot share its work: leave out jobs and executor.")
    backgrounds = resolve_scenarios(model, goal, fix=fix, mutations=mutations)
    question = Question(
        backgrounds, choose_candidates(backgrounds, actions, only, exclude),
        None if max_size is None else int(max_size), allow_no_steady_state, guarantee, "permanent",
    )  # fmt: skip
    search = _Search(question, backgrounds[0].untreated, question.demands()[0], deadline)
    with one_interrupt():
        try:
            with hire(jobs, executor) as workers, show_progress(search.status, progress):
                search.run(engine, workers)
        except OutOfTime:
            return search.result("time limit")
        except KeyboardInterrupt:
            return search.result("interrupt")
        return search.result(None)


@dataclass(frozen=True)
class _Job:
    """All that it takes to build an engine, here or on a worker."""

    engine: str
    problem: Problem
    judged: tuple[Model, Sequence[Action], Demands] | None
    token: str = field(default_factory=secrets.token_hex)

    def start(self, deadline: Deadline) -> Engine:
        judge = None
        if self.judged is not None:
            model, actions, demands = self.judged
            if demands.forbidden is not None:
                judge = GuaranteeJudge(
                    model, actions, demands.forbidden, demands.guarantee, deadline
                )
        return ENGINES[self.engine]([self.problem], deadline, judge)


class _Part(NamedTuple):
    job: _Job
    size: int
    smaller: Sequence[Choice]
    share: Any
    # On the wall clock, the only one that machines have in common.
    stop_at: float


_worker = threading.local()


def _search_part(part: _Part) -> list[Choice]:
    """Runs on a worker, which keeps its engine, and so what that has learnt, between parts."""
    token, engine, deadline = getattr(_worker, "kept", (None, None, Deadline()))
    _worker.kept = None, None, Deadline()  # an engine that is cut short is not used again
    deadline.restart(part.stop_at - time.time())
    if token != part.job.token or engine is None:
        engine = part.job.start(deadline)
    found = list(engine.search(part.size, part.smaller, part.share))
    _worker.kept = part.job.token, engine, deadline
    return found


class _Search:
    """Its state is consistent at every moment, since Ctrl-C can come at any."""

    def __init__(
        self, question: Question, model: Model, demands: Demands, deadline: Deadline
    ) -> None:
        self._question, self._model, self._demands = question, model, demands
        self._deadline = deadline
        self._place = {c.actions[0]: place for place, c in enumerate(question.candidates)}
        # Each control, after its place in the order, and whether it leaves no steady state.
        self._found: list[tuple[tuple[int, ...], Control, bool]] = []
        self._whole_up_to = -1

    def status(self) -> str:
        return (
            f"Searching size {self._whole_up_to + 1}: {counted(len(self._found), 'control')} so far"
        )

    def run(self, engine_name: str, workers: Workers | None) -> None:
        model, demands, deadline = self._model, self._demands, self._deadline
        reduction = reduce_search(model, list(self._place), demands, deadline)
        switches = [Candidate((action,)) for action in reduction.actions]
        system = ControlledSystem(model, [switch.actions for switch in switches])
        problem = pose_problem(
            system, rivals(switches), demands, reduction.nodes, deadline, engine_name == "groebner"
        )
        judged = None if demands.guarantee == "steady" else (model, reduction.actions, demands)
        job = _Job(engine_name, problem, judged)
        engine = job.start(deadline)
        is_marked = self._question.allow_no_steady_state and judged is None
        checker = Checker(problem.network, deadline) if is_marked else None

        sites = len({action.site for action in reduction.actions})
        bound = self._question.max_size
        largest = sites if bound is None else min(bound, sites)
        choices: list[Choice] = []
        for size in range(largest + 1):
            smaller = tuple(choices)
            if workers is None or size == 0:
                found = engine.search(size, smaller)
            else:
                found = self._share_out(job, engine, size, smaller, workers)
            for choice in found:
                choices.append(choice)
                self._record(reduction, choice, checker)
            self._whole_up_to = size
            # Proving that nothing is left can cost more than one or two further sizes.
            if () in choices or (largest - size > 3 and engine.exhausted(size, choices)):
                break

    def _share_out(
        self, job: _Job, engine: Engine, size: int, smaller: Sequence[Choice], workers: Workers
    ) -> Iterator[Choice]:
        # A little late, so that this process is the first to notice.
        stop_at = time.time() + self._deadline.remaining + 0.5
        shares = engine.split(size, smaller, workers.parts)
        parts = [_Part(job, size, smaller, share, stop_at) for share in shares]

        def search_here(part: _Part) -> list[Choice]:
            return list(engine.search(size, smaller, part.share))

        for _, found in workers.run(_search_part, parts, search_here, self._deadline):
            yield from found

    def _record(self, reduction: Reduction, choice: Choice, checker: Checker | None) -> None:
        is_empty_win = checker is not None and checker.steady_state(choice) is None
        for actions in reduction.expand(choice):
            self._deadline.check()
            places = sorted(map(self._place.__getitem__, actions))
            control = self._question.candidates.control(places, self._question.backgrounds)
            self._found.append(((len(places), *places), control, is_empty_win))

    def result(self, stopped_by: str | None) -> Result:
        self._found.sort(key=itemgetter(0))
        controls = [control for _, control, _ in self._found]
        marked = [control for _, control, is_empty_win in self._found if is_empty_win]
        whole_up_to = self._whole_up_to if stopped_by else self._question.max_size
        return Result(self._question, controls, marked, whole_up_to, stopped_by)
