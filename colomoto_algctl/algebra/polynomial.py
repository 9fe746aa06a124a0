"""Polynomials over F2 in which x² = x."""

import re
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import invert
from typing import TYPE_CHECKING, Any, NamedTuple

from ..support.errors import AlgctlError, abridge, warn
from .circuit import FALSE, TRUE
from .diagrams import conjoin_diagrams, scratch_manager
from .formula import Formula
from .recursion import Recursion, TooManySteps

if TYPE_CHECKING:
    from oxidd.bdd import BDDFunction

MAX_TERMS = 200_000
_SHOWN_TERMS = 64
_COUNTING_STEPS = 100_000
_MAX_FACTORED_LENGTH = 20_000_000
# SymPy nests one list per variable, and walks them recursively.
_SYMPY_VARIABLES = 250

# The ascending numbers of the variables in a product.
Monomial = tuple[int, ...]


class Symbol(NamedTuple):
    """The spellings of one variable."""

    text: str
    plain: str
    latex: str


@dataclass(frozen=True)
class Ring:
    """The variables, from the largest to the smallest in the lex order."""

    symbols: tuple[Symbol, ...]

    def sympy_generators(self, used: Iterable[int]) -> list[int]:
        """All variables where SymPy can take them, and otherwise those in use."""
        fits = len(self.symbols) <= _SYMPY_VARIABLES
        chosen = list(range(len(self.symbols))) if fits else sorted(set(used)) or [0]
        if len(chosen) > _SYMPY_VARIABLES:
            raise AlgctlError(f"{len(chosen)} variables are too many for a SymPy polynomial.")
        return chosen


class Expansion:
    """The terms of diagrams, by f = f₀ + x·(f₀ + f₁). They can be counted without being listed."""

    def __init__(self) -> None:
        self.count = Recursion(self._count, _COUNTING_STEPS)

    @staticmethod
    def _count(function: "BDDFunction") -> "Generator[BDDFunction, int, int]":
        if (children := function.cofactors()) is None:
            return int(function.valid())
        return (yield children[1]) + (yield children[0] ^ children[1])

    @staticmethod
    def monomials(
        function: "BDDFunction", numbers: Sequence[int] | Mapping[int, int]
    ) -> Iterator[Monomial]:
        """`numbers` gives the ring's number for each variable of the diagram."""
        stack: list[tuple[BDDFunction, Monomial]] = [(function, ())]
        while stack:
            function, product = stack.pop()
            if children := function.cofactors():
                stack.append((children[1], product))
                stack.append(
                    (children[0] ^ children[1], (*product, numbers[function.node_var() or 0]))
                )
            elif function.valid():
                yield tuple(sorted(product))


def lex_key(monomial: Monomial) -> tuple[float, ...]:
    """Sorts monomials from the largest down."""
    return (*monomial, float("inf"))


