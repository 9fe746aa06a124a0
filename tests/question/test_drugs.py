import pytest

import colomoto_algctl as algctl

CELL = algctl.load({"RAS": "EGF", "PI3K": "EGF", "Alive": "RAS | PI3K"})
DRUGS = {"dual": "RAS=0, PI3K=0", "sotorasib": {"RAS": 0}}


def search(drugs=DRUGS, **options):
    return algctl.find_controls(CELL, algctl.Avoid("Alive"), drugs=drugs, **options)


def test_a_drug_has_size_one_and_only_adds_actions():
    result = search(only="PI3K=0")
    assert [(c.drugs, dict(c)) for c in result] == [
        (("dual",), {"RAS": 0, "PI3K": 0}),
        (("sotorasib",), {"RAS": 0, "PI3K": 0}),
    ]
    assert list(result.to_dataframe()["size"]) == [1, 2]
    assert result.to_dict()["drugs"] == [["dual"], ["sotorasib"]]


def test_a_drug_is_excluded_whole():
    assert not search(exclude="dual")
    with pytest.warns(algctl.AlgctlWarning, match="whole of dual"):
        assert not search(exclude="PI3K")


def test_a_drug_that_the_scenario_disarms_is_named():
    with pytest.warns(algctl.AlgctlWarning, match="nothing to do for these drugs: sotorasib"):
        assert len(search(mutations="RAS=0")) == 1


@pytest.mark.parametrize(
    ("drugs", "cause"),
    [
        ({"x": "RASS=0"}, "drug 'x'.*Did you mean 'RAS'"),
        ({"x": ""}, "'x' has no action"),
        ({"x": "RAS"}, "drug 'x'.*which level"),
        ({"x": "RAS=0, RAS=1"}, "drug 'x'.*two levels"),
        (["RAS=0"], "takes a mapping"),
        ({}, "empty"),
    ],
)
def test_bad_drugs_name_the_cause(drugs, cause):
    with pytest.raises(algctl.AlgctlError, match=cause):
        search(drugs)


def test_a_drug_never_changes_fix_when_it_is_applied():
    with pytest.warns(algctl.AlgctlWarning, match="nothing to act on for EGF=0 of dual"):
        [control] = search({"dual": "RAS=0, PI3K=0, EGF=0"}, fix="EGF=1")
    assert [state["EGF"] for state in algctl.steady_states(CELL.apply(control))] == [1]


@pytest.mark.filterwarnings("ignore:The models differ")
@pytest.mark.parametrize("options", [{"drugs": {"up": "X=ON"}}, {"only": "X=ON"}])
def test_on_is_ambiguous_if_it_is_so_in_any_scenario(options):
    models = [algctl.load({"X": "S", "Y": "X"}), algctl.load({"X:2": "S", "Y": "X = 2"})]
    with pytest.raises(algctl.AlgctlError, match="'ON' is ambiguous for X"):
        algctl.find_controls([algctl.Scenario(m, algctl.Ensure("Y")) for m in models], **options)


@pytest.mark.parametrize("text", ["a + b", "a, b", "a + PI3K=0", "a + c"])
def test_drugs_may_be_joined_as_a_screen_prints_them(text):
    drugs = {"a": "RAS=0", "b": "PI3K=0", "c": "EGF=1", "a + c": "RAS=0, PI3K=0"}
    [_, row] = algctl.fates(CELL, ["Alive"], drugs=drugs, controls=[text])
    assert row.control == {"RAS": 0, "PI3K": 0}
