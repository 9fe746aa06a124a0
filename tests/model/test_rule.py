from colomoto_algctl.model.expression import parse_expression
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
