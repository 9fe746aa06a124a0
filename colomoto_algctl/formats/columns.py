"""Which columns of a table hold the nodes, their rules and their levels."""

import re
from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

from ..support.errors import AlgctlError, warn
from .cells import Row
from .headings import are_signs, not_rules, roles, words

KEYWORDS = {"and", "or", "not", "xor", "true", "false"}


class Columns(NamedTuple):
    target: int
    rule: int
    level: int | None = None
    maximum: int | None = None
    probability: int | None = None
    regulators: int | None = None


def choose_columns(header: Row, body: Sequence[Row]) -> Columns:
    found = roles(header.cells)
    shown = ", ".join(filter(None, header.cells))

    def column(index: int) -> list[str]:
        return [row.cell(index) for row in body]

    targets, rules = found.get("target", []), found.get("rule") or found.get("regulators", [])[:1]
    if not targets and rules and not header.cells[0]:
        targets = [0]
    if not targets or not rules:
        known = {index for indices in found.values() for index in indices}
        others = [index for index, cell in enumerate(header.cells) if cell and index not in known]
        targets, rules = targets or others, rules or others
        if not others or targets == rules or _likeliest(targets, rules, body)[1]:
            raise AlgctlError(
                f"Line {header.line}: cannot tell which of the columns {shown[:100]!r} hold the "
                "nodes and their rules. Head them 'Node' and 'Rule'."
            )
        warn(f"Taking line {header.line}, {shown!r}, as a header, not as a rule.")
    (target, rule), rivals = _likeliest(targets, rules, body)
    if rivals or (target, rule) != (targets[0], rules[0]):
        nodes, texts = header.cells[target], header.cells[rule]
        warn(f"Taking the nodes from the column {nodes!r}, and their rules from {texts!r}.")
    if "rule" not in found or are_signs(column(rule)):
        _refuse_edges(header, found, column(target), column(rule), body)
    if "timing" in found:
        warn(f"The column {header.cells[found['timing'][0]]!r} is not used: no rank or delay is.")
    level = found.get("level", [None])[0]
    for index in found.get("value", []) if level is None else ():
        # A node's only value, if it is 0 or 1, is where the node starts.
        if set(column(index)) & set("23456789"):
            level = index
    maximum, probability, regulators = (
        found.get(role, [None])[0] for role in ("maximum", "probability", "regulators")
    )
    return Columns(target, rule, level, maximum, probability, regulators)


def _likeliest(
    targets: list[int], rules: list[int], body: Sequence[Row]
) -> tuple[tuple[int, int], bool]:
    """The two columns that speak most of each other, and whether another pair comes close."""
    if len(targets) == len(rules) == 1:
        return (targets[0], rules[0]), False

    @cache
    def fit(pair: tuple[int, int]) -> float:
        nodes, used = (words([Row(0, [row.cell(i) for row in body])]) for i in pair)
        names = {word for word in used if word.lower() not in KEYWORDS and not word.isdigit()}
        return len(names & nodes) / (len(names - nodes) + len(nodes) + 1)

    pairs = [(target, rule) for target in targets for rule in rules]
    best = max(pairs, key=fit)
    return best, any(
        any(row.cell(a) != row.cell(b) for row in body for a, b in zip(pair, best, strict=True))
        for pair in pairs
        if 2 * fit(pair) >= fit(best)
    )


def _refuse_edges(
    header: Row,
    found: Mapping[str, list[int]],
    targets: list[str],
    rules: list[str],
    body: Sequence[Row],
) -> None:
    """A column headed `Regulators` holds rules only if it holds logic."""
    is_logic = any(re.search(r"[&|!~¬∧∨]|\b(and|or|not)\b", cell, re.I) for cell in rules)
    others = ([row.cell(i) for row in body] for i in range(len(header.cells)))
    is_signed = "sign" in found or "source" in found or any(map(are_signs, others))
    is_list = len(set(targets)) < len(targets) or any(re.search("[,;]", cell) for cell in rules)
    if is_logic:
        return
    if is_signed or is_list or roles(header.cells[:1]).keys() == {"regulators"}:
        raise not_rules(header.line)
    if "regulators" in found:
        warn("No column is headed 'Rule': taking each node to follow its one regulator.")
