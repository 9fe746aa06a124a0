"""Tables of rules, from CSV, TSV and xlsx files. Columns are chosen by their headings."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import islice

from ...model.metadata import Annotation, Metadata
from ...model.model import Model
from ...model.structure import HIGHEST_LEVEL
from ...model.vocabulary import COMPARISONS, Vocabulary, is_name, unquote
from ...support.errors import AlgctlError, abridge, warn
from ..rules.bnet import assignment, lines_of, read_bnet
from ..rules.compiler import RuleText
from ..rules.lines import (
    join_brackets,
    refuse_edges,
    require_certain,
    split_at_commas,
    take_titles,
    tidy,
    without_comment,
)
from ..rules.rule_text import build_model, input_texts
from ..rules.undefined_names import INPUT_WORDS
from .cells import Row, split_rows
from .columns import KEYWORDS, Columns, choose_columns
from .headings import MOST_TITLES, find_header, roles, words
from .spreadsheet_damage import SPREADSHEET_ERROR, refuse_errors
from .table import Sheets, TableKind, find_table, without_row_numbers

_PLAIN_RULE = re.compile(r'\w+,[^,"]*')
_BNET_HEADER = re.compile(r"targets,(factors|functions)(,probabilities)?", re.IGNORECASE)
_QUOTED_OR_REMARK = re.compile(r'(?<![^,;\s])(?:"(?:[^"]|"")*+"|((?:#|//).*))')
_MARKDOWN_ROW = re.compile(r"^\|(.*)\| *$", re.MULTILINE)


def is_table(text: str, extension: str) -> bool:
    """Whether the text has what no bnet has: other separators, quoted cells, or other headings."""
    is_bnet = False
    for index, (_, line, comment) in enumerate(lines_of(text)):
        if not line and comment and comment[0] == "," and index < MOST_TITLES:
            line = comment  # "#" heads a column of numbers
        if line.startswith(("sep=", "|")):
            return True
        if not line or (is_bnet and _PLAIN_RULE.fullmatch(line)) or assignment(line):
            continue
        cells = split_at_commas(line)
        is_quoted = any(len(cell) > 1 and cell[0] == cell[-1] == '"' for cell in cells)
        is_wide = not all(cell[:1].isdigit() for cell in cells[2:])
        if is_quoted or is_wide or re.search("[;\t]", cells[0]) or not cells[0]:
            return True
        is_bnet |= extension != "csv" and bool(_BNET_HEADER.fullmatch(",".join(cells)))
        if index < MOST_TITLES and len(cells) > 1 and not is_bnet:
            found = roles(cells)
            if len(found) > 1 or (found and not index):
                return True
    return False


def read_table(text: str) -> Model:
    text = _without_remarks(_MARKDOWN_ROW.sub(_with_tabs, text))
    # A spreadsheet that expects semicolons pads the lines of other tables with them.
    text = re.sub(r"(?<![;=]);++$", "", text, flags=re.MULTILINE)
    return read_rule_sheets({"": split_rows(text)})


def _without_remarks(text: str) -> str:
    """Drops the comments that follow the last column. In an earlier one, "ref # 3" is text."""
    separator, width = ",", 0
    for _, line, _ in islice(lines_of(text), MOST_TITLES):
        if roles(re.split("[,;\t]", line)).keys() & {"rule", "regulators"}:
            separator = max(",;\t", key=line.count)
            width = line.count(separator)
            break

    def drop(match: re.Match[str]) -> str:
        if match[1] is None or SPREADSHEET_ERROR.match(match[1]):
            return match[0]
        before = text[text.rfind("\n", 0, match.start()) + 1 : match.start()]
        is_last = re.sub('"[^"]*"', "", before).count(separator) >= width
        return "" if before.strip(",; \t") and is_last else match[0]

    return _QUOTED_OR_REMARK.sub(drop, text)


def _with_tabs(markdown: re.Match[str]) -> str:
    if not markdown[1].strip("|-: "):
        return ""
    return re.sub(r"(?<!\\)\|", "\t", markdown[1]).replace("\\|", "|")


def read_rule_sheets(sheets: Sheets) -> Model:
    """From the first sheet that has a column of rules."""
    table = find_table(sheets, _RULE_TABLE)
    rows, notes = table.rows, table.comments
    if all(len(cells) == 1 for cells in _filled(rows)) and any(
        assignment(row.cells[-1]) for row in rows
    ):
        lines = {row.line: row.cells[-1] for row in rows}
        return read_bnet("\n".join(lines.get(n, "") for n in range(1, rows[-1].line + 1)))
    if sum(len(cells) > 1 for cells in _filled(rows)) * 2 <= len(rows):
        rows = [_unpacked(row) for row in rows]
    else:
        rows[:1] = map(_unpacked, rows[:1])
    header = find_header(rows) if rows else None
    titles, body = take_titles(rows, header)
    headings = ["", ""] if header is None else rows[header].cells
    if sum(map(bool, headings)) in (0, 2) and (header is None or headings[0] or headings[-2]):
        # With two columns, an empty cell between them is only spacing.
        headings, body = _two_columns(headings, body)
    if header is None:
        refuse_edges(body)
        columns = Columns(0, 1)
    else:
        body = without_row_numbers(headings, body)
        columns = choose_columns(Row(rows[header].line, headings), body)
    texts = _rule_texts(body, columns, headings)
    return build_model(texts, Metadata(annotation=Annotation("\n".join(notes + titles))))


def _filled(rows: Sequence[Row]) -> list[list[str]]:
    return [list(filter(None, row.cells)) for row in rows]


def _is_header(cells: Sequence[str]) -> bool:
    return len(cells) > 1 and {"target", "rule"} <= roles(cells).keys()


def _is_row(row: Row, headings: Sequence[str]) -> bool:
    """A node's name needs quotes to hold "#", so the mark must be in a column of no meaning."""
    found = roles(headings)
    if not _is_header(headings) or not row.cells[0]:
        return False
    target, rule = found["target"][-1], found["rule"][0]
    return bool(min(target, rule) > 0 and row.cell(target) and row.cell(rule))


