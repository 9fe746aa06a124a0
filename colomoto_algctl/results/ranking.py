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
)
from ..formats.transfer import PathLike
from ..model.actions import Control, ControlLike, parse_control
from ..model.model import Model
from ..model.regions import RegionLike
from ..pictures.charts import plot_basins
from ..pictures.picture import Picture
from ..support.errors import AlgctlError
from ..support.parallel import map_in_chunks
from .tabular import Table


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

    def __init__(self, model: Model, entries: Iterable[RankedControl], samples: int | None) -> None:
        super().__init__(sorted(entries, key=lambda e: (-(e.basin or e.fraction), len(e.control))))
        self._model, self._samples = model, samples

    def _sentences(self) -> list[str]:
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
            yield [entry.control.describe(labels), *size, ", ".join(idle)]

    def plot(self, path: PathLike | None = None) -> Picture:
        """A bar chart of the basins, saved too if a path is given."""
        labels = self._model.display_names
        bars = [(e.control.describe(labels), e.fraction, e.estimate) for e in self]
        return plot_basins(bars).saved(path)


def rank(
    model: Model,
    controls: Iterable[ControlLike],
    state: RegionLike,
    *,
    samples: int | None = None,
    seed: int = 0,
    time_limit: float | None = 30.0,
    jobs: int = 1,
    executor: Executor | None = None,
) -> Ranking:
    """Orders controls by the `basin_size` of a state or region under each.

    With `samples`, the basins are estimated instead. `time_limit` bounds each exact basin.
    """
    target = parse_target(model, state)
    if isinstance(controls, Mapping | str) or not isinstance(controls, Iterable):
        raise AlgctlError("rank takes a list of controls, such as [{'A': 0}, {'B': 1}].")
    parsed = [parse_control(model, control) for control in controls]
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


def _nonessential_edges(model: Model, control: Control) -> tuple[str, ...]:
    """Each is judged with all the other actions in place, so two can make each other idle."""
    idle = []
    for edge in control.actions:
        if edge.reader is not None:
            others = [
                a
                for a in (*control.fixed, *control.actions)
                if a.affected == edge.reader and a != edge
            ]
            rule = model.rules[edge.reader].reading({a.node: a.level for a in others})
            if any(a.reader is None for a in others) or edge.node not in rule.regulators:
                idle.append(edge.site)
    return tuple(idle)
