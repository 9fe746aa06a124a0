"""A readout after some time of the asynchronous process, under many treatments at once."""

import hashlib
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from ...algebra.formula import Formula
from ...algebra.lanes import to_words
from ...algebra.layers import Layers
from ...model.actions import Action
from ...model.model import Model
from ...model.regions import Region
from ..encodings.update_circuit import UpdateCircuit
from .jumps import advance
from .readouts import Readout
from .sampling import UniformStates

if TYPE_CHECKING:
    from numpy.random import Generator
    from numpy.typing import NDArray

Treatment = tuple[Action, ...]

# The share of the time after which the runs are looked at once before, to see what still changes.
CHECKPOINT = 0.75
_BLOCK_RUNS = 1 << 15
_BATCH_RUNS = 1 << 19
_BATCH_BITS = 1 << 25


class RunBlock(NamedTuple):
    """Some runs of one treatment. With the seed, it alone decides their random numbers."""

    treatment: Treatment
    first: int
    runs: int


@dataclass(frozen=True)
class Sums:
    """What some runs gave: the readout's mean, and the sum of the squared distances from it.

    `changes` has a column for each bit and for the readout: the sum of its changes since the
    checkpoint, and the sum of their squares.
    """

    runs: int
    mean: float
    squares: float
    changes: "NDArray[Any]"

    def __add__(self, other: "Sums") -> "Sums":
        runs, gap = self.runs + other.runs, other.mean - self.mean
        squares = self.squares + other.squares + gap * gap * self.runs * other.runs / runs
        mean = self.mean + gap * other.runs / runs
        return Sums(runs, mean, squares, self.changes + other.changes)

    @property
    def error(self) -> float:
        return math.sqrt(self.squares / (self.runs - 1) / self.runs)

    @property
    def drift(self) -> float:
        """The largest of the changes, in standard errors (McNemar's test, for a bit)."""
        return max(
            (abs(net) / math.sqrt(spread) for net, spread in self.changes.T if spread), default=0.0
        )


