"""Rules that people write one to a line or row: what bnet files and tables have in common."""

import re
from collections.abc import Sequence
from itertools import accumulate

from ...model.expression import parse_expression
from ...model.rule import Builder
from ...model.vocabulary import QUOTED, is_name, unquote
from ...support.errors import AlgctlError, warn
from ..tables.cells import Row
from ..tables.headings import MOST_TITLES, are_signs, not_rules, words, words_in
from ..tables.spreadsheet_damage import warn_of_dates
from .compiler import RuleText

_COMMENT = re.compile(r'"[^"\n]*"|(#|(?<!\S)//)')
_LOGIC = re.compile(r"[&|!=<←¬∧∨]|\b(AND|OR|NOT)\b")
_NOT_IN_A_NAME = re.compile(r"[&|!=¬∧∨\t\"]|(?<!\d);|;(?!\d)|->|^~|^NOT | (AND|OR) ")
_DELAY = re.compile(r"\btime(is|gt|lt)\s*\(|\b(all|any|maj|sum\w\w)\s*\[|\[\s*-\s*\d+\s*\]", re.I)
_NO_DELAY = re.compile(r"\[\s*-\s*1\s*\]")
# The marks of the next value, as in A*, A', A(t+1), A_next and f_A.
NEXT_MARK = re.compile(r" ?(\*|'|′|[(\[]t ?\+ ?1[)\]]|_next)$|^f_")
_EQUALS = re.compile(r"\s*((\*|'|\(t ?\+ ?1\))\s*=|=(?!=|\s*(\d|on|off|true|false)\b))", re.I)
_NOW = re.compile(r"[(\[]t[)\]]")


def without_comment(text: str) -> tuple[str, str | None]:
    if "#" not in text and "//" not in text:
        return text.strip(), None
    for match in _COMMENT.finditer(text):
        if match[1]:
            return text[: match.start()].strip(), text[match.end() :].strip()
    return text.strip(), None


def split_at_commas(text: str) -> list[str]:
    """Not at those in quotes or brackets: `maj(A, B, C)` and `PI(3,4)P2` stay whole."""
    ends, depth = [-1], 0
    # Rules can be megabytes long, and nothing after the last comma or quote matters.
    for match in re.finditer(r'"[^"]*"|[(),]', text[: max(map(text.rfind, ',"')) + 1]):
        if match[0] == "(":
            depth += 1
        elif match[0] == ")":
            depth -= 1
        elif match[0] == "," and depth <= 0:
            ends.append(match.start())
    return [text[a + 1 : b].strip() for a, b in zip(ends, [*ends[1:], len(text)], strict=True)]


def join_brackets(cells: list[str]) -> list[str]:
    """Undoes the splitting of a line at the commas inside brackets, if these all close."""
    depths = list(accumulate(cell.count("(") - cell.count(")") for cell in cells))
    if depths[-1] or not any(depths):
        return cells
    joined = cells[:1]
    for depth, cell in zip(depths, cells[1:], strict=False):
        if depth > 0:
            joined[-1] += f",{cell}"
        else:
            joined.append(cell)
    return joined


def take_titles(rows: Sequence[Row], header: int | None) -> tuple[list[str], list[Row]]:
    """The text above the rules, and the rows of the rules."""
    if header is None:
        count = next((i for i in range(len(rows)) if _may_be_rule(rows, i)), len(rows))
        body = list(rows[count:])
    else:
        count = header
        body = [row for row in rows[header + 1 :] if row.cells != rows[header].cells]
    if not body:
        raise AlgctlError("No rule such as 'A, B & !C' was found, and no other format fits.")
    titles = [", ".join(row.filled) for row in rows[:count]]
    for row, title in zip(rows, titles, strict=False):
        if header is None:
            warn(f"Line {row.line}, {title[:60]!r}, is not a rule: taking it as a title.")
        elif _is_whole_rule(row):
            raise AlgctlError(
                f"Line {row.line}: {title[:60]!r} is above the header but reads as a rule. "
                "Move it down, or put '#' before it."
            )
    return titles, body


