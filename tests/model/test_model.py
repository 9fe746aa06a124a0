import pickle
import random

import pytest
from reference import Network

import colomoto_algctl as algctl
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
