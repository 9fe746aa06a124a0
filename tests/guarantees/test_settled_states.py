import random

import pytest
from reference import NETWORK_KINDS, Network
from shortcuts import SETTINGS, force, some_levels

from colomoto_algctl.dynamics.subspaces.encoding import SubspaceEncoding
from colomoto_algctl.dynamics.subspaces.sides import lost_side
from colomoto_algctl.dynamics.subspaces.trap_spaces import intervals
from colomoto_algctl.guarantees.settled_states import SettledStates
from colomoto_algctl.model.regions import parse_region
from colomoto_algctl.question.criterion import Guarantee
from colomoto_algctl.support.deadline import NEVER


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("kind", NETWORK_KINDS)
@pytest.mark.parametrize("setting", [name for name in SETTINGS if "ranks" not in name])
def test_asking_for_ever_new_states_gives_just_the_settled_ones(setting, kind, seed, monkeypatch):
    force(monkeypatch, setting)
    rng = random.Random(f"{setting} {kind} {seed}")
    network = Network.of_kind(rng, kind)
    update = "trap_spaces" if seed < 2 else "asynchronous"
    model, region = network.model(), some_levels(rng, network, rng.randint(1, 2))
    subspaces = SubspaceEncoding(model, model.nodes)
    states = SettledStates(subspaces, parse_region(model, region), Guarantee(update), NEVER)
    found, clauses = [], []
    while (facts := states.find(clauses)) is not None:
        assert set(states.facts) <= set(facts)
        found.append(
            tuple(low for low, _ in intervals(subspaces, subspaces.subspace(facts)).values())
        )
        clauses.append(list(map(lost_side, facts)))
    assert sorted(found) == sorted(network.settled(update, region))
