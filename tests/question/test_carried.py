import pytest

import colomoto_algctl as algctl

MODEL = algctl.load({"In": "In", "Other": "Other", "A": "0", "Out": "In & A"})
GOAL = algctl.Ensure("Out")


@pytest.mark.parametrize("argument", ["fix", "mutations"])
def test_a_further_fix_or_mutation_adds_to_what_a_control_carries(argument):
    [control] = algctl.find_controls(MODEL, GOAL, only="A", **{argument: "In=1"})
    further = {argument: "Other=0"}
    assert algctl.explain(MODEL, control, GOAL, **further).holds
    assert algctl.verify(MODEL, control, GOAL, **further).holds
    assert algctl.screen(MODEL, "Out & !Other", controls=[control], **further)[0].mean == 1
    assert not algctl.explain(MODEL, dict(control), GOAL, **further).holds


@pytest.mark.parametrize("ask", [algctl.explain, algctl.verify])
def test_a_fix_that_contradicts_the_carried_one_is_refused(ask):
    [control] = algctl.find_controls(MODEL, GOAL, only="A", fix="In=1")
    with pytest.raises(algctl.AlgctlError, match="In cannot be held at both 1 and 0"):
        ask(MODEL, control, GOAL, fix="In=0")
