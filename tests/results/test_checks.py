import random

import pytest
from reference import Network, pyboolnet_model
from samples import DISEASE

import colomoto_algctl as algctl
from colomoto_algctl.results.checks import CycleCheck

TLGL = algctl.example("tlgl")


@pytest.mark.parametrize("seed", range(20))
def test_checks_match_brute_force(seed):
    network = Network.dense(random.Random(seed))
    options = {"actions": "both", "max_size": 2, "allow_no_steady_state": True}
    result = algctl.find_controls(network.model(), algctl.Ensure("n0"), **options)
    for update in ("asynchronous", "synchronous", "trap_spaces"):
        expected = [all(s[0] for s in network.fates(update, dict(c))) for c in result]
        assert result.check(update) == expected


def test_no_time_gives_no_verdict():
    assert algctl.find_controls(TLGL, DISEASE, max_size=1).check(time_limit=0) == [None] * 7


def test_displays_mark_harmful_cycles_and_data_keeps_its_columns():
    result = algctl.find_controls(TLGL, DISEASE, actions="edges", exclude="Apoptosis")
    for shown in (repr(result), result._repr_html_()):
        assert "3 of 8 leave a harmful cycle" in shown
        assert "--guarantee asynchronous" in shown
    marked = [line for line in result.to_text().splitlines() if "HARMFUL" in line]
    assert len(marked) == 3
    assert all("P2->P2" in line for line in marked)
    assert list(result.to_dataframe().columns) == ["size", "control"]


def test_a_display_that_runs_out_of_time_says_so(monkeypatch):
    monkeypatch.setattr(CycleCheck, "SECONDS", 0)
    shown = repr(algctl.find_controls(TLGL, DISEASE, max_size=1))
    assert "7 of 7 not checked" in shown
    assert "No harmful cycle" not in shown


def test_doing_nothing_is_not_called_enough_where_a_cycle_breaks_the_goal():
    result = algctl.find_controls(
        algctl.load(pyboolnet_model("zhang_tlgl")),
        algctl.Ensure("Apoptosis"),
        fix="Stimuli=1, Stimuli2=0",
    )
    assert list(result) == [{}]
    assert "doing nothing is not safe" in repr(result)
    assert "already holds" not in repr(result)


def test_controls_are_not_offered_in_silence_where_the_goal_holds_in_a_cycle():
    result = algctl.find_controls(algctl.load({"A": "!A", "Alive": "1"}), algctl.Ensure("Alive"))
    assert list(result) == [{"A": 0}, {"A": 1}]
    assert "No action is needed" in repr(result)


def test_filtering_out_the_empty_control_does_not_make_the_model_oscillate():
    result = algctl.find_controls(algctl.load({"A": "1"}), algctl.Ensure("A"))
    assert "oscillates" not in repr(result.filter(having="A"))
