"""`rank`: controls in the order of the basins that they give."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import Any

from ..dynamics.basins import (
    BasinEstimate,
    Target,
    exact_basin,
    parse_target,
    sampled_basin,
    state_count,
    wilson,
)
from ..dynamics.simulation.readouts import Readout
from ..estimation.estimates import (
    SAMPLES,
    TIME,
    SimulationSettings,
    describe_treatment,
)
from ..formats.transfer import PathLike
from ..model.actions import Control, ControlLike, parse_control
from ..model.model import Model
from ..model.regions import RegionLike
from ..pictures.charts import plot_basins
from ..pictures.picture import Picture
from ..question.goals import describe_region
from ..question.question import Question
from ..question.starts import StartLike
from ..support.arguments import require_choice
from ..support.errors import AlgctlError, warn
from ..support.parallel import map_in_chunks
from ..support.tabular import Table
from .listing import as_searched


@dataclass(frozen=True)
class RankedControl:
    """`basin` is the exact number of states, or None when there is only an `estimate`.

    `nonessential` are the edges of the control that its other actions have already cut.
    """

    control: Control
    basin: int | None
    fraction: float
    nonessential: tuple[str, ...]
    estimate: BasinEstimate | None = None


class Ranking(Table[RankedControl]):
    """The largest basin first; among equals, the smallest control."""

    def __init__(
        self,
        model: Model,
        entries: Iterable[RankedControl],
        samples: int | None,
        settings: SimulationSettings | None = None,
    ) -> None:
        """`settings` is that of an asynchronous estimate."""
        super().__init__(
            sorted(entries, key=lambda e: (-(e.basin or e.fraction), len(e.control.parts)))
        )
        self._model, self._samples, self._settings = model, samples, settings

    def _sentences(self) -> list[str]:
        if self._settings:
            return [*self._settings.sentences(), "The intervals are at 95%."]
        if self._samples is None:
            return [f"Exact basins among {state_count(self._model):,} states, synchronous update."]
        return [f"Estimated basins from {self._samples:,} samples each, with 95% intervals."]

    def _header(self) -> list[str]:
        size = ["basin", "fraction"] if self._samples is None else ["estimate", "low", "high"]
        return ["control", *size, "nonessential"]

    def _rows(self) -> Iterator[list[Any]]:
        labels = self._model.display_names
        for entry in self:
            guess = entry.estimate
            size = (
                [entry.basin, entry.fraction]
                if guess is None
                else [guess.fraction, guess.low, guess.high]
            )
            idle = (
                a.describe(labels) for a in entry.control.actions if a.site in entry.nonessential
            )
            yield [self._name(entry.control), *size, ", ".join(idle)]

    def _name(self, control: Control) -> str:
        labels = self._model.display_names
        return describe_treatment(control, labels) if control.drugs else control.describe(labels)

    def to_dict(self) -> dict[str, Any]:
        """Plain data, ready for JSON."""
        settings = self._settings
        return {
            "update": "synchronous" if settings is None else "asynchronous",
            "samples": None if self._samples is None else int(self._samples),
            "time": None if settings is None else float(settings.time),
            "rows": [
                {
                    "control": dict(entry.control),
                    "drugs": list(entry.control.drugs),
                    "basin": entry.basin,
                    "fraction": entry.fraction,
                    "interval": entry.estimate and [entry.estimate.low, entry.estimate.high],
                    "nonessential": list(entry.nonessential),
                }
                for entry in self
            ],
        }

    def plot(self, path: PathLike | None = None) -> Picture:
        """A bar chart of the basins, saved too if a path is given."""
        measure = "% of all states (synchronous update)"
        if self._settings:
            measure = f"% of asynchronous runs, at time {float(self._settings.time):g}"
        bars = [(self._name(e.control), e.fraction, e.estimate) for e in self]
        return plot_basins(bars, measure).saved(path)


def rank(
    model: Model,
    controls: Iterable[ControlLike],
    state: RegionLike,
    *,
    update: str = "synchronous",
    samples: int | None = None,
    seed: int = 0,
    start: StartLike | None = None,
    time: float | None = None,
    time_limit: float | None = 30.0,
    jobs: int = 1,
    executor: Executor | None = None,
) -> Ranking:
    """Orders controls by the `basin_size` of a state or region under each.

    controls: a list, or a search's result, whose controls bring their `fix` and `mutations`.
    update: "asynchronous" orders them instead by the probability of being in the state or region
        at `time` (100 by default) from `start`, as `screen` estimates it.
    samples, seed: estimate from this many runs. Without it, synchronous basins are exact.
    time_limit: the seconds allowed for each exact basin.
    jobs, executor: processes to use, or an executor to send the work to.

    >>> import colomoto_algctl as algctl
    >>> model = algctl.load({"A": "!B", "B": "!A", "C": "C"})
    >>> ranking = algctl.rank(model, ["C=0", "B=0"], "A", update="asynchronous")
    >>> [(entry.control, round(entry.fraction, 1)) for entry in ranking]
    [({'B': 0}, 1.0), ({'C': 0}, 0.5)]
    """
    require_choice("update", update, ("synchronous", "asynchronous"))
    target = parse_target(model, state)
    if isinstance(controls, Mapping | str) or not isinstance(controls, Iterable):
        raise AlgctlError("rank takes a list of controls, such as [{'A': 0}, {'B': 1}].")
    controls, origin = as_searched(controls, start)
    parsed = [parse_control(model, control) for control in controls]
    if update == "asynchronous":
        settings = SimulationSettings(
            Question.resolve(model, has_goal=False, controls=parsed, start=origin).scenarios[0],
            Readout.of_region(target.region),
            describe_region(state, model),
            TIME if time is None else time,
            SAMPLES if samples is None else samples,
            seed,
        )
        entries = _simulate(settings, parsed, jobs, executor)
        return Ranking(model, entries, settings.samples, settings)
    if start is not None or time is not None:
        raise AlgctlError("start and time apply only with update='asynchronous'.")
    if origin is not None:
        warn("Basins count all states: for the search's start, use update='asynchronous'.")
    measure = partial(_measure, model, target, samples, seed, time_limit)
    return Ranking(model, map_in_chunks(measure, parsed, jobs, executor), samples)


def _measure(
    model: Model,
    target: Target,
    samples: int | None,
    seed: int,
    time_limit: float | None,
    controls: Sequence[Control],
) -> list[RankedControl]:
    entries, total = [], state_count(model)
    for control in controls:
        treated, idle = model.apply(control), _nonessential_edges(model, control)
        if samples is None:
            basin = exact_basin(treated, target, time_limit)
            entries.append(RankedControl(control, basin, basin / total, idle))
        else:
            estimate = sampled_basin(treated, target, samples, seed)
            entries.append(RankedControl(control, None, estimate.fraction, idle, estimate))
    return entries


def _simulate(
    settings: SimulationSettings, controls: Sequence[Control], jobs: int, executor: Executor | None
) -> Iterator[RankedControl]:
    samples, model = settings.samples, settings.scenario.model
    estimates = settings.estimate(controls, jobs, executor, progress=False)
    for control, (mean, _, _) in zip(controls, estimates, strict=True):
        interval = wilson(round(mean * samples), samples, 0.95)
        estimate = BasinEstimate(mean, *interval, 0.95, samples, settings.seed)
        yield RankedControl(control, None, mean, _nonessential_edges(model, control), estimate)


def _nonessential_edges(model: Model, control: Control) -> tuple[str, ...]:
    """Each is judged with all the other actions in place, so two can make each other idle."""
    idle = []
    for edge in control.actions:
        if edge.reader is not None:
            others = tuple(a for a in control.in_force if a.affected == edge.reader and a != edge)
            if edge.node not in model._with_actions(others).rules[edge.reader].regulators:
                idle.append(edge.site)
    return tuple(idle)
