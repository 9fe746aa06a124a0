import random

import pytest
from reference import (
    Network,
    needs_ginsim,
    random_goal,
)
from samples import DISEASE

import colomoto_algctl as algctl

pytestmark = pytest.mark.filterwarnings("ignore::colomoto_algctl.AlgctlWarning")


TLGL = algctl.example("tlgl")


TOOLS = ["pyboolnet", "aeon", "mpbn", pytest.param("biolqm", marks=needs_ginsim)]


@pytest.mark.parametrize("tool", TOOLS)
@pytest.mark.parametrize("seed", range(20))
def test_verdicts_match_brute_force(tool, seed):
    rng = random.Random(seed)
    network = Network.random(rng, 4, multivalued=seed % 2)
    kind = ["avoid", "ensure", "partial", "steady", "block"][seed % 5]
    goal, works = random_goal(rng, network, kind, False)
    model = network.model()
    controls = [dict([action]) for action in rng.sample(network.candidates("both"), 2)]
    for control in [*controls, *map(dict, algctl.find_controls(model, goal)[:1])]:
        report = algctl.verify(model, control, goal, tool=tool)
        assert report.holds == bool(works(control))
        if report.witness and kind in ("avoid", "ensure"):
            assert tuple(report.witness.values()) in network.steady_states(control)


@pytest.mark.parametrize("tool", TOOLS)
@pytest.mark.parametrize("seed", range(16))
def test_conclusive_verdicts_on_attractors_match_brute_force(tool, seed):
    network = Network.random(random.Random(seed), 4, multivalued=seed % 2)
    update = "synchronous" if seed % 4 > 1 and tool != "aeon" else "asynchronous"
    states = {state for each in network.attractors(update) for state in each}
    for index, node in enumerate(network.nodes):
        report = algctl.verify(network.model(), {}, algctl.Avoid({node: 1}), tool, guarantee=update)
        assert report.conclusive or (tool in ("mpbn", "biolqm") and "trap spaces" in report.checked)
        if report.conclusive:
            assert report.holds == all(state[index] != 1 for state in states)
        if report.witness and "attractors" in report.checked:
            assert tuple(report.witness.values()) in states


@pytest.mark.parametrize("tool", TOOLS)
def test_tools_expose_the_tlgl_controls_that_leave_a_cycle(tool):
    result = algctl.find_controls(TLGL, DISEASE, actions="edges", exclude=["Apoptosis"])
    assert result.verify(tool).holds is True
    reports = result.verify(tool, guarantee="asynchronous")
    assert [report.holds for report in reports] == ["P2->P2" not in control for control in result]
    assert all(report.witness["Apoptosis"] == 0 for report in reports if not report.holds)
    assert len(reports.to_dataframe()) == 8


def test_a_tool_that_cannot_answer_gives_no_verdict():
    with pytest.raises(algctl.AlgctlError, match="no synchronous update"):
        algctl.verify(TLGL, {"BID": 1}, DISEASE, "aeon", guarantee="synchronous")
    reports = algctl.find_controls(TLGL, DISEASE, max_size=1).verify(
        "aeon", guarantee="synchronous"
    )
    assert reports.holds is None
    assert {report.verdict for report in reports} == {"not checked"}
