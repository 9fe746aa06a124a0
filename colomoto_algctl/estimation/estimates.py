"""The simulated readouts under each of some controls, for screens and rankings."""

import math
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial, reduce
from itertools import count, islice, repeat
from operator import add
from typing import Any

from ..dynamics.simulation import batches
from ..dynamics.simulation.batches import CHECKPOINT, Schedule, simulate
from ..dynamics.simulation.jumps import Watch
from ..dynamics.simulation.moves import RunBlock
from ..dynamics.simulation.process import MarkovProcess, Treatment
from ..dynamics.simulation.sums import Sums
from ..model.actions import Control, name_control
from ..question.criterion import Duration
from ..question.scenarios import ResolvedScenario
from ..support.deadline import Deadline, OutOfTime
from ..support.errors import abridge, errors_in, warn
from ..support.parallel import Workers, one_interrupt, worker_pool
from ..support.progress import show_progress
from .settings import SimulationSettings
from .significance import Estimate, critical_value

TIME, SAMPLES = 100, 2000

# The chance of a warning that the means still move, when none does.
_FALSE_ALARM = 0.001
# Under a time limit the batch in hand is lost, so batches start small and double up to 2**16 runs.
_LIMITED_BATCH_POWER = 16

# A member's name; None for a lone model.
MemberName = str | None
# By readout and time.
EstimateTable = list[list[Estimate]]


