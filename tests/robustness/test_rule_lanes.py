import itertools
import random

import pytest
from reference import Network

from colomoto_algctl.robustness import rule_lanes
from colomoto_algctl.robustness.rule_lanes import RuleLanes


@pytest.mark.parametrize("rows_per_operand", [0, 1000])
@pytest.mark.parametrize("seed", range(5))
def test_no_value_of_a_target_is_ruled_out_that_a_state_gives(seed, rows_per_operand, monkeypatch):
    monkeypatch.setattr(rule_lanes, "_ROWS_PER_OPERAND", rows_per_operand)
    rng = random.Random(seed)
    rules = list(dict.fromkeys(Network.dense(rng).model().rules["n0"] for _ in range(6)))
    together = RuleLanes({rule: 1 << lane for lane, rule in enumerate(rules)})
    lanes, nodes = (1 << len(rules)) - 1, [node for node, _ in together.variables]
    for known in itertools.product([(0,), (1,), (0, 1)], repeat=len(nodes)):
        inputs = [(lanes * (0 in levels), lanes * (1 in levels)) for levels in known]
        [masks] = together.possible(inputs, lanes)
        states = [dict(zip(nodes, row, strict=True)) for row in itertools.product(*known)]
        for lane, rule in enumerate(rules):
            possible = {level for level in (0, 1) if masks[level] >> lane & 1}
            given = {rule.target(state) for state in states}
            assert given == possible if rows_per_operand or len(states) == 1 else given <= possible
