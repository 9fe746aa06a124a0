import pytest
from samples import quiet

import colomoto_algctl as algctl
from colomoto_algctl.formats.rules import compiler


def test_a_text_that_recurs_gives_the_same_rule():
    first = algctl.load({"A": "B & !C", "B": "A"})
    second = algctl.load({"D": "B & !C", "C": "D"})
    assert first.rules["A"] is second.rules["D"]
    assert second.inputs == ("B",)


@quiet
@pytest.mark.parametrize(
    ("text", "others", "regulators"),
    [("true & B", {"true": "B"}, ("true", "B")), ("B not", {"B not": "A"}, ("B not",))],
)
def test_declared_names_still_decide_what_a_text_means(text, others, regulators):
    assert algctl.load({"A": text} | others).rules["A"].regulators == regulators
    try:
        alone = algctl.load({"A": text}).rules["A"].regulators
    except algctl.AlgctlError:
        alone = None
    assert alone != regulators


def test_levels_still_decide_what_a_text_means():
    assert algctl.load({"A": "B = 1"}).rules["A"].formula.variables == (("B", 1),)
    assert algctl.load({"A": "B = 1", "B:2": "A"}).rules["A"].target({"B": 2}) == 0


def test_a_text_warns_each_time():
    for _ in range(2):
        with pytest.warns(algctl.AlgctlWarning, match="AEON"):
            algctl.load({"A": "A & B ^ C"})


def test_old_rules_are_forgotten(monkeypatch):
    monkeypatch.setattr(compiler, "_CACHE", compiler._RuleCache(1000))
    first = algctl.load({"A": "!A"}).rules["A"]
    algctl.load({f"n{k}": f"!n{k}" for k in range(20)})
    assert algctl.load({"A": "!A"}).rules["A"] is not first


def test_rules_of_one_shape_keep_their_own_names():
    rules = {"A": "x1 & !x0", "B": "x0 & !x1", "C": "all & !any", "D": "x0 & !x0", "E": "1 & !x0"}
    shown = [str(rule) for rule in algctl.load(rules).rules.values()]
    assert shown[:5] == ["x1 & !x0", "x0 & !x1", "all & !any", "0", "!x0"]
