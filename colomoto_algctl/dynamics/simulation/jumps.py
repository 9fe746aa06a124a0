"""Gillespie's method in lanes.

A run whose possible moves have the total rate r waits an exponential time of mean 1/r, and then
makes one of them, each as likely as its share of r. Every run has its own clock and its own random
numbers, so its course does not depend on the runs beside it.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ...algebra.lanes import from_words, to_words
from ...support.deadline import Deadline
from .moves import MoveCircuit

if TYPE_CHECKING:
    from numpy.typing import NDArray

# Enough to hide the cost of a call to NumPy, and few enough to stay in the processor's cache.
_LANES = 1 << 15
# Packing the runs that go on into full lanes costs about as much as this many jumps.
_PACKING_JUMPS = 4
_JUMPS_BETWEEN_REPORTS = 500


class Snapshots:
    """Some bits of every run at some times, noted as the runs pass them.

    `states` is indexed by time, bit and run.
    """

    def __init__(self, times: Sequence[float], rows: Sequence[int], runs: int) -> None:
        import numpy as np

        self._rows = np.array(rows, np.intp)[:, None]
        # No clock is ever past NaN, not even that of a run at rest.
        self._times = np.array([*times, np.nan])
        self._taken = np.zeros(runs, np.intp)
        self.states = np.zeros((len(times), len(rows), runs), bool)

    def due(self, runs: "NDArray[Any]") -> "NDArray[Any]":
        """The time of each run's next snapshot."""
        return self._times[self._taken[runs]]

    def take(
        self,
        words: "NDArray[Any]",
        lanes: "NDArray[Any]",
        runs: "NDArray[Any]",
        until: "NDArray[Any]",
    ) -> None:
        """The runs in these lanes stay in their present states until these times."""
        import numpy as np

        first, last = self._taken[runs], np.searchsorted(self._times, until, side="right")
        counts = last - first
        bits = words.view(np.uint8)[self._rows, lanes >> 3] >> (lanes & 7).astype(np.uint8) & 1
        # One entry for each pair of a run and a time that it has passed.
        owner = np.repeat(np.arange(len(runs)), counts)
        time = np.arange(len(owner)) + (last - np.cumsum(counts))[owner]
        self.states[time, :, runs[owner]] = bits.T[owner]
        self._taken[runs] = last


@dataclass(frozen=True)
class Watch:
    """A simulation's deadline, and a listener that is told of each stretch of time simulated."""

    deadline: Deadline
    report: Callable[[float], None]


def advance(
    moves: MoveCircuit,
    states: "NDArray[Any]",
    streams: "NDArray[Any]",
    duration: float,
    watch: Watch,
    snapshots: Snapshots | None = None,
) -> None:
    """Takes the runs, the columns of `states`, forward in place.

    `streams` has a random 64-bit word for each column, and is used up.
    """
    import numpy as np

    clocks = np.zeros(states.shape[1])
    going = np.arange(len(clocks))
    while len(going):
        for some in np.array_split(going, -(-len(going) // _LANES)):
            words = np.concatenate([to_words(states.take(some, axis=1)), moves.settings(some)])
            lanes = _Lanes(some, words, clocks[some], streams[some])
            lanes.jump(moves, duration, watch.deadline, snapshots)
            for row, flags in zip(states, from_words(words[: len(states)], len(some)), strict=True):
                row[some] = flags
            watch.report(float((np.minimum(lanes.clocks, duration) - clocks[some]).sum()))
            clocks[some], streams[some] = lanes.clocks, lanes.streams
        going = going[clocks[going] < duration]


@dataclass
class _Lanes:
    """Runs packed side by side. `words` has a row for each bit, and then for each setting."""

    runs: "NDArray[Any]"
    words: "NDArray[Any]"
    clocks: "NDArray[Any]"
    streams: "NDArray[Any]"

    def jump(
        self, moves: MoveCircuit, duration: float, deadline: Deadline, snapshots: Snapshots | None
    ) -> None:
        """Until the lanes of runs that have stopped have cost as much as packing anew would.

        A run stops when its next move would come too late; at rest, it is infinitely late.
        """
        import numpy as np

        width, wasted = len(self.runs), 0
        choice = moves.choice(self.runs)
        due = None if snapshots is None else snapshots.due(self.runs)
        for _ in range(_JUMPS_BETWEEN_REPORTS):
            deadline.check()
            total = choice.total_rates(moves.possible(self.words))
            for_wait, for_choice = _next_random(self.streams)
            uniform = (for_wait.astype(np.float32) + np.float32(0.5)) * np.float32(2**-32)
            with np.errstate(all="ignore"):
                self.clocks += np.fmin(-np.log(uniform) / total, np.inf)  # 0/0 is at rest too
            if snapshots is not None and due is not None:
                passed = np.flatnonzero(self.clocks >= due)
                snapshots.take(self.words, passed, self.runs[passed], self.clocks[passed])
                due[passed] = snapshots.due(self.runs[passed])
            is_going = self.clocks < duration
            going = int(np.count_nonzero(is_going))
            if not going:
                return
            choice.make_moves(self.words, for_choice, is_going)
            wasted += width - going
            if wasted >= _PACKING_JUMPS * going:
                return


def _next_random(streams: "NDArray[Any]") -> "tuple[NDArray[Any], NDArray[Any]]":
    """Two 32-bit numbers from each stream, by SplitMix64 (Steele, Lea and Flood 2014).

    NumPy's generators cannot step thousands of separate streams in one call.
    """
    import numpy as np

    streams += np.uint64(0x9E3779B97F4A7C15)
    mixed = streams >> np.uint64(30)
    mixed ^= streams
    mixed *= np.uint64(0xBF58476D1CE4E5B9)
    mixed ^= mixed >> np.uint64(27)
    mixed *= np.uint64(0x94D049BB133111EB)
    mixed ^= mixed >> np.uint64(31)
    return mixed.astype(np.uint32), mixed >> np.uint64(32)
