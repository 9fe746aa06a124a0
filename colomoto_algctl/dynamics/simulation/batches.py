"""Runs that are simulated side by side: how they are grouped, and their course from the start."""

import hashlib
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from ...algebra.diagrams import Threshold
from .jumps import Snapshots, Watch, advance
from .moves import MoveCircuit, RunBlock, held_bits
from .process import MarkovProcess, Treatment
from .sums import Sums, sum_up

if TYPE_CHECKING:
    from numpy.random import Generator
    from numpy.typing import NDArray

# The share of the last time at which the runs are also looked at, to see what still changes.
CHECKPOINT = 0.75
BLOCK_RUNS = 1 << 15
BATCH_RUNS = 1 << 19
_BATCH_BITS = 1 << 25
_BATCH_BLOCKS = 1 << 12
# Each model of a batch has tables of 256 bytes for each move.
_BATCH_TABLE_MOVES = 1 << 17
# Every run of a batch pays for the rules of all its models: at most this many for each node.
_RULES_PER_NODE = 3


@dataclass(frozen=True)
class Schedule:
    """The course of a run: untreated for `wait`, then treated and read at each of `times`."""

    times: tuple[float, ...]
    wait: float = 0.0
    seed: int = 0


def split_runs(process: MarkovProcess, treatment: Treatment, runs: int) -> Iterator[RunBlock]:
    for first in range(0, runs, BLOCK_RUNS):
        yield RunBlock(process, treatment, first, min(BLOCK_RUNS, runs - first))


def batches(
    blocks: Iterable[RunBlock], schedule: Schedule, most_runs: Iterator[int]
) -> Iterator[list[RunBlock]]:
    """The blocks in their order, in groups that can share a circuit and that fit in memory.

    `most_runs` has a further limit for each group in turn.
    """
    batch: list[RunBlock] = []
    logic: set[Hashable] = set()
    runs = processes = room = 0
    for block in blocks:
        process = block.process
        is_new = not batch or process is not batch[-1].process
        fits = runs + block.runs <= room and len(batch) < _BATCH_BLOCKS
        if fits and is_new:
            logic |= process.logic()
            fits = (
                _are_alike(batch[0].process, process)
                and len(logic) <= _RULES_PER_NODE * len(process.nodes)
                and (processes + 1) * process.most_moves <= _BATCH_TABLE_MOVES
            )
        if not fits:
            if batch:
                yield batch
            batch, logic, runs, processes, is_new = [], process.logic(), 0, 0, True
            room = min(next(most_runs), _BATCH_BITS // _bits_per_run(process, schedule))
        batch.append(block)
        runs += block.runs
        processes += is_new
    if batch:
        yield batch


def _bits_per_run(process: MarkovProcess, schedule: Schedule) -> int:
    """Its state, and its snapshots."""
    watched = len(_watched_bits(process))
    return len(_bits_of([process])) + (len(schedule.times) - 1) * watched + 1


def _are_alike(first: MarkovProcess, second: MarkovProcess) -> bool:
    return (
        first.has_unit_rates == second.has_unit_rates
        and first.start.bits == second.start.bits
        and first.readouts == second.readouts
    )


def _bits_of(processes: Sequence[MarkovProcess]) -> list[Threshold]:
    nodes = set().union(*(process.nodes for process in processes))
    return [bit for bit in processes[0].start.bits if bit[0] in nodes]


def _watched_bits(process: MarkovProcess) -> list[Threshold]:
    return sorted({bit for readout in process.readouts for bit in readout.formula.variables})


def simulate(blocks: Sequence[RunBlock], schedule: Schedule, watch: Watch) -> list[Sums]:
    """The sums of each block of a batch."""
    import numpy as np

    first = blocks[0].process
    processes = list(dict.fromkeys(block.process for block in blocks))
    bits = _bits_of(processes)
    row = {bit: index for index, bit in enumerate(bits)}
    own_rows = {
        each: np.flatnonzero([node in each.nodes for node, _ in bits]) for each in processes
    }
    spans = [slice(*ends) for ends in pairwise(np.cumsum([0, *(b.runs for b in blocks)]))]
    generators = [_generator(block, schedule.seed) for block in blocks]

    def streams() -> "NDArray[Any]":
        pairs = zip(generators, blocks, strict=True)
        return np.concatenate([each.bit_generator.random_raw(block.runs) for each, block in pairs])

    drawn = np.flatnonzero([bit in row for bit in first.start.bits])
    states = np.empty((len(bits), spans[-1].stop), bool)
    for block, generator, span in zip(blocks, generators, spans, strict=True):
        watch.deadline.check()
        states[:, span] = block.process.start.draw(generator, block.runs)[drawn]
    # Waiting times have no memory, so a run may be stopped and taken up again.
    if schedule.wait:
        untreated = MoveCircuit(bits, [block._replace(treatment=()) for block in blocks])
        advance(untreated, states, streams(), schedule.wait, watch)
    for block, span in zip(blocks, spans, strict=True):
        for action in block.treatment:
            if action.reader is None:
                for bit, value in held_bits(action, first.model.max_levels[action.node]).items():
                    states[row[bit], span] = value

    moves, watched = MoveCircuit(bits, blocks), _watched_bits(first)
    rows = [row[bit] for bit in watched]

    def run_for(duration: float, times: Sequence[float]) -> "NDArray[Any]":
        snapshots = Snapshots(times, rows, states.shape[1])
        advance(moves, states, streams(), duration, watch, snapshots if times else None)
        return snapshots.states

    *earlier, last = schedule.times
    checkpoint = CHECKPOINT * last
    early = run_for(checkpoint, [time for time in earlier if time <= checkpoint])
    before = states.copy()
    rest = (1 - CHECKPOINT) * last
    late = run_for(rest, [min(time - checkpoint, rest) for time in earlier if time > checkpoint])

    all_sums = []
    for block, span in zip(blocks, spans, strict=True):
        watch.deadline.check()
        own = own_rows[block.process]
        course = np.concatenate(
            [
                before[None, rows, span],
                early[:, :, span],
                late[:, :, span],
                states[None, rows, span],
            ]
        )
        by_bit = {bit: course[:, index] for index, bit in enumerate(watched)}
        shape = len(course), block.runs
        all_sums.append(sum_up(first.readouts, by_bit, shape, before[own, span], states[own, span]))
    return all_sums


def _generator(block: RunBlock, seed: int) -> "Generator":
    import numpy as np

    name = repr((seed, block.first, [(a.node, a.level, a.reader) for a in block.treatment]))
    name += block.process.fingerprint
    return np.random.default_rng(int.from_bytes(hashlib.sha256(name.encode()).digest()))
