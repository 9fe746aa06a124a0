"""`--scenarios`: a TOML or CSV file with a section or a row for each scenario."""

import re
import tomllib
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from ..formats.tables.table import read_sheets
from ..formats.text import decode
from ..formats.transfer import as_path, is_url, read_file
from ..loading import load
from ..model.metadata import held_text
from ..model.model import Model
from ..question.goals import Avoid, Ensure, Goal, MakeSteady
from ..question.scenarios import Scenario, errors_in_scenario
from ..question.starts import Settled
from ..support.errors import AlgctlError, suggest

_GOALS: dict[str, Callable[[Any], Goal]] = {
    "avoid": Avoid,
    "ensure": Ensure,
    "make_steady": MakeSteady,
}
_KEYS = ("name", "model", *_GOALS, "fix", "mutations", "start", "start_settled")
_REMARKS = ("note", "comment", "remark", "description", "source", "reference")


def take_scenarios(
    path: str, model: Model | None, goals: list[Goal], fix: Any, mutations: Any, start: Any
) -> list[Scenario]:
    """The other arguments are the command line's, and hold in every scenario."""
    place = as_path(path)

    @cache
    def named_model(source: Any) -> Model:
        if not isinstance(source, str):
            raise AlgctlError(f"model must be a path, not {source!r}.")
        is_file = not is_url(source) and not source.startswith("example:")
        return load(place.parent / source if is_file else source)

    scenarios = []
    try:
        for number, entry in enumerate(_entries(place), start=1):
            with errors_in_scenario(name := str(entry.get("name", f"scenario {number}"))):
                own = named_model(entry["model"]) if "model" in entry else model
                aims = [*goals, *(kind(entry[key]) for key, kind in _GOALS.items() if key in entry)]
                starts = [start, entry.get("start"), entry.get("start_settled")]
                starts[2] = None if starts[2] is None else Settled(starts[2])
                given = [each for each in starts if each is not None]
                if own is None:
                    raise AlgctlError("there is no model: name one there, or give MODEL.")
                if not aims:
                    raise AlgctlError("there is no goal: give avoid, ensure or make_steady.")
                if len(given) > 1:
                    raise AlgctlError("there are two starts.")
                held = [_joined(fix, entry.get("fix")), _joined(mutations, entry.get("mutations"))]
                scenarios.append(
                    Scenario(
                        own,
                        aims,
                        fix=held[0],
                        mutations=held[1],
                        start=next(iter(given), None),
                        name=name,
                    )
                )
    except AlgctlError as error:
        raise AlgctlError(f"{path}: {error}") from None
    return scenarios


def _joined(*given: Any) -> list[Any] | None:
    texts: list[Any] = []
    for each in given:
        if isinstance(each, Mapping):
            texts += [f"{site}={held_text(level)}" for site, level in each.items()]
        elif each is not None:
            texts += each if isinstance(each, list) else [each]
    return texts or None


def _entries(path: Path) -> list[dict[str, Any]]:
    data = read_file(path)
    entries = _from_toml(data) if path.suffix.lower() == ".toml" else _from_table(data)
    if not entries:
        raise AlgctlError("There is no scenario in this file.")
    return entries


def _key(heading: str) -> str:
    key = re.sub(r"[\s-]+", "_", heading.strip().lower())
    key = {"scenario": "name", "mutation": "mutations", "settled": "start_settled"}.get(key, key)
    if key in ("duration", "guarantee", "drugs", "only", "exclude"):
        raise AlgctlError(f"{key} is the same in all scenarios: give it as --{key}.")
    if key not in _KEYS and key.removesuffix("s") not in _REMARKS:
        raise AlgctlError(f"A scenario has no {heading!r}.{suggest(key, _KEYS)}")
    return key


def _from_toml(data: bytes) -> list[dict[str, Any]]:
    """Tables named after their scenarios, or a list of `[[scenario]]`."""
    try:
        document = tomllib.loads(
            decode(data, None).content.replace("\r\n", "\n").replace("\r", "\n")
        )
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise AlgctlError(f"This is not valid TOML: {error}.") from None
    tables: list[Any] = []
    for name, value in document.items():
        if name in ("scenario", "scenarios") and isinstance(value, list):
            tables += value
        else:
            tables.append({"name": name, **value} if isinstance(value, dict) else name)
    if loose := [table for table in tables if not isinstance(table, dict)]:
        raise AlgctlError(f"{loose[0]!r} stands outside any scenario. Begin one with [its name].")
    return [{_key(key): value for key, value in table.items()} for table in tables]


def _from_table(data: bytes) -> list[dict[str, Any]]:
    rows = [row for row in next(iter(read_sheets(data).values()), []) if not row.cell(0).startswith("#")]
    while len(rows) > 1 and sum(map(bool, rows[0].cells)) < 2:  # a title
        del rows[0]
    keys = [cell and _key(cell) for cell in rows[0].cells] if rows else []
    if twice := [key for key in keys if key and keys.count(key) > 1]:
        raise AlgctlError(f"Two columns are headed {twice[0]!r}.")
    entries = []
    for row in rows[1:]:
        if stray := [c for i, c in enumerate(row.cells) if c and not any(keys[i : i + 1])]:
            raise AlgctlError(
                f"Line {row.line}: {stray[0]!r} has no heading. A cell with commas needs quotes."
            )
        entries.append({key: cell for key, cell in zip(keys, row.cells, strict=False) if cell})
    return entries
