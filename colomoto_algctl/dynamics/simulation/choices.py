"""The step of Gillespie's method that sums the rates and picks a move, for many runs at once.

Both classes are given `possible`, which has a row for each move and a bit for each run. Each picks
the first move at which the running sum of the rates exceeds a random share of their total.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ...algebra.lanes import from_words, to_words

if TYPE_CHECKING:
    from numpy.typing import NDArray

# The moves of a group make one byte for each run.
GROUP = 8


class EqualChoice:
    """The choice among moves that all have rate 1. Move i flips the bit in row `rows[i]`."""

    def __init__(self, rows: "NDArray[Any]", width: int) -> None:
        import numpy as np

        self._rows, self._width, self._kind = rows, width, np.min_scalar_type(len(rows))

    def total_rates(self, possible: "NDArray[Any]") -> "NDArray[Any]":
        import numpy as np

        self._busy = np.flatnonzero(possible.any(axis=1))
        if not len(self._busy):
            return np.zeros(self._width, self._kind)
        flags = from_words(possible[self._busy], self._width)
        # Row i counts the possible moves up to i.
        self._counts = flags.view(np.uint8).astype(self._kind, copy=False)
        total = self._counts[0]
        for row in self._counts[1:]:
            total = np.add(row, total, out=row)
        return total

    def make_moves(
        self, words: "NDArray[Any]", random: "NDArray[Any]", is_going: "NDArray[Any]"
    ) -> None:
        """`random` has 32 bits for each run."""
        import numpy as np

        share = (random * self._counts[-1] >> np.uint64(32)).astype(self._kind)
        beyond = to_words(self._counts > share) & to_words(is_going[None])
        beyond[1:] ^= beyond[:-1].copy()
        words[self._rows[self._busy]] ^= beyond


class RateTables:
    """The summed rates of every subset of each group of moves, for each of some models.

    A run's total rate is then one look-up for each group, rather than a product for each move.
    `sums[g, 256 * m + s]` is for group g, model m and the subset whose members are the bits of s.
    """

    def __init__(self, rates: "NDArray[Any]", rows: Sequence[int], rises: Sequence[bool]) -> None:
        """`rates` has a row for each move, in whole groups, and a column for each model."""
        import numpy as np

        # MaBoSS writes "at once" as a rate near the largest number, so a plain sum could overflow.
        self.unit = 2.0**32 if rates.max(initial=0) > 1e290 else 1.0
        grouped = rates.reshape(-1, GROUP, rates.shape[1]) / self.unit
        sums = np.zeros((len(grouped), rates.shape[1], 1 << GROUP))
        for k in range(GROUP):
            sums[:, :, 1 << k : 2 << k] = sums[:, :, : 1 << k] + grouped[:, k, :, None]
        self.sums = sums.reshape(len(grouped), rates.shape[1] << GROUP)
        self.rows = np.array(rows, np.intp)
        # Adding 1 or -1 at a bit's place sets or clears it.
        self.signs = np.where(rises, 1, -1).astype(np.uint64)


class WeightedChoice:
    """The choice among moves of any rates. `models` has the index of each run's model."""

    def __init__(self, tables: RateTables, models: "NDArray[Any]") -> None:
        import numpy as np

        self._tables = tables
        padded = -(-len(models) // 64) * 64
        lanes = np.arange(len(models))
        # Where `_subsets` puts each lane.
        self._places = (lanes & 7) * (padded // 8) + (lanes >> 3)
        self._offsets = np.zeros(padded, np.intp)
        self._offsets[self._places] = models << GROUP
        # Row g + 1 sums the rates of the groups up to g.
        self._running = np.zeros((len(tables.sums) + 1, padded))

    def total_rates(self, possible: "NDArray[Any]") -> "NDArray[Any]":
        import numpy as np

        self._subsets = _subsets(possible)
        running, index = self._running, np.empty_like(self._offsets)
        for group, (subset, sums) in enumerate(zip(self._subsets, self._tables.sums, strict=True)):
            np.add(subset, self._offsets, out=index)
            sums.take(index, out=running[group + 1], mode="wrap")
            running[group + 1] += running[group]
        self._total = running[-1].take(self._places)
        with np.errstate(over="ignore"):
            return self._total * self._tables.unit

    def make_moves(
        self, words: "NDArray[Any]", random: "NDArray[Any]", is_going: "NDArray[Any]"
    ) -> None:
        """`random` has 32 bits for each run."""
        import numpy as np

        tables, running, padded = self._tables, self._running, len(self._offsets)
        shares = np.zeros(padded)
        shares[self._places] = random * 2.0**-32 * self._total
        is_below = (running[1:] <= shares).view(np.uint8)
        groups = is_below.sum(axis=0, dtype=np.min_scalar_type(len(running)))

        lanes = np.flatnonzero(is_going)
        places = self._places.take(lanes)
        group, share = groups.take(places).astype(np.intp), shares.take(places)
        cell = group * padded + places
        before, subset = running.take(cell), self._subsets.take(cell)
        table = group * tables.sums.shape[1] + self._offsets.take(places)
        # A binary search within the group. It adds as `total_rates` did, so rounding cannot pick
        # a move that is impossible.
        member = np.zeros(len(lanes), np.uint8)
        for step in (4, 2, 1):
            first_ones = np.uint8(255) >> (np.uint8(GROUP - step) - member)
            is_later = before + tables.sums.take(table + (subset & first_ones)) <= share
            member += is_later.view(np.uint8) * np.uint8(step)

        move = group * GROUP + member
        # Several runs of one word may flip the same row, which plain indexing would lose.
        np.add.at(
            words.reshape(-1),
            tables.rows.take(move) * words.shape[1] + (lanes >> 6),
            tables.signs.take(move) << (lanes & 63).view(np.uint64),
        )


def _subsets(possible: "NDArray[Any]") -> "NDArray[Any]":
    """For each group, a byte for each lane with its possible moves. `possible` is used up.

    This transposes blocks of 8 by 8 bits in three rounds of swaps (Warren, Hacker's Delight, 7-3).
    Lane 8b + j ends as byte b of the group's row j, and those 8 rows are returned as one.
    """
    import numpy as np

    groups, width = len(possible) // GROUP, possible.shape[1]
    for step, mask in ((4, 0x0F0F0F0F0F0F0F0F), (2, 0x3333333333333333), (1, 0x5555555555555555)):
        pairs = possible.reshape(len(possible) // (2 * step), 2, step * width)
        upper, lower = pairs[:, 0], pairs[:, 1]
        swapped = upper >> np.uint64(step)
        swapped ^= lower
        swapped &= np.uint64(mask)
        lower ^= swapped
        swapped <<= np.uint64(step)
        upper ^= swapped
    return possible.view(np.uint8).reshape(groups, 64 * width)
