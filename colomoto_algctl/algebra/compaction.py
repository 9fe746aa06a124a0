"""Shrinks a formula over threshold bits, and drops the variables that it does not depend on.

A variable's key is (name, k) and means "name ≥ k", so (name, 2) implies (name, 1). Other
assignments cannot occur, and a compacted formula may do anything on them.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import pairwise

from .circuit import FALSE
from .cover import CoverTooLarge, Cube, factor, irredundant_cover
from .diagrams import Threshold, positions_by_name, support, threshold_diagrams
from .formula import Formula, FormulaBuilder
from .sat import Solver
from .truth_tables import TruthTable

# Covers recurse once per variable, and Python's stack is a thousand calls deep.
_COVER_VARIABLES = 256
_MOST_CUBES = 1500


def compact(formula: Formula[Threshold]) -> Formula[Threshold]:
    """An equivalent formula, no larger, that mentions a name only if it depends on it."""
    if _reads_each_name_once(formula):
        return formula
    if TruthTable.fits(formula) and (compacted := _compact_by_table(formula)) is not None:
        return compacted
    with suppress(MemoryError):
        return _compact_by_diagram(formula)
    return _keep_names(formula, _essential_names_by_sat(formula))


def _reads_each_name_once(formula: Formula[Threshold]) -> bool:
    """Such a formula is as small as can be, and depends on all that it reads."""
    reads = [operand >> 1 for gate in formula.gates for operand in gate]
    names = {name for name, _ in formula.variables}
    return len(names) == len(formula.variables) and len(set(reads)) == len(reads)


def _compact_by_table(formula: Formula[Threshold]) -> Formula[Threshold] | None:
    table = TruthTable(formula)
    return table.nested_canalizing_form() or _compact_by_covers(
        formula, formula.variables, lambda negated, most: [table.irredundant_cover(negated, most)]
    )


def _compact_by_diagram(formula: Formula[Threshold]) -> Formula[Threshold]:
    keys, functions, possible = threshold_diagrams(formula)

    def covers(negated: int, most: int) -> list[list[Cube]]:
        wanted = [~function if negated else function for function in functions]
        return [irredundant_cover(f & possible, possible.imp(f), most) for f in wanted]

    if len(keys) <= _COVER_VARIABLES and (compacted := _compact_by_covers(formula, keys, covers)):
        return compacted
    return _keep_names(formula, {keys[variable][0] for variable in support(functions)})


def _compact_by_covers(
    formula: Formula[Threshold],
    keys: Sequence[Threshold],
    find_covers: Callable[[int, int], list[list[Cube]]],
) -> Formula[Threshold] | None:
    """The smallest of the formula and its two factored covers, or None if both are too large.

    `find_covers(negated, most)` covers each root, or its negation, with at most so many products.
    """
    builder: FormulaBuilder[Threshold] = FormulaBuilder()
    variables = [builder.named(key) for key in keys]
    options = []
    most = min(_MOST_CUBES, 4 * formula.size + 8)
    for negated in (0, 1):
        try:
            covers = find_covers(negated, most)
        except CoverTooLarge:
            continue
        options.append(builder.finish([factor(c, builder, variables) ^ negated for c in covers]))
        if _reads_each_name_once(options[-1]):
            return options[-1]
        most = min(most, 2 * sum(map(len, covers)) + 8)
    if not options:
        return None
    if formula.size <= min(option.size for option in options):
        essential = {name for name, _ in options[0].variables}
        options.insert(0, _keep_names(formula, essential))
    return min(options, key=lambda option: option.size)


def _essential_names_by_sat(formula: Formula[Threshold]) -> set[str]:
    """A name matters if two states that differ in it alone give different values."""
    builder: FormulaBuilder[tuple[int, Threshold]] = FormulaBuilder()
    solver = Solver(builder)
    left, right = ([builder.named((side, key)) for key in formula.variables] for side in (0, 1))
    outcomes = zip(formula.build(builder, left), formula.build(builder, right), strict=True)
    solver.require_any([builder.equal(a, b) ^ 1 for a, b in outcomes])
    same = {}
    for name, positions in positions_by_name(formula).items():
        same[name] = builder.conjoin([builder.equal(left[p], right[p]) for p in positions])
        for lower, higher in pairwise(positions):
            solver.require_any([left[lower], left[higher] ^ 1])
            solver.require_any([right[lower], right[higher] ^ 1])
    numbers = solver.encode(same.values())
    return {
        name
        for index, name in enumerate(same)
        if solver.solve_encoded(numbers[:index] + numbers[index + 1 :])
    }


def _keep_names(formula: Formula[Threshold], names: set[str]) -> Formula[Threshold]:
    """The formula with every other name read as 0."""
    if all(name in names for name, _ in formula.variables):
        return formula
    builder: FormulaBuilder[Threshold] = FormulaBuilder()
    inputs = [builder.named(key) if key[0] in names else FALSE for key in formula.variables]
    return builder.finish(formula.build(builder, inputs))
