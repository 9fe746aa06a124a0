"""Refutes many controls at once, by synchronous runs from sampled states.

A run that comes to a cycle which meets the forbidden region proves that its control fails. A run
that does not proves nothing, so chance affects the time and never the answer.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from ..algebra.lane_logic import Values
from ..algebra.lanes import from_flag_rows, membership, to_flags
from ..dynamics.encodings.step_circuit import StepCircuit
from ..dynamics.lane_runs import LaneRuns
from ..engines.interface import BatchRefutation
from ..support.deadline import Deadline

if TYPE_CHECKING:
    from numpy.typing import NDArray

_LANES = 1 << 14
# Runs for each control in one round, where the lanes allow it.
_MOST_RUNS = 64
# A check by SAT costs about as much as this many runs.
_RUNS_PER_CHECK = 4000
_WARM_UP_STEPS = 12
_FIRST_SPAN = 16
_LONGEST_SPAN = 1 << 11
# The backward pass keeps every state of its runs, so it takes fewer lanes and bounded steps.
_EXPLAINED_LANES = 1 << 12
_MOST_EXPLAINED_STEPS = 400
_MOST_SEEDS = 1024
_SEEDS_PER_ROUND = 32
_SHARE_FROM_SEEDS = 0.75


class _BadCycles(NamedTuple):
    """For the controls in some `rows`: a column of `states` on a bad cycle, and a number of steps
    within which that cycle closes."""

    rows: "NDArray[Any]"
    states: "NDArray[Any]"
    spans: "NDArray[Any]"


class CycleSampler:
    """Seeks bad cycles from random states, and from *seeds*: states of bad cycles already found."""

    def __init__(self, step: StepCircuit, deadline: Deadline) -> None:
        import numpy as np

        self._step, self._runs = step, LaneRuns(step, deadline)
        self._chance = np.random.default_rng(0)
        # One state to a column, the newest first.
        self._seeds = np.zeros((len(step.bits), 0), bool)

    def add_seed(self, state: Sequence[bool]) -> None:
        import numpy as np

        self._add_seeds(np.array(state, bool)[:, None])

    def _add_seeds(self, states: "NDArray[Any]") -> None:
        import numpy as np

        self._seeds = np.hstack((states, self._seeds))[:, :_MOST_SEEDS]

    def refute(self, choices: "NDArray[Any]") -> Iterator[BatchRefutation]:
        """Runs the surviving controls in rounds, for as long as that is cheaper than SAT."""
        import numpy as np

        survivors = np.arange(len(choices))
        while len(survivors):
            runs = min(max(_LANES // len(survivors), 1), _MOST_RUNS)
            pieces = np.array_split(survivors, -(-len(survivors) // _LANES))
            found = _joined([self._bad_cycles(choices, rows, runs) for rows in pieces])
            if len(found.rows):
                yield BatchRefutation(found.rows, partial(self._useful_switches, choices, found))
            if len(found.rows) * _RUNS_PER_CHECK < runs * len(survivors):
                return
            survivors = np.setdiff1d(survivors, found.rows, assume_unique=True)

    def _bad_cycles(self, choices: "NDArray[Any]", rows: "NDArray[Any]", runs: int) -> _BadCycles:
        """Brent's method: see whether a run returns to its state within a span, then double it."""
        import numpy as np

        owners = np.tile(rows, runs)
        values = self._load(choices[owners])
        states = self._runs.advance(values, self._sample(len(owners)), _WARM_UP_STEPS)
        found, steps = [], _FIRST_SPAN
        while True:
            span = self._runs.span(values, states, steps)
            ends = to_flags(span.end, len(owners))
            returned, met = to_flags([span.returned, span.met], len(owners))
            lanes = np.flatnonzero(returned & met)
            refuted, firsts = np.unique(owners[lanes], return_index=True)
            found.append(_BadCycles(refuted, ends[:, lanes[firsts]], np.full(len(refuted), steps)))
            self._add_seeds(found[-1].states[:, self._some(len(refuted))])
            # A run that has kept out of the region for a whole span is unlikely to be bad.
            goes_on = met & ~np.isin(owners, refuted)
            owners, steps = owners[goes_on], 2 * steps
            if not len(owners) or steps > _LONGEST_SPAN:
                return _joined(found)
            values, states = self._load(choices[owners]), from_flag_rows(ends[:, goes_on])

    def _some(self, count: int) -> "NDArray[Any]":
        return self._chance.permutation(count)[:_SEEDS_PER_ROUND]

    def _load(self, choices: "NDArray[Any]") -> Values:
        switches = membership(choices, len(self._step.switches))
        return self._runs.load(switches, (1 << len(choices)) - 1)

    def _sample(self, width: int) -> list[int]:
        """A state for each lane. New seeds are drawn most often, since few runs have met them."""
        import numpy as np

        known = self._seeds.shape[1]
        seeded = int(width * _SHARE_FROM_SEEDS) if known else 0
        ages = ((known + 1) ** self._chance.random(seeded)).astype(np.intp) - 1
        states = from_flag_rows(self._seeds.take(ages, axis=1, mode="clip"))
        size, everyone = (width - seeded + 7) // 8, (1 << width) - 1
        noise = self._chance.bytes(size * len(states))
        for place in range(len(states)):
            random_lanes = int.from_bytes(noise[place * size : (place + 1) * size], "little")
            states[place] |= random_lanes << seeded & everyone
        for place in self._step.upper_bits:
            states[place] &= states[place - 1]
        return states

    def _useful_switches(self, choices: "NDArray[Any]", found: _BadCycles) -> "NDArray[Any]":
        import numpy as np

        useful = np.empty((len(self._step.switches), len(found.rows)), bool)
        by_span = np.argsort(found.spans, kind="stable")
        for start in range(0, len(by_span), _EXPLAINED_LANES):
            part = by_span[start : start + _EXPLAINED_LANES]
            steps = min(4 * int(found.spans[part].max()) + _FIRST_SPAN, _MOST_EXPLAINED_STEPS)
            values = self._load(choices[found.rows[part]])
            lanes = self._runs.useful_switches(values, from_flag_rows(found.states[:, part]), steps)
            useful[:, part] = to_flags(lanes, len(part))
        return useful


def _joined(pieces: Sequence[_BadCycles]) -> _BadCycles:
    import numpy as np

    return _BadCycles(*(np.concatenate(field, axis=-1) for field in zip(*pieces, strict=True)))
