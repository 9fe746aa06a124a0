import colomoto_algctl as algctl


def test_a_fix_that_contradicts_the_goal_is_named_instead_of_a_larger_size():
    model, goal = algctl.example("tlgl"), algctl.Ensure("Apoptosis & (Fas | BID)")
    status = algctl.find_controls(model, goal, fix="Fas=0, BID=0, IAP=1").status
    assert "fix holds Fas=0, BID=0, which contradicts the goal" in status
    assert "max_size" not in status
    assert "max_size" in algctl.find_controls(model, goal, fix="Fas=0", max_size=0).status


def test_a_lost_gene_that_the_goal_needs_is_named():
    model = algctl.load({"A": "!B", "B": "!A"})
    status = algctl.find_controls(model, algctl.Ensure("B"), mutations="B=0").status
    assert "The mutation B=0 contradicts the goal" in status
    assert (
        "mutation"
        not in algctl.find_controls(model, algctl.Avoid("B"), mutations="B=1", max_size=0).status
    )
