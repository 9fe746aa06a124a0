"""Tables of cell lines, patients or scenarios: a row for each, or a row for each mutation.

Mutations are a list (`RAS=1, PTEN=0`), a gene beside its level, or a matrix of samples by genes.
"""

import re
from collections.abc import Container, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import partial

from ...model.actions import Control, parse_control
from ...model.model import Model
from ...support.errors import AlgctlError, abridge, suggest, warn
from ..transfer import PathLike, as_path, read_file
from .cells import Row
from .entries import (
    LEVEL_HEADING,
    TARGET_HEADING,
    check_cells,
    effect_level,
    is_action,
    is_missing,
    list_lacking,
    near_twins,
    plain_name,
    read_levels,
    split_targets,
    starts_with_names,
    with_stated_effect,
    without_decimals,
)
from .headings import MOST_TITLES, HeadingRoles, plain_heading, roles
from .spreadsheet_damage import warn_of_dates
from .table import SheetParts, TableKind, find_table, read_sheets, without_row_numbers

# What a scenario may state besides its name and its mutations.
SETTINGS = ("model", "cfg", "avoid", "ensure", "make_steady", "fix", "start", "start_settled")
_SHARED_OPTIONS = ("duration", "guarantee", "drugs", "only", "exclude")
_SAMPLE = "(scenario|cell ?line|sample|patient|cell|line|clone|tumou?r|mutant|strain)s?"
_ROLES = HeadingRoles(
    ("name", "name|scenario"),
    ("name", f"{_SAMPLE}( ?name)?|model name"),
    ("name", f"({_SAMPLE}|model|dep ?map) ?id|(tumou?r )?sample barcode"),
    ("mutations", r"(mutation|alteration|genotype)s?( ?\d+)?"),
    *((key, key.replace("_", " ")) for key in SETTINGS),
    ("start_settled", "settled"),
    ("gene", TARGET_HEADING),
    ("level", LEVEL_HEADING),
    ("remark", "(note|comment|remark|description|source|reference)s?"),
)
_OTHER_TABLES = re.compile("(drug|compound)s?( name)?|(\\w+ )?rules?|factors|species id")
_UNMUTATED = re.compile(r"wt|wild.?type|no mutations?", re.IGNORECASE)
_LEVEL = re.compile(r"\d|true|false", re.IGNORECASE)
# The places of the columns that have each role. Those of "matrix" are each headed by a gene.
_ColumnsByRole = dict[str, list[int]]


@dataclass
class CellLine:
    """What a table says of one sample, before that is compared with a model."""

    name: str
    line: int
    # By the keys in SETTINGS.
    settings: dict[str, str] = field(default_factory=dict)
    # The cells that list mutations.
    listed: list[str] = field(default_factory=list)
    # Pairs of a gene and its level. A gene that the model lacks is no error.
    profile: list[tuple[str, str]] = field(default_factory=list)


def read_mutations(path: PathLike, model: Model) -> dict[str, Control]:
    """The mutations of each sample of a table, by its name."""
    try:
        lines = read_cell_lines(read_file(as_path(path)), model.names)
        if unused := [key for key in SETTINGS if any(key in line.settings for line in lines)]:
            warn(f"Reading only the mutations of each cell line, and not its {abridge(unused)}.")
        samples = {}
        for line, texts in zip(lines, list_mutations(lines, [model] * len(lines)), strict=True):
            try:
                samples[line.name] = parse_control(model, texts)
            except AlgctlError as error:
                raise AlgctlError(f"Line {line.line}, {line.name!r}: {error}") from None
        if not any(samples.values()):
            raise AlgctlError("No sample has a mutation of a node of the model.")
    except AlgctlError as error:
        raise AlgctlError(f"The cell lines in {path}: {error}") from None
    return samples


def scenario_key(heading: str) -> str:
    """The key of a scenario that this word stands for: "remark" for free text."""
    key = next(iter(roles([heading], _ROLES)), None)
    if key is None or key in ("gene", "level"):
        _refuse_shared_option(heading)
        raise _no_such_key(heading)
    return key


