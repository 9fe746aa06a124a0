"""The simulated readout of each of some controls, for screens and rankings."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from operator import add
from statistics import NormalDist
from typing import Any, NamedTuple

from ..dynamics.basins import check_sampling
from ..dynamics.simulation.process import CHECKPOINT, RunBlock, Simulation, Sums, Treatment
from ..dynamics.simulation.readouts import Readout
from ..guarantees.settled import start_region
from ..model.actions import Action, Control, ControlLike, name_control
from ..model.model import Model
from ..question.question import circumstances
from ..question.scenarios import ResolvedScenario, resolve_scenario
from ..question.starts import Settled, StartLike
from ..results.listing import Listing
from ..support.arguments import is_number
from ..support.deadline import NEVER
from ..support.errors import AlgctlError, abridge, warn
from ..support.markup import counted
from ..support.parallel import Workers, one_interrupt, worker_pool
from ..support.progress import show_progress

TIME, SAMPLES = 100, 2000

# The chance of a warning that the means still move, when none does.
_FALSE_ALARM = 0.001


class Estimate(NamedTuple):
    mean: float
    error: float
    # The largest late change of the readout or of a node behind it, in standard errors.
    drift: float


@dataclass(frozen=True)
class SimulationSettings:
    """All that an estimate depends on, but for the treatment."""

    scenario: ResolvedScenario
    readout: Readout
    # The readout as results show it: the weights of a `Score`, or else a region in words.
    shown: dict[str, float] | str
    time: float
    samples: int
    seed: int

    def __post_init__(self) -> None:
        check_sampling(self.samples, self.seed)
        if not is_number(self.time) or not 0 <= self.time < math.inf:
            raise AlgctlError(f"time must be a finite number from 0 up, not {self.time!r}.")
        if self.samples < 2:
            raise AlgctlError("samples must be at least 2: one run gives no error.")

    def describe(self) -> str:
        if isinstance(self.shown, str):
            return f"probability of {self.shown} at time {float(self.time):g}"
        labels = self.scenario.model.display_names
        terms = (
            f"{'-' if weight < 0 else '+'} {f'{abs(weight):g}*' * (abs(weight) != 1)}{labels[node]}"
            for node, weight in self.shown.items()
        )
        return f"mean of {' '.join(terms).removeprefix('+ ')} at time {float(self.time):g}"

    def sentences(self) -> list[str]:
        return [
            f"Estimated {self.describe()}, from {self.samples:,} asynchronous runs each "
            f"(seed {self.seed}).",
            *circumstances(self.scenario),
        ]

    def estimate(
        self, controls: Sequence[Control], jobs: int, executor: Any, progress: bool
    ) -> list[Estimate]:
        """Warns of the controls under which the means have not settled."""
        scenario = self.scenario
        with show_progress(lambda: "Finding the attractors of the start", progress):
            start = NEVER.wait_for(partial(start_region, scenario, "asynchronous"))
        with one_interrupt(), worker_pool(jobs, executor) as workers:
            simulation = Simulation(
                scenario.untreated,
                (*scenario.fixed, *scenario.mutations),
                start,
                self.readout,
                float(self.time),
                int(self.seed),
            )
            treatments = [simulation.essence(scenario.effect(c.actions)) for c in controls]
            distinct = list(dict.fromkeys(treatments))
            found: dict[Treatment, Estimate] = {}
            with show_progress(
                lambda: f"Simulated {len(found):,} of {counted(len(distinct), 'treatment')}",
                progress,
                lambda: len(found) / max(len(distinct), 1),
            ):
                for treatment, sums in _sums_by_treatment(
                    simulation, distinct, int(self.samples), workers
                ):
                    found[treatment] = Estimate(sums.mean, sums.error, sums.drift)
        estimates = [found[treatment] for treatment in treatments]
        self._warn_of_drift(controls, estimates, len(distinct) * (len(simulation.bits) + 1))
        return estimates

    def _warn_of_drift(
        self, controls: Sequence[Control], estimates: Sequence[Estimate], tests: int
    ) -> None:
        limit = critical_value(_FALSE_ALARM, tests)
        labels = self.scenario.model.display_names
        pairs = zip(controls, estimates, strict=True)
        moving = {describe_treatment(c, labels): None for c, e in pairs if e.drift > limit}
        if moving:
            warn(
                f"The means are still moving at time {float(self.time):g}: the readout, or a node "
                f"that it depends on, has changed since time {CHECKPOINT * self.time:g} under "
                f"{abridge(map(repr, moving), 3)}. For the long run, raise time (--time)."
            )


def _sums_by_treatment(
    simulation: Simulation, treatments: Sequence[Treatment], runs: int, workers: Workers | None
) -> Iterator[tuple[Treatment, Sums]]:
    """Each treatment once its last block is in. Blocks are added in their own order."""
    batches = simulation.batches(treatments, runs, 1 if workers is None else workers.parts)
    outcomes = (
        enumerate(map(simulation.run, batches))
        if workers is None
        else workers.run(simulation.run, batches)
    )
    begun: dict[Treatment, dict[RunBlock, Sums]] = {}
    for number, all_sums in outcomes:
        for block, sums in zip(batches[number], all_sums, strict=True):
            own = begun.setdefault(block.treatment, {})
            own[block] = sums
            if sum(each.runs for each in own) == runs:
                del begun[block.treatment]
                yield block.treatment, reduce(add, (own[each] for each in sorted(own)))


def critical_value(chance: float, tests: int) -> float:
    """The standard errors that any of the tests exceeds, either way, with at most this chance."""
    return -NormalDist().inv_cdf(chance / 2 / max(tests, 1))


def describe_treatment(control: Control, labels: Mapping[str, str]) -> str:
    joint = " + " if control.drugs else ", "
    return name_control(control, labels, "(no treatment)", joint)


def as_searched(controls: Iterable[Any], start: StartLike | None) -> tuple[Iterable[Any], Any]:
    """A search's result brings its scenario and its start, or says what is left behind."""
    if not isinstance(controls, Listing):
        return controls, start
    question = controls._question
    warn_if_lifted(question.duration)
    if len(question.scenarios) > 1:
        warn(
            "These controls were found for several scenarios, and are run here in none of them: "
            "give the fix, mutations and start of one."
        )
        return controls, start
    [scenario] = question.scenarios
    held = scenario.fixed, scenario.mutations
    if start is None and (own := scenario.start) is not None:
        start = Settled(own.given) if own.is_settled else own.given
    return [Control(c.actions, *held, c.parts) for c in controls], start


