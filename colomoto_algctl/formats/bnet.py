"""bnet (`A, B & !C`), also as spreadsheets save it, and BooleanNet (`A *= B and not C`)."""

import re
from typing import NamedTuple

from ..model.encoding import booleanize
from ..model.expression import is_name, level_from_text, parse_expression
from ..model.metadata import Annotation, Metadata
from ..model.model import Model
from ..model.rule import Builder
from ..support.errors import AlgctlError, abridge, warn
from .logic_text import write_logic
from .names import with_portable_names
from .rule_text import RuleText, build_model

_TARGET_HEADS = r"(target|node|gene|variable|component|name|specie)s?([ _](node|name|gene)s?)?"
_RULE_HEADS = (
    r"((boolean|logical|update|regulatory)[ _])?"
    r"(factor|function|rule|expression|formula|equation|logic|regulator|regulation)s?"
)
_MOST_TITLES = 50
# Excel's hint of the separator, and the fence around text pasted from Markdown.
_NOT_CONTENT = re.compile(r'"?sep=."?|```\w*')
_UPDATE = re.compile(r"(?:\d+\s*:\s*)?([^\s*=,;]+)\s*\*\s*=(.*)")
_ASSIGNMENT = re.compile(r"([^\s=,;<]+)\s*(?:=|<-)(.*)")
_INITIAL_VALUE = re.compile(r"((?:[^\s=]+\s*=\s*)+)(?:true|false|random|0|1)", re.IGNORECASE)
_COMMENT = re.compile(r"#|(?<!\S)//")
_QUOTED_CELL = re.compile(r'\s*"((?:[^"]|"")*+)" *')


class _Row(NamedTuple):
    line: int
    text: str
    cells: list[str]


def read_bnet(text: str) -> Model:
    rows, notes = _rows(text)
    if any(_is_header(row.cells[1::-1]) for row in rows[:_MOST_TITLES]):
        rows = [row._replace(cells=row.cells[1::-1] + row.cells[2:]) for row in rows]
    header = _find_header(rows)
    if header is None:
        titles = next((i for i, row in enumerate(rows) if _looks_like_rule(row)), len(rows))
        columns, body = [], rows[titles:]
    else:
        titles, columns, body = header, rows[header].cells, rows[header + 1 :]
    if not body:
        raise AlgctlError("No rule such as 'A, B & !C' was found, and no other format fits.")
    for row in rows[:titles]:
        if header is not None and _is_whole_rule(row):
            raise AlgctlError(
                f"Line {row.line}: {row.text[:60]!r} is above the header but reads as a rule. "
                "Move it down, or put '#' before it."
            )
        if header is None:
            warn(f"Line {row.line}, {row.text[:60]!r}, is not a rule: taking it as a title.")
        notes.append(" ".join(row.cells))
    initialised: dict[str, int] = {}
    if any(_UPDATE.fullmatch(row.text) for row in body):
        body = _without_initial_values(body, initialised)
    texts = [_rule_text(row, columns) for row in body]
    regulated = {entry.node for entry in texts}
    if free := [name for name in initialised if name not in regulated]:
        warn(f"Initial values hold nothing: {abridge(free)} are free inputs. Hold them with fix.")
    texts += [RuleText(name, name, f"Line {initialised[name]}") for name in free]
    return build_model(texts, Metadata(annotation=Annotation("\n".join(notes))))


def _rows(text: str) -> tuple[list[_Row], list[str]]:
    """The lines that hold something, and the comments that have a line to themselves."""
    rows, comments = [], []
    for number, line in enumerate(text.split("\n"), start=1):
        content, *comment = _COMMENT.split(line, maxsplit=1)
        if comment and content.count('"') % 2:
            content += '"'
        cells = _cells(content.strip())
        if cells and not _NOT_CONTENT.fullmatch(content.strip(" ")):
            rows.append(_Row(number, cells[0] if len(cells) == 1 else content.strip(), cells))
        elif comment and comment[0].strip():
            comments.append(comment[0].strip())
    return rows, comments


def _cells(line: str) -> list[str]:
    """Split at the line's own separator, undoing a spreadsheet's quotes and empty margins."""
    bare = _QUOTED_CELL.sub("", line) if '"' in line else line
    first = re.search("[,;]", bare)
    separator = first[0] if first else "\t"
    if not first and (_UPDATE.fullmatch(line) or _ASSIGNMENT.fullmatch(line)):
        return [line]
    cells, start = [], 0
    while start <= len(line):
        quoted = _QUOTED_CELL.match(line, start)
        if quoted and line[quoted.end() : quoted.end() + 1] in (separator, ""):
            cell, end = quoted[1].replace('""', '"'), quoted.end()
        else:
            end = line.find(separator, start) % (len(line) + 1)
            cell = line[start:end]
        cells.append(cell.strip())
        start = end + 1
    filled = [index for index, cell in enumerate(cells) if cell]
    if len(filled) == 1 and "," in cells[filled[0]] and '"' not in cells[filled[0]]:
        return _cells(cells[filled[0]])  # a whole line pasted into one cell
    if len(filled) == 1 and len(cells) == 2 and separator == "," and is_name(cells[0]):
        return cells  # a target whose rule is missing
    return [cells[index] for index in filled]