def _refuse_shared_option(heading: str) -> None:
    if (option := plain_heading(heading)) in _SHARED_OPTIONS:
        raise AlgctlError(f"{option} is the same in all scenarios: give it as --{option}.")


def _no_such_key(heading: str) -> AlgctlError:
    hint = suggest(heading, ["name", "mutations", *SETTINGS])
    return AlgctlError(f"A scenario has no {heading!r}.{hint}")


def read_cell_lines(data: bytes, nodes: Container[str]) -> list[CellLine]:
    """`nodes`, if the samples share a model, help to tell the headings that are genes."""
    sheets = read_sheets(data)
    # In a workbook's sheet of drugs or of rules, a row such as "MEK, RAS" would pass for headings.
    sheets = {name: rows for name, rows in sheets.items() if not _is_other_table(rows)} or sheets
    table = find_table(sheets, TableKind(partial(_is_header, nodes), _is_row))
    header, body = _header_and_body(table, nodes)
    columns = _choose_columns(header, body, nodes)
    _warn_of_matrix(header, body, columns.get("matrix", []), nodes)
    level_column = columns["level"][0] if "level" in columns else None
    levels = read_levels([row.cell(level_column) for row in body])
    lines: list[CellLine] = []
    by_name: dict[str, CellLine] = {}
    named_above, unnamed_lines = None, []
    is_listed = "matrix" not in columns  # then a sample may take a row for each mutation
    for row, level in zip(body, levels, strict=True):
        line = _read_row(row, header, columns, level, nodes)
        if not (line.name or line.settings or line.listed or line.profile):
            continue
        earlier = by_name.get(line.name)
        if not line.name and not line.settings and is_listed and named_above:
            earlier = named_above
            unnamed_lines.append(str(row.line))
        else:
            named_above = (earlier or line) if line.name else None
        if earlier and is_listed and line.settings.items() <= earlier.settings.items():
            earlier.listed += line.listed
            earlier.profile += line.profile
        elif earlier:
            raise AlgctlError(f"Line {row.line}: two samples are named {line.name!r}.")
        else:
            line.name = line.name or f"scenario {len(lines) + 1}"
            lines.append(line)
            by_name[line.name] = line
    if not lines:
        raise AlgctlError("There is no scenario or cell line in this file.")
    if unnamed_lines:
        warn(f"A line with no name continues the line above it: line {abridge(unnamed_lines)}.")
    for index, twin in near_twins([line.name for line in lines]):
        warn(f"Line {lines[index].line}: taking {lines[index].name!r} and {twin!r} as two samples.")
    return lines


def _is_other_table(rows: Sequence[Row]) -> bool:
    first_rows = (row.cells for row in rows[:MOST_TITLES] if len(row.filled) > 1)
    return any(_OTHER_TABLES.fullmatch(plain_heading(c)) for cells in first_rows for c in cells)


def _is_header(nodes: Container[str], cells: Sequence[str]) -> bool:
    found = roles(cells, _ROLES)
    found.pop("remark", None)
    if any(map(is_action, cells)) or not any(cells[1:]):
        return False
    if "mutations" in found or any(cell in nodes for cell in cells[1:]):
        return True
    return len(found) > 1


def _is_row(row: Row, headings: Sequence[str]) -> bool:
    cells = row.filled[1:]
    if any(is_action(cell) or effect_level(cell) for cell in cells):
        return True
    if cells and all(is_missing(cell) or _is_level(cell) for cell in cells):
        return True
    is_sentence = " " in row.filled[0] and not re.match(r"#\d", row.filled[0])
    return bool(cells) and not is_sentence and len(row.cells) <= len(headings)


def _is_level(cell: str) -> bool:
    return bool(_LEVEL.fullmatch(without_decimals(cell)) or effect_level(cell))


