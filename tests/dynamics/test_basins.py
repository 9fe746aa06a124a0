import random

import pytest
from reference import SHARED, Network, needs_shared
from samples import DEATH, DISEASE, ROW_1, ROW_2, ROW_3

import colomoto_algctl as algctl
from colomoto_algctl.dynamics import basins


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.parametrize("most_enumerated", [0, 1 << 22])
def test_basins_match_brute_force(seed, most_enumerated, monkeypatch):
    monkeypatch.setattr(basins, "_MOST_ENUMERATED", most_enumerated)
    rng = random.Random(seed)
    network = Network.random(rng, 5, multivalued=seed % 2)
    runs = [[state] for state in network.states()]
    for run in runs:
        while (following := network.step(run[-1])) not in run:
            run.append(following)
    cycles = [run[run.index(network.step(run[-1])) :] for run in runs]
    target = rng.choice(rng.choice(runs))
    model = network.model()
    for region, expected in [
        (network.named(target), sum(target in run for run in runs)),
        ({"n0": target[0]}, sum(all(s[0] == target[0] for s in cycle) for cycle in cycles)),
    ]:
        assert algctl.basin_size(model, region) == expected
        estimate = algctl.estimate_basin(model, region, 4000, seed, confidence=0.9999)
        assert estimate.low <= expected / len(runs) <= estimate.high
        assert estimate.high - estimate.low < 0.07


def test_an_estimate_is_seeded_and_says_what_it_is():
    model = algctl.example("tlgl")
    estimate = algctl.estimate_basin(model, "Apoptosis", seed=3)
    assert estimate == algctl.estimate_basin(model, "Apoptosis", seed=3)
    assert repr(estimate).startswith("estimate")
    ranking = algctl.rank(model, [{}, {"BID": 1}], "Apoptosis", samples=2000)
    assert [(dict(entry.control), entry.basin) for entry in ranking] == [
        ({"BID": 1}, None),
        ({}, None),
    ]
    assert "Estimated" in repr(ranking)


def test_table_1_of_the_paper():
    model = algctl.example("p53")
    found = [algctl.basin_size(model.apply(row), DEATH) for row in (ROW_1, ROW_2, ROW_3)]
    assert found == [21328, 39856, 65536]
    assert [each.size for each in algctl.attractors(model, "synchronous")] == [7]


@needs_shared
def test_table_1_with_the_cell_line_not_substituted():
    model = algctl.load(SHARED / "paper/p53_mcf7_unsubstituted.bnet")
    found = [algctl.basin_size(model.apply(row), DEATH) for row in (ROW_1, ROW_2, ROW_3)]
    assert found == [35581, 49323, 65536]


def test_table_2_of_the_paper():
    model = algctl.example("tlgl")
    states = algctl.steady_states(model)
    assert sorted(algctl.basin_size(model, state) for state in states) == [60, 1540, 63936]
    for control in algctl.find_controls(model, DISEASE, exclude=["Apoptosis"]):
        treated = model.apply(control)
        [attractor] = algctl.attractors(treated, "synchronous")
        assert attractor.pattern == dict.fromkeys(model.nodes, 0) | {"Apoptosis": 1, **control}
        assert algctl.basin_size(treated, attractor.pattern) == 65536
