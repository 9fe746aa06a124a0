"""The rules that one node has in the members of an ensemble, evaluated together."""

from collections.abc import Mapping, Sequence

from ..algebra.formula import Possible
from ..algebra.lanes import as_bits, set_bits
from ..model.rule import Rule

# A step of a formula costs about as much as this many rows of a table.
_ROWS_PER_OPERAND = 2


class RuleLanes:
    """Each rule of a node, with the lanes that have it. `variables` are all that they read.

    Many rules of the same few regulators are quicker as one truth table, with the lanes in which
    the target reaches a threshold in each row.
    """

    def __init__(self, lanes_by_rule: Mapping[Rule, int]) -> None:
        self._lanes_by_rule = lanes_by_rule
        self._thresholds = next(iter(lanes_by_rule)).max_level
        read = (key for rule in lanes_by_rule for key in rule.formula.variables)
        self.variables = list(dict.fromkeys(read))
        self._places = {key: place for place, key in enumerate(self.variables)}
        operands = sum(rule.formula.size for rule in lanes_by_rule)
        is_quicker = 2 ** len(self.variables) < _ROWS_PER_OPERAND * operands
        self._tables = self._truth_tables() if is_quicker else None

    def _truth_tables(self) -> list[list[int]]:
        """The first variable is the lowest binary digit of a row's number."""
        rows = range(2 ** len(self.variables))
        columns = {
            key: as_bits(row for row in rows if row >> place & 1)
            for key, place in self._places.items()
        }
        tables = [[0] * len(rows) for _ in range(self._thresholds)]
        for rule, lanes in self._lanes_by_rule.items():
            inputs = [columns[key] for key in rule.formula.variables]
            values = rule.formula.evaluate(inputs, (1 << len(rows)) - 1)
            for table, true_rows in zip(tables, values, strict=True):
                for row in set_bits(true_rows):
                    table[row] |= lanes
        return tables

    def possible(self, inputs: Sequence[Possible], lanes: int) -> list[Possible]:
        """As `Formula.possible`, for each threshold of the target."""
        if self._tables is not None:
            target = []
            for table in self._tables:
                unmet = [lanes & ~met for met in table]
                target.append((_in_some_row(unmet, inputs), lanes & _in_some_row(table, inputs)))
            return target
        target = [(0, 0)] * self._thresholds
        for rule, own in self._lanes_by_rule.items():
            if own & lanes:
                own_inputs = [inputs[self._places[key]] for key in rule.formula.variables]
                found = rule.formula.possible(own_inputs, lanes)
                target = [
                    (unmet | own & can_be_unmet, met | own & can_be_met)
                    for (unmet, met), (can_be_unmet, can_be_met) in zip(target, found, strict=True)
                ]
        return target


def _in_some_row(table: list[int], inputs: Sequence[Possible]) -> int:
    for can_be_off, can_be_on in inputs:
        pairs = zip(table[::2], table[1::2], strict=True)
        table = [can_be_off & low | can_be_on & high for low, high in pairs]
    return table[0]
