"""Nested canalizing functions, such as a & !b & (c | d), found from their truth tables.

Most rules of published models have this form, however long their text is. It reads each
variable once, so no formula is smaller.
"""

from functools import cache

from .diagrams import Threshold
from .formula import Formula

# A truth table is an integer with one bit for each assignment.
_MOST_VARIABLES = 14


def nested_canalizing_form(formula: Formula[Threshold]) -> Formula[Threshold] | None:
    """None if the function has no such form, or is not a small one of independent variables."""
    count = len(formula.variables)
    if len(formula.roots) > 1 or count > _MOST_VARIABLES:
        return None
    if len({name for name, _ in formula.variables}) < count:
        return None
    everywhere = (1 << (1 << count)) - 1
    literal_tables = _literal_tables(count)
    tables = list(literal_tables)
    for operands in formula.gates:
        table = everywhere
        for operand in operands:
            table &= tables[operand]
        tables += (table, table ^ everywhere)
    function = tables[formula.roots[0]]
    if function in (0, everywhere):
        return None
    for negated in (0, 1):
        if layers := _layers(tables[formula.roots[0] ^ negated], literal_tables):
            return _from_layers(formula.variables, layers, negated)
    return None


@cache
def _literal_tables(count: int) -> tuple[int, ...]:
    """By the number of the literal: false, true, the first variable, its negation, and so on."""
    everywhere = (1 << (1 << count)) - 1
    tables = [0, everywhere]
    for variable in range(count):
        # Runs of 2^variable ones and as many zeros.
        where_false = everywhere // ((1 << (1 << variable)) + 1)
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