def warn_if_lifted(duration: str) -> None:
    if duration != "permanent":
        warn(f"These controls were found as {duration} ones, but here each is held for good.")


def shared_scenario(
    model: Model,
    controls: Iterable[Control],
    fix: ControlLike | None,
    mutations: ControlLike | None,
    start: StartLike | None,
) -> ResolvedScenario:
    """What the controls were found in, if they come from a search, and what is given besides."""
    carried = {(c.fixed, c.mutations) for c in controls if c.fixed or c.mutations}
    if len({tuple(map(frozenset, each)) for each in carried}) > 1:
        raise AlgctlError(
            "These controls were found under different fix or mutations. Compare them in one "
            "setting, as plain mappings: [dict(control) for control in controls]."
        )
    if carried:
        given = resolve_scenario(model, None, fix, mutations)
        fixed, mutated = min(carried, key=repr)
        fix = _joined("fix", fixed, given.fixed)
        mutations = _joined("mutations", mutated, given.mutations)
    return resolve_scenario(model, None, fix, mutations, start)


def _joined(argument: str, carried: Sequence[Action], given: Sequence[Action]) -> Control:
    held = {action.site: action for action in carried}
    for action in given:
        if held.setdefault(action.site, action) != action:
            raise AlgctlError(
                f"{argument} holds {action.describe()}, but the controls were found with "
                f"{held[action.site].describe()}. To try them elsewhere, give them as plain "
                "mappings: [dict(control) for control in controls]."
            )
    return Control(held.values())
