import pickle
import random

import pytest
from reference import Network

import colomoto_algctl as algctl
from colomoto_algctl.model.actions import parse_control
from colomoto_algctl.model.metadata import Metadata


@pytest.mark.parametrize("seed", range(60))
def test_targets_edges_and_actions_match_the_tables(seed):
    rng = random.Random(seed)
    network = Network.random(rng, 4, multivalued=seed % 2)
    model = network.model()
    assert set(model.edges) == set(network.edges())
    control = dict(rng.sample(network.candidates("both"), 3))
    treated = pickle.loads(pickle.dumps(model.apply(control)))
    for state in network.states():
        assert tuple(model.targets(network.named(state)).values()) == network.targets(state)
        assert tuple(treated.step("".join(map(str, state))).values()) == network.step(
            state, control
        )


def test_a_unique_label_works_as_an_id_and_a_shared_one_is_refused():
    labels = {"x1": "IL-2, free", "x2": "twin", "x3": "twin"}
    model = algctl.Model(algctl.example("toy").rules, Metadata(labels=labels))
    assert model.apply("IL-2, free = ON, IL-2, free->x2").metadata.applied == {"x1": 1, "x1->x2": 0}
    with pytest.raises(algctl.AlgctlError, match="shared by x2, x3"):
        model.apply({"twin": 0})


def test_models_are_immutable():
    model = algctl.example("toy")
    with pytest.raises(AttributeError):
        model.nodes = ()
    with pytest.raises(TypeError):
        model.max_levels["x1"] = 2


@pytest.mark.parametrize("extension", ["sbml", "zginml", "ginml", "bnet", "poly"])
def test_exports_say_how_long_a_control_lasts(tmp_path, extension):
    model = algctl.example("toy")
    control = parse_control(model, "x1=0")
    for treated, duration, words in (
        (model.apply(control), "temporary", "x1=0 is temporary"),
        (model, "instant", "x1=0 is instant"),
    ):
        path = algctl.save(treated._with_duration(control, duration), tmp_path / f"m.{extension}")
        assert words in algctl.load(path).metadata.annotation.notes


def test_added_states_are_stored_and_replace_none(tmp_path):
    model = algctl.example("phage_lambda")._with_states({"start": {"Cro": (1, 2)}})
    path = algctl.save(model._with_states({"start": "CI=2"}), tmp_path / "m.zginml")
    assert algctl.load(path).named_states == {"start": {"Cro": (1, 2)}, "start (2)": {"CI": 2}}