def _find_header(rows: list[_Row]) -> int | None:
    for index, row in enumerate(rows[:_MOST_TITLES]):
        if _is_header(row.cells):
            return index
    if len(rows) < 2 or len(rows[0].cells) < 2 or not all(map(is_name, rows[0].cells)):
        return None
    # Two words that no other line uses may be a header in a spelling of its own.
    first, second = rows[0].cells[:2]
    words = {word for row in rows[1:] for word in re.findall(r"[\w.-]+", row.text)}
    if first == second or words & {first, second} or level_from_text(second) is not None:
        return None
    if first.lower() in ("source", "from", "regulator"):
        raise AlgctlError(f"Line {rows[0].line}: this is a list of edges, which gives no rules.")
    if re.fullmatch(_TARGET_HEADS, first, re.I) or re.fullmatch(_RULE_HEADS, second, re.I):
        warn(f"Taking line {rows[0].line}, {rows[0].text!r}, as a header, not as a rule.")
        return 0
    warn(f"Reading line {rows[0].line}, {rows[0].text!r}, as a rule. If it is a header, remove it.")
    return None


def _is_header(cells: list[str]) -> bool:
    return (
        len(cells) >= 2
        and re.fullmatch(_TARGET_HEADS, cells[0], re.IGNORECASE) is not None
        and re.fullmatch(_RULE_HEADS, cells[1], re.IGNORECASE) is not None
    )


def _looks_like_rule(row: _Row) -> bool:
    """Generous: a damaged rule must give an error, not pass for a title."""
    if len(row.cells) > 1 and len(row.cells[0].split()) == 1:
        return True
    return re.search(r"[&|!=<]|\b(AND|OR|NOT)\b", row.text) is not None


def _is_whole_rule(row: _Row) -> bool:
    builder = Builder()
    try:
        entry = _rule_text(row, [])
        parse_expression(entry.text, builder, lambda name: [builder.named((name, 1))])
    except AlgctlError:
        return False
    return True


def _without_initial_values(rows: list[_Row], initialised: dict[str, int]) -> list[_Row]:
    """Beside BooleanNet's `A *= ...`, the line `A = B = True` only sets where a run starts."""
    rules = []
    for row in rows:
        if _UPDATE.fullmatch(row.text):
            rules.append(row)
        elif initial := _INITIAL_VALUE.fullmatch(row.text):
            initialised |= dict.fromkeys(initial[1].replace("=", " ").split(), row.line)
        else:
            raise AlgctlError(
                f"Line {row.line}: {row.text[:60]!r} is neither a rule ('A *= B and not C') nor "
                "an initial value ('A = True')."
            )
    return rules


def _rule_text(row: _Row, columns: list[str]) -> RuleText:
    place, cells = f"Line {row.line}", row.cells
    if len(cells) == 1:
        match = _UPDATE.fullmatch(cells[0]) or _ASSIGNMENT.fullmatch(cells[0])
        if match is None:
            raise AlgctlError(f"{place}: expected 'target, rule' but found {row.text[:60]!r}.")
        cells = list(match.groups())
    node, text, *extra = cells
    if re.search(r"\b(maj|sumis|sumgt|sumlt|timeis|timegt|timelt|all|any)\s*[(\[]", text):
        raise AlgctlError(f"{place}: the rule of {node} uses one of BoolNet's special operators.")
    if not is_name(node):
        raise AlgctlError(
            f"{place}: {node[:60]!r} cannot name a node. Use letters, digits, '_', '.' and '-'."
        )
    for index, cell in enumerate(extra, start=2):
        is_remark = index < len(columns) and not columns[index].lower().startswith("prob")
        if is_remark or re.fullmatch(r"1([.,]0*)?", cell):
            continue
        if re.fullmatch(r"[\d.,]+", cell):
            raise AlgctlError(f"{place}: the rule of {node} is probabilistic ({cell}).")
        raise AlgctlError(f"{place}: {cell[:60]!r} follows the rule of {node} in another column.")
    return RuleText(node, text.strip().removesuffix(";"), place)


def as_boolean(model: Model, destination: str) -> Model:
    """The model for a destination that has no levels, with a warning if it had any."""
    if not model.is_boolean:
        many = [node for node, highest in model.max_levels.items() if highest > 1]
        warn(f"{destination} is Boolean: writing {abridge(many)} as threshold bits (X_b1, X_b2).")
    return booleanize(model)


def comment_lines(model: Model) -> list[str]:
    """The model's notes and its applied control, as lines that start with '#'."""
    text = f"{model.metadata.annotation.notes}\n{model.metadata.applied_text}"
    return [f"# {line}" for line in text.splitlines() if line.strip()]


def write_bnet(model: Model) -> bytes:
    model = with_portable_names(as_boolean(model, "bnet"), "bnet")
    rules = [f"{node}, {write_logic(node, rule.formula)}" for node, rule in model.rules.items()]
    # Below the header, because some readers look for it on the first line.
    lines = ["targets, factors", *comment_lines(model), *rules, ""]
    return "\n".join(lines).encode("ascii", errors="backslashreplace")