_RULE_TABLE = TableKind(_is_header, _is_row)


def _unpacked(row: Row) -> Row:
    """A whole line may have been pasted into one cell, or typed with a separator of its own."""
    filled = list(filter(None, row.cells))
    if len(filled) > 1:
        return row
    line = without_comment(filled[0])[0]
    cells = assignment(line) or next((r.cells for r in split_rows(line)), filled)
    return Row(row.line, cells) if len(cells) > 1 else row


def _two_columns(headings: list[str], body: list[Row]) -> tuple[list[str], list[Row]]:
    start = next((column for column, heading in enumerate(headings) if heading), 0)
    rows = []
    for row in map(_unpacked, body):
        # To the left of the headings stands an index, unless the row is shorter than they are.
        skipped = start if len(row.cells) > start and row.cell(start) else 0
        cells = list(filter(None, row.cells[skipped:]))
        lacks_target = len(cells) == 1 and len(row.cells) == len(headings) and any(headings)
        rows.append(Row(row.line, [""] * lacks_target + cells))
    return list(filter(None, headings)) or headings, rows


def _rule_texts(body: Sequence[Row], columns: Columns, headings: list[str]) -> list[RuleText]:
    entries, highest, node = [], {}, ""
    for row in body:
        place, row = f"Line {row.line}", _within_headings(row, columns, headings)
        level = _level(place, row.cell(columns.level))
        target, text = row.cell(columns.target), row.cell(columns.rule)
        refuse_errors(place, (target, text))
        if not target and not text:
            continue
        # Below a node's first level, its name may be left out, as in merged cells.
        if not target and (level is None or not node):
            raise AlgctlError(f"{place}: the rule {text[:60]!r} has no node.")
        node = target or node
        if not text and not any(headings):
            raise AlgctlError(f"{place}: expected 'target, rule' but found {node[:60]!r}.")
        require_certain(place, node, row.cell(columns.probability))
        for index, cell in enumerate(row.cells):
            if index > max(columns.target, columns.rule) and not Row(0, headings).cell(index):
                require_certain(place, node, cell)
        if level == 0 and text.lower() in ("otherwise", "else", "default"):
            continue
        entry = RuleText(node, text.replace("\t", " "), place, 1 if level is None else level)
        entries.append((row, entry))
        if (top := _level(place, row.cell(columns.maximum))) is not None:
            highest[node] = top
    rows, texts = [row for row, _ in entries], tidy([entry for _, entry in entries])
    if not any(entry.text for entry in texts):
        raise AlgctlError(f"The column {Row(0, headings).cell(columns.rule)!r} holds no rule.")
    if columns.level is not None:
        highest = _tested_levels(texts) | highest
    if any(headings):
        texts = _with_inputs(rows, texts, columns, highest)
    return _with_maxima(texts, highest)


