"""Rows of text cells, and how CSV with any usual separator is split into them."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

_SEPARATORS = "\t;,"
_SEPARATOR_HINT = re.compile(r'\A\s*"?sep=([^\w\s"]|\t)"?[,;\t ]*$', re.MULTILINE)
_SAMPLED_ROWS = 200


class Row(NamedTuple):
    """One line of a table. Its cells have no padding, and empty ones at the end are left out."""

    line: int
    cells: list[str]

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]


class Banner(Row):
    """A row that is one cell merged across several columns, as a title or a section's name is."""


def split_rows(text: str) -> list[Row]:
    """The rows of decoded text, split at the separator that divides most of them."""
    if hint := _SEPARATOR_HINT.match(text):
        return list(_rows("\n" * hint[0].count("\n") + text[hint.end() :], hint[1]))
    # Comments have separators of their own, but a name such as "#1" starts no comment.
    lines = (match[0] for match in re.finditer(r"^(?!#(?!\d)).*\S.*", text, re.MULTILINE))
    sample = "\n".join(islice(lines, _SAMPLED_ROWS))

    def merit(separator: str) -> tuple[int, int]:
        """In a tie the separator that comes first wins: a later one is part of a cell."""
        filled = [row.filled for row in _rows(sample, separator)]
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
    return filled_rows(zip(starts, rows, strict=False))


def filled_rows(rows: Iterable[tuple[int, list[str]]]) -> Iterator[Row]:
    """The rows that hold something, from the number and the cells of each line."""
    for line, raw in rows:
        cells = [cell.strip() for cell in raw]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield Row(line, cells)
