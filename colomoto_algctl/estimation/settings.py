"""All that an estimate depends on but for the treatment, checked and put into words."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..dynamics.basins import check_sampling
from ..dynamics.simulation.batches import Schedule
from ..dynamics.simulation.process import MarkovProcess
from ..dynamics.simulation.readouts import Readout, Score, resolve_weights
from ..model.actions import split_items
from ..model.kinetics import ConstantRates
from ..model.model import Model
from ..model.regions import Region, RegionLike, parse_region
from ..question.goals import Avoid, Ensure, describe_region
from ..question.scenarios import ResolvedScenario
from ..question.wording import circumstances
from ..support.arguments import is_number
from ..support.deadline import Deadline
from ..support.errors import AlgctlError, abridge
from .initial import initial_distribution
from .rates import RateOverrides, RatesLike

ReadoutLike = Score | RegionLike
ReadoutsLike = Iterable[ReadoutLike] | Mapping[str, ReadoutLike]


class NamedReadout(NamedTuple):
    """A readout, and how results show it."""

    name: str
    readout: Readout
    # In plain data: the weights of a `Score`, or else the region in words.
    given: dict[str, float] | str
    # Such as "probability of A" or "mean of A - B".
    quantity: str

    @classmethod
    def parse(cls, model: Model, readout: ReadoutLike, name: str | None = None) -> "NamedReadout":
        if isinstance(readout, Score):
            weights = resolve_weights(model, readout)
            text = _describe_sum(weights, model.display_names)
            return cls(name or text, Readout.of_weights(model, weights), weights, f"mean of {text}")
        if isinstance(readout, Avoid | Ensure):
            raise AlgctlError(
                "A screen has a readout, not a goal: give the region itself, or a Score."
            )
        try:
            region = parse_region(model, readout)
        except AlgctlError as error:
            hint = " For weights, use algctl.Score({...})." if isinstance(readout, Mapping) else ""
            place = "the readout" if name is None else f"the readout {name!r}"
            raise AlgctlError(f"In {place}: {error}{hint}") from None
        return cls.of_region(region, describe_region(readout, model), name)

    @classmethod
    def of_region(cls, region: Region, text: str, name: str | None = None) -> "NamedReadout":
        return cls(name or text, Readout.of_region(region), text, f"probability of {text}")


def _describe_sum(weights: Mapping[str, float], labels: Mapping[str, str]) -> str:
    terms = []
    for node, weight in weights.items():
        factor = "" if abs(weight) == 1 else f"{abs(weight):g}*"
        terms.append(f"{'-' if weight < 0 else '+'} {factor}{labels[node]}")
    return " ".join(terms).removeprefix("+ ")


def parse_readouts(
    model: Model, readout: ReadoutLike | None, readouts: ReadoutsLike | None
) -> tuple[NamedReadout, ...]:
    if readouts is None and readout is not None:
        return (NamedReadout.parse(model, readout),)
    if readouts is None or readout is not None:
        raise AlgctlError("Give either one readout, or several as readouts=[...].")
    if isinstance(readouts, Mapping):
        parsed = [NamedReadout.parse(model, each, str(name)) for name, each in readouts.items()]
    elif isinstance(readouts, Iterable):
        listed = split_items(model, readouts) if isinstance(readouts, str) else readouts
        parsed = [NamedReadout.parse(model, each) for each in listed]
    else:
        raise AlgctlError(
            f"readouts takes a list of nodes, or a mapping of names to readouts, not {readouts!r}."
        )
    names = [each.name for each in parsed]
    if not names:
        raise AlgctlError("readouts is empty: name at least one node.")
    if twice := [name for name in names if names.count(name) > 1]:
        raise AlgctlError(f"readouts has {twice[0]!r} twice.")
    return tuple(parsed)


def parse_schedule(time: Any, wait: float, seed: int) -> Schedule:
    if hasattr(time, "tolist"):  # from NumPy or pandas
        time = time.tolist()
    times = list(time) if isinstance(time, Iterable) and not isinstance(time, str) else [time]
    if not times:
        raise AlgctlError("time must be a number, or a list of at least one.")
    checked = {_duration("time", each) for each in times}
    return Schedule(tuple(sorted(checked)), _duration("wait", wait), int(seed))


def _duration(argument: str, value: Any) -> float:
    if not is_number(value) or not 0 <= value < math.inf:
        raise AlgctlError(f"{argument} must be a finite number from 0 up, not {value!r}.")
    return float(value)


@dataclass(frozen=True)
class SimulationSettings:
    """All that an estimate depends on, but for the treatment."""

    scenario: ResolvedScenario
    readouts: tuple[NamedReadout, ...]
    schedule: Schedule
    samples: int
    rates: RateOverrides
    # For some Boolean nodes, the given chance that they start on.
    start_chances: Mapping[str, float]

    @classmethod
    def resolve(
        cls,
        scenario: ResolvedScenario,
        readouts: tuple[NamedReadout, ...],
        *,
        start_chances: Mapping[str, float],
        rates: RatesLike | None,
        time: float | Iterable[float],
        wait: float,
        samples: int,
        seed: int,
    ) -> "SimulationSettings":
        check_sampling(samples, seed)
        if samples < 2:
            raise AlgctlError("samples must be at least 2: one run gives no error.")
        schedule = parse_schedule(time, wait, seed)
        overrides = RateOverrides.parse(scenario.model, rates)
        return cls(scenario, readouts, schedule, int(samples), overrides, start_chances)

    def process(self, scenario: ResolvedScenario, deadline: Deadline) -> MarkovProcess:
        """That of the lone model, or of a member."""
        untreated = scenario.untreated
        rates = {**untreated.metadata.kinetics.rates, **self.rates.by_node}
        start = initial_distribution(scenario, self.start_chances, deadline)
        return MarkovProcess(untreated, rates, start, [each.readout for each in self.readouts])

    def still_barred(self, scenario: ResolvedScenario) -> list[str]:
        """The nodes whose rate of 0 is part of their rule, and that `rates` names in vain."""
        own = scenario.untreated.metadata.kinetics.rates
        return [
            node
            for node, given in self.rates.by_name.items()
            if isinstance(rates := own.get(node), ConstantRates)
            and any(old == 0 < new for old, new in zip(rates, given, strict=True))
        ]

    def headline(self, readouts: Sequence[NamedReadout], times: Sequence[float]) -> list[str]:
        """What was estimated, and under which conditions, for a choice of readouts and times."""
        said = [
            f"Estimated {describe_quantity(readouts, times)}, from {self.samples:,} asynchronous "
            f"runs each (seed {self.schedule.seed})."
        ]
        explained = [r for r in readouts if not r.quantity.endswith(f" of {r.name}")]
        if len(readouts) > 1 and explained:
            meanings = (f"{each.name} is the {each.quantity}" for each in explained)
            said.append(f"Readouts: {'; '.join(meanings)}.")
        return said + circumstances(self.scenario)

    def kinetics_sentences(self) -> list[str]:
        said = [*self._start_sentences(), f"Rates: {self._rates_in_words()}."]
        if self.schedule.wait:
            said.append(
                f"Wait: the untreated model runs for {self.schedule.wait:g} first, and time counts "
                "from the treatment."
            )
        return said

    def _start_sentences(self) -> list[str]:
        model, start = self.scenario.model, self.scenario.start
        has_own = bool(model.metadata.kinetics.initial)
        source = "the model's initial probabilities" if has_own else "every state equally likely"
        if self.scenario.ensemble is not None:
            has_own = True
            source = "each member's initial probabilities, or else any level alike"
        if start is None and not self.start_chances:
            return [f"Start: {source}."]
        said = []
        if self.start_chances:
            labels = model.display_names
            chances = (f"{labels[n]} {chance:g}" for n, chance in self.start_chances.items())
            said.append(f"Probability of starting on: {abridge(chances)}.")
        if has_own and not (start is not None and start.is_settled):
            said.append(f"The other nodes start by {source}.")
        return said

    def _rates_in_words(self) -> str:
        kinetics = self.scenario.model.metadata.kinetics
        own = "the model's own" if kinetics.rates else "1 for every move"
        if self.scenario.ensemble is not None:
            own = "each member's own, or else 1"
        elif guessed := [node for node in kinetics.guessed if node not in self.rates.by_node]:
            own += f" (those of {abridge(guessed, 4)} have no value, and are taken as 1)"
        if not self.rates.given:
            return own
        if len(self.rates.by_node) == len(self.scenario.model.nodes):
            return self.rates.describe()
        return f"{self.rates.describe()}; otherwise {own}"

    def kinetics_to_dict(self) -> dict[str, Any]:
        return {
            "start_probabilities": dict(self.start_chances),
            "rates": self.rates.to_dict(),
            "wait": self.schedule.wait,
            "kinetics": self.kinetics_sentences(),
        }


def describe_quantity(readouts: Sequence[NamedReadout], times: Sequence[float]) -> str:
    """Such as "probability of A at time 100"."""
    subject = readouts[0].quantity
    if len(readouts) > 1:
        subject = f"means of {abridge(each.name for each in readouts)}"
    if len(times) == 1:
        return f"{subject} at time {times[0]:g}"
    if len(times) <= 6:
        return f"{subject} at times {', '.join(f'{time:g}' for time in times)}"
    return f"{subject} at {len(times):,} times from {times[0]:g} to {times[-1]:g}"
