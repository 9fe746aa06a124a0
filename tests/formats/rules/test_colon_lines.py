import pytest
from samples import assert_rules, load_bytes

import colomoto_algctl as algctl

GITSBE = """#Boolean model file in gitsbe format
modelname: run_0
fitness: 0.8
trapspace: 1-0
equation:  A *=  not  ( B )
equation:  B *=  (  (  A )  or B ) and not  ( C )
equation:  C *=  (  C )
mapping: A = x1
"""


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        GITSBE,
        "A: !B\nB : (A | B) & !C # why: so\nC: C",
        "A:!B\nB:(A|B)&!C\nC:C",
        "A: B = 0\nB: 'any(A, B) and not C'\nC:\tC",
    ],
)
def test_a_colon_may_follow_the_node(tmp_path, text):
    assert_rules(load_bytes(tmp_path, text), {"A": "!B", "B": "(A | B) & !C", "C": "C"})


@pytest.mark.parametrize("mark", [": ", " = ", ", "])
def test_a_name_keeps_its_own_colon_or_semicolon(tmp_path, mark):
    rules = {"Ras:GTP": "!CYCB1;2", "CYCB1;2": "Ras:GTP"}
    text = "\n".join(map(mark.join, rules.items()))
    assert load_bytes(tmp_path, text).edges == (("Ras:GTP", "CYCB1;2"), ("CYCB1;2", "Ras:GTP"))


def test_a_title_with_a_colon_is_not_taken_for_a_rule_in_silence(tmp_path):
    with pytest.warns(algctl.AlgctlWarning, match="If it is a title"):
        load_bytes(tmp_path, "Model: switch\nA: !B\nB: !A")