def _may_be_rule(rows: Sequence[Row], index: int) -> bool:
    """Generous: a damaged rule must give an error, not pass for a title."""
    first, *rest = rows[index].filled
    if _LOGIC.search(" ".join(rows[index].cells)) or (rest and " " not in first):
        return True
    if not rest or index >= MOST_TITLES:
        return False
    later = rows[index + 1 :]
    is_read = any(first in cell for row in later for cell in row.cells)
    return is_read or not later or rest == [first] or words_in(rest) <= words(later)


def _is_whole_rule(row: Row) -> bool:
    builder, cells = Builder(), row.filled
    if len(cells) != 2 or not is_name(cells[0]):
        return False
    try:
        parse_expression(cells[1], builder, lambda name: [builder.named((name, 1))])
    except AlgctlError:
        return False
    return True


def refuse_edges(rows: Sequence[Row]) -> None:
    """Rows with no header, in which a column of signs follows a source or its target."""
    triples = [row.filled for row in rows if len(row.filled) > 2]
    if triples and len(triples) >= len(rows) - 1:
        for column in (1, 2):
            signs = [cells[column] for cells in triples]
            if are_signs(signs) or are_signs(signs[1:]) or (column == 1 and set(signs) == {"1"}):
                raise not_rules(rows[0].line)


def require_certain(place: str, node: str, cell: str) -> None:
    """What follows a rule under no heading can only be BoolNet's probability."""
    if re.fullmatch(r"(1([.,]0*)?)?", cell):
        return
    if re.fullmatch(r"[\d.,]+%?", cell):
        raise AlgctlError(f"{place}: the rule of {node} is probabilistic ({cell}).")
    raise AlgctlError(
        f"{place}: {cell[:60]!r} follows the rule of {node} in a column with no heading. Name "
        "the columns in a header, such as 'Node,Rule,Notes'."
    )


def has_logic(text: str) -> bool:
    return re.search(r"[&|!~¬∧∨]|\b(and|or|not)\b", text, re.IGNORECASE) is not None


def has_delay(text: str) -> bool:
    return ("[" in text or "time" in text.lower()) and _DELAY.search(text) is not None


def tidy(texts: Sequence[RuleText]) -> list[RuleText]:
    """The rules with their nodes' names and levels read, and without the marks of time."""
    marked = texts and all(NEXT_MARK.search(entry.node) for entry in texts)
    if marked and not any(texts[0].node in entry.text for entry in texts):
        bare = [
            e._replace(node=NEXT_MARK.sub("", e.node), text=_NOW.sub("", e.text)) for e in texts
        ]
        read = words_in(entry.text for entry in bare)
        if not is_name(texts[0].node):
            texts = bare
        elif any(entry.node in read for entry in bare):
            warn(f"Reading {texts[0].node} as the next level of {bare[0].node}, and so on.")
            texts = bare
    return [_tidy(entry) for entry in texts]


def _tidy(entry: RuleText) -> RuleText:
    node, text, place, level, _ = entry
    if re.fullmatch(QUOTED, node):
        node = unquote(node).strip()
    elif with_level := re.fullmatch(r"(.*\S):([1-9])", node):
        node, level = with_level[1], int(with_level[2])
    # In a rule, a date that is one word is a name with no rule, and is warned of as such.
    warn_of_dates(place, [node] if is_name(text) and not text.isdigit() else [node, text])
    is_quoted = node == unquote(entry.node) != entry.node
    if not is_quoted and (not re.search(r"\w", node) or _NOT_IN_A_NAME.search(node)):
        raise AlgctlError(f"{place}: {node[:60]!r} cannot name a node, unless it stands in quotes.")
    text = _NO_DELAY.sub("", text).strip().removesuffix(";")
    if has_delay(text):
        raise AlgctlError(f"{place}: the rule of {node} depends on time, or has a time delay.")
    # Papers repeat the node, as in "A* = B & C". But "A = 1" compares.
    if text.startswith(node) and (equals := _EQUALS.match(text, len(node))):
        text = _NOW.sub("", text[equals.end() :])
    return RuleText(node, text, place, level)
