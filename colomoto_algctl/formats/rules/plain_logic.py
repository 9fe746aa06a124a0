"""Rules of plain names, `!`, `&`, `|` and brackets, which is all that most files hold.

`parse_expression` reads these too, but takes three times as long: it looks for levels, quotes and
functions at every word, and makes a gate of every bracket.
"""

import re
from functools import lru_cache

from ...algebra.circuit import Circuit
from ...algebra.compaction import compact
from ...algebra.diagrams import Threshold
from ...algebra.formula import Formula
from ...model.expression import FUNCTIONS
from ...model.vocabulary import KEYWORDS

_OPERAND = r"[!( ]*+[A-Za-z_]\w*+[) ]*+"
_PLAIN_LOGIC = re.compile(rf"{_OPERAND}(?:[&|]{_OPERAND})*+", re.ASCII)
_TOKEN = re.compile(r"\w+|[^ ]", re.ASCII)
_SYMBOLS = frozenset("!&|()")
_RESERVED = frozenset({*KEYWORDS, *FUNCTIONS})
# Each bracket hands its operands on to the next, so deep ones would take quadratic time.
_MOST_BRACKETS = 2000
_MOST_GATES_TO_REMEMBER = 200


def read_plain_logic(text: str) -> tuple[Formula[Threshold], tuple[str, ...]] | None:
    """The compact formula of a rule over Boolean nodes, and its names. None for any other text."""
    if not _PLAIN_LOGIC.fullmatch(text) or text.count("(") > _MOST_BRACKETS:
        return None
    tokens = _TOKEN.findall(text)
    words = [token for token in tokens if token not in _SYMBOLS]
    names = tuple(dict.fromkeys(words))
    if not _RESERVED.isdisjoint(map(str.lower, names)):
        return None
    circuit = Circuit()
    root = _build(tokens, circuit, {name: circuit.variable() for name in names})
    if root is None:
        return None
    gates = tuple(circuit.gates[len(names) + 1 :])
    # A rule that reads each name once is as small as can be.
    if len(names) == len(words):
        return Formula(tuple([(name, 1) for name in names]), gates, (root,)), names
    is_small = len(gates) <= _MOST_GATES_TO_REMEMBER
    shape = (_remembered_shape if is_small else _compact_shape)(len(names), gates, root)
    variables = tuple([(names[int(place)], 1) for place, _ in shape.variables])
    return Formula(variables, shape.gates, shape.roots), names


def _build(tokens: list[str], circuit: Circuit, literals: dict[str, int]) -> int | None:
    """The literal of the whole, with `a & (b & c)` as one gate. None if brackets are unmatched."""
    # A bracket is true unless all of `denied` hold. `factors` are those of its latest product.
    denied: list[int] = []
    factors: list[int] = []
    outer: list[tuple[list[int], list[int], int]] = []
    negated = 0
    for index, token in enumerate(tokens):
        if token in literals:
            factors.append(literals[token] ^ negated)
            negated = 0
        elif token == "!":
            negated ^= 1
        elif token == "(":
            outer.append((denied, factors, negated))
            denied, factors, negated = [], [], 0
        elif token == "|" and factors:
            denied.append(circuit.conjoin(factors) ^ 1)
            factors = []
        elif token == ")":
            if not outer:
                return None
            operands, is_sum = _as_one_gate(denied, factors, circuit)
            denied, factors, is_negated = outer.pop()
            if is_sum == is_negated:
                factors += operands
            elif len(operands) == 1 or factors or tokens[index + 1 : index + 2] == ["&"]:
                factors.append(circuit.conjoin(operands) ^ 1)
            else:
                denied += operands
    if outer:
        return None
    operands, is_sum = _as_one_gate(denied, factors, circuit)
    return circuit.conjoin(operands) ^ is_sum


def _as_one_gate(denied: list[int], factors: list[int], circuit: Circuit) -> tuple[list[int], int]:
    """A bracket as the operands of a product, and 1 if it is the negation of that product."""
    if not denied:
        return factors, 0
    if factors:
        denied.append(circuit.conjoin(factors) ^ 1)
    return denied, 1


def _compact_shape(count: int, gates: tuple[tuple[int, ...], ...], root: int) -> Formula[Threshold]:
    """The compact formula of a circuit, with each variable's place as its name."""
    circuit = Circuit()
    keys = {circuit.variable(): (str(place), 1) for place in range(count)}
    circuit.gates += gates
    return compact(Formula.extract(circuit, [root], keys))


# Within one model, many rules differ only in their names.
_remembered_shape = lru_cache(maxsize=1024)(_compact_shape)
