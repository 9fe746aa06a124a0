"""Gillespie's method in lanes: every possible move happens at rate 1.

A run with k possible moves waits an exponential time of mean 1/k, and then makes one of them, each
as likely as another. Every run has its own clock and its own random numbers, so its course does not
depend on the runs beside it.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from ...algebra.lanes import from_words, to_words
from ...algebra.layers import Layers

if TYPE_CHECKING:
    from numpy.typing import NDArray

# Enough to hide the cost of a call to NumPy, and few enough to stay in the processor's cache.
_LANES = 1 << 15


def advance(
    moves: Layers,
    states: "NDArray[Any]",
    settings: "Callable[[NDArray[Any]], NDArray[Any]]",
    runs: "NDArray[Any]",
    streams: "NDArray[Any]",
    duration: float,
) -> "NDArray[Any]":
    """Takes these runs, columns of `states`, forward in place. Returns those not yet at rest.

    `moves` says which bits can flip, given a run's bits and then its `settings`, which never
    change. `streams` has a random 64-bit word for each column, and is used up.
    """
    import numpy as np

    left = np.full(states.shape[1], float(duration))
    going = runs
    while len(going):
        for some in np.array_split(going, -(-len(going) // _LANES)):
            words = np.concatenate([to_words(states.take(some, axis=1)), settings(some)])
            clocks, own = left[some], streams[some]
            _jump_until_half_stop(moves, words, len(states), clocks, own)
            for row, flags in zip(states, from_words(words[: len(states)], len(some)), strict=True):
                row[some] = flags
            left[some], streams[some] = clocks, own
        going = going[left[going] > 0]
    return runs[np.isfinite(left[runs])]


def _jump_until_half_stop(
    moves: Layers, words: "NDArray[Any]", bits: int, left: "NDArray[Any]", streams: "NDArray[Any]"
) -> None:
    """A run stops when its next move would come too late; at rest, it is infinitely late."""
    import numpy as np

    width, tally = len(left), np.min_scalar_type(bits)
    while True:
        possible = moves.evaluate(words)
        busy = np.flatnonzero(possible.any(axis=1))
        if not len(busy):
            left[:] = -np.inf
            return
        # Row i counts the possible moves among the bits up to i.
        counts = from_words(possible[busy], width).view(np.uint8).astype(tally, copy=False)
        total = counts[0]
        for row in counts[1:]:
            total = np.add(row, total, out=row)

        for_wait, for_choice = _next_random(streams)
        uniform = (for_wait.astype(np.float32) + np.float32(0.5)) * np.float32(2**-32)
        with np.errstate(divide="ignore", invalid="ignore"):
            left += np.log(uniform) / total
        is_going = left > 0
        choice = (for_choice * total >> np.uint64(32)).astype(tally)
        # The chosen bit is the first whose count exceeds the choice.
        beyond = to_words(counts > choice) & to_words(is_going[None])
        beyond[1:] ^= beyond[:-1].copy()
        words[busy] ^= beyond
        if 2 * np.count_nonzero(is_going) <= width:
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
