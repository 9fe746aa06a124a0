"""The simulated readout of each of some controls, for screens and rankings."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from operator import add
from statistics import NormalDist
from typing import Any, NamedTuple

from ..dynamics.basins import check_sampling
from ..dynamics.simulation.process import CHECKPOINT, RunBlock, Simulation, Sums, Treatment
from ..dynamics.simulation.readouts import Readout
from ..guarantees.settled import start_region
from ..model.actions import Control, name_control
from ..question.criterion import Duration, Guarantee
from ..question.scenarios import ResolvedScenario
from ..question.wording import circumstances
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
            start = NEVER.wait_for(partial(start_region, scenario, Guarantee.ASYNCHRONOUS))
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


def warn_if_lifted(duration: str) -> None:
    if duration != Duration.PERMANENT:
        warn(f"These controls were found as {duration} ones, but here each is held for good.")
