import random

import pytest
from reference import Network, assert_same_dynamics, needs_ginsim
from samples import NASTY, TOY, assert_rules, load_bytes, quiet

import colomoto_algctl as algctl
from colomoto_algctl.formats.names import rename


@pytest.mark.parametrize("seed", range(30))
def test_saving_keeps_every_level_and_target(tmp_path, seed):
    network = Network.random(random.Random(seed), 4, multivalued=seed % 3)
    assert_same_dynamics(algctl.load(algctl.save(network.model(), tmp_path / "m.mnet")), network)


def test_a_level_that_a_control_makes_unreachable_is_kept(tmp_path):
    model = algctl.load({"X:1": "Y", "X:2": "Y & X >= 1", "Y": "X = 2"}).apply("X=0")
    again = algctl.load(algctl.save(model, tmp_path / "m.mnet"))
    assert dict(again.max_levels) == {"X": 2, "Y": 1}
    assert list(algctl.steady_states(again)) == [{"X": 0, "Y": 0}]


def test_a_level_that_biolqm_left_out_is_recovered_from_its_readers(tmp_path):
    model = load_bytes(tmp_path, "X:0 <- 1\nY   <- X:2\n", "m.mnet")
    assert_rules(model, {"X:2": "0", "Y": "X = 2"})


def test_the_later_line_wins(tmp_path):
    text = "# note\nX:2 <- A\nX <- B\nX:0 <- C\nX:2 <- A & C # again\nA <- A\nB <- B\nOR <- OR"
    rules = {"X:1": "B & !C", "X:2": "A & (C | !B)", "A": "A", "B": "B", "OR": "'OR'"}
    assert_rules(load_bytes(tmp_path, text, "m.mnet"), rules)


@quiet
def test_awkward_names_are_written_as_plain_ones(tmp_path):
    model = rename(TOY, {node: NASTY.get(node, node) for node in TOY.nodes})
    again = algctl.load(algctl.save(model, tmp_path / "m.mnet"))
    assert rename(again, dict(zip(again.nodes, TOY.nodes, strict=True))).rules == TOY.rules


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("A <- A\nB, A", "Line 2: expected 'X:2 <- rule'"),
        ("A:10 <- A", "must be 0 to 9"),
        ("A <- A:12", "no level 12"),
        ("A <- <- B", "Line 1, in the rule of A"),
        ("# nothing", "no nodes"),
    ],
)
def test_refusals(tmp_path, text, message):
    with pytest.raises(algctl.AlgctlError, match=message):
        load_bytes(tmp_path, text, "m.mnet")


@quiet
@needs_ginsim
@pytest.mark.parametrize("seed", range(15))
def test_the_real_biolqm_reads_our_files_and_we_read_its(tmp_path, seed):
    import biolqm

    network = Network.random(random.Random(seed), 4, multivalued=True)
    path = str(algctl.save(network.model(), tmp_path / "m.mnet"))
    theirs = biolqm.load(path)
    assert_same_dynamics(algctl.load(theirs), network)
    again = algctl.load(biolqm.save(theirs, path))
    # Its file does not tell of a top level that no rule gives or tests.
    for state in network.states():
        levels = dict(zip(again.nodes, map(min, state, again.max_levels.values()), strict=True))
        assert tuple(again.targets(levels).values()) == network.targets(state)
