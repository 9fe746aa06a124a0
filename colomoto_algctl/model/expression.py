"""Logical expressions, as people write them in rules and regions.

From loosest to tightest: `|`, `^`, `&`, `!`, comparisons. The parser keeps its own stack, so deep
brackets are safe.
"""

import re
from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass, field

from ..algebra.circuit import FALSE, TRUE, Circuit
from ..support.errors import AlgctlError
from .rule import level_is

MAX_BRACKET_DEPTH = 100_000

_NAME = r"\w(?:[\w.]|-(?!>)|(?<=\w)/(?=\w))*"
_TOKEN = re.compile(rf"""{_NAME}|&&?|\|\|?|[<>!=]=|"[^"\n]+"|'[^'\n]+'|`[^`\n]+`|\S""")
_BINARY = {"&": "&", "&&": "&", "and": "&", "∧": "&", "^": "^", "xor": "^"}
_BINARY |= {"|": "|", "||": "|", "or": "|", "∨": "|"}
_NEGATIONS = {"!", "~", "¬"}
_CONSTANTS = {"0": FALSE, "1": TRUE, "false": FALSE, "true": TRUE}
_COMPARISONS = {">=", "<=", ">", "<", "=", "==", "!=", ":", "≥", "≤", "≠"}
_LEVEL_WORDS = {"on": 1, "off": 0, "true": 1, "false": 0}


def is_name(text: str) -> bool:
    """Whether the parser reads this text, unquoted, as one word."""
    return re.fullmatch(_NAME, text) is not None


def level_from_text(text: str) -> int | None:
    """The level that digits, ON/OFF or true/false stand for."""
    word = text.strip().lower()
    if word.isascii() and word.isdigit() and len(word) < 10:
        return int(word)
    return _LEVEL_WORDS.get(word)


@dataclass(slots=True)
class _Bracket:
    """The finished operands of each operator, inside one pair of brackets."""

    opened_at: int
    negated: int
    factors: list[int] = field(default_factory=list)
    addends: list[int] = field(default_factory=list)
    alternatives: list[int] = field(default_factory=list)

    def end_product(self, circuit: Circuit) -> None:
        self.addends.append(circuit.conjoin(self.factors))
        self.factors = []

    def end_sum(self, circuit: Circuit) -> None:
        self.end_product(circuit)
        self.alternatives.append(circuit.add(self.addends))
        self.addends = []

    def close(self, circuit: Circuit) -> int:
        if not self.addends and not self.alternatives:
            return circuit.conjoin(self.factors) ^ self.negated
        self.end_sum(circuit)
        return circuit.disjoin(self.alternatives) ^ self.negated


def parse_expression(
    text: str,
    circuit: Circuit,
    bits_of: Callable[[str], Sequence[int]],
    declared: Container[str] = (),
) -> int:
    """The literal of an expression. `bits_of(name)` gives a name's threshold bits, or raises.

    A bare name means "at least 1", and `A:2` means "at least 2". A name in `declared` wins over a
    keyword of the same spelling wherever an operand is due. Any name may stand in quotes.
    """
    tokens = _TOKEN.findall(text)
    end = len(tokens)
    tokens += ["", ""]

    def refuse(index: int, problem: str) -> AlgctlError:
        starts = [match.start() for match in _TOKEN.finditer(text)] + [len(text)]
        at = starts[min(index, end)]
        excerpt = text[max(0, at - 25) : at + 25].strip()
        return AlgctlError(f"{problem} at character {at + 1}, near {excerpt!r}.")

    def shown(index: int) -> str:
        return repr(tokens[index][:40]) if index < end else "the end"

    def operand(index: int) -> tuple[int, int]:
        """The literal of the name, constant or comparison here, and the index after it."""
        token = name = tokens[index]
        if len(token) > 2 and token[0] in "\"'`":
            name = token[1:-1]
        elif token not in declared:
            if token.lower() in _CONSTANTS:
                return _CONSTANTS[token.lower()], index + 1
            if token.lower() in _BINARY or not is_name(token) or token.isdigit():
                raise refuse(index, f"Expected a name but found {shown(index)}")
        bits = bits_of(name)
        if tokens[index + 1] not in _COMPARISONS:
            plain[token] = bits[0]
            return bits[0], index + 1
        level = level_from_text(tokens[index + 2])
        if level is None:
            raise refuse(index + 2, f"Expected a level of {name} but found {shown(index + 2)}")
        if level > len(bits):
            raise refuse(index + 2, f"{name} has no level {level} (its maximum is {len(bits)})")
        return _compare(circuit, bits, tokens[index + 1], level), index + 3

    def negates(index: int) -> bool:
        if tokens[index].lower() != "not":
            return False
        following = tokens[index + 1]
        operand_ends = following in _COMPARISONS or following.lower() in (*_BINARY, ")", "")
        return not (tokens[index] in declared and operand_ends and following not in declared)

    plain: dict[str, int] = {}
    bracket = _Bracket(0, 0)
    outer: list[_Bracket] = []
    index = negated = 0
    while True:
        token = tokens[index]
        if token == "(":
            if len(outer) == MAX_BRACKET_DEPTH:
                raise refuse(index, f"Brackets nest deeper than the limit of {MAX_BRACKET_DEPTH:,}")
            outer.append(bracket)
            bracket = _Bracket(index, negated)
            index, negated = index + 1, 0
            continue
        if token in _NEGATIONS or (len(token) == 3 and negates(index)):
            index, negated = index + 1, negated ^ 1
            continue
        if token in plain and tokens[index + 1] not in _COMPARISONS:
            literal, index = plain[token], index + 1
        else:
            literal, index = operand(index)
        bracket.factors.append(literal ^ negated)
        negated = 0
        while tokens[index] == ")":
            if not outer:
                raise refuse(index, "Unmatched ')'")
            literal = bracket.close(circuit)
            bracket = outer.pop()
            bracket.factors.append(literal)
            index += 1
        if index >= end:
            if outer:
                raise refuse(bracket.opened_at, "Unclosed '('")
            return bracket.close(circuit)
        operator = _BINARY.get(tokens[index].lower())
        if operator is None:
            advice = "(a name with spaces or symbols needs quotes)"
            raise refuse(index, f"Expected '&' or '|' but found {shown(index)} {advice}")
        if operator == "|":
            bracket.end_sum(circuit)
        elif operator == "^":
            bracket.end_product(circuit)
        index += 1


def _compare(circuit: Circuit, bits: Sequence[int], comparison: str, level: int) -> int:
    at_least = [TRUE, *bits, FALSE]
    if comparison in (">=", "≥", ":", "<"):
        return at_least[level] ^ (comparison == "<")
    if comparison in (">", "<=", "≤"):
        return at_least[level + 1] ^ (comparison != ">")
    return level_is(circuit, bits, level) ^ (comparison in ("!=", "≠"))
