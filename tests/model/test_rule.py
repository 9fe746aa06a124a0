import random

import pytest
from reference import Network

import colomoto_algctl as algctl
from colomoto_algctl.model.expression import parse_expression
from colomoto_algctl.model.regions import parse_region
from colomoto_algctl.model.rule import Builder, Rule


def rule_of(text):
    builder = Builder()
    root = parse_expression(text, builder, lambda name: [builder.named((name, 1))])
    return Rule.from_thresholds(builder, [root])


def test_a_rule_with_no_small_diagram_still_gets_its_true_regulators():
    order = " & ".join(f"a{i}" for i in range(24))
    pairs = " | ".join(f"a{i} & b{i}" for i in range(24))
    rule = rule_of(f"{order} | {pairs} | a0 & b0 & idle")
    assert len(rule.regulators) == 48
    assert "idle" not in rule.regulators


@pytest.mark.parametrize("seed", range(30))
def test_a_printed_rule_reads_as_its_targets(seed):
    network = Network.random(random.Random(seed), 4, multivalued=seed % 3)
    model = network.model()
    for index, rule in enumerate(model.rules.values()):
        text = str(rule)
        if rule.max_level == 1 and rule.regulators:
            text = f"1 if {text}, else 0"
        *cases, default = text.split(", else ")
        regions = [(int(case[0]), parse_region(model, case[5:])) for case in cases]
        for state in network.states():
            met = (level for level, region in regions if network.named(state) in region)
            assert next(met, int(default)) == network.targets(state)[index]


def test_a_printed_rule_quotes_awkward_names_and_stays_short():
    assert repr(algctl.load({"A": "'Ca2+' & !'or'"}).rules["A"]) == '"Ca2+" & !"or"'
    parity = algctl.load({"A": " ^ ".join(f"x{k}" for k in range(80))}).rules["A"]
    assert len(repr(parity)) < 2100
    assert repr(parity).endswith("(cut short; it reads 80 nodes)")
