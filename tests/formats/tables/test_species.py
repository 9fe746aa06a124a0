import pytest
from samples import assert_rules, load_bytes, quiet, workbook

import colomoto_algctl as algctl

SPECIES = ["Species_ID", "Name", "Type", "Constant", "MaxLevel", "InitialLevel"]
TRANSITIONS = ["Transitions_ID", "Name", "Target", "Level", "Rule"]


def load_sheets(folder, species, rules):
    sheets = {
        "Model": [["Name", "demo"]],
        "Species": [SPECIES, *species],
        "Interactions": [["Target", "Source", "Sign"], ["K", "D", "positive"]],
        "Transitions": [TRANSITIONS, *(["t", "a step", *rule] for rule in rules)],
    }
    return load_bytes(folder, workbook(sheets))


@pytest.mark.filterwarnings("error")
def test_the_list_gives_order_labels_and_levels(tmp_path):
    species = [["D", "dose", "Input", False, 2], ["K", "kinase", "Internal", False, 1, 1]]
    species += [["Idle"], ["Off", None, None, None, 0], ["Top", None, None, None, 3]]
    model = load_sheets(tmp_path, species, [["Top", None, 3], ["K", 1, "D = 1"]])
    assert list(model.max_levels.items()) == [
        ("D", 2),
        ("K", 1),
        ("Idle", 1),
        ("Off", 1),
        ("Top", 3),
    ]
    assert (model.inputs, model.resolve("kinase")) == (("D", "Idle"), "K")
    assert model.metadata.initial_levels == {"K": 1}
    assert list(model.targets("20010").values()) == [2, 0, 0, 0, 3]


@pytest.mark.filterwarnings("error")
def test_rules_may_use_the_labels(tmp_path):
    species = [["a", "drug dose", None, None, 2], ["b", "Kin"], ["c", "Kin"]]
    model = load_sheets(tmp_path, species, [["Kin", 1, '"drug dose" = 1'], ["Kin_1", 1, "Kin"]])
    dose = {"drug dose:1": "drug dose", "drug dose:2": "drug dose >= 2"}
    assert_rules(model, dose | {"Kin": "drug dose = 1", "Kin_1": "Kin"})


@pytest.mark.parametrize(
    ("species", "said"),
    [
        ([["K"]], "the list of species does not: D"),
        ([["K"], ["D", None, "Internal"]], "with no rule they are: D"),
        ([["K"], ["D", None, None, True, 1, 1]], r"fix \(--fix\) with D=1"),
    ],
)
def test_an_input_that_may_not_be_meant_is_named(tmp_path, species, said):
    with pytest.warns(algctl.AlgctlWarning, match=said):
        assert load_sheets(tmp_path, species, [["K", 1, "D"]]).inputs == ("D",)


@quiet
@pytest.mark.parametrize(
    ("species", "cause"),
    [
        ([["K", None, None, None, 1]], "K is given a level above its maximum"),
        ([["K", None, None, True]], "K is listed as constant"),
        ([["K"], ["K"]], "K is listed twice"),
    ],
)
def test_a_list_that_contradicts_the_rules_is_refused(tmp_path, species, cause):
    with pytest.raises(algctl.AlgctlError, match=cause):
        load_sheets(tmp_path, species, [["K", 2, "D"]])


def test_the_list_alone_is_no_model(tmp_path):
    with pytest.raises(algctl.AlgctlError, match=r"none of the columns .* holds rules"):
        load_bytes(tmp_path, "Species_ID,Name,MaxLevel,Notes1\nA,Alpha,1,\nB,Beta,1,Alpha")


def test_as_csv_the_list_is_a_file_beside_the_rules(tmp_path):
    (tmp_path / "demo_Species.csv").write_text("Species_ID,Name,MaxLevel\nD,dose,2\nK,,1")
    model = load_bytes(tmp_path, "Target,Level,Rule\nK,1,D = 1", "demo_Transitions.csv")
    assert model.targets({"dose": 2, "K": 1}) == {"D": 2, "K": 0}
