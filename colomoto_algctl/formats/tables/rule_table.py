"""Tables of rules, from CSV, TSV and xlsx files. Columns are chosen by their headings."""

import re
from collections.abc import Sequence
from itertools import islice

from ...model.metadata import Annotation, Metadata
from ...model.model import Model
from ...model.vocabulary import unquote
from ..rules.bnet import assignment, lines_of, read_bnet
from ..rules.lines import (
    refuse_edges,
    split_at_commas,
    take_titles,
    without_comment,
)
from ..rules.rule_text import build_model
from .cells import Row, split_rows
from .columns import Columns, choose_columns
from .headings import MOST_TITLES, find_header, roles
from .rule_rows import read_rows
from .species import read_species, with_species
from .spreadsheet_damage import SPREADSHEET_ERROR
from .table import Sheets, TableKind, find_table, text_rows, without_row_numbers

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
        if is_quoted or is_wide or re.search(r"\t|(?<!\d);|;(?!\d)", cells[0]) or not cells[0]:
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


def read_tabular_files(rules: bytes, species: bytes, encoding: str | None) -> Model:
    """From two CSV files, which stand for the sheets of a workbook."""
    files = {"Transitions": rules, "Species": species}
    return read_rule_sheets({name: text_rows(data, encoding) for name, data in files.items()})


def read_rule_sheets(sheets: Sheets) -> Model:
    """From the first sheet that has a column of rules."""
    table = find_table(sheets, _RULE_TABLE)
    rows, notes = table.rows, table.comments
    if all(len(row.filled) == 1 for row in rows) and any(assignment(row.cells[-1]) for row in rows):
        lines = {row.line: row.cells[-1] for row in rows}
        return read_bnet("\n".join(lines.get(n, "") for n in range(1, rows[-1].line + 1)))
    if sum(len(row.filled) > 1 for row in rows) * 2 <= len(rows):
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
    targets = {unquote(row.cell(columns.target)) for row in body}
    species = read_species(sheets, targets) if len(sheets) > 1 else {}
    texts = read_rows(body, columns, headings, species)
    model = build_model(texts, Metadata(annotation=Annotation("\n".join(notes + titles))))
    return with_species(model, species) if species else model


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
    filled = row.filled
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
        rows.append(Row(row.line, ["", *cells] if lacks_target else cells))
    return list(filter(None, headings)) or headings, rows
