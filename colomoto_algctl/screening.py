"""`screen`: the estimated effect of every treatment on a readout."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from itertools import combinations
from typing import Any

from .dynamics.simulation.readouts import Readout, Score, resolve_weights
from .estimation.estimates import SAMPLES, TIME, SimulationSettings
from .estimation.synergy import is_significant, synergy
from .model.actions import Candidate, Control, ControlLike, control_of
from .model.model import Model, require_model
from .model.regions import RegionLike, parse_region
from .question.candidates import Candidates, conflicting_pairs
from .question.drugs import Drugs, parse_drugs
from .question.goals import Avoid, Ensure, describe_region
from .question.patterns import Patterns
from .question.question import Question
from .question.scenarios import ResolvedScenario
from .question.starts import StartLike
from .question.treatments import parse_treatment
from .results.listing import as_searched
from .results.screen import Screen, ScreenDesign, ScreenRow
from .support.arguments import require_flag, whole_number
from .support.errors import AlgctlError, abridge, warn

_MOST_ROWS = 10**6


def screen(
    model: Model,
    readout: Score | RegionLike,
    *,
    drugs: Drugs | None = None,
    size: int = 2,
    actions: str = "nodes",
    only: Patterns | None = None,
    exclude: Patterns | None = None,
    controls: Iterable[ControlLike] | None = None,
    fix: ControlLike | None = None,
    mutations: ControlLike | None = None,
    start: StartLike | None = None,
    time: float = TIME,
    samples: int = SAMPLES,
    seed: int = 0,
    jobs: int = 1,
    executor: Executor | None = None,
    progress: bool = True,
) -> Screen:
    """Estimates a readout under no treatment and each combination of up to `size` candidates.

    Every possible move of one node by one level happens at rate 1, as in MaBoSS with unit rates.
    Each row has a `control`, a `mean`, its standard `error` and a `synergy`; see also `synergies()`
    and `plot()`.

    readout: a `Score`, or a region, whose mean is its probability.
    drugs, actions, only, exclude: the candidates, as in `find_controls`.
    controls: the rows outright, instead of combinations up to `size`. Those of a search bring their
        `fix`, `mutations` and `start`. With `drugs`, a row may name drugs.
    fix, mutations: what is held in every row, as in `find_controls`.
    start: a region, a stored state or `Settled(region)`, from which each run's first state is drawn
        uniformly; by default, from all states. What is held then overwrites it.
    time: when the readout is taken. A warning says if the means are still moving then.
    samples, seed: the runs of each row. A seed gives the same rows however the work is split.
    jobs, executor: processes to use, or an executor to send the work to.
    progress: whether a long screen shows how far it is.

    >>> import colomoto_algctl as algctl
    >>> model = algctl.load({"MEK": "1", "AKT": "1", "Growth": "MEK | AKT"})
    >>> rows = algctl.screen(model, "Growth", drugs={"MEKi": "MEK=0", "AKTi": "AKT=0"})
    >>> [row.mean for row in rows]
    [1.0, 1.0, 1.0, 0.0]
    >>> [(row.control.drugs, row.synergy) for row in rows.synergies()]
    [(('MEKi', 'AKTi'), -1.0)]
    """
    measured, shown = _parse_readout(require_model(model), readout)
    require_flag("progress", progress)
    held: dict[str, Any] = {"fix": fix, "mutations": mutations}
    if controls is None:
        question = Question.resolve(model, has_goal=False, **held, start=start)
        [scenario] = question.scenarios
        candidates = question.with_candidates(actions, only, exclude, drugs).candidates
        tried = list(_combinations(scenario, candidates, size))
    else:
        if only is not None or exclude is not None or actions != "nodes":
            raise AlgctlError("controls gives the rows outright: leave out actions, only, exclude.")
        controls, start = as_searched(controls, start)
        given, candidates = _parse_controls(model, controls, drugs), Candidates()
        question = Question.resolve(model, has_goal=False, controls=given, **held, start=start)
        [scenario] = question.scenarios
        _warn_of_idle_actions(scenario, given)
        tried = [Control(c.actions, scenario.fixed, scenario.mutations, c.parts) for c in given]
    settings = SimulationSettings(scenario, measured, shown, time, samples, seed)

    # Synergy and the plots compare with treatments that rows given outright may not include.
    smaller = [_one_part_fewer(control.parts) for control in tried]
    needed = {(): None} | dict.fromkeys(control.parts for control in tried)
    needed |= dict.fromkeys(parts for each in smaller for parts in each)
    estimates = settings.estimate(list(map(control_of, needed)), jobs, executor, progress)
    found = dict(zip(needed, estimates, strict=True))

    combined, rows = sum(map(bool, smaller)), []
    for control, each in zip(tried, smaller, strict=True):
        own, others = found[control.parts], [found[parts] for parts in each]
        beyond = synergy(own.mean, [other.mean for other in others])
        is_real = is_significant(settings, own, others, combined)
        rows.append(ScreenRow(control, own.mean, own.error, beyond, is_real))
    return Screen(ScreenDesign(settings, candidates, combined, found[()].mean), rows)


def _parse_readout(
    model: Model, readout: Score | RegionLike
) -> tuple[Readout, dict[str, float] | str]:
    if isinstance(readout, Score):
        weights = resolve_weights(model, readout)
        return Readout.of_weights(model, weights), weights
    if isinstance(readout, Avoid | Ensure):
        raise AlgctlError("A screen has a readout, not a goal: give the region itself, or a Score.")
    try:
        region = parse_region(model, readout)
    except AlgctlError as error:
        hint = " For weights, use algctl.Score({...})." * isinstance(readout, Mapping)
        raise AlgctlError(f"In the readout: {error}{hint}") from None
    return Readout.of_region(region), describe_region(readout, model)


def _combinations(
    scenario: ResolvedScenario, candidates: Candidates, size: int
) -> Iterator[Control]:
    size = whole_number("size", size)
    sizes = range(min(size, len(candidates)) + 1)
    if sum(math.comb(len(candidates), k) for k in sizes) > _MOST_ROWS:
        raise AlgctlError(
            f"{len(candidates):,} candidates make over {_MOST_ROWS:,} combinations of size up to "
            f"{size}. Lower size, or choose candidates with drugs, only or exclude."
        )
    clashing = set(conflicting_pairs(candidates))
    for k in sizes:
        for places in combinations(range(len(candidates)), k):
            if clashing.isdisjoint(combinations(places, 2)):
                yield candidates.control(places, [scenario])


def _parse_controls(
    model: Model, controls: Iterable[ControlLike], drugs: Drugs | None
) -> list[Control]:
    if isinstance(controls, Mapping | str) or not isinstance(controls, Iterable):
        raise AlgctlError("controls takes a list, such as [{'A': 0}, {'B': 1}], or a result.")
    panel = [] if drugs is None else parse_drugs([model], drugs)
    return [parse_treatment([model], control, panel) for control in controls]


def _warn_of_idle_actions(scenario: ResolvedScenario, controls: Sequence[Control]) -> None:
    actions = dict.fromkeys(action for control in controls for action in control.actions)
    if idle := [action.describe() for action in actions if not scenario.effect([action])]:
        warn(f"fix and mutations leave nothing to do for {abridge(idle)}.")


def _one_part_fewer(parts: tuple[Candidate, ...]) -> list[tuple[Candidate, ...]]:
    """None for a single treatment, which has an effect but no synergy."""
    return list(combinations(parts, len(parts) - 1)) if len(parts) > 1 else []
