"""The first states of runs."""

from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, Any

from ...algebra.diagrams import Threshold, inner_nodes
from ...algebra.elimination import DiagramSpace, reading_order
from ...model.kinetics import InitialGroup
from ...model.model import Model
from ...model.regions import Region
from ...model.rule import Builder, node_bits
from ...support.deadline import NEVER
from ...support.errors import AlgctlError

if TYPE_CHECKING:
    from numpy.random import Generator
    from numpy.typing import NDArray


class UniformStates:
    """A source of states drawn uniformly from a region, however small a share of all states it is.

    It walks down the region's decision diagram, taking each branch by its share of the states.
    """

    def __init__(self, model: Model, region: Region | None) -> None:
        self.bits = [(n, k) for n, top in model.max_levels.items() for k in range(1, top + 1)]
        self.row = {bit: row for row, bit in enumerate(self.bits)}
        constrained = () if region is None else region.nodes
        self._free_levels = [
            (self.row[node, 1], top)
            for node, top in model.max_levels.items()
            if top > 1 and node not in constrained
        ]
        self._forced: dict[int, bool] = {}
        self._branches: list[NDArray[Any]] = []
        if region is not None and constrained:
            try:
                self._read_diagram(model, region)
            except MemoryError:
                raise AlgctlError("The start is too intricate a region to draw from.") from None

    def _read_diagram(self, model: Model, region: Region) -> None:
        import numpy as np

        builder = Builder()
        bits = {node: node_bits(builder, node, model.max_levels[node]) for node in region.nodes}
        inside = region.build(builder, bits)
        gaps = [builder.conjoin((a ^ 1, b)) for own in bits.values() for a, b in pairwise(own)]
        nodes = dict.fromkeys(builder.keys[bit][0] for bit in reading_order(builder, [inside]))
        order = [bit for node in nodes for bit in bits[node]]
        rows = [self.row[builder.keys[bit]] for bit in order]
        space = DiagramSpace(builder, order)
        [states] = space.of([builder.conjoin([inside, *(gap ^ 1 for gap in gaps)])], NEVER)

        # A bit that all the states share needs no branch, and a single state none at all.
        for bit, row in zip(order, rows, strict=True):
            space.pause(NEVER)
            on = states & space.variable(bit)
            if on == states or not on.satisfiable():
                self._forced[row] = on == states
                states = states.exists(space.variable(bit))

        # Branch 0 is the end of a walk, and the last is its beginning.
        counts = {space.manager.true(): 1 << len(order), space.manager.false(): 0}
        number = dict.fromkeys(counts, 0)
        branches = [(0, 0.0, 0, 0)]
        for branch, variable, high, low in inner_nodes([states]):
            total = counts[high] + counts[low]
            counts[branch], number[branch] = total // 2, len(branches)
            branches.append((rows[variable], counts[high] / total, number[high], number[low]))
        if len(branches) > 1:
            self._branches = [np.array(column) for column in zip(*branches, strict=True)]

    def draw(self, generator: "Generator", count: int) -> "NDArray[Any]":
        """A matrix of Booleans with a row for each of `bits`, and a column for each state."""
        import numpy as np

        coins = generator.integers(0, 256, (len(self.bits), -(-count // 8)), np.uint8)
        states = np.unpackbits(coins, axis=1, count=count).view(bool)
        for row, top in self._free_levels:
            levels = generator.integers(0, top + 1, count)
            states[row : row + top] = levels > np.arange(top)[:, None]
        for row, value in self._forced.items():
            states[row] = value
        if self._branches:
            rows, shares, high, low = self._branches
            walking, place = np.arange(count), np.full(count, len(rows) - 1)
            while len(walking):
                is_on = generator.random(len(walking)) < shares[place]
                states[rows[place], walking] = is_on
                place = np.where(is_on, high[place], low[place])
                walking, place = walking[place > 0], place[place > 0]
        return states


class InitialDistribution:
    """Where runs start: uniformly in a region, but for groups of nodes with chances of their own.

    `held` gives the values of some bits, which then overwrite what was drawn.
    """

    def __init__(
        self,
        model: Model,
        region: Region | None,
        groups: Sequence[InitialGroup],
        held: Mapping[Threshold, bool],
    ) -> None:
        self._uniform, self._groups, self._held = UniformStates(model, region), groups, held
        self.bits = self._uniform.bits

    def draw(self, generator: "Generator", count: int) -> "NDArray[Any]":
        """A matrix of Booleans with a row for each of `bits`, and a column for each state."""
        import numpy as np

        states, row = self._uniform.draw(generator, count), self._uniform.row
        for group in self._groups:
            ends = list(accumulate(group.chances.values()))[:-1]
            outcomes = np.searchsorted(ends, generator.random(count), side="right")
            for node, levels in zip(group.nodes, zip(*group.chances, strict=True), strict=True):
                states[row[node, 1]] = np.array(levels, bool).take(outcomes)
        for bit, value in self._held.items():
            states[row[bit]] = value
        return states