def _header_and_body(table: SheetParts, nodes: Container[str]) -> tuple[Row, list[Row]]:
    """With samples in the rows, and a heading above the column that it names."""
    header, body = table.header, table.body
    if header is None:
        if not body:
            raise AlgctlError("There is no scenario or cell line in this file.")
        start = next((index for index, row in enumerate(body) if len(row.cells) > 1), 0)
        header, *body = body[start:]
        if any(map(is_action, header.cells)):
            raise AlgctlError("The table needs headings, such as 'name' and 'mutations'.")
    elif early := next((row for row in table.titles if any(map(is_action, row.cells))), None):
        raise AlgctlError(f"Line {early.line} holds a mutation, but stands above the headings.")
    found = roles(header.cells, _ROLES)
    if "name" in found:
        if not starts_with_names(body, nodes):
            body = without_row_numbers(header.cells, body)
    elif not found.keys() & SETTINGS and _has_row_names(header, body):
        header = Row(header.line, ["", *header.cells])
    has_samples_across = table.header is None and not found.keys() & SETTINGS
    if has_samples_across and any(row.cells[0] in nodes for row in body):
        warn("The first column names nodes, so each further column is read as a sample.")
        _require_headings(header, body)
        return _transposed(header, body)
    _require_headings(header, body)
    return header, body


def _has_row_names(header: Row, body: Sequence[Row]) -> bool:
    """R's write.table gives the column of row names no heading, not even an empty one."""
    width = len(header.cells) + 1
    return bool(body) and all(len(r.cells) == width and not is_action(r.cells[0]) for r in body)


def _transposed(header: Row, body: Sequence[Row]) -> tuple[Row, list[Row]]:
    genes = Row(header.line, ["", *(row.cells[0] for row in body)])
    columns = range(1, len(header.cells))
    return genes, [Row(header.line, [row.cell(c) for row in (header, *body)]) for c in columns]


def _require_headings(header: Row, body: Sequence[Row]) -> None:
    for row in body:
        for column, cell in enumerate(row.cells):
            if column and cell and not header.cell(column):
                raise AlgctlError(
                    f"Line {row.line}: {cell!r} has no heading. A cell with commas needs quotes."
                )


def _choose_columns(header: Row, body: Sequence[Row], nodes: Container[str]) -> _ColumnsByRole:
    values = [
        [row.cell(column) for row in body if not is_missing(row.cell(column))]
        for column in range(len(header.cells))
    ]
    # A node may well be called Start.
    headings = [
        "" if heading in nodes and all(map(_is_level, cells)) else heading
        for heading, cells in zip(header.cells, values, strict=True)
    ]
    columns = roles(headings, _ROLES)
    _pair_genes_with_levels(columns, values)
    for role in (*SETTINGS, "gene", "level"):
        places = columns.get(role, [])
        if any(values[other] not in ([], values[places[0]]) for other in places):
            raise AlgctlError(f"Two columns are headed {role!r}.")
    # An index has no heading. It names the samples, unless it only counts them.
    if not header.cells[0] and not ("name" in columns and all(map(str.isdigit, values[0]))):
        columns.setdefault("name", []).append(0)
    # Of a patient and a sample, the sample is meant: it tells more rows apart.
    if "name" in columns:
        columns["name"].sort(key=lambda column: -len(set(values[column])))
    _add_other_columns(columns, header, values, nodes)
    return columns


def _pair_genes_with_levels(columns: _ColumnsByRole, values: Sequence[list[str]]) -> None:
    """Neither kind of column means anything without the other."""
    if "gene" not in columns:
        columns.pop("level", None)
    elif "level" not in columns:
        if "mutations" not in columns:
            columns["mutations"] = columns.pop("gene")
        elif any(map(is_action, values[columns["mutations"][0]])):
            del columns["gene"]
        else:  # as in "KRAS, gain"
            columns["level"] = columns.pop("mutations")


