"""bioLQM's multivalued rules: `X:2 <- A & !B:2`, where `B:2` means "B is at least 2"."""

import re
from dataclasses import dataclass

from ...algebra.circuit import FALSE
from ...algebra.diagrams import Threshold
from ...model.expression import parse_expression
from ...model.metadata import Annotation, Metadata
from ...model.model import Model
from ...model.rule import Builder, Rule, node_bits
from ...model.structure import HIGHEST_LEVEL
from ...model.vocabulary import Vocabulary
from ...support.errors import AlgctlError
from ..limits import check_node_count
from ..logic_text import signed, write_logic
from ..names import with_portable_names
from .bnet import comment_lines, lines_of
from .undefined_names import warn_of_slips

_TARGET = re.compile(r"([^\s:&|!(),<]+)\s*+(?::\s*([0-9]{1,9}))?\s*<-(.*)")
_TESTED_LEVEL = re.compile(r"(?<![^\s:&|!()])([^\s:&|!()]++)\s*+:\s*([0-9])")


@dataclass(frozen=True)
class _LevelRule:
    """One line: the condition under which its node tends to a level."""

    line: int
    level: int
    condition: str


def read_mnet(text: str) -> Model:
    """No maximum is stored: it is the highest level that a node is given or tested at.

    The tests count because bioLQM leaves out the line of a level that no state leads to.
    """
    cases: dict[str, list[_LevelRule]] = {}
    notes = []
    max_levels: dict[str, int] = {}
    for number, content, comment in lines_of(text):
        if not content:
            if comment:
                notes.append(comment)
            continue
        if (match := _TARGET.fullmatch(content)) is None or match[1].isdigit():
            raise AlgctlError(f"Line {number}: expected 'X:2 <- rule' but found {content[:60]!r}.")
        node, level = match[1], int(match[2] or 1)
        if level > HIGHEST_LEVEL:
            raise AlgctlError(f"Line {number}: the level of {node} must be 0 to {HIGHEST_LEVEL}.")
        cases.setdefault(node, []).append(_LevelRule(number, level, match[3]))
        check_node_count(len(cases))
        for name, tested in [(node, level), *_TESTED_LEVEL.findall(match[3])]:
            max_levels[name] = max(max_levels.get(name, 1), int(tested))
    names = Vocabulary(cases)
    read: dict[str, None] = {}
    rules = {node: _rule(node, own, max_levels, names, read) for node, own in cases.items()}
    inputs = {
        name: Rule.identity(name, max_levels.get(name, 1)) for name in read if name not in rules
    }
    check_node_count(len(rules) + len(inputs))
    warn_of_slips(inputs, rules, names)
    return Model(rules | inputs, Metadata(annotation=Annotation("\n".join(notes))))


def _rule(
    node: str,
    cases: list[_LevelRule],
    max_levels: dict[str, int],
    names: Vocabulary,
    read: dict[str, None],
) -> Rule:
    """As in bioLQM, the later line wins where two hold. The names met are added to `read`."""
    builder = Builder()

    def bits_of(name: str) -> list[int]:
        read[name] = None
        return node_bits(builder, name, max_levels.get(name, 1))

    conditions: dict[int, int] = {}
    for case in cases:
        try:
            holds = parse_expression(case.condition, builder, bits_of, names)
        except AlgctlError as error:
            raise AlgctlError(f"Line {case.line}, in the rule of {node}: {error}") from None
        # A lower level needs no masking: the highest one that holds is the target.
        for level in range(case.level + 1, max_levels[node] + 1):
            conditions[level] = builder.conjoin((conditions.get(level, FALSE), holds ^ 1))
        conditions[case.level] = builder.disjoin((conditions.get(case.level, FALSE), holds))
    return Rule.from_levels(builder, conditions, max_levels[node])


def write_mnet(model: Model) -> bytes:
    """One line for every level, even one that is never reached, or the maximum would be lost."""
    model = with_portable_names(model, "mnet")

    def literal_text(variable: Threshold, negated: bool) -> str:
        node, level = variable
        return signed(f"{node}:{level}" if model.max_levels[node] > 1 else node, negated)

    lines = comment_lines(model)
    for node, rule in model.rules.items():
        for level in range(1, rule.max_level + 1):
            condition = write_logic(node, rule.exactly(level), literal_text)
            lines.append(f"{literal_text((node, level), False)} <- {condition}")
    return "\n".join([*lines, ""]).encode("ascii", errors="backslashreplace")
