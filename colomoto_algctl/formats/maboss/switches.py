"""The parameters that only choose between rates, as `$X_ko` does in `$X_ko ? 0 : $u_X`."""

from collections.abc import Iterable, Mapping

from .rates import RATES
from .syntax import Postfix, operands_of

_LOGICAL = ("&", "|", "^")
_COMPARISONS = ("==", "!=", "<", ">", "<=", ">=")


def find_switches(nodes: Iterable[Mapping[str, Postfix]]) -> set[str]:
    """Each node is given by its attributes, every alias before those that read it."""
    parameters: set[str] = set()
    factors: set[str] = set()
    for attributes in nodes:
        passed_on: dict[str, set[str]] = {}
        for name, expression in attributes.items():
            parameters.update(operands_of(expression, "parameter"))
            undecided = _passed_on(expression, passed_on, factors)
            passed_on[name] = set() if name == "logic" else undecided
        for rate in RATES:
            factors |= passed_on.get(rate, set())
    return parameters - factors


def _passed_on(expression: Postfix, aliases: Mapping[str, set[str]], factors: set[str]) -> set[str]:
    """The parameters whose role depends on what reads the expression.

    Those that it computes with are added to `factors`.
    """
    stack: list[set[str]] = []
    for place, (kind, detail) in enumerate(expression):
        if isinstance(detail, str):
            own = {"parameter": {detail}, "alias": aliases.get(detail, set())}
            stack.append(own.get(kind, set()))
            continue
        operands = stack[-detail:]
        del stack[-detail:]
        # Such as `$Low_X == 1`. Two plain operands stand right before their operator.
        compared = {each for each, _ in expression[place - 2 : place]}
        is_test = kind in _COMPARISONS and compared == {"parameter", "number"}
        if kind == "?:":
            stack.append(operands[1] | operands[2])
        elif kind == "!":
            stack.append(set())
        elif kind in _LOGICAL or is_test:
            stack.append(set().union(*operands))
        else:
            factors.update(*operands)
            stack.append(set())
    return stack[0]
