import json
import random

import pytest
from reference import Network
from samples import UPDATES, levels
from tangles import tangle

import colomoto_algctl as algctl
from colomoto_algctl.dynamics import listing


@pytest.mark.parametrize("seed", range(60))
def test_steady_states_and_attractors_match_brute_force(seed):
    network = Network.random(random.Random(seed), 5, multivalued=seed % 2)
    model = network.model()
    assert sorted(map(levels, algctl.steady_states(model))) == network.steady_states()
    assert algctl.count_steady_states(model) == len(network.steady_states())
    for update in [*UPDATES, "trap_spaces"]:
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


def test_an_attractor_of_more_states_than_len_can_count_is_true_and_shows():
    model = algctl.load({f"x{i}": f"!x{i}" for i in range(70)})
    [attractor] = algctl.attractors(model, "trap_spaces")
    assert attractor
    assert attractor.size == 2**70
    assert "x0=*" in repr(attractor)
    assert f"and {2**70 - 20:,} more" in attractor._repr_html_()
    with pytest.raises(algctl.AlgctlError, match=r"use \.size"):
        len(attractor)


def test_attractors_show_as_named_tables():
    found = algctl.attractors(algctl.example("phage_lambda"))
    assert ["Cro", "0", "*"] in [line.split() for line in repr(found).splitlines()]
    assert "2 asynchronous attractors." in found._repr_html_()
    assert found.to_dataframe().values.tolist() == [[1, 2, 0, 0, 0], [2, 0, "*", 0, 0]]
    data = json.loads(json.dumps(found.to_dict()))
    assert data["complete"]
    assert data["entries"][1]["ranges"]["Cro"] == [2, 3]
    assert repr(next(found)) == "<steady state: CI=2, Cro=0, CII=0, N=0>"


@pytest.mark.parametrize("update", UPDATES)
def test_a_list_that_ran_out_of_time_never_seems_to_end(update, monkeypatch):
    found = algctl.attractors(tangle(), update, time_limit=0.2)
    for _ in range(2):
        with pytest.raises(algctl.AlgctlError, match=r"time limit .* more may exist"):
            list(found)
    with pytest.raises(algctl.AlgctlError, match="time limit"):
        found.to_dataframe()
    monkeypatch.setattr(listing, "_SECONDS_TO_SHOW", 0.1)
    assert "more may exist" in repr(algctl.attractors(tangle(), update))
