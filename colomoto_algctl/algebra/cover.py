"""Short sums of products from decision diagrams, and their factored form."""

from collections.abc import Generator, Sequence
from typing import TYPE_CHECKING

from .circuit import FALSE, TRUE, Circuit
from .recursion import Recursion, TooManySteps

if TYPE_CHECKING:
    from oxidd.bdd import BDDFunction

# A product of literals: twice the number of a diagram variable, plus one if negated.
Cube = frozenset[int]


class CoverTooLarge(Exception):
    """The function needs more products than were allowed."""


def irredundant_cover(lower: "BDDFunction", upper: "BDDFunction", most: int) -> list[Cube]:
    """At most `most` prime products whose sum lies between two functions (Minato and Morreale).

    Recursion is as deep as the variables are many. They must be in their order of creation.
    """
    manager = lower.manager
    false, true = manager.false(), manager.true()
    known: dict[tuple[BDDFunction, BDDFunction], tuple[list[Cube], BDDFunction]] = {}

    def cover(low: "BDDFunction", high: "BDDFunction") -> tuple[list[Cube], "BDDFunction"]:
        if low == false:
            return [], false
        if high == true:
            return [frozenset()], true
        if (result := known.get((low, high))) is not None:
            return result
        top = min(low.node_var() or 0, high.node_var() or 0)
        low1, low0 = (low.node_var() == top and low.cofactors()) or (low, low)
        high1, high0 = (high.node_var() == top and high.cofactors()) or (high, high)
        cubes0, sum0 = cover(high1.imp_strict(low0), high0)
        cubes1, sum1 = cover(high0.imp_strict(low1), high1)
        rest, sum2 = cover(sum0.imp_strict(low0) | sum1.imp_strict(low1), high0 & high1)
        if len(cubes0) + len(cubes1) + len(rest) > most:
            raise CoverTooLarge
        cubes = [c | {2 * top + 1} for c in cubes0] + [c | {2 * top} for c in cubes1] + rest
        result = known[low, high] = cubes, manager.var(top).ite(sum1, sum0) | sum2
        return result

    try:
        return cover(lower, upper)[0]
    finally:
        known.clear()


def prime_implicants(function: "BDDFunction", most: int) -> frozenset[Cube]:
    """All of them: those of f₀·f₁, and x or ¬x times the others of f₁ or f₀."""

    def primes(f: "BDDFunction") -> "Generator[BDDFunction, frozenset[Cube], frozenset[Cube]]":
        if (children := f.cofactors()) is None:
            return frozenset([frozenset()] if f.valid() else [])
        found = shared = yield children[0] & children[1]
        for negated, child in enumerate(children):
            literal = 2 * (f.node_var() or 0) + negated
            found |= {cube | {literal} for cube in (yield child) - shared}
        if len(found) > most:
            raise CoverTooLarge
        return found

    try:
        return Recursion(primes, most)(function)
    except TooManySteps:
        raise CoverTooLarge from None


def factor(cubes: Sequence[Cube], circuit: Circuit, variables: Sequence[int]) -> int:
    """The sum of the products as a literal, with common factors taken out by algebraic division."""

    def product(cube: Cube) -> list[int]:
        return [variables[literal >> 1] ^ (literal & 1) for literal in cube]

    def build(remainder: Sequence[Cube]) -> int:
        terms = []
        while (frequent := _most_frequent(remainder)) is not None:
            common, kernel = _divide_by_literal(remainder, frequent)
            # Other cubes may hold the same kernel: a·k + b·k = (a + b)·k.
            cofactors = _quotient(remainder, kernel)
            outer = build(cofactors) if len(cofactors) > 1 else circuit.conjoin(product(common))
            terms.append(circuit.conjoin((outer, build(kernel))))
            used = {cofactor | cube for cofactor in cofactors for cube in kernel}
            remainder = [cube for cube in remainder if cube not in used]
        return circuit.disjoin(terms + [circuit.conjoin(product(cube)) for cube in remainder])

    if not cubes or not cubes[0]:
        return TRUE if cubes else FALSE
    return build(cubes)


def _most_frequent(cubes: Sequence[Cube]) -> int | None:
    """The literal in most cubes, if any is in two."""
    if len(cubes) < 2:
        return None
    counts: dict[int, int] = {}
    for cube in cubes:
        for literal in cube:
            counts[literal] = counts.get(literal, 0) + 1
    most = max(counts.values(), default=0)
    return min([literal for literal in counts if counts[literal] == most]) if most > 1 else None


def _divide_by_literal(cubes: Sequence[Cube], literal: int) -> tuple[Cube, list[Cube]]:
    """The largest common factor of the cubes that hold the literal, and what it leaves of them."""
    holding = [cube for cube in cubes if literal in cube]
    common = frozenset.intersection(*holding)
    return common, [cube - common for cube in holding]


def _quotient(cubes: Sequence[Cube], divisor: Sequence[Cube]) -> list[Cube]:
    """The largest q such that q·divisor is part of the sum."""
    present, first = set(cubes), divisor[0]
    parts = [cube - first for cube in cubes if first <= cube]
    for other in divisor[1:]:
        parts = [part for part in parts if part.isdisjoint(other) and part | other in present]
    return parts
