"""Truth tables in the cnet format of BNS, and as bioLQM and CANA write it."""

import re
from dataclasses import dataclass, field

from ...algebra.circuit import FALSE, TRUE
from ...model.metadata import Annotation, Metadata
from ...model.model import Model
from ...model.rule import Builder, Rule, is_possible
from ...support.errors import AlgctlError, abridge, warn
from ..limits import check_node_count
from ..names import UniqueNames

_OPENING = re.compile(r"(?:\s+|#[^\n]*)*+\.v[ \t]+\d")
_NUMBER = re.compile(r"[0-9]{1,9}")
_ROW = re.compile(r"[01-]*[01]")
_COMMENT = re.compile(r"(?<!\S)#")
# bioLQM puts a node's name above its table. The models of BNS list names as "# 3 = Rb".
_NAME_ABOVE = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
_LEGEND = re.compile(r"([0-9]{1,9}) *= *(\S.*)")


@dataclass
class _NodeTable:
    """The table of one node, as the file gives it."""

    line: int
    regulators: list[int]
    name_above: str
    # The patterns of the regulators that give 0, and those that give 1.
    rows: tuple[list[str], list[str]] = field(default_factory=lambda: ([], []))


@dataclass
class _File:
    """What has been read of a cnet file. Its nodes are numbered from 1."""

    size: int = 0
    tables: dict[int, _NodeTable] = field(default_factory=dict)
    names: dict[int, str] = field(default_factory=dict)
    legend: dict[int, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def is_cnet(text: str) -> bool:
    return _OPENING.match(text) is not None


def read_cnet(text: str) -> Model:
    file = _scan(text)
    numbers = range(1, file.size + 1)
    if missing := [str(number) for number in numbers if number not in file.tables]:
        raise AlgctlError(f"Of the {file.size} nodes, these have no table: {abridge(missing)}.")
    ids, labels = _name_nodes(file)
    rules = {ids[number]: _rule(ids[number], file.tables[number], ids) for number in numbers}
    bare = [ids[n] for n, table in file.tables.items() if not (table.regulators or any(table.rows))]
    # Only CANA's files have names in ".l" lines, and there the meaning is not in doubt.
    if bare and not file.names:
        warn(f"{abridge(bare)} have empty tables: taking them as inputs, where bioLQM reads 0.")
    return Model(rules, Metadata(labels=labels, annotation=Annotation("\n".join(file.notes))))


def _scan(text: str) -> _File:
    file, table, comment = _File(), None, ""
    for number, line in enumerate(text.split("\n"), start=1):
        content, *remark = _COMMENT.split(line, maxsplit=1)
        words = content.split()
        if not words:
            comment = remark[0].strip("# \t") if remark else comment
            if remark and comment and not file.size:
                file.notes.append(comment)
            if remark and (entry := _LEGEND.fullmatch(comment)):
                file.legend.setdefault(int(entry[1]), entry[2])
            continue
        if words[0] in (".e", ".end"):
            break
        try:
            if words[0] == ".n":
                table = _add_table(file, words, number, comment)
            elif words[0] == ".l" and len(words) > 2:
                node, name = _node(file, words[1]), " ".join(words[2:])
                if file.names.setdefault(node, name) != name:
                    raise AlgctlError(f"node {node} has a second label")
            elif words[0] == ".v" and len(words) == 2 and not file.size:
                file.size = _count(words[1])
            else:
                _add_row(table, "".join(words))
        except AlgctlError as error:
            raise AlgctlError(f"Line {number}, {line.strip()[:60]!r}: {error}.") from None
        check_node_count(file.size)
        comment = ""
    return file


def _count(word: str) -> int:
    if not _NUMBER.fullmatch(word):
        raise AlgctlError(f"{word[:20]!r} is not a whole number")
    return int(word)


def _node(file: _File, word: str) -> int:
    if not 1 <= (number := _count(word)) <= file.size:
        raise AlgctlError(f"the nodes are numbered 1 to {file.size}")
    return number


def _add_table(file: _File, words: list[str], line: int, comment: str) -> _NodeTable:
    if len(words) < 3 or _count(words[2]) != len(words) - 3:
        raise AlgctlError("expected '.n', a node, a count, and that many regulators")
    name = comment if _NAME_ABOVE.fullmatch(comment) else ""
    table = _NodeTable(line, [_node(file, word) for word in words[3:]], name)
    if (first := file.tables.setdefault(_node(file, words[1]), table)) is not table:
        raise AlgctlError(f"the node has a second table (the first: Line {first.line})")
    return table


def _add_row(table: _NodeTable | None, row: str) -> None:
    if table is None or row.startswith("."):
        raise AlgctlError("expected '.l NODE NAME' or '.n NODE COUNT REGULATORS'")
    if len(row) != len(table.regulators) + 1 or not _ROW.fullmatch(row):
        raise AlgctlError(f"expected {len(table.regulators)} of 0, 1 or '-', and then 0 or 1")
    table.rows[int(row[-1])].append(row[:-1])


def _name_nodes(file: _File) -> tuple[dict[int, str], dict[str, str]]:
    """The id of each node, and the labels. As in bioLQM, a nameless first node is G0."""
    wishes, shown = {}, {}
    for number in range(1, file.size + 1):
        name = file.names.get(number) or file.tables[number].name_above
        shown[number] = name or file.legend.get(number)
        wishes[number] = (
            name.replace("->", "_to_") if name and not name.isdigit() else f"G{number - 1}"
        )
    firsts = {wish: number for number, wish in reversed(wishes.items())}
    unique = UniqueNames(firsts)
    ids = {n: wish if firsts[wish] == n else unique.claim(wish) for n, wish in wishes.items()}
    if shared := [f"node {n} as {ids[n]}" for n, wish in wishes.items() if ids[n] != wish]:
        warn(f"Some nodes share a name: reading {abridge(shared)}.")
    return ids, {ids[n]: label for n, label in shown.items() if label and label != ids[n]}


def _rule(node: str, table: _NodeTable, ids: dict[int, str]) -> Rule:
    """What no row covers gives 0."""
    if not table.regulators and not any(table.rows):
        return Rule.identity(node, 1)
    builder = Builder()
    inputs = [builder.named((ids[number], 1)) for number in table.regulators]
    zeros, ones = table.rows
    holds = _covered(builder, inputs, ones)
    has_wildcards = any("-" in pattern for pattern in (*zeros, *ones))
    both = builder.conjoin((holds, _covered(builder, inputs, zeros))) if has_wildcards else FALSE
    if not set(zeros).isdisjoint(ones) or is_possible(builder, both):
        raise AlgctlError(f"Line {table.line}: the table of {node} gives some state both 0 and 1.")
    return Rule.from_thresholds(builder, [holds])


def _covered(builder: Builder, inputs: list[int], patterns: list[str]) -> int:
    """Where some pattern matches.

    Patterns merge from their last column on, and equal parts share their gates. So a full table
    comes out as small as its decision diagram, where a sum of its rows would not.
    """
    below = dict.fromkeys(patterns, TRUE)
    for literal in reversed(inputs):
        merged = {}
        for prefix in dict.fromkeys(pattern[:-1] for pattern in below):
            on, off, either = (below.get(prefix + sign, FALSE) for sign in "10-")
            merged[prefix] = builder.disjoin((builder.choose(literal, on, off), either))
        below = merged
    return below.get("", FALSE)
