import pytest

import colomoto_algctl as algctl
from colomoto_algctl.model.expression import parse_expression
from colomoto_algctl.model.rule import Builder, Rule


def rule_of(text):
    builder = Builder()
    root = parse_expression(text, builder, lambda name: [builder.named((name, 1))])
    return Rule.from_thresholds(builder, [root])


@pytest.mark.parametrize(
    "text",
    ["a | b & !c", "!(a | b) & c", "a ^ b & c | b", "a & (b | c) & (!a | !c)", "!!a & !(!b) | c"],
)
def test_precedence_is_pythons(text):
    rule = rule_of(text)
    for number in range(8):
        state = {name: number >> shift & 1 for shift, name in enumerate("abc")}
        assert rule.target(state) == eval(text.replace("!", "~"), {}, dict(state)) & 1


def test_deep_brackets_do_not_overflow_the_stack():
    text = "".join(f"v{i} {'&|'[i % 2]} (" for i in range(3000)) + "v0" + ")" * 3000
    rule = rule_of(text)
    assert len(rule.regulators) == 2999  # the innermost is read only beside v0, which is on
    assert rule.target(dict.fromkeys(rule.regulators, 1)) == 1


@pytest.mark.parametrize(
    ("text", "cause"),
    [("a &", "found the end"), ("(a", "Unclosed"), ("a)", "Unmatched"), ("a b", "found 'b'"),
     ("a >= 2", "no level 2"), ("a + b", "found '\\+'"), ("", "found the end")],
)  # fmt: skip
def test_malformed_expressions_name_the_cause(text, cause):
    with pytest.raises(algctl.AlgctlError, match=cause):
        rule_of(text)
