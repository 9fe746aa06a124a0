"""A workbook's list of species, as TabularQual has it beside the rules: their names and levels."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ...model.model import Model
from ...model.vocabulary import unquote
from ...support.errors import AlgctlError, abridge, warn
from .cells import Row
from .columns import read_level
from .headings import HeadingRoles, plain_heading, roles
from .spreadsheet_damage import refuse_errors, warn_of_dates
from .table import Sheets, TableKind, find_table, has_table

_NODE = "(specie|node|gene|component|variable)s?"
_ROLES = HeadingRoles(
    ("id", f"{_NODE} ?id"),
    ("id", f"{_NODE}|id"),
    ("name", f"({_NODE} ?)?(name|label)"),
    ("maximum", "max(imum|imal)?( ?(level|value))?"),
    ("initial", "initial ?(level|value|state)"),
    ("constant", "constant"),
    ("type", "type"),
)


class Species(NamedTuple):
    """One row of the list. A level is None where the row gives none."""

    label: str
    max_level: int | None
    initial_level: int | None
    is_constant: bool
    is_regulated: bool


def species_file(rules: Path) -> Path | None:
    """As CSV, TabularQual has NAME_Species.csv beside NAME_Transitions.csv."""
    if not rules.stem.endswith("Transitions") or rules.suffix.lower() != ".csv":
        return None
    beside = rules.with_stem(rules.stem.removesuffix("Transitions") + "Species")
    return beside if beside.is_file() else None


def read_species(sheets: Sheets, targets: Collection[str]) -> dict[str, Species]:
    """By the name that the rules use, which is its id unless more `targets` are labels."""
    lists = {name: rows for name, rows in sheets.items() if has_table(rows, _SPECIES_TABLE)}
    if not lists:
        return {}
    table = find_table(lists, _SPECIES_TABLE)
    assert table.header is not None
    columns = {role: places[0] for role, places in roles(table.header.cells, _ROLES).items()}
    by_id = {}
    for row in table.body:
        cells = {role: row.cell(column) for role, column in columns.items()}
        place = f"Line {row.line} of the list of species"
        node = unquote(cells.get("id") or cells.get("name", ""))
        if node in by_id:
            raise AlgctlError(f"{place}: {node} is listed twice.")
        if node:
            by_id[node] = _read_row(place, node, cells)
    by_label = _by_label(by_id)
    uses_labels = len(by_label.keys() & targets) > len(by_id.keys() & targets)
    return by_label if uses_labels else by_id


def _is_header(cells: Sequence[str]) -> bool:
    found = roles(cells, _ROLES)
    if not found.keys() & {"id", "name"} or len(found) < 2 or "rule" in roles(cells):
        return False
    return "maximum" in found or "species id" in map(plain_heading, cells)


def _is_row(row: Row, headings: Sequence[str]) -> bool:
    return False  # an id cannot start with "#"


_SPECIES_TABLE = TableKind(_is_header, _is_row)


def _read_row(place: str, node: str, cells: dict[str, str]) -> Species:
    label = unquote(cells.get("name", ""))
    refuse_errors(place, [node, label])
    warn_of_dates(place, [node, label])
    return Species(
        label,
        read_level(place, cells.get("maximum", "")),
        read_level(place, cells.get("initial", "")),
        is_constant=bool(re.fullmatch("true|yes|1", cells.get("constant", "").lower())),
        is_regulated=cells.get("type", "").lower() in ("internal", "output"),
    )


def _by_label(by_id: dict[str, Species]) -> dict[str, Species]:
    """As in TabularQual, the second species to have a label gets "_1" after it, and so on."""
    uses: Counter[str] = Counter()
    by_label = {}
    for node, species in by_id.items():
        label = species.label or node
        by_label[f"{label}_{uses[label]}" if uses[label] else label] = species
        uses[label] += 1
    return by_label


def with_species(model: Model, listed: dict[str, Species]) -> Model:
    """The model in the order of the list, with its labels and initial levels."""
    if unlisted := [node for node in model.nodes if node not in listed]:
        warn(f"The rules name these, but the list of species does not: {abridge(unlisted)}.")
    inputs = set(model.inputs)
    constant = [node for node, species in listed.items() if species.is_constant]
    if updated := [n for n in constant if n not in inputs and model.rules[n].regulators]:
        raise AlgctlError(f"{updated[0]} is listed as constant, yet a rule updates it.")
    initial = {n: s.initial_level for n, s in listed.items() if s.initial_level is not None}
    for node, level in initial.items():
        if level > model.max_levels[node]:
            raise AlgctlError(f"The initial level of {node} is above its maximum.")
    if unheld := [f"{n}={initial[n]}" for n in constant if n in inputs and n in initial]:
        warn(
            "Constant species are free inputs, whatever their initial level. To hold them there, "
            f"use fix (--fix) with {abridge(unheld)}."
        )
    labels = {node: species.label for node, species in listed.items() if species.label}
    return Model(
        {node: model.rules[node] for node in (*listed, *unlisted)},
        replace(model.metadata, labels=labels, initial_levels=initial),
    )
