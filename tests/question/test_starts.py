import pytest

import colomoto_algctl as algctl

SWITCH = algctl.load({"A": "!B", "B": "!A", "Signal": "Signal"})


def search(goal=None, **options):
    return algctl.find_controls(SWITCH, goal or algctl.Ensure("B"), **options)


def test_a_start_that_contradicts_fix_is_overwritten_aloud():
    with pytest.warns(algctl.AlgctlWarning, match="contradicts fix, which overwrites it with A=0"):
        assert list(search(start="A=1, B=0", fix="A=0, Signal=1")) == [{}]


def test_the_result_says_where_it_starts_and_how_long_it_lasts():
    result = search(start=algctl.Settled({"A": True}), duration="temporary")
    assert "untreated model that meets A=True" in repr(result)
    assert "then lift it" in repr(result)
    data = result.to_dict()
    assert (data["guarantee"], data["duration"]) == ("asynchronous", "temporary")
    assert data["start"] == {"region": {"A": 1}, "settled": True}


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"start": algctl.Settled("A & B")}, "No attractor of the untreated model meets"),
        ({"start": algctl.Settled("Signal"), "fix": "Signal=0"}, "fix holds Signal=0"),
        ({"start": "C"}, "In start.*no node 'C'"),
        ({"start": "A", "guarantee": "steady"}, "needs a guarantee over attractors"),
        ({"duration": "instant", "guarantee": "steady"}, "needs a guarantee over attractors"),
        ({"duration": "instant", "actions": "both"}, "cannot act on an edge"),
        ({"duration": "brief"}, "duration must be one of"),
        ({"start": "A", "goal": [algctl.Avoid("A"), algctl.MakeSteady("010")]}, "only to Avoid"),
    ],
)
def test_bad_starts_name_the_cause(options, cause):
    with pytest.raises(algctl.AlgctlError, match=cause):
        search(**options)