class Estimates:
    """The estimated readouts under each control in each member, as far as time allows."""

    def __init__(
        self, settings: SimulationSettings, controls: Sequence[Control], deadline: Deadline
    ) -> None:
        self._settings, self._controls, self._deadline = settings, controls, deadline
        self._members: dict[MemberName, tuple[ResolvedScenario, MarkovProcess]] = {}
        # For each member, the actions that matter in each control that has been looked at.
        self._treatments: dict[MemberName, list[Treatment]] = {}
        self._tables: dict[tuple[MarkovProcess, Treatment], EstimateTable] = {}
        # The largest late change under each treatment, and how many were tested in all.
        self._drifts: dict[tuple[MarkovProcess, Treatment], float] = {}
        self._drift_tests = 0
        self._runs_done, self._runs_planned = 0.0, 0

    @property
    def members(self) -> list[MemberName]:
        """Empty if time ran out before all were prepared."""
        return list(self._members)

    def table(self, member: MemberName, control: int) -> EstimateTable:
        """For the control with this index. It is empty if time ran out."""
        treatments = self._treatments.get(member, ())
        if control >= len(treatments):
            return []
        return self._tables.get((self._members[member][1], treatments[control]), [])

    def run(self, jobs: int, executor: Any, progress: bool) -> None:
        """Warns of the controls under which the means have not settled."""
        with suppress(OutOfTime), one_interrupt(), worker_pool(jobs, executor) as workers:
            with show_progress(lambda: "Preparing the models and their start", progress):
                self._prepare()
            with show_progress(self._status, progress, self._share_done):
                self._simulate(workers)
        if len(self._settings.schedule.times) == 1:  # a time course is meant to move
            self._warn_of_drift()

    def _prepare(self) -> None:
        """Every member first, so that an error in one comes before any work."""
        settings, members = self._settings, {}
        for name, scenario in _scenarios_by_member(settings.scenario):
            self._deadline.check()
            with errors_in(None if name is None else f"In the member {name!r}:"):
                members[name] = scenario, settings.process(scenario, self._deadline)
        self._members = members
        self._runs_planned = len(self._members) * len(self._controls) * settings.samples
        self._warn_of_rates()

    def _warn_of_rates(self) -> None:
        guessed: dict[str, None] = {}
        barred: dict[str, None] = {}
        for scenario, process in self._members.values():
            for node in scenario.untreated.metadata.kinetics.guessed:
                if node in process.nodes and node not in self._settings.rates.by_node:
                    guessed[node] = None
            barred |= dict.fromkeys(self._settings.still_barred(scenario))
        if guessed:
            warn(
                f"Some rates of {abridge(guessed)} have no value, and are taken as 1. Name the "
                ".cfg file with cfg= (--cfg), or give rates (--rates)."
            )
        if barred:
            warn(
                f"The model's rate of 0 for {abridge(barred)} is a mutation, which rates does not "
                "undo. For that, change the .cfg file."
            )

    def _status(self) -> str:
        return f"Simulated {int(self._runs_done):,} of {self._runs_planned:,} runs"

    def _share_done(self) -> float:
        return self._runs_done / max(self._runs_planned, 1)

    def _blocks(self) -> Iterator[RunBlock]:
        """Controls that differ only in actions which reach no readout share their runs."""
        samples = self._settings.samples
        for name, (scenario, process) in self._members.items():
            treatments = self._treatments[name] = []
            seen = set()
            for control in self._controls:
                self._deadline.check()
                treatments.append(process.relevant_actions(scenario.effect(control.actions)))
                if treatments[-1] in seen:
                    self._runs_planned -= samples
                else:
                    seen.add(treatments[-1])
                    yield from batches.split_runs(process, treatments[-1], samples)

    def _batches(self, parts: int) -> Iterator[list[RunBlock]]:
        schedule = self._settings.schedule
        if self._deadline.remaining < math.inf:
            sizes = (1 << min(8 + k // parts, _LIMITED_BATCH_POWER) for k in count())
            return batches.batches(self._blocks(), schedule, sizes)
        blocks = list(self._blocks())
        size = min(batches.BATCH_RUNS, -(-self._runs_planned // parts))
        return batches.batches(blocks, schedule, repeat(size))

    def _simulate(self, workers: Workers | None) -> None:
        """Blocks are added in their own order, so that the split of the work changes no digit."""
        begun: dict[tuple[MarkovProcess, Treatment], dict[int, Sums]] = {}
        finished_runs = 0
        for batch, all_sums in self._outcomes(workers):
            for block, sums in zip(batch, all_sums, strict=True):
                key = block.process, block.treatment
                own = begun.setdefault(key, {})
                own[block.first] = sums
                if sum(each.runs for each in own.values()) == self._settings.samples:
                    self._keep(key, reduce(add, (own[first] for first in sorted(own))))
                    del begun[key]
                finished_runs += block.runs
            self._runs_done = finished_runs

    def _keep(self, key: tuple[MarkovProcess, Treatment], sums: Sums) -> None:
        pairs = zip(sums.means.tolist(), sums.errors.tolist(), strict=True)
        self._tables[key] = [list(map(Estimate, means, errors)) for means, errors in pairs]
        self._drifts[key] = sums.drift
        self._drift_tests += sums.changes.shape[1]

    def _outcomes(self, workers: Workers | None) -> Iterator[tuple[list[RunBlock], list[Sums]]]:
        schedule, deadline = self._settings.schedule, self._deadline
        duration = schedule.wait + schedule.times[-1]

        def report(simulated_time: float) -> None:
            """A run that is half way counts as half a run."""
            if duration:
                self._runs_done += simulated_time / duration

        here = partial(simulate, schedule=schedule, watch=Watch(deadline, report))
        if workers is None:
            for batch in self._batches(1):
                yield batch, here(batch)
            return
        waiting = self._batches(workers.parts)
        elsewhere = partial(_simulate_until, time.time() + deadline.remaining, schedule)
        while wave := list(islice(waiting, 16 * workers.parts)):
            for number, all_sums in workers.run(elsewhere, wave, here, deadline):
                yield wave[number], all_sums

    def _warn_of_drift(self) -> None:
        limit = critical_value(_FALSE_ALARM, self._drift_tests)
        drifting = {key for key, drift in self._drifts.items() if drift > limit}
        if not drifting:
            return
        labels, [last] = self._settings.scenario.model.display_names, self._settings.schedule.times
        moving = {
            self._controls[index]: None
            for name, (_, process) in self._members.items()
            for index, treatment in enumerate(self._treatments.get(name, ()))
            if (process, treatment) in drifting
        }
        names = (repr(describe_treatment(control, labels)) for control in moving)
        warn(
            f"The means are still moving at time {last:g}: the readout, or a node that it depends "
            f"on, has changed since time {CHECKPOINT * last:g} under {abridge(names, 3)}. For the "
            "long run, raise time (--time)."
        )


def _scenarios_by_member(
    scenario: ResolvedScenario,
) -> Iterator[tuple[MemberName, ResolvedScenario]]:
    """One at a time: listing a large ensemble could outlast the time limit."""
    if scenario.ensemble is None:
        yield None, scenario
        return
    for index in range(scenario.ensemble.size):
        member = scenario.ensemble.member_at(index)
        yield member.name, scenario.in_member(member)


def _simulate_until(end: float, schedule: Schedule, batch: Sequence[RunBlock]) -> list[Sums]:
    """On a worker. `end` is a time of day, since another machine has a clock of its own."""
    return simulate(batch, schedule, Watch(Deadline(end - time.time()), lambda _: None))


def describe_treatment(control: Control, labels: Mapping[str, str]) -> str:
    joint = " + " if control.drugs else ", "
    return name_control(control, labels, "(no treatment)", joint)


def warn_if_lifted(duration: str) -> None:
    if duration != Duration.PERMANENT:
        warn(f"These controls were found as {duration} ones, but here each is held for good.")
