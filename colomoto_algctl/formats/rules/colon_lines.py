"""Files whose lines have a colon: `A: B & !C`, and Gitsbe's `equation: A *= B and not C`.

Each is rewritten, line for line, as the text that `read_bnet` reads.
"""

import re

from ...support.errors import warn
from ..tables.headings import words_in
from .bnet import lines_of
from .lines import has_logic, split_at_commas

_GITSBE_EQUATION = re.compile(r"^[ \t]*equation:(?=.*\*=)", re.MULTILINE)
_GITSBE_FACT = re.compile(r"^[ \t]*(?=(modelname|fitness):)", re.MULTILINE)
_GITSBE_DERIVED = re.compile(r"^[ \t]*(stablestate|trapspace|mapping):.*", re.MULTILINE)
# A space after the colon tells it from the one in Ras:GTP or A:2.
_SPACED = re.compile(r"([^,\t=<←]+?)\s*:\s+(.+)")
_TIGHT = re.compile(r"([^,;\t=<←:]+?)\s*:([^;\t=<←]+)")


def without_colons(text: str) -> str:
    """Text in any other notation stays as it is."""
    if ":" not in text:
        return text
    if _GITSBE_EQUATION.search(text):
        return _GITSBE_EQUATION.sub("", _GITSBE_FACT.sub("# ", _GITSBE_DERIVED.sub("", text)))
    contents = {number: content for number, content, _ in lines_of(text) if content}
    rules = {number: rule for number, line in contents.items() if (rule := _split(line))}
    if 2 * len(rules) <= len(contents):
        return text
    _warn_of_title(rules)
    lines = text.split("\n")
    for number, node_and_rule in rules.items():
        lines[number - 1] = " = ".join(node_and_rule)
    return "\n".join(lines)


def _split(line: str) -> tuple[str, str] | None:
    match = _SPACED.fullmatch(line) or _TIGHT.fullmatch(line)
    # BooleanNet puts a rank before its rules, as in "1: A* = B".
    if match is None or match[1].isdigit() or len(split_at_commas(match[2])) > 1:
        return None
    node, rule = match.groups()
    if (quoted := re.fullmatch(r"""(["'])([^"']*)\1""", rule)) and has_logic(rule):  # as in YAML
        rule = quoted[2]
    return node, rule


def _warn_of_title(rules: dict[int, tuple[str, str]]) -> None:
    """`Model: growth` has the form of a rule too."""
    (number, (node, rule)), *others = rules.items()
    elsewhere = words_in(text for _, pair in others for text in pair)
    if others and not has_logic(rule) and not words_in([node, rule]) & elsewhere:
        warn(f"Reading line {number} as the rule of {node}. If it is a title, put '#' before it.")
