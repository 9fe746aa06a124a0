import math

import pytest
from samples import load_bytes

import colomoto_algctl as algctl


@pytest.fixture
def model(tmp_path):
    cfg = "[A].istate = 0.9 [1], 0.1 [0]; [B].istate = 0.2 [1], 0.8 [0]; C.istate = 1;"
    (tmp_path / "m.cfg").write_text(cfg)
    return load_bytes(tmp_path, "node A {} node B {} node C {} node D {}", "m.bnd")


@pytest.mark.parametrize(
    ("start", "means", "words"),
    [
        (None, [0.9, 0.2, 1, 0.5], "Start: the model's initial probabilities."),
        ("istate", [0.9, 0.2, 1, 0.5], "The other nodes start by the model's"),
        ({"A": 0, "D": 0.1}, [0, 0.2, 1, 0.1], "Probability of starting on: D 0.1."),
        ("C=0.3, B", [0.9, 1, 0.3, 0.5], "Start: B."),
        ("A | B", [2 / 3, 2 / 3, 1, 0.5], "Start: A | B."),
        (algctl.Settled("D"), [0.5, 0.5, 0.5, 1], "Start: every attractor"),
    ],
)
def test_what_the_start_leaves_open_keeps_the_initial_probabilities(model, start, means, words):
    rows = algctl.screen(model, readouts=model.nodes, size=0, start=start)
    assert [row.mean for row in rows] == pytest.approx(means, abs=0.045)
    assert words in repr(rows)


def test_an_applied_node_starts_at_its_level_unless_the_start_names_it(model):
    def mean(start):
        return algctl.screen(model.apply("A=0"), "A", size=0, time=0, start=start)[0].mean

    assert (mean(None), mean("B"), mean("A")) == (0, 0, 1)


def test_rank_uses_the_same_rates_start_and_wait(model):
    options = {"start": {"B": 0.7}, "rates": 2, "wait": 1, "time": 3}
    [entry] = algctl.rank(model, ["D=1"], "A & B & D", update="asynchronous", **options)
    [row] = algctl.screen(model, "A & B & D", controls=["D=1"], **options)
    assert entry.fraction == row.mean == pytest.approx(0.63, abs=0.045)
    with pytest.raises(algctl.AlgctlError, match="only with update='asynchronous'"):
        algctl.rank(model, ["D=1"], "A", rates=2)


@pytest.mark.parametrize(
    ("start", "says"),
    [
        ({"N": 1.2}, "probability of N must be from 0 to 1"),
        ({"N": -0.5}, "probability of N must be from 0 to 1"),
        ({"N": math.nan}, "probability of N must be from 0 to 1"),
        ({"N": 2.0}, "no level"),
        ({"Cro": 0.5}, "is for a Boolean node"),
        ({"M": 0.5}, "In start: The model has no node 'M'"),
        ("N=0.5, N | Cro", "both a probability and a condition"),
    ],
)
def test_bad_probabilities_are_named(start, says):
    with pytest.raises(algctl.AlgctlError, match=says):
        algctl.screen(algctl.example("phage_lambda"), "N", size=0, start=start)
