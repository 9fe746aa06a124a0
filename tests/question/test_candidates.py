import json

import pytest
from samples import DISEASE

import colomoto_algctl as algctl


def test_patterns_choose_the_candidates():
    model = algctl.example("tlgl")
    knock_outs = algctl.find_controls(model, DISEASE, only=["*=0"], exclude="S1*, Apoptosis")
    assert list(knock_outs) == [{"MCL1": 0}, {"sFas": 0, "FLIP": 0}]
    edges = algctl.find_controls(model, DISEASE, actions="edges", exclude=["Apoptosis"], max_size=1)
    assert list(edges) == [{"MCL1->BID": 0}]
    assert not algctl.find_controls(model, DISEASE, actions="edges", exclude=["BID"], max_size=1)


def test_a_control_brings_its_fix_along():
    model = algctl.example("tlgl")
    result = algctl.find_controls(model, DISEASE, fix={"FLIP": 0}, only=["Fas"])
    assert list(result) == [{"Fas": 1}]
    assert json.dumps(result[0]) == '{"Fas": 1}'
    with pytest.raises(TypeError):
        result[0]["Fas"] = 0
    assert model.apply(result[0]).metadata.applied == {"FLIP": 0, "Fas": 1}


def test_an_exclusion_without_effect_is_not_passed_over():
    with pytest.warns(algctl.AlgctlWarning, match="no effect"):
        algctl.find_controls(algctl.example("tlgl"), DISEASE, exclude=["MCL1->BID"])


def test_a_list_item_with_several_actions_is_not_taken_for_a_drug():
    with pytest.warns(algctl.AlgctlWarning, match="2 candidates, not as one drug"):
        algctl.find_controls(algctl.example("tlgl"), DISEASE, only=["sFas=0, FLIP=0"])


def test_a_mutation_can_be_inhibited_but_not_restored():
    model = algctl.load({"RAS": "0", "p53": "1", "Growth": "RAS & !p53"})
    options = {"mutations": "RAS=1, p53=0", "exclude": "Growth"}
    [control] = algctl.find_controls(model, algctl.Avoid("Growth"), **options)
    assert model.apply(control).metadata.applied == {"RAS": 0, "p53": 0}
    with pytest.warns(algctl.AlgctlWarning, match="can only lower a mutation"):
        assert not algctl.find_controls(model, algctl.Avoid("Growth"), only="p53=1", **options)


def test_a_quoted_name_with_a_star_is_no_pattern():
    model = algctl.load({"CD4*": "1", "CD40": "1", "On": '"CD4*" & CD40'})
    assert list(algctl.find_controls(model, algctl.Avoid("On"), only='"CD4*"=0')) == [{"CD4*": 0}]
