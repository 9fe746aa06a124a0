"""The rows of a table of rules, as the text of each node's condition for each of its levels."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

from ...model.structure import HIGHEST_LEVEL
from ...model.vocabulary import COMPARISONS, KEYWORDS, Vocabulary, is_name, unquote
from ...support.errors import AlgctlError, abridge, warn
from ..rules.compiler import RuleText
from ..rules.lines import join_brackets, require_certain, tidy, without_comment
from ..rules.rule_text import input_texts
from ..rules.undefined_names import INPUT_WORDS
from .cells import Row
from .columns import Columns, read_level
from .headings import words_in
from .species import Species
from .spreadsheet_damage import SPREADSHEET_ERROR, refuse_errors


def read_rows(
    body: Sequence[Row], columns: Columns, headings: list[str], species: Mapping[str, Species]
) -> list[RuleText]:
    entries = list(_entries(body, columns, headings))
    rows, texts = [row for row, _ in entries], tidy([entry for _, entry in entries])
    if not any(entry.text for entry in texts):
        raise AlgctlError(f"The column {Row(0, headings).cell(columns.rule)!r} holds no rule.")
    highest = _tested_levels(texts) if columns.level is not None or species else {}
    highest |= {node: s.max_level for node, s in species.items() if s.max_level is not None}
    for row, entry in zip(rows, texts, strict=True):
        if (top := read_level(entry.place, row.cell(columns.maximum))) is not None:
            highest[entry.node] = top
    if any(headings):
        texts = _with_inputs(rows, texts, columns, highest)
    ruled = {entry.node for entry in texts}
    if unruled := [node for node, s in species.items() if s.is_regulated and node not in ruled]:
        warn(f"These are not listed as inputs, but with no rule they are: {abridge(unruled)}.")
    return _with_maxima(texts, {node: 1 for node in species if node not in ruled} | highest)


def _entries(
    body: Sequence[Row], columns: Columns, headings: list[str]
) -> Iterator[tuple[Row, RuleText]]:
    header, above = Row(0, headings), RuleText("", "", "")
    for row in body:
        place, row = f"Line {row.line}", _within_headings(row, columns, headings)
        level = read_level(place, row.cell(columns.level))
        target, text = row.cell(columns.target), row.cell(columns.rule).replace("\t", " ")
        refuse_errors(place, (target, text))
        if not target and not text:
            continue
        # Below a node's first level, its name may be left out.
        if not target and (level is None or not above.node):
            raise AlgctlError(f"{place}: the rule {text[:60]!r} has no node.")
        node = target or above.node
        if not text and not any(headings):
            raise AlgctlError(f"{place}: expected 'target, rule' but found {node[:60]!r}.")
        require_certain(place, node, row.cell(columns.probability))
        for index, cell in enumerate(row.cells):
            if index > max(columns.target, columns.rule) and not header.cell(index):
                require_certain(place, node, cell)
        entry = _entry(node, text, place, level)
        # Cells that are merged down a column repeat a node, alone or with its rule.
        repeats = node == above.node and (
            (entry.text, entry.level) == (above.text, above.level) or (not text and level is None)
        )
        if repeats and len(header.filled) > 2:
            continue
        above = entry
        if level != 0 or text.lower() not in ("otherwise", "else", "default"):
            yield row, entry


def _entry(node: str, text: str, place: str, level: int | None) -> RuleText:
    """A rule that is only a number holds its node at that level."""
    if re.fullmatch("[2-9]", text):
        if level not in (None, 1, int(text)):
            raise AlgctlError(f"{place}: {node} has the level {level}, but the rule {text}.")
        return RuleText(node, "1", place, int(text))
    return RuleText(node, text, place, 1 if level is None else level)


def _tested_levels(texts: list[RuleText]) -> dict[str, int]:
    """For each input, the highest level above 1 that a rule needs to tell apart."""
    names = Vocabulary(entry.node for entry in texts)
    ruled = {e.node for e in texts if e.level > 1 or (e.text and not INPUT_WORDS.fullmatch(e.text))}
    tested: dict[str, int] = {}
    for entry in texts:
        found = list(map(unquote, names.split(entry.text)))
        for name, comparison, number in zip(found, found[1:], found[2:], strict=False):
            if name not in ruled and comparison in COMPARISONS and re.fullmatch("[0-9]", number):
                level = int(number) + 1 if comparison in (">", "<=", "≤") else int(number)
                if tested.get(name, 1) < level <= HIGHEST_LEVEL:
                    tested[name] = level
    return tested


def _within_headings(row: Row, columns: Columns, headings: list[str]) -> Row:
    """Without a comment after the rule, and with no cell split at a comma inside brackets."""
    cells = join_brackets(row.cells) if len(row.cells) > 2 else row.cells
    if len(cells) < len(row.cells) <= len(headings) and not any(
        cell.count("(") != cell.count(")") for cell in map(row.cell, columns[:2])
    ):
        cells = row.cells
    row = Row(row.line, list(cells))
    rule, comment = without_comment(row.cell(columns.rule))
    if comment is not None and not SPREADSHEET_ERROR.fullmatch(row.cell(columns.rule)):
        if "#" in row.cell(columns.target) or re.search(r"\w#\w", row.cell(columns.rule)):
            raise AlgctlError(f"Line {row.line}: '#' starts a comment. In a name it needs quotes.")
        row.cells[columns.rule] = rule
        del row.cells[len(headings) :]
    return row


def _with_inputs(
    rows: list[Row], texts: list[RuleText], columns: Columns, highest: Mapping[str, int]
) -> list[RuleText]:
    """A node is an input if its rule is empty, or is a word such as `Input` that names no node."""
    counts = Counter(entry.node for entry in texts)
    marks = {e.text for e in texts if INPUT_WORDS.fullmatch(e.text) and e.text not in counts}
    if marks:
        marks -= words_in(entry.text for entry in texts if entry.text not in marks)
    names, result = Vocabulary(counts), []
    read = {unquote(word) for entry in texts for word in names.split(entry.text)}
    for row, entry in zip(rows, texts, strict=True):
        if entry.text and entry.text not in marks:
            result.append(entry)
            continue
        if counts[entry.node] > 1:
            raise AlgctlError(
                f"{entry.place}: {entry.node} has no rule here, but has a second row."
            )
        if not entry.text and entry.node not in read:
            is_remark = not is_name(entry.node) and sum(map(bool, row.cells)) == 1
            outcome = "taking it as a remark" if is_remark else "it is an input with no effect"
            warn(
                f"{entry.place}: {entry.node[:60]!r} has no rule, and no rule reads it: {outcome}."
            )
            if is_remark:
                continue
        top = max(highest.get(entry.node, 1), entry.level)
        result += input_texts(entry.node, entry.place, top)
        hints = [cell for cell in row.cells if cell != entry.node and _is_logic(cell, names)]
        if row.cell(columns.regulators) not in ("", entry.node, *marks, "-") or hints:
            warn(f"{entry.place}: {entry.node} has regulators but no rule, so it is an input.")
    for mark in sorted(filter(is_name, marks)):
        nodes = [entry.node for entry in texts if entry.text == mark]
        warn(f"Taking the rule {mark!r} to mark an input, and not as a name: {abridge(nodes)}.")
    return result


def _is_logic(cell: str, names: Vocabulary) -> bool:
    found = [word for word in islice(names.split(cell), 50) if word.lower() not in KEYWORDS]
    return any(w in names for w in found) and all(w in names or not is_name(w) for w in found)


def _with_maxima(texts: list[RuleText], highest: Mapping[str, int]) -> list[RuleText]:
    """A level that a node has but never tends to gets a rule that never holds."""
    last = {entry.node: entry for entry in sorted(texts, key=lambda entry: entry.level)}
    for node, top in highest.items():
        entry = last.get(node)
        if top == 0 and (entry is None or entry.text.lower() in ("0", "false")):
            if entry is None:
                texts.append(RuleText(node, "0", f"The species {node}"))
        elif entry is None:
            texts += input_texts(node, f"The input {node}", top)
        elif entry.level > top:
            raise AlgctlError(f"{entry.place}: {node} is given a level above its maximum of {top}.")
        elif entry.level < top:
            warn(f"{node} has the maximum {top}, but no rule takes it above {entry.level}.")
            texts.append(entry._replace(text="0", level=top))
    return texts
