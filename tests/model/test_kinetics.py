import pickle

import pytest
from samples import load_bytes, quiet

import colomoto_algctl as algctl
from colomoto_algctl.formats.names import rename

pytestmark = quiet

BND = """
node A { logic = !B; rate_up = @logic ? $u : 0; rate_down = @logic ? 0 : 1e-7; }
node B { logic = A; rate_up = @logic ? (C ? 3 : 0.1) : 0.01; }
node C { }
"""
CFG = "$u = 1 / 3; [A, B].istate = 1 [0, 1], 3 [1, 0]; [C].istate = 0.875 [0], 0.125 [1];"


@pytest.fixture
def model(tmp_path):
    (tmp_path / "m.cfg").write_text(CFG)
    return load_bytes(tmp_path, BND, "m.bnd")


def rate_up(model, node, state):
    cases = model.metadata.kinetics.rates[node].up
    return sum(
        rate * when.evaluate([state[name] for name, _ in when.variables])[0] for when, rate in cases
    )


def test_kinetics_survive_pickling_and_saving(model, tmp_path):
    assert pickle.loads(pickle.dumps(model)).metadata == model.metadata
    again = algctl.load(algctl.save(model, tmp_path / "again.bnd"))
    assert again.rules == model.rules
    assert again.metadata.kinetics.initial == model.metadata.kinetics.initial
    assert again.metadata.kinetics.rates["A"] == (1 / 3, 1e-7)
    states = [{"A": a, "B": 0, "C": c} for a in (0, 1) for c in (0, 1)]
    assert [rate_up(again, "B", state) for state in states] == [0.01, 0.01, 0.1, 3]


def test_a_held_node_loses_its_leak_and_an_edge_acts_on_the_rates(model):
    assert model.apply("B=0").metadata.kinetics.rates == {"A": (1 / 3, 1e-7)}
    assert rate_up(model.apply("A->B=1"), "B", {"A": 0, "C": 1}) == 3


def test_kinetics_follow_new_names(model):
    renamed = rename(model, {"A": "B", "B": "C", "C": "A"})
    assert rate_up(renamed, "C", {"B": 1, "A": 0}) == 0.1
    assert [group.nodes for group in renamed.metadata.kinetics.initial] == [("B", "C"), ("A",)]
