"""Bytes to rows of text cells: CSV with any usual separator, and Excel workbooks."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from itertools import islice, zip_longest
from typing import Any, NamedTuple

from ...support.errors import AlgctlError, warn
from .. import limits
from ..text import decode
from ..xml import count_elements

_SEPARATORS = "\t;,"
_SEPARATOR_HINT = re.compile(r'\A\s*"?sep=([^\w\s"]|\t)"?[,;\t ]*$', re.MULTILINE)
_SAMPLED_ROWS = 200
_MOST_COLUMNS = 1000


class Row(NamedTuple):
    """Cells without their padding, in their columns. Empty ones at the end are left out."""

    line: int
    cells: list[str]

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""


def read_rows(data: bytes, encoding: str | None = None) -> list[Row]:
    """The rows that hold something, of a CSV or TSV file or of a workbook's first sheet."""
    if is_workbook(data):
        sheets = read_sheets(data)
        if len(sheets) > 1:
            warn(f"The workbook has {len(sheets)} sheets: reading {next(iter(sheets))!r}.")
        return next(iter(sheets.values()), [])
    text = decode(data, encoding)
    if text.guessed_line:
        warn(f"Line {text.guessed_line} is not UTF-8: reading the file as Windows-1252.")
    return split_rows(text.content)


def split_rows(text: str) -> list[Row]:
    """The rows of decoded text, split at the separator that divides most of them."""
    if hint := _SEPARATOR_HINT.match(text):
        return list(_rows("\n" * hint[0].count("\n") + text[hint.end() :], hint[1]))
    lines = (match[0] for match in re.finditer(r"^(?!#).*\S.*", text, re.MULTILINE))
    sample = "\n".join(islice(lines, _SAMPLED_ROWS))

    def merit(separator: str) -> tuple[int, int]:
        """In a tie the separator that comes first wins: a later one is part of a cell."""
        filled = [list(filter(None, row.cells)) for row in _rows(sample, separator)]
        split = sum(len(cells) > 1 and cells[0][-1] not in _SEPARATORS for cells in filled)
        return split, -sum(len(cells[0]) for cells in filled)

    return list(_rows(text, max(_SEPARATORS, key=merit)))


def _rows(text: str, separator: str) -> Iterator[Row]:
    # `csv` drops the quotes of a cell that only starts with one, as in: "DNA damage" & p53
    def requote(match: re.Match[str]) -> str:
        return match[1] or '"{}"'.format(match[2].replace('"', '""'))

    mark, space = re.escape(separator), " " if separator == "\t" else "[ \t]"
    whole = rf'("(?:[^"]|"")*+"){space}*+(?![^{mark}\n])'
    quoted = rf'(?<![^{mark}\n]){space}*+(?:{whole}|("[^{mark}\n]*))'
    reader = csv.reader(io.StringIO(re.sub(quoted, requote, text)), delimiter=separator)
    # The limit on a cell's length belongs to the whole process, so it is put back.
    usual = csv.field_size_limit(max(csv.field_size_limit(), len(text)))
    try:
        starts, rows = [1], []
        for cells in reader:
            rows.append(cells)
            starts.append(reader.line_num + 1)
    finally:
        csv.field_size_limit(usual)
    return _filled(zip(starts, rows, strict=False))


def _filled(rows: Iterable[tuple[int, list[str]]]) -> Iterator[Row]:
    for line, raw in rows:
        cells = [cell.strip() for cell in raw]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield Row(line, cells)


def is_workbook(data: bytes) -> bool:
    if not data.startswith(b"PK"):
        return False
    try:
        return "xl/workbook.xml" in zipfile.ZipFile(io.BytesIO(data)).namelist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return False


def read_sheets(data: bytes) -> dict[str, list[Row]]:
    """The visible sheets that hold something, by name."""
    import openpyxl

    try:
        _require_safe_parts(zipfile.ZipFile(io.BytesIO(data)))
        with warnings.catch_warnings(action="ignore"):  # of styles and other looks
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=computed)
                for computed in (True, False)
            )
            sheets = {
                sheet.title: list(_filled(_sheet_rows(sheet, formulas[sheet.title])))
                for sheet in values.worksheets
                if sheet.sheet_state == "visible"
            }
    except AlgctlError:
        raise
    except Exception as error:  # openpyxl has no error class of its own
        raise AlgctlError(f"The workbook is damaged ({error}).") from None
    return {name: rows for name, rows in sheets.items() if rows}


def _require_safe_parts(archive: zipfile.ZipFile) -> None:
    if sum(entry.file_size for entry in archive.infolist()) > limits.MAX_UNPACKED_BYTES:
        raise AlgctlError(
            f"The workbook unpacks to over the limit of {limits.MAX_UNPACKED_BYTES // 10**6} MB."
        )
    for name in archive.namelist():
        if name.endswith((".xml", ".rels")):
            text = decode(archive.read(name)).content
            if "<!ENTITY" in text:
                count_elements(text)


def _sheet_rows(values: Any, formulas: Any) -> Iterator[tuple[int, list[str]]]:
    """A formula that no program has computed stands as its text, lest it pass for an empty cell."""
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # some programs state a wrong extent
    pairs = zip(values.values, formulas.values, strict=True)
    filled = 0
    for line, (computed, written) in enumerate(pairs, start=1):
        cells = islice(zip_longest(computed, written), _MOST_COLUMNS)
        texts = [_as_text(formula if value is None else value) for value, formula in cells]
        filled += any(texts)
        limits.check_line_count(filled)
        yield line, texts


def _as_text(value: Any) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value)