def _tested_levels(texts: list[RuleText]) -> dict[str, int]:
    """For each input, the highest level above 1 that a rule needs to tell apart."""
    names = Vocabulary(entry.node for entry in texts)
    ruled = {e.node for e in texts if e.level > 1 or (e.text and not INPUT_WORDS.fullmatch(e.text))}
    tested: dict[str, int] = {}
    for entry in texts:
        found = list(map(unquote, names.split(entry.text)))
        for name, comparison, number in zip(found, found[1:], found[2:], strict=False):
            if name not in ruled and comparison in COMPARISONS and re.fullmatch("[0-9]", number):
                level = int(number) + (comparison in (">", "<=", "≤"))
                if tested.get(name, 1) < level <= HIGHEST_LEVEL:
                    tested[name] = level
    return tested


def _within_headings(row: Row, columns: Columns, headings: list[str]) -> Row:
    """Without a comment after the rule, and with no cell split at a comma inside brackets."""
    cells = join_brackets(row.cells) if len(row.cells) > 2 else row.cells
    if len(cells) < len(row.cells) <= len(headings) and not any(
        cell.count("(") != cell.count(")") for cell in map(row.cell, columns[:2])
    ):
        cells = row.cells
    row = Row(row.line, list(cells))
    rule, comment = without_comment(row.cell(columns.rule))
    if comment is not None and not SPREADSHEET_ERROR.fullmatch(row.cell(columns.rule)):
        if "#" in row.cell(columns.target) or re.search(r"\w#\w", row.cell(columns.rule)):
            raise AlgctlError(f"Line {row.line}: '#' starts a comment. In a name it needs quotes.")
        row.cells[columns.rule] = rule
        del row.cells[len(headings) :]
    return row


def _level(place: str, cell: str) -> int | None:
    if not cell or cell.lower() in ("na", "nan", "-"):
        return None
    if not (match := re.fullmatch(r"([0-9])([.,]0*)?", cell)):
        raise AlgctlError(f"{place}: the level {cell[:20]!r} is not one of 0 to {HIGHEST_LEVEL}.")
    return int(match[1])


def _with_inputs(
    rows: list[Row], texts: list[RuleText], columns: Columns, highest: Mapping[str, int]
) -> list[RuleText]:
    """A node is an input if its rule is empty, or is a word such as `Input` that names no node."""
    counts = Counter(entry.node for entry in texts)
    marks = {e.text for e in texts if INPUT_WORDS.fullmatch(e.text) and e.text not in counts}
    if marks:
        marks -= words([Row(0, [entry.text for entry in texts if entry.text not in marks])])
    names, result = Vocabulary(counts), []
    read = {unquote(word) for entry in texts for word in names.split(entry.text)}
    for row, entry in zip(rows, texts, strict=True):
        if entry.text and entry.text not in marks:
            result.append(entry)
            continue
        if counts[entry.node] > 1:
            raise AlgctlError(
                f"{entry.place}: {entry.node} has no rule here, but has a second row."
            )
        if not entry.text and entry.node not in read:
            is_remark = not is_name(entry.node) and sum(map(bool, row.cells)) == 1
            outcome = "taking it as a remark" if is_remark else "it is an idle input"
            warn(
                f"{entry.place}: {entry.node[:60]!r} has no rule, and no rule reads it: {outcome}."
            )
            if is_remark:
                continue
        top = max(highest.get(entry.node, 1), entry.level)
        result += input_texts(entry.node, entry.place, top)
        hints = [cell for cell in row.cells if cell != entry.node and _is_logic(cell, names)]
        if row.cell(columns.regulators) not in ("", entry.node, *marks, "-") or hints:
            warn(f"{entry.place}: {entry.node} has regulators but no rule, so it is an input.")
    for mark in sorted(filter(is_name, marks)):
        nodes = [entry.node for entry in texts if entry.text == mark]
        warn(f"Taking the rule {mark!r} to mark an input, and not as a name: {abridge(nodes)}.")
    return result


def _is_logic(cell: str, names: Vocabulary) -> bool:
    found = [word for word in islice(names.split(cell), 50) if word.lower() not in KEYWORDS]
    return any(w in names for w in found) and all(w in names or not is_name(w) for w in found)


def _with_maxima(texts: list[RuleText], highest: Mapping[str, int]) -> list[RuleText]:
    """A level that a node has but never tends to gets a rule that never holds."""
    last = {entry.node: entry for entry in sorted(texts, key=lambda entry: entry.level)}
    for node, top in highest.items():
        entry = last.get(node)
        if entry is None:
            texts += input_texts(node, f"The input {node}", top)
        elif entry.level > top:
            raise AlgctlError(f"{entry.place}: {node} is given a level above its maximum of {top}.")
        elif entry.level < top:
            warn(f"{node} has the maximum {top}, but no rule takes it above {entry.level}.")
            texts.append(entry._replace(text="0", level=top))
    return texts
