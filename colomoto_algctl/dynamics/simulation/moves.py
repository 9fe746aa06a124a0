"""Which moves are possible, as one circuit for the runs of many models and treatments."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from ...algebra.circuit import FALSE, TRUE, Circuit
from ...algebra.diagrams import Threshold
from ...algebra.formula import Formula
from ...algebra.lanes import to_words
from ...algebra.layers import Layers
from ...model.actions import Action
from ..encodings.update_circuit import holders_by_site, overridden
from .choices import GROUP, EqualChoice, RateTables, WeightedChoice
from .process import MarkovProcess, Move, Treatment

if TYPE_CHECKING:
    from numpy.typing import NDArray


class RunBlock(NamedTuple):
    """Some runs of one process under one treatment.

    Their random numbers depend only on the seed, the rates, the treatment and `first`.
    """

    process: MarkovProcess
    treatment: Treatment
    first: int
    runs: int


def held_bits(action: Action, highest_level: int) -> dict[Threshold, bool]:
    """The bits that an action on a node holds, with their values. A range leaves some free."""
    lowest, highest = action.overwrite(0), action.overwrite(highest_level)
    levels = (*range(1, lowest + 1), *range(highest + 1, highest_level + 1))
    return {(action.node, k): k <= lowest for k in levels}


class MoveCircuit:
    """A circuit that gives the possible moves of a run, from its `bits` and its settings.

    A setting is a variable that is on in some blocks and off in the others. It selects a model's
    own rule, frees a node that some treatments hold, or switches an edge. The runs are numbered
    through the blocks, whose processes all have unit rates or all have not.
    """

    def __init__(self, bits: Sequence[Threshold], blocks: Sequence[RunBlock]) -> None:
        import numpy as np

        self._circuit = Circuit()
        self._row = {bit: row for row, bit in enumerate(bits)}
        self._state = {bit: self._circuit.variable() for bit in bits}
        self._settings: dict[bytes, int] = {}
        self._ends = np.cumsum([0, *(block.runs for block in blocks)])
        numbers: dict[MarkovProcess, int] = {}
        self._owners = np.array([numbers.setdefault(b.process, len(numbers)) for b in blocks])
        processes = list(numbers)

        # For each move: the processes that use each condition, and the rate in each process.
        users: dict[Move, dict[Formula[Threshold], list[int]]] = {}
        rates: dict[Move, list[float]] = {}
        for number, process in enumerate(processes):
            for move, (condition, rate) in process.moves():
                if move not in users:
                    users[move], rates[move] = {}, [0.0] * len(processes)
                users[move].setdefault(condition, []).append(number)
                rates[move][number] = rate
        possible = self._build(users, blocks, len(processes))

        self._tables: RateTables | None = None
        if processes[0].has_unit_rates:
            # A bit cannot both rise and fall, so one row serves for both.
            flips: dict[int, list[int]] = {}
            for move, literal in possible.items():
                flips.setdefault(self._row[move.bit], []).append(literal)
            roots = list(map(self._circuit.disjoin, flips.values()))
            self._flipped = np.array(list(flips), np.intp)
        else:
            padding = -len(possible) % GROUP
            roots = [*possible.values(), *[FALSE] * padding]
            table = np.zeros((len(roots), len(processes)))
            for row, move in enumerate(possible):
                table[row] = rates[move]
            rows = [self._row[move.bit] for move in possible]
            self._tables = RateTables(table, rows, [move.rises for move in possible])

        variables = [*self._state.values(), *self._settings.values()]
        rows_of = {variable: row for row, variable in enumerate(variables)}
        self.possible = Layers(Formula.extract(self._circuit, roots, rows_of)).evaluate
        patterns = np.frombuffer(b"".join(self._settings), bool)
        self._patterns = patterns.reshape(len(self._settings), len(blocks))

    def settings(self, runs: "NDArray[Any]") -> "NDArray[Any]":
        """The rows that follow the bits, for these runs in ascending order."""
        import numpy as np

        return to_words(np.repeat(self._patterns, self._runs_by_block(runs), axis=1))

    def choice(self, runs: "NDArray[Any]") -> EqualChoice | WeightedChoice:
        import numpy as np

        if self._tables is None:
            return EqualChoice(self._flipped, len(runs))
        return WeightedChoice(self._tables, np.repeat(self._owners, self._runs_by_block(runs)))

    def _runs_by_block(self, runs: "NDArray[Any]") -> "NDArray[Any]":
        import numpy as np

        return np.diff(np.searchsorted(runs, self._ends))

    def _build(
        self,
        users: dict[Move, dict[Formula[Threshold], list[int]]],
        blocks: Sequence[RunBlock],
        processes: int,
    ) -> dict[Move, int]:
        """The literal of "this move is possible", for each move that ever is, in bit order."""
        import numpy as np

        circuit, is_free = self._circuit, self._free_bits(blocks)
        edges = list(dict.fromkeys(a for b in blocks for a in b.treatment if a.reader is not None))
        switches = [self._setting(np.array([e in b.treatment for b in blocks])) for e in edges]
        holders = holders_by_site([(edge,) for edge in edges], switches)

        def seen(bit: Threshold, reader: str) -> int:
            source, k = bit
            lower = [self._state[source, level] for level in range(1, k + 1)]
            return overridden(circuit, lower, holders.get((source, reader), ()))[-1]

        possible = {}
        for move in sorted(users, key=lambda move: (self._row[move.bit], move)):
            options = []
            for condition, numbers in users[move].items():
                is_user = np.zeros(processes, bool)
                is_user[numbers] = True
                applies = self._setting(is_user[self._owners] & is_free[self._row[move.bit]])
                inputs = [seen(bit, move.bit[0]) for bit in condition.variables]
                options.append(circuit.conjoin((applies, *condition.build(circuit, inputs))))
            literal = circuit.conjoin((*self._starts_from(move), circuit.disjoin(options)))
            if literal != FALSE:
                possible[move] = literal
        return possible

    def _starts_from(self, move: Move) -> tuple[int, int]:
        """The literals that put the node at the level which the move leaves."""
        node, k = move.bit
        if move.rises:
            return self._state.get((node, k - 1), TRUE), self._state[node, k] ^ 1
        return self._state[node, k], self._state.get((node, k + 1), FALSE) ^ 1

    def _free_bits(self, blocks: Sequence[RunBlock]) -> "NDArray[Any]":
        """By bit and block: whether the bit is not held, and can reach a readout."""
        import numpy as np

        is_free = np.zeros((len(self._row), len(blocks)), bool)
        for column, (process, treatment, _, _) in zip(is_free.T, blocks, strict=True):
            nodes = process.upstream(treatment)
            column[:] = [node in nodes for node, _ in self._row]
            for action in treatment:
                if action.reader is None:
                    held = held_bits(action, process.model.max_levels[action.node])
                    column[[self._row[bit] for bit in held]] = False
        return is_free

    def _setting(self, is_on: "NDArray[Any]") -> int:
        """The literal that is true in these blocks."""
        if is_on.all() or not is_on.any():
            return TRUE if is_on[0] else FALSE
        pattern = is_on.tobytes()
        if pattern not in self._settings:
            self._settings[pattern] = self._circuit.variable()
        return self._settings[pattern]
