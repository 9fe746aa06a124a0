import colomoto_algctl as algctl


def heights(why):
    _, *texts = why.draw().figure.axes[0].texts
    return {text.get_text(): text.get_position()[1] for text in texts if " " not in text.get_text()}


def test_only_the_nodes_of_the_argument_are_drawn_in_its_order():
    model = algctl.load({"A": "Idle", "B": "A", "C": "!B", "Out": "C | Cut", "Other": "A"})
    drawn = heights(algctl.explain(model, "A=1, Cut->Out", algctl.Avoid("Out")))
    assert set(drawn) == {"A=1", "B=1", "C=0", "Out=0", "Cut", "×"}
    assert drawn["A=1"] > drawn["B=1"] > drawn["C=0"] > drawn["Out=0"]


def test_a_failure_draws_its_witness():
    why = algctl.explain(algctl.example("tlgl"), "FLIP=0", algctl.Ensure("Apoptosis"))
    assert set(heights(why)) == {f"{node}={level}" for node, level in why.witness.items()}


def test_without_an_argument_the_reach_of_the_control_is_drawn():
    rules = {"Clock": "!Clock", "A": "Cut", "Side": "!A", "B": "A & Clock", "Far": "Clock"}
    model = algctl.load(rules | {"Out": "Out | B & !Block", "Block": "1"})
    drawn = heights(algctl.explain(model, "A=1, Block->Out", algctl.Ensure("Out")))
    assert set(drawn) == {"A=1", "Side=0", "B", "Out", "Block", "×"}
    assert drawn["A=1"] > drawn["B"] >= drawn["Out"]
