import random

import pytest
from reference import Network
from samples import UPDATES, levels

import colomoto_algctl as algctl


@pytest.mark.parametrize("seed", range(60))
def test_steady_states_and_attractors_match_brute_force(seed):
    network = Network.random(random.Random(seed), 5, multivalued=seed % 2)
    model = network.model()
    assert sorted(map(levels, algctl.steady_states(model))) == network.steady_states()
    assert algctl.count_steady_states(model) == len(network.steady_states())
    for update in UPDATES:
        found = list(algctl.attractors(model, update))
        assert {frozenset(map(levels, each)) for each in found} == network.attractors(update)
        assert sum(each.size for each in found) == sum(map(len, network.attractors(update)))
        for each in found:
            columns = zip(*map(levels, each), strict=True)
            assert list(each.pattern.values()) == [c[0] if len({*c}) == 1 else "*" for c in columns]


def test_phage_lambda_has_lysogeny_and_a_lytic_cycle():
    patterns = [each.pattern for each in algctl.attractors(algctl.example("phage_lambda"))]
    assert patterns == [
        {"CI": 2, "Cro": 0, "CII": 0, "N": 0},
        {"CI": 0, "Cro": "*", "CII": 0, "N": 0},
    ]
