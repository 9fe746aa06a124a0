"""`explain`: why a control works, or why it fails and what would mend it."""

from collections.abc import Sequence

from .model.actions import Control, ControlLike
from .model.model import Model
from .question.candidates import choose_candidates
from .question.drugs import Drugs
from .question.goals import Goals
from .question.patterns import Patterns
from .question.question import Question
from .question.scenarios import Scenario, resolve_scenarios
from .question.starts import StartLike, choose_guarantee
from .results.explanation import Explanation, explain_control
from .support.arguments import require_flag


def explain(
    model: Model | Scenario | Sequence[Scenario],
    control: ControlLike,
    goal: Goals | None = None,
    *,
    fix: ControlLike | None = None,
    mutations: ControlLike | None = None,
    start: StartLike | None = None,
    duration: str = "permanent",
    guarantee: str = "asynchronous",
    allow_no_steady_state: bool = False,
    actions: str = "nodes",
    only: Patterns | None = None,
    exclude: Patterns | None = None,
    drugs: Drugs | None = None,
    time_limit: float | None = None,
) -> Explanation:
    """Whether a control works, with a proof by `cases`, or else a `witness` and its `repairs`.

    model, goal: a model and its goal, or scenarios and no goal.
    control: actions such as "A=0, B->C", or names of `drugs`. One from `find_controls` brings its
        fix and mutations along, unless they are given.
    fix, mutations, start, duration, guarantee, allow_no_steady_state: as in `find_controls`.
    actions, only, exclude, drugs: the candidates among which to look for repairs.
    time_limit: seconds for the explanation, and as many again for the repairs.

    >>> import colomoto_algctl as algctl
    >>> model, goal = algctl.example("tlgl"), algctl.Ensure("Apoptosis")
    >>> why = algctl.explain(model, "Ceramide=1", goal)
    >>> why.holds, [(case.assumed, case.ending) for case in why.cases]
    (True, [({'Apoptosis': 0}, 'contradiction'), ({'Apoptosis': 1}, 'goal')])
    >>> algctl.explain(model, "FLIP=0", goal, only="*=0").repairs
    [{'sFas': 0}, {'MCL1': 0}, {'S1P': 0}]
    """
    require_flag("allow_no_steady_state", allow_no_steady_state)
    if isinstance(control, Control) and isinstance(model, Model):
        fix = Control((), control.fixed) if fix is None else fix
        mutations = Control(control.mutations) if mutations is None else mutations
    scenarios = resolve_scenarios(model, goal, fix=fix, mutations=mutations, start=start)
    guarantee = choose_guarantee(guarantee, any(each.start for each in scenarios), duration)
    if guarantee == "asynchronous" and not any(each.has_region for each in scenarios):
        guarantee = "steady"  # such goals speak of no attractor
    candidates = choose_candidates(scenarios, actions, only, exclude, drugs, duration)
    question = Question(
        scenarios, candidates, None, bool(allow_no_steady_state), guarantee, duration
    )
    return explain_control(question, control, time_limit)
