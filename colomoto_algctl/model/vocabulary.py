"""Splits an expression into words. A model's own names tell where `Ca2+` or `DNA damage` ends."""

import re
from collections.abc import Iterable, Iterator
from functools import cached_property

OPERATORS = {"&": "&", "&&": "&", "and": "&", "∧": "&", "^": "^", "xor": "^", "⊕": "^"}
OPERATORS |= {"|": "|", "||": "|", "or": "|", "∨": "|"}
NEGATIONS = {"!", "~", "¬"}
COMPARISONS = {">=", "<=", ">", "<", "=", "==", "!=", ":", "≥", "≤", "≠"}
QUOTED = r""""[^"\n]+"|'[^'\n]+'|`[^`\n]+`|“[^”\n]+”"""

KEYWORDS = {*OPERATORS, "not", "true", "false"}
_NAME_GOES_ON = re.compile(r"[\w.]|-(?!>)|(?<=\w)/(?=\w)")
_NAME = re.compile(rf"\w(?:{_NAME_GOES_ON.pattern})*+")
_PLAIN_NAME = re.compile(r"\d*[A-Za-z_]\w*", re.ASCII)
_QUOTED = re.compile(QUOTED)
_TOKEN = re.compile(rf"{_NAME.pattern}|&&?|\|\|?|[<>!=]=|{QUOTED}|\S")


def is_name(text: str) -> bool:
    """Whether this text is one word in any model."""
    return _NAME.fullmatch(text) is not None


def unquote(text: str) -> str:
    return text[1:-1] if _QUOTED.fullmatch(text) else text


class Vocabulary:
    """The declared names. Where several start at one place, the longest is meant."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self._names = dict.fromkeys(names)
        # By first word, the lengths of the names that have more words.
        self._lengths: dict[str, set[int]] = {}
        # Names such as `A|B`, which also read as logic over other names. They need their quotes.
        self.ambiguous: set[str] = set()
        self._unusual: set[str] = set()
        for name in self._names:
            self.add(name)

    def __contains__(self, name: object) -> bool:
        return name in self._names

    @cached_property
    def unusual(self) -> frozenset[str]:
        """The names that would be read otherwise, or not at all, if they were not declared."""
        return frozenset(self._unusual)

    def add(self, name: str) -> None:
        self._names[name] = None
        if _PLAIN_NAME.fullmatch(name) and name.lower() not in KEYWORDS:
            return
        self._unusual.add(name)
        vars(self).pop("unusual", None)
        words = _TOKEN.findall(name)
        if len(words) < 2 or not any(map(is_name, words)):
            return
        if self._is_logic(words):
            self.ambiguous.add(name)
        else:
            self._lengths.setdefault(words[0], set()).add(len(name))

    def _is_logic(self, words: list[str]) -> bool:
        def kind(word: str) -> str:
            if word in self._names or word.isdigit():
                return "x"
            if word in NEGATIONS or word.lower() == "not":
                return "!"
            if word in COMPARISONS:
                return "="
            return "&" if word.lower() in OPERATORS else word if word in "()" else "?"

        shape = "".join(map(kind, words))
        compares = re.fullmatch("x=x", shape) and not words[2].isdigit()
        return not compares and bool(re.fullmatch(r"[!(]*x\)*([&=][!(]*x\)*)*", shape))

    def split(self, text: str) -> list[str]:
        return [word for _, word in self.locate(text)] if self._lengths else _TOKEN.findall(text)

    def locate(self, text: str) -> Iterator[tuple[int, str]]:
        """Each word, and where it starts."""
        end = 0
        while match := _TOKEN.search(text, end):
            start, end = match.span()
            for length in sorted(self._lengths.get(match[0], ()), reverse=True):
                name = text[start : start + length]
                goes_on = _NAME_GOES_ON.match(text, start + length)
                if name in self._names and name not in self.ambiguous and not goes_on:
                    end = start + len(name)
                    break
            yield start, text[start:end]