def _add_other_columns(
    columns: _ColumnsByRole, header: Row, values: Sequence[list[str]], nodes: Container[str]
) -> None:
    """A heading that is none of our words is a gene of a matrix, a slip, or of no concern."""
    taken = {column for places in columns.values() for column in places}
    unused = []
    for column, heading in enumerate(header.cells):
        if column in taken or not heading:
            continue
        _refuse_shared_option(heading)
        if heading in nodes or (column and all(map(_is_level, values[column]))):
            columns.setdefault("matrix", []).append(column)
        elif any(map(is_action, values[column])) or _is_misspelt_key(heading):
            raise _no_such_key(heading)
        elif column == 0 and "name" not in columns:
            columns["name"] = [0]
            warn(f"Taking the samples' names from the first column, {heading!r}.")
        else:
            unused.append(heading)
    if unused and columns.keys() <= {"name", "remark"}:
        raise _no_such_key(unused[0])
    if unused:
        warn(f"Ignoring the columns {abridge(map(repr, unused))}.")


def _is_misspelt_key(heading: str) -> bool:
    return bool(get_close_matches(heading.lower(), ["mutations", *SETTINGS], cutoff=0.8))


def _warn_of_matrix(
    header: Row, body: Sequence[Row], matrix: list[int], nodes: Container[str]
) -> None:
    warn_of_dates(f"Line {header.line}", (header.cells[column] for column in matrix))
    known = [column for column in matrix if header.cells[column] in nodes or not nodes]
    values = {without_decimals(row.cell(column)).lower() for row in body for column in known}
    if values in ({"0", "1"}, {"false", "true"}):
        warn(
            "The matrix has no NA, so each of its genes is held in every sample: 0 is a loss, and "
            "1 a gain. Where a gene is not mutated, write NA or leave the cell empty."
        )


def _read_row(
    row: Row, header: Row, columns: _ColumnsByRole, level: str, nodes: Container[str]
) -> CellLine:
    def cells(role: str) -> list[str]:
        return [row.cell(column) for column in columns.get(role, [])]

    place = f"Line {row.line}"
    line = CellLine(plain_name(next(iter(cells("name")), "")), row.line)
    texts = [cell for role in (*SETTINGS, "mutations", "gene") for cell in cells(role)]
    check_cells(place, [line.name, *texts, *cells("level")])
    for key in SETTINGS:
        for cell in cells(key):
            if cell in nodes or not is_missing(cell):
                line.settings[key] = cell
    line.listed = [cell for cell in cells("mutations") if not is_missing(cell)]
    for cell in cells("gene")[:1]:
        genes = list(split_targets(cell, nodes))
        if genes and not level:
            warn(f"{place}: ignoring {cell}, which has no level.")
        line.profile += [(gene, level) for gene in genes if level]
    for column in columns.get("matrix", []):
        if not is_missing(cell := row.cell(column)):
            line.profile.append((header.cells[column], without_decimals(cell)))
    return line


def list_mutations(lines: Sequence[CellLine], models: Sequence[Model]) -> list[list[str]]:
    """The text of each sample's mutations in its model, such as ["RAS=1", "PTEN=0"]."""
    lacking: dict[str, None] = {}
    mutations = []
    for line, model in zip(lines, models, strict=True):
        texts = [text for cell in line.listed for text in _listed_mutations(cell, model)]
        for gene, level in line.profile:
            if gene not in model.names:
                lacking[gene] = None
            elif not _UNMUTATED.fullmatch(level):
                texts.append(f"{gene}={_profile_level(line, gene, level)}")
        mutations.append(texts)
    if lacking:
        shown = list_lacking(lacking, (name for model in set(models) for name in model.names))
        warn(f"Ignoring the genes or columns that the model lacks: {shown}.")
    return mutations


def _listed_mutations(cell: str, model: Model) -> list[str]:
    if cell in model.metadata.perturbations or model.metadata.stored_state(cell) is not None:
        return [cell]
    if _UNMUTATED.fullmatch(cell):
        return []
    return [with_stated_effect(item, model.names) for item in split_targets(cell, model.names)]


def _profile_level(line: CellLine, gene: str, level: str) -> str:
    # In a matrix of copy numbers, -1 is a loss and 0 is no change.
    if not _is_level(level) or level[0] in "-−–":
        raise AlgctlError(
            f"Line {line.line}: {line.name!r} has {level!r} for {gene}. Write the level at which "
            "the node is held, such as 0 for a loss or 1 for a gain, or NA where it is not mutated."
        )
    return effect_level(level) or level
