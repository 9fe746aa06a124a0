"""What is kept of some runs: enough for means, errors and a test of whether they still change."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ...algebra.diagrams import Threshold
from .readouts import Readout

if TYPE_CHECKING:
    from numpy.typing import NDArray


@dataclass(frozen=True)
class Sums:
    """The means of some runs, and the sums of the squared distances from them.

    Both are by readout and time. `changes` has a column for each bit and each readout: the sum of
    its changes since the checkpoint, and the sum of their squares.
    """

    runs: int
    means: "NDArray[Any]"
    squares: "NDArray[Any]"
    changes: "NDArray[Any]"

    def __add__(self, other: "Sums") -> "Sums":
        runs, gap = self.runs + other.runs, other.means - self.means
        squares = self.squares + other.squares + gap * gap * self.runs * other.runs / runs
        means = self.means + gap * other.runs / runs
        return Sums(runs, means, squares, self.changes + other.changes)

    @property
    def errors(self) -> "NDArray[Any]":
        import numpy as np

        return np.sqrt(self.squares / (self.runs - 1) / self.runs)

    @property
    def drift(self) -> float:
        """The largest of the changes, in standard errors (McNemar's test, for a bit)."""
        import numpy as np

        net, spread = self.changes[:, self.changes[1] > 0]
        return float((abs(net) / np.sqrt(spread)).max(initial=0.0))


def sum_up(
    readouts: Sequence[Readout],
    watched: Mapping[Threshold, "NDArray[Any]"],
    shape: tuple[int, int],
    before: "NDArray[Any]",
    after: "NDArray[Any]",
) -> Sums:
    """The sums of one block of runs.

    `watched` has the readouts' bits, each in `shape`: a row for the checkpoint and one for each
    time, and a column for each run. `before` and `after` have every bit that reaches a readout, at
    the checkpoint and at the last time.
    """
    import numpy as np

    means, squares = np.empty((2, len(readouts), shape[0] - 1))
    changed = np.flatnonzero((before != after).any(axis=0))
    steps = np.empty((len(before) + len(readouts), len(changed)))
    steps[: len(before)] = after[:, changed].view(np.int8) - before[:, changed].view(np.int8)
    for number, readout in enumerate(readouts):
        values = readout.values(watched, shape)
        steps[len(before) + number] = (values[-1] - values[0])[changed]
        # From one of the values, so that runs which all agree give it exactly, with no error.
        gaps = values[1:] - values[1:, :1]
        mean_gaps = gaps.sum(axis=1) / shape[1]
        means[number] = values[1:, 0] + mean_gaps
        squares[number] = np.square(gaps - mean_gaps[:, None]).sum(axis=1)
    changes = np.array([steps.sum(axis=1), np.square(steps).sum(axis=1)])
    return Sums(shape[1], means, squares, changes)