class Polynomial:
    """A polynomial over F2, kept factored and expanded only when its terms are asked for."""

    def __init__(self, ring: Ring, form: Formula[int] | Iterable[Monomial]) -> None:
        self.ring = ring
        self._formula = form if isinstance(form, Formula) else None
        self._monomials = None if isinstance(form, Formula) else sorted(form, key=lex_key)

    def _diagram(self, formula: Formula[int]) -> "BDDFunction":
        manager = scratch_manager(len(formula.variables))
        inputs = [manager.var(index) for index in range(len(formula.variables))]
        return formula.fold(inputs, manager.false(), conjoin_diagrams, invert)[0]

    @cached_property
    def term_count(self) -> int | None:
        """The number of terms; None where even counting them is out of reach."""
        if self._formula is None:
            return len(self.monomials)
        try:
            return Expansion().count(self._diagram(self._formula))
        except (TooManySteps, MemoryError):
            return None

    def _fits(self, most: int) -> bool:
        return self.term_count is not None and self.term_count <= most

    @property
    def _size_text(self) -> str:
        return (
            "too many terms to count" if self.term_count is None else f"{self.term_count:,} terms"
        )

    @property
    def monomials(self) -> list[Monomial]:
        if self._monomials is None and self._formula is not None:
            if not self._fits(MAX_TERMS):
                raise AlgctlError(
                    f"Expanded, a polynomial has {self._size_text}; the limit is {MAX_TERMS:,}. "
                    "Use its factored() form, or fewer candidate actions."
                )
            found = Expansion.monomials(self._diagram(self._formula), self._formula.variables)
            self._monomials = sorted(found, key=lex_key)
        return self._monomials or []

    @property
    def terms(self) -> list[tuple[str, ...]]:
        """Each term as the names of its variables, the leading term first. 1 is the empty one."""
        return [tuple(self.ring.symbols[v].text for v in term) for term in self.monomials]

    @property
    def variables(self) -> tuple[str, ...]:
        return tuple(self.ring.symbols[number].text for number in self._numbers())

    def _numbers(self) -> list[int]:
        if self._formula is not None:
            return sorted(self._formula.variables)
        return sorted({number for term in self.monomials for number in term})

    def __call__(self, values: Mapping[str, int]) -> int:
        """The value, 0 or 1, given those of the variables by name."""
        if not isinstance(values, Mapping):
            raise AlgctlError(f"Give the values as a mapping of names to 0 or 1, not {values!r}.")
        if missing := [name for name in self.variables if values.get(name) not in (0, 1)]:
            raise AlgctlError(f"Give 0 or 1 for {abridge(missing)}.")
        if self._formula is None:
            return sum(all(values[name] for name in term) for term in self.terms) & 1
        names = [self.ring.symbols[number].text for number in self._formula.variables]
        return int(self._formula.evaluate([int(values[name]) for name in names])[0])

    def expanded(self, spell: Callable[[int], str] | None = None, times: str = "*") -> str:
        """The sum of its terms, as text; refused when they are too many."""
        spell = spell or (lambda number: self.ring.symbols[number].text)
        return " + ".join(times.join(map(spell, term)) or "1" for term in self.monomials) or "0"

    def factored(self, spell: Callable[[int], str] | None = None, times: str = "*") -> str:
        """The same polynomial as nested products, about as long as the rule that it stands for."""
        if self._formula is None or self._formula.roots[0] in (FALSE, TRUE):
            return self.expanded(spell, times)
        spell = spell or (lambda number: self.ring.symbols[number].text)

        def product(factors: list[str]) -> str:
            if sum(map(len, factors)) > _MAX_FACTORED_LENGTH:
                raise AlgctlError(
                    f"Even factored, a polynomial with {self._size_text} is too long."
                )
            return times.join(f"({f})" if f.endswith(" + 1") else f for f in factors)

        names = [spell(number) for number in self._formula.variables]
        return self._formula.fold(names, "0", product, lambda text: f"{text} + 1")[0]

    def shortest(self, spell: Callable[[int], str] | None = None, times: str = "*") -> str:
        """Expanded while that is easy to read, and factored beyond."""
        return (self.expanded if self._fits(_SHOWN_TERMS) else self.factored)(spell, times)

    def latex(self) -> str:
        return self.shortest(lambda number: self.ring.symbols[number].latex, r"\,")

    def to_sympy(self) -> Any:
        """A SymPy polynomial modulo 2, whose generators are in the lex order."""
        import sympy

        generators = self.ring.sympy_generators(self._numbers())
        symbols = [sympy.Symbol(self.ring.symbols[number].plain) for number in generators]
        exponents = {tuple(int(g in term) for g in generators): 1 for term in self.monomials}
        return sympy.Poly.from_dict(exponents, *symbols, modulus=2)

    def __str__(self) -> str:
        if self._fits(MAX_TERMS):
            return self.expanded()
        warn(f"Expanded, a polynomial has {self._size_text}: showing it factored.")
        return self.factored()

    def __repr__(self) -> str:
        return self.shortest()

    def _repr_latex_(self) -> str | None:
        return f"${text}$" if len(text := self.latex()) < 5000 else None

    def __bool__(self) -> bool:
        return self.term_count != 0

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Polynomial):
            return NotImplemented
        return self.term_count == other.term_count and _term_set(self) == _term_set(other)

    def __hash__(self) -> int:
        return hash(self.term_count)


def _term_set(polynomial: Polynomial) -> set[frozenset[str]]:
    return set(map(frozenset, polynomial.terms))


def latex_name(name: str) -> str:
    """A user's name as upright text that cannot be read as LaTeX or as HTML."""
    safe = "".join(
        letter if letter.isalnum() or letter in ".-+/()[],:" else r"\_" for letter in name
    )
    numbered = re.fullmatch(r"([A-Za-z])([0-9]+)", name)
    return (
        f"{numbered[1]}_{{{numbered[2]}}}" if numbered and name[0] == "x" else rf"\mathrm{{{safe}}}"
    )
