"""The levels that some levels force, rule by rule, each with its reason."""

from collections.abc import Container, Iterable, Mapping
from typing import NamedTuple

from ...algebra.diagrams import Threshold
from ...algebra.formula import Formula
from ...model.model import Model

Levels = dict[str, int]


class Step(NamedTuple):
    """One deduction: the rule of `node` gives `level` wherever the levels `because` hold.

    The rule is that of the treated model, so a held node needs no reason.
    """

    node: str
    level: int
    because: Levels


def decided(formula: Formula[Threshold], known: Mapping[str, int]) -> int | None:
    """How many roots hold, if three-valued logic tells that from these levels alone."""
    inputs = [
        (1, 1) if node not in known else (0, 1) if known[node] >= k else (1, 0)
        for node, k in formula.variables
    ]
    roots = formula.possible(inputs, 1)
    return None if (1, 1) in roots else sum(on for _, on in roots)


def reason(formula: Formula[Threshold], known: Levels, favoured: Container[str] = ()) -> Levels:
    """Levels of which none can be spared to decide the formula: the favoured, then the earliest."""
    read = {node for node, _ in formula.variables}
    kept = {node: level for node, level in known.items() if node in read}
    for node in sorted(kept, key=lambda node: node not in favoured)[::-1]:
        rest = {other: level for other, level in kept.items() if other != node}
        if decided(formula, rest) is not None:
            kept = rest
    return kept


class Percolation:
    """The propagation of known levels through the rules of one model.

    Levels are kept in the order in which they became known, so reasons never go in a circle.
    """

    def __init__(self, model: Model) -> None:
        self.model = model
        self._readers: dict[str, list[str]] = {node: [] for node in model.nodes}
        for node, rule in model.rules.items():
            for source in rule.regulators:
                self._readers[source].append(node)
        self._targets: dict[tuple[str | int | None, ...], int | None] = {}
        # The levels that every state ends at, whatever the update.
        self.constants = self._spread({}, model.nodes)

    def target(self, node: str, known: Levels) -> int | None:
        rule = self.model.rules[node]
        key = (node, *map(known.get, rule.regulators))
        if key not in self._targets:
            self._targets[key] = decided(rule.formula, known)
        return self._targets[key]

    def assume(self, known: Levels, more: Levels) -> Levels:
        """All that follows. A level that is known stays, even if its rule comes to differ."""
        return self._spread(known | more, (r for node in more for r in self._readers[node]))

    def _spread(self, known: Levels, pending: Iterable[str]) -> Levels:
        queue = list(pending)
        for node in queue:
            if node not in known and (level := self.target(node, known)) is not None:
                known[node] = level
                queue += self._readers[node]
        return known

    def steps(self, known: Levels, assumed: Container[str], wanted: Iterable[str]) -> list[Step]:
        """Just those that lead from the assumed levels to the wanted ones, in order."""
        earlier, needed, steps = dict(known), set(wanted), []
        while earlier:
            node, level = earlier.popitem()
            if node in needed and node not in assumed:
                because = reason(self.model.rules[node].formula, earlier, needed)
                steps.append(Step(node, level, because))
                needed.update(because)
        return steps[::-1]
