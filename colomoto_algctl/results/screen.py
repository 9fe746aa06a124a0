"""The answer of `screen`."""

from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, replace
from typing import Any

from ..estimation.estimates import SimulationSettings, describe_treatment
from ..estimation.synergy import FALSE_DISCOVERY
from ..formats.transfer import PathLike
from ..model.actions import Candidate, Control
from ..pictures.picture import Picture
from ..pictures.screens import Reading, plot_pairs, plot_treatments
from ..question.scenarios import describe_scenario
from ..support.markup import counted
from ..support.tabular import Table


@dataclass(frozen=True)
class ScreenRow:
    """`mean` is the readout's estimated mean under the control, and `error` its standard error.

    `synergy` is how far the mean lies below (negative) or above the means of all combinations with
    one part fewer; 0 if it lies among them, or has under two parts. `significant` says whether that
    is beyond sampling error.
    """

    control: Control
    mean: float
    error: float
    synergy: float
    significant: bool


@dataclass(frozen=True)
class ScreenDesign:
    """What a screen tried. `candidates` is empty when the rows were given outright."""

    settings: SimulationSettings
    candidates: Sequence[Candidate]
    combinations: int
    untreated: float
    shows_synergies_only: bool = False


class Screen(Table[ScreenRow]):
    """The estimated readout of each treatment: none first, then by size and order of candidates."""

    def __init__(self, design: ScreenDesign, rows: Iterable[ScreenRow]) -> None:
        super().__init__(rows)
        self._design = design
        self._labels = dict(design.settings.scenario.model.display_names)

    def synergies(self) -> "Screen":
        """The rows whose synergy is beyond sampling error, the strongest first.

        The chance that sampling error alone puts any row on this list is at most about 1%.
        """
        rows = sorted((row for row in self if row.significant), key=lambda row: -abs(row.synergy))
        return Screen(replace(self._design, candidates=(), shows_synergies_only=True), rows)

    def _sentences(self) -> list[str]:
        design = self._design
        said = design.settings.sentences()
        if not design.candidates:
            said.append(f"With no treatment: {design.untreated:.4g}.")
        if design.combinations or design.shows_synergies_only:
            said.append(
                f"Synergy beyond sampling error: {sum(row.significant for row in self):,} of "
                f"{counted(design.combinations, 'combination')} "
                f"({FALSE_DISCOVERY:.0%} chance of any false one)."
            )
        return said

    def _header(self) -> list[str]:
        return ["size", "control", "mean", "error", "synergy", "significant"]

    def _rows(self) -> Iterator[list[Any]]:
        for row in self:
            size, name = len(row.control.parts), describe_treatment(row.control, self._labels)
            yield [size, name, row.mean, row.error, row.synergy, row.significant]

    def to_dict(self) -> dict[str, Any]:
        """Plain data, as the command line writes it in JSON."""
        design, settings = self._design, self._design.settings
        return {
            "estimated": True,
            "readout": copy(settings.shown),
            "time": float(settings.time),
            "samples": int(settings.samples),
            "seed": int(settings.seed),
            **describe_scenario(settings.scenario),
            "untreated": design.untreated,
            "rows": [
                vars(row) | {"control": dict(row.control), "drugs": list(row.control.drugs)}
                for row in self
            ],
        }

    def plot(self, path: PathLike | None = None) -> Picture:
        """A bar chart of single treatments and, beside it, a heat map of the pairs.

        Rows that were given outright, and `synergies()`, get a bar each. Saved if a path is given.
        """
        design = self._design
        measure = design.settings.describe()
        readings = {
            row.control.parts: Reading(
                describe_treatment(row.control, self._labels),
                row.mean,
                row.error,
                row.synergy if row.significant else 0.0,
            )
            for row in self
        }
        place = {candidate: index for index, candidate in enumerate(design.candidates)}
        pairs = {
            (place[parts[0]], place[parts[1]]): reading
            for parts, reading in (readings.items() if place else ())
            if len(parts) == 2
        }
        if pairs:
            singles = [readings[candidate,] for candidate in design.candidates]
            return plot_pairs(singles, pairs, design.untreated, measure).saved(path)
        bars = [reading for parts, reading in readings.items() if parts]
        return plot_treatments(bars, design.untreated, measure).saved(path)
