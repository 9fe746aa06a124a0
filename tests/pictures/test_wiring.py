import random
from itertools import combinations

import pytest
from reference import SHARED, Network, needs_shared

import colomoto_algctl as algctl
from colomoto_algctl.model.metadata import Box, Metadata
from colomoto_algctl.question.scenarios import Scenario


def texts(picture):
    return [text.get_text() for text in picture.figure.axes[0].texts]


def assert_nothing_is_hidden(picture, at_least):
    """As Matplotlib renders them: the title, every label and every mark, within the sheet."""
    picture.figure.draw_without_rendering()
    shown = [(t.get_text(), t.get_window_extent()) for t in picture.figure.axes[0].texts]
    assert len(shown) > at_least
    assert [(a, b) for (a, one), (b, other) in combinations(shown, 2) if one.overlaps(other)] == []
    assert all(picture.figure.bbox.count_contains(box.corners()) == 4 for _, box in shown)


@pytest.mark.parametrize("spread", [0, 3, 300])
def test_marks_hide_no_node_however_cramped_the_layout(spread):
    rng = random.Random(spread)
    model = Network.random(rng, 24, multivalued=True).model()
    layout = {n: Box(rng.randint(0, spread), rng.randint(0, spread)) for n in model.nodes[2:]}
    labels = {n: n + "W" * rng.choice([0, 3, 30]) for n in model.nodes}
    model = algctl.Model(model.rules, Metadata(labels=labels, layout=layout))
    control = dict.fromkeys(model.nodes[:5], 1) | {"->".join(model.edges[-1]): 0}
    assert_nothing_is_hidden(algctl.draw(model, control), 25)


@needs_shared
@pytest.mark.parametrize(
    ("path", "control"),
    [
        ("models/ginml/bbm083_source.raw.zginml", "AKT=0, Caspase3=1, Caspase9=1, p53->p21"),
        ("cases/models/prostate.bnet", "v_AKT=0, v_Caspase3=1, v_p53->v_p21"),
    ],
)
def test_marks_hide_no_node_of_the_prostate_model(path, control):
    assert_nothing_is_hidden(algctl.draw(algctl.load(SHARED / path), control), 133)


def test_a_scenario_shows_what_a_control_does_there():
    model = algctl.load({"RAS": "EGF", "PI3K": "EGF", "p53": "!RAS", "Alive": "RAS | PI3K"})
    tumour = Scenario(
        model, algctl.Avoid("Alive"), fix="EGF=0", mutations="RAS=1, p53=0", name="tumour"
    )
    assert {"RAS=1", "PI3K=0", "Alive=1"} < set(texts(algctl.draw(tumour)))
    picture = algctl.draw(tumour, "RAS=0, p53=1")
    title, *labels = texts(picture)
    assert title == "tumour: RAS=0, p53=1\nWithout effect here: p53=1"
    assert set(labels) == {"EGF=0", "RAS=0", "PI3K=0", "p53=0", "Alive=0"}
    legend = {text.get_text() for text in picture.figure.legends[0].texts}
    assert {"fixed", "mutated", "held off", "forced off", "in the goal"} < legend


def test_a_model_without_edges_is_drawn():
    assert "A" in texts(algctl.draw(algctl.load({"A": "A"})))


def test_what_fix_forces_is_paler_than_what_the_control_forces():
    model = algctl.load({"A": "In", "B": "A", "C": "Drug & A", "Drug": "Drug"})
    axes = algctl.draw(Scenario(model, algctl.Ensure("C"), fix="In=1"), "Drug=1").figure.axes[0]
    ink = {text.get_text(): text.get_color() for text in axes.texts}
    assert ink["A=1"] == ink["B=1"] != ink["C=1"] == "black"
