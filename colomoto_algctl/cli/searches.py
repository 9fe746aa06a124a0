"""`--controls`: the JSON that `algctl control` wrote, in this release or an earlier one."""

import json
from typing import Any, NamedTuple

from ..formats.text import decode
from ..formats.transfer import as_path, read_file
from ..model.metadata import held_text
from ..question.robustness import BEST
from ..question.starts import Settled, StartLike
from ..support.errors import AlgctlError

CRITERIA = ("allow_no_steady_state", "guarantee", "duration")


class StoredSearch(NamedTuple):
    """The controls of a search, and what they were found under."""

    # Each with the names of its drugs.
    controls: list[tuple[dict[str, int], list[str]]]
    # The items of "fix" and of "mutations".
    held: dict[str, list[str]]
    start: StartLike | None
    criteria: dict[str, Any]
    has_scenarios: bool
    # The share of an ensemble in which they work; None if there was no ensemble.
    robustness: float | None
    # The size and kind of each ensemble that was searched.
    ensembles: list[dict[str, Any]]


def read_search(path: str) -> StoredSearch:
    try:
        data = json.loads(decode(read_file(as_path(path))).content)
        controls = [dict(control) for control in data["controls"]]
        drugs = [list(map(str, names)) for names in data.get("drugs", [[]] * len(controls))]
        held = {
            name: [f"{site}={held_text(level)}" for site, level in data.get(name, {}).items()]
            for name in ("fix", "mutations")
        }
        if (start := data.get("start")) is not None:
            start = Settled(start["region"]) if start["settled"] else start["region"]
        criteria = {name: data[name] for name in CRITERIA if name in data}
        rows = list(zip(controls, drugs, strict=True))
        robustness = data.get("robustness")
        if robustness == BEST:
            robustness = data["best_robustness"] or 0
        scenarios = data.get("scenarios") or []
        ensembles = [each["ensemble"] for each in (data, *scenarios) if "ensemble" in each]
        return StoredSearch(rows, held, start, criteria, bool(scenarios), robustness, ensembles)
    except AlgctlError as error:
        raise AlgctlError(f"{path}: {error}") from None
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise AlgctlError(f"{path} is not the output of 'algctl control --format json'.") from None
