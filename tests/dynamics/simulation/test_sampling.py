import random
from collections import Counter

import numpy as np
import pytest
from reference import Network

import colomoto_algctl as algctl
from colomoto_algctl.dynamics.simulation.sampling import UniformStates
from colomoto_algctl.model.regions import parse_region


@pytest.mark.parametrize("seed", range(12))
def test_each_state_of_a_region_is_as_likely_as_another(seed):
    rng = random.Random(seed)
    network = Network.random(rng, 4, multivalued=True)
    model = network.model()
    parts = [
        {node: rng.randint(0, network.max_levels[node]) for node in rng.sample(network.nodes, size)}
        for size in rng.choices([2, 3, 4], k=seed % 4)
    ]
    inside = {
        state
        for state in network.states()
        if not parts or any(part.items() <= network.named(state).items() for part in parts)
    }
    source = UniformStates(model, parse_region(model, parts) if parts else None)
    bits = source.draw(np.random.default_rng(seed), 400 * len(inside))
    owners = np.array([node for node, _ in source.bits])
    drawn = Counter(
        zip(*(bits[owners == n].sum(axis=0).tolist() for n in model.nodes), strict=True)
    )
    assert set(drawn) == inside
    assert max(abs(count - 400) for count in drawn.values()) < 4.5 * 20


def test_a_region_may_be_a_vanishing_share_of_all_states():
    model = algctl.load({f"n{i}": f"n{i}" for i in range(200)})
    ends = [dict.fromkeys(model.nodes, 1), dict.fromkeys(model.nodes[1:], 0)]
    bits = UniformStates(model, parse_region(model, ends)).draw(np.random.default_rng(0), 3000)
    drawn = Counter(bits.sum(axis=0).tolist())
    assert drawn == pytest.approx({0: 1000, 1: 1000, 200: 1000}, abs=100)
