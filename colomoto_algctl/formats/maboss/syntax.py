"""The words and expressions that MaBoSS's .bnd and .cfg files share."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from ...model.expression import MAX_BRACKET_DEPTH
from ...support.errors import AlgctlError

_TOKEN = re.compile(
    r"""(?P<comment>//[^\n]*|^[ \t]*\#[^\n]*|/\*.*?\*/)
    |(?P<name>[A-Za-z_]\w*)
    |(?P<parameter>\$[A-Za-z_]\w*)
    |(?P<number>0x[0-9a-fA-F]+\.?[0-9a-fA-F]*p[-+]?\d{1,4}|(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)
    |(?P<string>"(?:[^"\\]|\\.)*+")
    |(?P<symbol>&&|\|\||[=!<>]=|/\*|[^\s\u00a0])""",
    re.VERBOSE | re.DOTALL | re.MULTILINE | re.ASCII,
)
_SPELLINGS = {"not": "!", "and": "&", "&&": "&", "or": "|", "||": "|", "xor": "^"}
_SPECIAL = {*_SPELLINGS, "/*", '"', "(", ")"}
# Loosest first. Unlike in rule text, exclusive or binds more loosely than or.
_TIERS = ("?:", "^", "|", "&", "== !=", "< > <= >=", "+ -", "* /", "! negative")
_BINDING = {operator: rank for rank, tier in enumerate(_TIERS) for operator in tier.split()}
_BINARY = set(_BINDING) - {"?:", "!", "negative"}
FUNCTIONS = ("log", "exp")

# An expression in postfix order. An operand has its kind ("name", "parameter", "alias", "number")
# and its text. An operation has its operator or function, and the number of its operands.
Postfix = list[tuple[str, str | int]]


def operands_of(expression: Postfix, kind: str) -> list[str]:
    return [str(text) for own, text in expression if own == kind]


class Tokens:
    """A cursor over the words of a file.

    `kind` names a group of the pattern above, and is "end" after the last token.
    """

    def __init__(self, source: str) -> None:
        self._source = source
        self._matches: Iterator[re.Match[str]] = _TOKEN.finditer(source)
        self.kind, self.text = "", ""
        self._start = self._depth = 0
        # Lines are counted on demand: this is the line at that offset.
        self._line, self._counted = 1, 0
        self.comments: list[str] = []
        self.take()

    @property
    def line(self) -> int:
        self._line += self._source.count("\n", self._counted, self._start)
        self._counted = self._start
        return self._line

    def take(self) -> str:
        """The present token, moving on to the next."""
        taken = self.text
        for match in self._matches:
            kind, text = match.lastgroup or "", match[0]
            if kind == "comment":
                self.comments.append(text)
                continue
            self.kind, self.text, self._start = kind, text, match.start()
            if text.lower() in _SPECIAL:
                self._take_special(text.lower())
            return taken
        self.kind, self.text = "end", ""
        return taken

    def _take_special(self, text: str) -> None:
        if text in _SPELLINGS:
            self.kind, self.text = "symbol", _SPELLINGS[text]
        elif text in ("/*", '"'):
            raise AlgctlError(f"Line {self.line}: this {text} is never closed.")
        else:
            self._depth += 1 if text == "(" else -1
        if self._depth > MAX_BRACKET_DEPTH:
            raise AlgctlError(
                f"Line {self.line}: brackets nest deeper than the limit of {MAX_BRACKET_DEPTH:,}."
            )

    def accept(self, symbol: str) -> bool:
        if self.text != symbol:
            return False
        self.take()
        return True

    def expect(self, symbol: str) -> None:
        if not self.accept(symbol):
            raise self.unexpected(repr(symbol))

    def name(self) -> str:
        if self.kind != "name":
            raise self.unexpected("a name")
        return self.take()

    def unexpected(self, wanted: str) -> AlgctlError:
        found = repr(self.text[:40]) if self.text else "the end"
        return AlgctlError(f"Line {self.line}: expected {wanted} but found {found}.")


@dataclass
class _Waiting:
    """An operator that lacks its last operand, or a "(", "?" or function that is still open."""

    operator: str
    operands: int = 1


def parse_postfix(tokens: Tokens) -> Postfix:
    """Reads as far as the expression goes. It keeps its own stack, so deep brackets are safe."""
    waiting: list[_Waiting] = []
    output: Postfix = [_operand(tokens, waiting)]
    if not waiting and tokens.text in (";", "[", "]"):  # as most values of a .cfg file are
        return output

    def finish(binding: int) -> str:
        """Applies what binds at least so tightly, and gives what is then open."""
        while waiting and _BINDING.get(waiting[-1].operator, -1) >= binding:
            done = waiting.pop()
            output.append((done.operator, done.operands))
        return waiting[-1].operator if waiting else ""

    while True:
        while tokens.text == ")" and finish(0) in ("(", *FUNCTIONS):
            tokens.take()
            if (closed := waiting.pop()).operator != "(":
                output.append((closed.operator, closed.operands))
        if tokens.text in _BINARY:
            finish(_BINDING[tokens.text])
            waiting.append(_Waiting(tokens.text, 2))
        elif tokens.text == "?":
            finish(1)
            waiting.append(_Waiting("?"))
        elif (opened := finish(0)) == "?" and tokens.text == ":":
            waiting[-1] = _Waiting("?:", 3)
        elif opened in FUNCTIONS and tokens.text == "," and waiting[-1].operands == 1:
            waiting[-1].operands = 2
        elif opened:
            raise tokens.unexpected("':'" if opened == "?" else "')'")
        else:
            return output
        tokens.take()
        output.append(_operand(tokens, waiting))


def _operand(tokens: Tokens, waiting: list[_Waiting]) -> tuple[str, str]:
    """The next operand. The signs, brackets and functions before it go onto the stack."""
    while True:
        kind = tokens.kind
        if kind in ("name", "parameter", "number"):
            text = tokens.take()
            if text not in FUNCTIONS or not tokens.accept("("):
                return kind, text
            waiting.append(_Waiting(text))
        elif tokens.accept("@"):
            return "alias", tokens.name()
        elif tokens.text in ("(", "!", "-"):
            waiting.append(_Waiting(tokens.take().replace("-", "negative")))
        elif not tokens.accept("+"):
            raise tokens.unexpected("a name, a number or '('")
