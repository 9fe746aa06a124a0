"""Tables of drugs: a name and its actions, in one row or several."""

import re
import unicodedata

from ...support.errors import AlgctlError
from .cells import Row
from .table import read_sheets

_HEADINGS = {
    "name": ("drug", "drugs", "drugname", "compound", "treatment", "inhibitor", "name"),
    "actions": ("actions", "action", "targets", "target", "nodes", "node", "genes", "gene"),
    "level": ("level", "value", "effect", "action", "mode", "type"),
}
_LEVELS = {
    r"inhibit.*|antagonist|block.*|ko|knock.?(out|down)": "0",
    r"activat.*|agonist|over.?express.*": "ON",
}
_ACTION = re.compile(r"\S.*(=\s*(\d|on|off)|%\d|->\s*\S+)", re.IGNORECASE)


def read_panel(data: bytes) -> dict[str, list[str]]:
    """The text of each drug's actions, by name. Columns are chosen by their headings."""
    rows = [row for row in next(iter(read_sheets(data).values()), []) if not row.cell(0).startswith("#")]
    if not rows:
        raise AlgctlError("The table is empty.")
    place = next((place for place, row in enumerate(rows) if _columns(row)), None)
    if place is None and not all(map(_has_action, rows)):
        raise AlgctlError(
            "The table needs the headings 'drug' and 'actions', or 'drug', 'target' and 'level'."
        )
    if early := next(filter(_has_action, rows[: place or 0]), None):
        raise AlgctlError(f"Line {early.line} holds an action, but stands above the headings.")
    if place is not None:
        _refuse_further_targets(rows[place])
    # Without headings, a row can only be a name and its actions.
    columns = {"name": 0, "actions": 1} if place is None else _columns(rows[place])
    width = 2 if place is None else max(i for i, cell in enumerate(rows[place].cells) if cell) + 1
    panel: dict[str, list[str]] = {}
    spellings: dict[str, str] = {}
    for row in rows[0 if place is None else place + 1 :]:
        try:
            if not (name := row.cell(columns["name"])):
                raise AlgctlError("there is no drug's name.")
            # Two spellings would split one drug into two weaker ones.
            key = re.sub(r"[\s.]", "", unicodedata.normalize("NFKC", name)).casefold()
            if spellings.setdefault(key, name) != name:
                raise AlgctlError(f"{name!r} is nearly {spellings[key]!r}. Spell one drug one way.")
            if not (actions := _actions(row, columns, width)):
                raise AlgctlError(f"the drug {name!r} has no action.")
            panel.setdefault(name, []).extend(actions)
        except AlgctlError as error:
            raise AlgctlError(f"Line {row.line}: {error}") from None
    return panel


def _refuse_further_targets(header: Row) -> None:
    stems = [re.sub(r"[\W\d_]|s$", "", cell.lower()) for cell in header.cells]
    own = stems[_columns(header)["actions"]]
    if len(further := [c for c, stem in zip(header.cells, stems, strict=True) if own in stem]) > 1:
        raise AlgctlError(
            f"Line {header.line}: both {further[0]!r} and {further[1]!r} may hold a drug's "
            "targets. Keep one such column, and give each target a row."
        )


def _has_action(row: Row) -> bool:
    return any(_ACTION.fullmatch(cell) for cell in row.cells[1:])


def _columns(row: Row) -> dict[str, int]:
    """Empty unless the row is the header."""
    words = [re.sub(r"[\W_]", "", cell).lower() for cell in row.cells]
    columns: dict[str, int] = {}
    for role, headings in _HEADINGS.items():
        # Beside a column of targets, "action" says what is done to them.
        ranked = sorted(headings, key=lambda heading: role == "actions" and heading.startswith("a"))
        places = (words.index(heading) for heading in ranked if heading in words)
        if (place := next((p for p in places if p not in columns.values()), None)) is not None:
            columns[role] = place
    return columns if {"name", "actions"} <= columns.keys() else {}


def _actions(row: Row, columns: dict[str, int], width: int) -> list[str]:
    # Commas that were not quoted spread a last column over further cells.
    own = range(columns["actions"], len(row.cells) if columns["actions"] == width - 1 else 0)
    places = {columns["actions"], *own}
    for place, cell in enumerate(row.cells):
        is_stray = place >= width or _ACTION.fullmatch(cell)
        if cell and is_stray and place not in places and place not in columns.values():
            raise AlgctlError(f"{cell!r} stands outside the column of actions. Put them in quotes.")
    texts = [text.strip() for place in sorted(places) for text in row.cell(place).split(";")]
    level = row.cell(columns.get("level")).removesuffix(".0")
    if not level:
        return [text for text in texts if text]
    level = next((k for words, k in _LEVELS.items() if re.fullmatch(words, level.lower())), level)
    targets = (target.strip() for text in texts for target in re.split(r",(?![^()]*\))", text))
    return [target if "=" in target else f"{target}={level}" for target in targets if target]
