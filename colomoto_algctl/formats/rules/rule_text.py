"""Models from rules given as text, be it in a file or in a mapping."""

import re
from collections.abc import Mapping, Sequence
from numbers import Integral
from typing import Any, NamedTuple

from ...model.expression import parse_expression
from ...model.metadata import Metadata
from ...model.model import Model
from ...model.rule import Builder, Rule, find_overlap, is_possible, node_bits
from ...model.structure import HIGHEST_LEVEL
from ...model.vocabulary import Vocabulary
from ...support.errors import AlgctlError, warn
from ..limits import check_node_count
from .undefined_names import unruled_names, warn_of_slips


class RuleText(NamedTuple):
    """Where `text` holds, the target of `node` is `level`. `place` is for error messages."""

    node: str
    text: str
    place: str
    level: int = 1
    # Whether `^` is meant to bind tighter than `&`, or None if the text may mean either.
    xor_first: bool | None = None


def build_model(texts: Sequence[RuleText], metadata: Metadata | None = None) -> Model:
    """A name that has no rule is a Boolean input, placed after the other nodes."""
    check_node_count(len({entry.node for entry in texts}))
    by_node: dict[str, dict[int, RuleText]] = {}
    for entry in texts:
        if entry.node in ("0", "1"):
            raise AlgctlError(f"{entry.place}: {entry.node} is a constant, not a node's name.")
        earlier = by_node.setdefault(entry.node, {}).setdefault(entry.level, entry)
        if earlier is not entry:
            raise AlgctlError(
                f"{entry.place}: {entry.node} has a second rule (the first: {earlier.place})."
            )
    max_levels = {node: max(*levels, 1) for node, levels in by_node.items()}
    names, rules = Vocabulary(max_levels), {}
    for node, levels in by_node.items():
        entries = list(levels.values())
        try:
            rules[node] = _build_rule(entries, max_levels, names)
        except AlgctlError:
            guessed = [name for entry in entries for name in unruled_names(entry.text, names)]
            if not guessed:
                raise
            for name in guessed:
                names.add(name)
            rules[node] = _build_rule(entries, max_levels, names)
    inputs = {name: None for _, read in rules.values() for name in read if name not in rules}
    check_node_count(len(rules) + len(inputs))
    warn_of_slips(inputs, rules, names)
    free = {name: Rule.identity(name, 1) for name in inputs}
    return Model({node: rule for node, (rule, _) in rules.items()} | free, metadata)


def _build_rule(
    texts: list[RuleText], max_levels: dict[str, int], names: Vocabulary
) -> tuple[Rule, dict[str, None]]:
    """The rule, and the names in its text."""
    builder, node = Builder(), texts[0].node
    read: dict[str, None] = {}

    def bits_of(name: str) -> list[int]:
        read[name] = None
        return node_bits(builder, name, max_levels.get(name, 1))

    conditions = {}
    for entry in texts:
        place = f"{entry.place}, in the rule of {node}"
        try:
            holds = parse_expression(entry.text, builder, bits_of, names, bool(entry.xor_first))
        except AlgctlError as error:
            raise AlgctlError(f"{place}: {error}") from None
        conditions[entry.level] = holds
        if entry.xor_first is None and "^" in entry.text:
            other = parse_expression(entry.text, builder, bits_of, names, xor_first=True)
            if is_possible(builder, builder.add([holds, other])):
                warn(f"{place}: reading '&' before '^', where AEON reads '^' first. Add brackets.")
        for name in sorted(names.ambiguous):
            if re.search(rf"(?<![\w\"'`]){re.escape(name)}(?!\w)", entry.text):
                warn(f"{place}: reading {name} as logic. For the node of that name, add quotes.")
    if (zero := conditions.pop(0, None)) is not None:
        higher = builder.disjoin(conditions.values())
        if not conditions or is_possible(builder, builder.conjoin((zero, higher))):
            raise AlgctlError(
                f"{texts[0].place}: the rule for level 0 of {node} stands alone, or overlaps "
                "another. A node tends to 0 where no rule for a higher level holds."
            )
    # Where conditions overlap we take the highest level, and bioLQM the last one given.
    if list(conditions) != sorted(conditions) and (overlap := find_overlap(builder, conditions)):
        raise AlgctlError(
            f"The conditions for levels {overlap[0]} and {overlap[1]} of {node} overlap. Give "
            "the levels in ascending order to let the higher one win."
        )
    return Rule.from_levels(builder, conditions, max_levels[node]), read


def input_texts(node: str, place: str, max_level: int = 1) -> list[RuleText]:
    """The rule of a node that keeps its level."""
    quote = next((mark for mark in "\"'`" if mark not in node), "")
    levels = range(1, max_level + 1)
    return [RuleText(node, f"{quote}{node}{quote} >= {k}", place, k) for k in levels]


def read_mapping(rules: Mapping[Any, Any]) -> Model:
    """From {"A": "B & !C"}. The key "A:2" gives the condition for level 2."""
    texts = []
    for key, value in rules.items():
        if not isinstance(key, str):
            raise AlgctlError(f"A node is named by text, not by {key!r}.")
        if isinstance(value, Integral) and value in (0, 1):
            value = str(int(value))
        if not isinstance(value, str):
            raise AlgctlError(f"The rule of {key} must be text, 0 or 1, not {value!r}.")
        with_level = re.fullmatch(r"(.+):([0-9]{1,9})", key.strip())
        node, level = (with_level[1], int(with_level[2])) if with_level else (key.strip(), 1)
        if not 1 <= level <= HIGHEST_LEVEL:
            raise AlgctlError(f"In the key {key!r}, the level must be 1 to {HIGHEST_LEVEL}.")
        texts.append(RuleText(node, value, f"Entry {key!r}", level))
    return build_model(texts)
