"""Formulas written out, with every negation pushed down to the variables."""

from collections.abc import Callable
from dataclasses import dataclass

from ..algebra.diagrams import Threshold
from ..algebra.formula import Formula
from ..support.errors import AlgctlError
from .limits import MAX_WRITTEN_LITERALS


@dataclass(frozen=True)
class Syntax:
    """How to write false and true, and what opens, separates and closes each operator."""

    constants: tuple[str, str] = ("0", "1")
    conjunction: tuple[str, str, str] = ("(", " & ", ")")
    disjunction: tuple[str, str, str] = ("(", " | ", ")")


INFIX = Syntax()


def plain_literal(variable: Threshold, negated: bool) -> str:
    return "!" * negated + variable[0]


def check_length(node: str, formula: Formula[Threshold]) -> None:
    if max(formula.fold([1] * len(formula.variables), 1, sum, int)) > MAX_WRITTEN_LITERALS:
        raise AlgctlError(
            f"The rule of {node} is too long to write: over {MAX_WRITTEN_LITERALS:,} names."
        )


def write_logic(
    node: str,
    formula: Formula[Threshold],
    literal_text: Callable[[Threshold, bool], str] = plain_literal,
    syntax: Syntax = INFIX,
) -> str:
    """The formula's one root, which is part of the rule of `node`."""
    check_length(node, formula)
    first_gate = len(formula.variables) + 1
    pieces = []
    stack: list[int | str] = [formula.roots[0]]
    while stack:
        item = stack.pop()
        if isinstance(item, str):
            pieces.append(item)
        elif item < 2:
            pieces.append(syntax.constants[item])
        elif item >> 1 < first_gate:
            pieces.append(literal_text(formula.variables[(item >> 1) - 1], bool(item & 1)))
        else:
            opening, separator, closing = syntax.disjunction if item & 1 else syntax.conjunction
            pieces.append(opening)
            stack.append(closing)
            for operand in reversed(formula.gates[(item >> 1) - first_gate]):
                stack += (operand ^ (item & 1), separator)
            stack.pop()
    return "".join(pieces[1:-1] if pieces[0] == "(" else pieces)
