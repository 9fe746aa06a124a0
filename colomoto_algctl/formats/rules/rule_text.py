"""Models from rules given as text, be it in a file or in a mapping."""

import re
from collections.abc import Mapping, Sequence
from numbers import Integral
from typing import Any

from ...model.metadata import Metadata
from ...model.model import Model
from ...model.rule import Rule
from ...model.structure import HIGHEST_LEVEL
from ...model.vocabulary import Vocabulary
from ...support.errors import AlgctlError
from ..limits import check_node_count
from .compiler import RuleCompiler, RuleText
from .undefined_names import unruled_names, warn_of_slips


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
    compiler = RuleCompiler(max_levels, names)
    for node, levels in by_node.items():
        entries = list(levels.values())
        try:
            rules[node] = compiler.compile(entries)
        except AlgctlError:
            guessed = [name for entry in entries for name in unruled_names(entry.text, names)]
            if not guessed:
                raise
            for name in guessed:
                names.add(name)
            rules[node] = compiler.compile(entries)
    inputs = {name: None for _, read in rules.values() for name in read if name not in rules}
    check_node_count(len(rules) + len(inputs))
    warn_of_slips(inputs, rules, names)
    free = {name: Rule.identity(name, 1) for name in inputs}
    return Model({node: rule for node, (rule, _) in rules.items()} | free, metadata)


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
