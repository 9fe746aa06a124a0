"""Formulas written out for a file, within the limit on their length."""

from collections.abc import Callable

from ..algebra.diagrams import Threshold
from ..algebra.formula import Formula
from ..model.logic import INFIX, Syntax, logic_pieces
from ..support.errors import AlgctlError
from .limits import MAX_WRITTEN_LITERALS


def signed(text: str, negated: bool) -> str:
    return f"!{text}" if negated else text


def plain_literal(variable: Threshold, negated: bool) -> str:
    return signed(variable[0], negated)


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
    return "".join(logic_pieces(formula, formula.roots[0], literal_text, syntax))
