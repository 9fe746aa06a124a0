"""Which columns of a table hold the nodes, their rules and their levels."""

import re
from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

from ...model.structure import HIGHEST_LEVEL
from ...model.vocabulary import KEYWORDS
from ...support.errors import AlgctlError, warn
from ..rules.lines import has_logic
from .cells import Row
from .headings import are_signs, not_rules, plain_heading, roles, words_in

# Columns that may mention nodes, but never hold their rules.
_ANNOTATION = (
    "(note|comment|remark|description|reference|annotation|relation|identifier|compartment|type|"
    r"constant|initial ?(level|value|state))s? ?\d*"
)


class Columns(NamedTuple):
    """The place of each column of a table of rules; None for one that it lacks."""

    target: int
    rule: int
    level: int | None = None
    maximum: int | None = None
    probability: int | None = None
    regulators: int | None = None


def choose_columns(header: Row, body: Sequence[Row]) -> Columns:
    found = roles(header.cells)
    shown = ", ".join(header.filled)

    def column(index: int) -> list[str]:
        return [row.cell(index) for row in body]

    known = {index for indices in found.values() for index in indices}
    others = [
        index
        for index, cell in enumerate(header.cells)
        if cell and index not in known and not re.fullmatch(_ANNOTATION, plain_heading(cell))
    ]
    targets, rules = found.get("target", []), found.get("rule", [])
    if any(re.fullmatch("transitions? ?id", plain_heading(cell)) for cell in header.cells):
        del targets[1:]  # in TabularQual, "Name" is that of the transition
    if "regulators" in found:
        # Beside regulators, a column such as `Function` that names none of them is prose.
        named = words_in(cell for i in (*targets, *found["regulators"]) for cell in column(i))
        rules = [i for i in rules if _all_in(column(i), named) or words_in(column(i)) & named]
    if not rules and "regulators" in found:
        regulating = words_in(column(found["regulators"][0]))
        logical = [i for i in others if _holds_logic(column(i)) and _all_in(column(i), regulating)]
        rules = logical or found["regulators"][:1]
        taken = header.cells[rules[0]]
        warn(f"Taking line {header.line} as a header, and its column {taken!r} as the rules.")
    if not rules and len(known) == len(header.filled) == len(targets) > 1:
        raise not_rules(header.line)
    if targets and not rules and not others:
        raise _no_rules(header)
    if not targets and rules and not header.cells[0]:
        targets = [0]
    if not targets or not rules:
        targets, rules = targets or others, rules or others
        if not others or targets == rules or _likeliest(targets, rules, body)[1]:
            raise AlgctlError(
                f"Line {header.line}: cannot tell which of the columns {shown[:100]!r} hold the "
                "nodes and their rules. Head them 'Node' and 'Rule'."
            )
        warn(f"Taking line {header.line}, {shown!r}, as a header, not as a rule.")
    (target, rule), conflicts = _likeliest(targets, rules, body)
    if conflicts or (target, rule) != (targets[0], rules[0]):
        nodes, texts = header.cells[target], header.cells[rule]
        warn(f"Taking the nodes from the column {nodes!r}, and their rules from {texts!r}.")
    if not _holds_logic(column(rule)):
        _refuse_edges(header, found, [column(i) for i in range(len(header.cells))], target, rule)
    if "timing" in found:
        timing = header.cells[found["timing"][0]]
        warn(f"The column {timing!r} is not used: algctl has no update ranks or delays.")
    if "level" in found:
        level: int | None = found["level"][0]
    else:
        spare = [i for i in targets if i != target and header.cells[i].lower() == "target"]
        level = _unnamed_levels(header, body, target, [*found.get("value", []), *spare])
    first = {role: places[0] for role, places in found.items()}
    return Columns(
        target, rule, level, first.get("maximum"), first.get("probability"), first.get("regulators")
    )


def _unnamed_levels(
    header: Row, body: Sequence[Row], target: int, candidates: list[int]
) -> int | None:
    """The column, headed "Value" or the like, that gives each rule's level, if one does."""
    has_repeats = len({row.cell(target) for row in body} - {""}) < len(body)
    chosen = None
    for index in candidates:
        values = {row.cell(index) for row in body}
        # A node's only value, if it is 0 or 1, is where the node starts.
        if values & set("23456789") and all(len(value) < 2 for value in values):
            heading = header.cells[index]
            if has_repeats or heading.lower() == "value":
                chosen = index
            else:
                warn(f"The column {heading!r} is not used. For levels, head it 'Level'.")
    return chosen


def _no_rules(header: Row) -> AlgctlError:
    return AlgctlError(
        f"Line {header.line}: none of the columns {', '.join(header.filled)[:100]!r} holds rules. "
        "Head that column 'Rule'. Of TabularQual's files, load the one of transitions."
    )


def read_level(place: str, cell: str) -> int | None:
    if not cell or cell.lower() in ("na", "nan", "-"):
        return None
    if not (match := re.fullmatch(r"([0-9])([.,]0*)?", cell)):
        raise AlgctlError(f"{place}: the level {cell[:20]!r} is not one of 0 to {HIGHEST_LEVEL}.")
    return int(match[1])


def _likeliest(
    targets: list[int], rules: list[int], body: Sequence[Row]
) -> tuple[tuple[int, int], bool]:
    """The nodes and the rules that share most names, and whether another pair comes close."""
    if len(targets) == len(rules) == 1:
        return (targets[0], rules[0]), False

    @cache
    def fit(pair: tuple[int, int]) -> float:
        nodes, used = (words_in(row.cell(i) for row in body) for i in pair)
        names = {word for word in used if word.lower() not in KEYWORDS and not word.isdigit()}
        return len(names & nodes) / (len(names - nodes) + len(nodes) + 1)

    pairs = [(target, rule) for target in targets for rule in rules]
    best = max(pairs, key=fit)
    return best, any(
        any(row.cell(a) != row.cell(b) for row in body for a, b in zip(pair, best, strict=True))
        for pair in pairs
        if 2 * fit(pair) >= fit(best)
    )


def _holds_logic(cells: list[str]) -> bool:
    return any(map(has_logic, cells))


def _all_in(cells: list[str], names: set[str]) -> bool:
    unknown = words_in(cells) - names
    return all(word.lower() in KEYWORDS or word.isdigit() for word in unknown)


def _refuse_edges(
    header: Row, found: Mapping[str, list[int]], cells: list[list[str]], target: int, rule: int
) -> None:
    """With no logic in the column of rules, the table may list one regulator to a row."""
    is_list = len(set(cells[target])) < len(cells[target]) or re.search(
        "[,;]", "".join(cells[rule])
    )
    starts_at_source = roles(header.cells[:1]).keys() == {"regulators"}
    is_headed_so = "sign" in found or "source" in found or starts_at_source
    if any(map(are_signs, cells)) or ("rule" not in found and (is_list or is_headed_so)):
        raise not_rules(header.line)
