"""Small Boolean functions as integers with one bit for each assignment.

They are several times quicker than decision diagrams, and most rules are small.
"""

from functools import cache

from .cover import CoverTooLarge, Cube
from .diagrams import Threshold
from .formula import Formula

_MOST_VARIABLES = 14


class TruthTable:
    """The one root of a formula. Its first variable splits the bits into two halves."""

    def __init__(self, formula: Formula[Threshold]) -> None:
        self._keys = formula.variables
        self._literal_tables = _literal_tables(len(self._keys))
        everywhere = self._literal_tables[1]
        tables = list(self._literal_tables)
        for operands in formula.gates:
            table = everywhere
            for operand in operands:
                table &= tables[operand]
            tables += (table, table ^ everywhere)
        root = formula.roots[0]
        self._function_and_negation = tables[root], tables[root ^ 1]

    @staticmethod
    def fits(formula: Formula[Threshold]) -> bool:
        """Whether it has one root and few variables, of which none implies another."""
        names = {name for name, _ in formula.variables}
        return len(formula.roots) == 1 and len(formula.variables) == len(names) <= _MOST_VARIABLES

    def nested_canalizing_form(self) -> Formula[Threshold] | None:
        """Such as a & !b & (c | d), which most published rules have. No formula is smaller."""
        for negated, function in enumerate(self._function_and_negation):
            if layers := _layers(function, self._literal_tables):
                return _from_layers(self._keys, layers, negated)
        return None

    def irredundant_cover(self, negated: int, most: int) -> list[Cube]:
        """What `cover.irredundant_cover` gives for the function or its negation."""
        count = len(self._keys)
        known: dict[tuple[int, int, int], tuple[list[Cube], int]] = {}
        nothing: tuple[list[Cube], int] = [], 0

        def cover(low: int, high: int, top: int) -> tuple[list[Cube], int]:
            """Products between two functions of the variables from `top` on, and their sum.

            Most calls would be for a `low` of 0, so the caller leaves those out.
            """
            width = 1 << (count - top)
            if high.bit_count() == width:
                return [frozenset()], high
            if (result := known.get((low, high, top))) is not None:
                return result
            half = width // 2
            lower_half = (1 << half) - 1
            low1, low0 = low >> half, low & lower_half
            high1, high0 = high >> half, high & lower_half
            cubes0, sum0 = cover(only, high0, top + 1) if (only := low0 & ~high1) else nothing
            cubes1, sum1 = cover(only, high1, top + 1) if (only := low1 & ~high0) else nothing
            left = (low0 & ~sum0) | (low1 & ~sum1)
            cubes, sum2 = cover(left, high0 & high1, top + 1) if left else nothing
            if cubes1:
                cubes = [cube | {2 * top} for cube in cubes1] + cubes
            if cubes0:
                cubes = [cube | {2 * top + 1} for cube in cubes0] + cubes
            if len(cubes) > most:
                raise CoverTooLarge
            result = known[low, high, top] = cubes, ((sum1 | sum2) << half) | sum0 | sum2
            return result

        function = self._function_and_negation[negated]
        return cover(function, function, 0)[0] if function else []


@cache
def _literal_tables(count: int) -> tuple[int, ...]:
    """By the number of the literal: false, true, the first variable, its negation, and so on."""
    everywhere = (1 << (1 << count)) - 1
    tables = [0, everywhere]
    for later in reversed(range(count)):
        # Runs of 2^later ones and as many zeros.
        where_false = everywhere // ((1 << (1 << later)) + 1)
        tables += (where_false ^ everywhere, where_false)
    return tuple(tables)


def _layers(function: int, literal_tables: tuple[int, ...]) -> list[list[int]] | None:
    """Products of literals such that the function is P1 & !(P2 & !(P3 & ...))."""
    undecided = literal_tables[1]
    free = list(range(2, len(literal_tables)))
    layers = []
    while function:
        needed = [literal for literal in free if function & literal_tables[literal] == function]
        if not needed:
            return None
        layers.append(needed)
        for literal in needed:
            undecided &= literal_tables[literal]
            free.remove(literal)
        function ^= undecided
    return layers


def _from_layers(
    keys: tuple[Threshold, ...], layers: list[list[int]], negated: int
) -> Formula[Threshold]:
    read = sorted(literal >> 1 for layer in layers for literal in layer)
    number = {variable: new for new, variable in enumerate(read, start=1)}
    gates: list[tuple[int, ...]] = []
    inner: list[int] = []
    for layer in reversed(layers):
        operands = [2 * number[literal >> 1] + (literal & 1) for literal in layer] + inner
        if len(operands) > 1:
            gates.append(tuple(sorted(operands)))
            product = 2 * (len(read) + len(gates))
        else:
            product = operands[0]
        inner = [product ^ 1]
    variables = tuple(keys[variable - 1] for variable in read)
    return Formula(variables, tuple(gates), (product ^ negated,))