class Simulation:
    """The actions `held` are in the model's rules already, and here only overwrite the start.

    Each node moves by a clock of its own, so those that cannot reach the readout are left out.
    """

    def __init__(
        self,
        model: Model,
        held: Treatment,
        start: Region | None,
        readout: Readout,
        time: float,
        seed: int,
    ) -> None:
        self._model, self._held, self._readout = model, held, readout
        self._time, self._seed = time, seed
        self._starts = UniformStates(model, start)
        nodes = self._upstream(())
        self._drawn = [row for row, (node, _) in enumerate(self._starts.bits) if node in nodes]
        self.bits = [self._starts.bits[row] for row in self._drawn]
        self._row = {bit: row for row, bit in enumerate(self.bits)}

    def _upstream(self, treatment: Treatment) -> set[str]:
        """The nodes on which the readout depends."""
        highest = self._model.max_levels
        cut = {
            (a.node, a.reader) for a in treatment if a.overwrite(0) == a.overwrite(highest[a.node])
        }
        nodes = self._readout.nodes
        stack = list(nodes)
        while stack:
            node = stack.pop()
            for source in () if (node, None) in cut else self._model.rules[node].regulators:
                if source not in nodes and (source, node) not in cut:
                    nodes.add(source)
                    stack.append(source)
        return nodes

    def essence(self, actions: Treatment) -> Treatment:
        """The actions that can reach the readout. Treatments that agree in these are one."""
        nodes = self._upstream(actions)
        return tuple(sorted({action for action in actions if action.affected in nodes}, key=repr))

    def batches(
        self, treatments: Iterable[Treatment], runs: int, parts: int
    ) -> list[list[RunBlock]]:
        """The work in pieces that fit in memory, and about `parts` of them if it is small."""
        size = min(runs, _BLOCK_RUNS)
        blocks = [
            RunBlock(treatment, first, min(size, runs - first))
            for treatment in treatments
            for first in range(0, runs, size)
        ]
        room = min(_BATCH_RUNS, _BATCH_BITS // (len(self.bits) + 1)) // size
        step = max(1, min(room, -(-len(blocks) // parts)))
        return [blocks[place : place + step] for place in range(0, len(blocks), step)]

    def run(self, blocks: Sequence[RunBlock]) -> list[Sums]:
        import numpy as np

        edges = list(dict.fromkeys(a for b in blocks for a in b.treatment if a.reader is not None))
        moves = self._moves(edges)
        generators = [self._generator(block) for block in blocks]
        drawn = [self._begin(*pair, edges) for pair in zip(blocks, generators, strict=True)]
        states = np.concatenate([own for own, _ in drawn], axis=1)
        table = np.array([settings for _, settings in drawn], bool).T
        ends = np.cumsum([0, *(block.runs for block in blocks)])

        def settings(runs: "NDArray[Any]") -> "NDArray[Any]":
            return to_words(np.repeat(table, np.diff(np.searchsorted(runs, ends)), axis=1))

        # Waiting times have no memory, so a run may be stopped and taken up again.
        runs = np.arange(ends[-1])
        for share in (CHECKPOINT, 1 - CHECKPOINT):
            before = states.copy()
            streams = np.concatenate(
                [
                    g.bit_generator.random_raw(b.runs)
                    for g, b in zip(generators, blocks, strict=True)
                ]
            )
            runs = advance(moves, states, settings, runs, streams, share * self._time)
        earlier, later = self._values(before), self._values(states)
        return [
            _tally(before[:, own], states[:, own], earlier[own], later[own])
            for own in map(slice, ends, ends[1:])
        ]

    def _moves(self, edges: Sequence[Action]) -> Layers:
        """Which bits can flip. It reads the bits, whether each is free, and the edges' switches."""
        system = UpdateCircuit(self._model, [(edge,) for edge in edges])
        circuit, nodes = system.circuit, dict.fromkeys(node for node, _ in self.bits)
        bits = [bit for node in nodes for bit in system.state[node]]
        following = [bit for node in nodes for bit in system.step(node)]
        free = [circuit.variable() for _ in bits]
        flips = [
            circuit.conjoin((is_free, circuit.equal(bit, after) ^ 1))
            for bit, after, is_free in zip(bits, following, free, strict=True)
        ]
        rows = {variable: row for row, variable in enumerate([*bits, *free, *system.switches])}
        return Layers(Formula.extract(circuit, flips, rows))

    def _generator(self, block: RunBlock) -> "Generator":
        import numpy as np

        name = repr(
            (self._seed, block.first, [(a.node, a.level, a.reader) for a in block.treatment])
        )
        return np.random.default_rng(int.from_bytes(hashlib.sha256(name.encode()).digest()))

    def _begin(
        self, block: RunBlock, generator: "Generator", edges: Sequence[Action]
    ) -> "tuple[NDArray[Any], list[bool]]":
        """The first states of the runs, and the settings that `_moves` reads."""
        states = self._starts.draw(generator, block.runs)[self._drawn]
        nodes = self._upstream(block.treatment)
        free = [node in nodes for node, _ in self.bits]
        for action in (*self._held, *block.treatment):
            if action.reader is None and action.node in nodes:
                top = self._model.max_levels[action.node]
                lowest, highest = action.overwrite(0), action.overwrite(top)
                for k in (*range(1, lowest + 1), *range(highest + 1, top + 1)):
                    row = self._row[action.node, k]
                    states[row], free[row] = k <= lowest, False
        return states, [*free, *(edge in block.treatment for edge in edges)]

    def _values(self, states: "NDArray[Any]") -> "NDArray[Any]":
        import numpy as np

        formula, values = self._readout.formula, np.zeros(states.shape[1])
        inputs = [states[self._row[bit]] for bit in formula.variables]
        roots = formula.evaluate(inputs, np.ones(len(values), bool))
        for weight, holds in zip(self._readout.weights, roots, strict=True):
            values += weight * holds
        return values


def _tally(
    before: "NDArray[Any]", after: "NDArray[Any]", earlier: "NDArray[Any]", later: "NDArray[Any]"
) -> Sums:
    import numpy as np

    # Measured from one of the values, so that runs which all agree give it exactly, with no error.
    mean = float(later[0] + (later - later[0]).mean())
    changed = np.flatnonzero((before != after).any(axis=0))
    bits = after[:, changed].astype(float) - before[:, changed]
    steps = np.vstack([bits, (later - earlier)[changed]])
    changes = np.array([steps.sum(axis=1), np.square(steps).sum(axis=1)])
    return Sums(len(later), mean, float(np.square(later - mean).sum()), changes)
