import pytest
from samples import (
    compare,
    load_bytes,
    sbml,
    species,
    targets_of_t,
    transition,
)

import colomoto_algctl as algctl

A_HIGH, B_ON = compare("geq", "A", 2), compare("eq", "B", 1)


THRESHOLD = (
    '<qual:input qual:id="t" qual:qualitativeSpecies="A" qual:thresholdLevel="2" '
    'qual:transitionEffect="none"/>'
)


def load_rule(folder, terms, top=2, **options):
    listed = species("A", 2, "true") + species("B") + species("T", top)
    return load_bytes(folder, sbml(listed, transition("T", terms, **options)))


@pytest.mark.parametrize(
    ("terms", "options", "expected"),
    [
        ([(0, A_HIGH)], {"default": 1}, "110110"),
        ([(2, f"<apply><not/>{A_HIGH}</apply>")], {}, "220220"),
        ([(1, f"<apply><xor/>{A_HIGH}{B_ON}</apply>")], {}, "001110"),
        ([(1, f"<apply><implies/>{B_ON}{A_HIGH}</apply>")], {}, "111001"),
        ([(1, "<apply><gt/><ci>A</ci><ci>B</ci></apply>")], {}, "011001"),
        ([(1, "<apply><lt/><cn>0</cn><ci> A </ci><cn>2</cn></apply>")], {}, "010010"),
        ([(1, "<apply><lt/><ci>A</ci><ci>t</ci></apply>")], {"inputs": THRESHOLD}, "110110"),
        ([(1, "<ci>t</ci>")], {"inputs": THRESHOLD}, "001001"),
        ([(2, "<ci>A</ci>"), (2, B_ON)], {"top": None}, "022222"),
        ([], {"default": 2}, "222222"),
    ],
)
def test_sbml_terms(tmp_path, terms, options, expected):
    model = load_rule(tmp_path, terms, **options)
    assert targets_of_t(model) == expected
    assert model.inputs == ("A", "B")


@pytest.mark.parametrize(
    ("terms", "options", "cause"),
    [
        ([(1, B_ON), (2, A_HIGH)], {}, "levels 1 and 2 of T can hold together"),
        ([(3, B_ON)], {}, "T is given level 3"),
        ([("x", B_ON)], {}, "Line"),
        ([(1, B_ON)], {"effect": "production"}, "T is updated by 'production'"),
        ([(1, B_ON)], {"inputs": THRESHOLD.replace("none", "consumption")}, "'consumption'"),
        ([(1, "<ci>Q</ci>")], {}, "rule of T: 'Q' is no species"),
        ([(1, "<apply><sin/><ci>A</ci></apply>")], {}, "'sin'"),
        ([(1, "<apply><nand/><ci>A</ci></apply>")], {}, "Line"),
    ],
)
def test_sbml_without_one_meaning_is_refused(tmp_path, terms, options, cause):
    with pytest.raises(algctl.AlgctlError, match=cause):
        load_rule(tmp_path, terms, **options)


def test_sbml_constants(tmp_path):
    listed = species("on", 1, "true", 'qual:initialLevel="1"') + species("off", 0, "true")
    with pytest.warns(algctl.AlgctlWarning, match="use fix .* on=1"):
        model = load_bytes(tmp_path, sbml(listed, ""))
    assert model.inputs == ("on",)
    assert model.targets("11") == {"on": 1, "off": 0}
    with pytest.raises(algctl.AlgctlError, match="T is the output of a second transition"):
        load_bytes(tmp_path, sbml(species("T"), transition("T", []) * 2))
