"""From the text of one node's rule to its `Rule`, without doing the same work twice.

The models of an ensemble share most texts.
"""

import re
from collections.abc import Hashable, Mapping
from typing import NamedTuple

from ...model.expression import parse_expression
from ...model.rule import Builder, Rule, find_overlap, is_possible, node_bits
from ...model.vocabulary import Vocabulary
from ...support.errors import AlgctlError, warn
from .plain_logic import read_plain_logic

# A rule, and the names in its text.
Compiled = tuple[Rule, tuple[str, ...]]


class RuleText(NamedTuple):
    """A condition as text: where it holds, `node` tends to `level`. `place` is for messages."""

    node: str
    text: str
    place: str
    level: int = 1
    # Whether `^` is meant to bind tighter than `&`, or None if the text may mean either.
    xor_first: bool | None = None


class _RuleCache:
    """The rules compiled lately. It starts afresh when their texts add up to its capacity."""

    def __init__(self, capacity: int) -> None:
        self._capacity, self._size = capacity, 0
        self.rules: dict[Hashable, Compiled] = {}

    def add(self, key: Hashable, compiled: Compiled, characters: int) -> None:
        size = characters + 200  # an entry takes room of its own
        if size > self._capacity:
            return
        if self._size + size > self._capacity:
            self.rules, self._size = {}, 0
        self.rules[key] = compiled
        self._size += size


_CACHE = _RuleCache(capacity=4_000_000)


class RuleCompiler:
    """A compiler for the rules of one model, given the highest level and the name of each node."""

    def __init__(self, max_levels: Mapping[str, int], names: Vocabulary) -> None:
        self._max_levels, self._names = max_levels, names
        self._multivalued = frozenset(item for item in max_levels.items() if item[1] > 1)

    def compile(self, texts: list[RuleText]) -> Compiled:
        """From the condition for each level of one node. Equal texts give the same object."""
        names = self._names
        if names.ambiguous or any(e.xor_first is None and "^" in e.text for e in texts):
            return _build_rule(texts, self._max_levels, names)  # it may warn, and must each time
        # Other nodes change what a text means only by their levels, or by their unusual names.
        conditions = tuple((entry.level, entry.text, entry.xor_first) for entry in texts)
        key = conditions, self._multivalued, names.unusual
        compiled = _CACHE.rules.get(key)
        if compiled is None:
            compiled = self._compile_afresh(texts)
            characters = sum(len(entry.text) for entry in texts)
            _CACHE.add(key, compiled, characters + len(self._multivalued) + len(names.unusual))
        return compiled

    def _compile_afresh(self, texts: list[RuleText]) -> Compiled:
        is_boolean = len(texts) == texts[0].level == 1 and not self._multivalued
        if is_boolean and not self._names.unusual and (plain := read_plain_logic(texts[0].text)):
            formula, read = plain
            return Rule(formula), read
        return _build_rule(texts, self._max_levels, self._names)


def _build_rule(
    texts: list[RuleText], max_levels: Mapping[str, int], names: Vocabulary
) -> Compiled:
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
    return Rule.from_levels(builder, conditions, max_levels[node]), tuple(read)
