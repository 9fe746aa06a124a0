import shutil
from dataclasses import replace

import pytest
from ginsim_files import open_in_ginsim
from samples import (
    GINML,
    ZGINML,
    expression,
    ginml,
    load_bytes,
    quiet,
    zipped,
)

import colomoto_algctl as algctl


@quiet
def test_stored_states_and_perturbations_work_by_name_and_survive_export(tmp_path):
    first = load_bytes(tmp_path, ZGINML)
    for model in (first, algctl.load(algctl.save(first, tmp_path / "again.zginml"))):
        assert model.targets("high")["T"] == 2
        assert model.apply("T [A@2]").targets("010")["T"] == 2
        result = algctl.find_controls(model, algctl.Ensure("some"), fix="calm", exclude="T")
        assert list(result) == [{"A": 1}]
        assert algctl.find_controls(model, algctl.Avoid("some"), fix="A KO")[0] == {}
        assert [model.apply("A range").targets(f"{k}00")["A"] for k in range(3)] == [1, 1, 2]
        with pytest.raises(algctl.AlgctlError, match="Did you mean 'A KO'"):
            model.apply("A K0")


def test_a_stored_state_never_passes_for_the_node_of_its_name(tmp_path):
    states = '<initialStates><initialState name="T" value="T;0 A;1"/></initialStates>'
    model = load_bytes(tmp_path, zipped({"ginml": GINML, "initialState": states}))
    assert model.named_states == {"T": {"T": 0, "A": 1}}
    with pytest.raises(algctl.AlgctlError, match="both a stored state and a condition"):
        algctl.find_controls(model, algctl.Avoid("T"))
    assert "stored state 'T' (T=0, A=1)" in repr(
        algctl.find_controls(model, algctl.Avoid("state:T"))
    )
    with pytest.warns(algctl.AlgctlWarning, match="holds T for good"):
        assert model.apply("state:T").metadata.applied == {"A": 1, "T": 0}


def test_zginml_in_the_legacy_layout_and_without_doctype(tmp_path):
    bare = "\n".join(line for line in GINML.splitlines() if "DOCTYPE" not in line)
    assert load_bytes(tmp_path, zipped({"ginml": bare})).rules == load_bytes(tmp_path, ZGINML).rules


TWINS = zipped(
    {
        "GINsim-data/regulatoryGraph.ginml": GINML,
        "GINsim-data/initialState": '<initialStates><initialState name="on" value="T;1"/>'
        '<input name="on" value="A;2 B-1;1"/></initialStates>',
    }
)


@quiet
def test_of_two_with_one_name_fix_means_the_inputs_and_a_region_the_state(tmp_path):
    first = load_bytes(tmp_path, TWINS)
    for model in (first, algctl.load(algctl.save(first, tmp_path / "again.zginml"))):
        assert model.named_states == {"on": {"T": 1}, "input:on": {"A": 2, "B-1": 1}}
        result = algctl.find_controls(model, algctl.Ensure("on"), fix="on")
        assert (result.fix, list(result)) == ({"A": 2, "B-1": 1}, [{"T": 1}])
        assert model.apply("state:on").metadata.applied == {"T": 1}
        for name in ("input:on", "on_2"):
            assert algctl.find_controls(model, algctl.Ensure(name))[0] == result.fix


@quiet
def test_holding_an_input_moves_no_configuration_to_the_states(tmp_path):
    model = load_bytes(tmp_path, TWINS)
    again = algctl.load(algctl.save(model.apply("A=2"), tmp_path / "held.zginml")).metadata
    assert (list(again.named_states), list(again.input_configurations)) == (["on"], ["on"])


def test_a_stored_change_to_an_idle_edge_does_nothing_as_in_ginsim(tmp_path):
    mutants = (
        '<mutantList><mutant name="m"><regulatorChange regulator="A" target="T" value="0"/>'
        '<change target="A" min="1" max="1"/></mutant></mutantList>'
    )
    model = load_bytes(tmp_path, zipped({"ginml": ginml(expression(1, "B-1")), "mutant": mutants}))
    with pytest.warns(algctl.AlgctlWarning, match="A->T does nothing"):
        assert model.apply("m").metadata.applied == {"A": 1}


@pytest.mark.parametrize(
    "content",
    ["", '<change target="A" min="-1" max="-1"/>', '<change target="gone" min="0" max="0"/>'],
)
def test_new_perturbations_come_before_one_at_which_ginsim_stops_reading(tmp_path, content):
    mutants = (
        '<mutantList><mutant name="sound"><change target="A" min="0" max="0"/></mutant>'
        f'<mutant name="odd">{content}</mutant></mutantList>'
    )
    model = load_bytes(tmp_path, zipped({"ginml": GINML, "mutant": mutants}))
    more = {**model.metadata.perturbations, "new": {"T": (1, 1)}}
    extended = algctl.Model(model.rules, replace(model.metadata, perturbations=more))
    path = algctl.save(extended, tmp_path / "out.zginml")
    assert list(algctl.load(path).perturbations) == ["sound", "new", "odd"]
    if shutil.which("GINsim"):
        assert open_in_ginsim(path)[1].get("new").toString() == "T E1"
