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
from colomoto_algctl.model.metadata import Annotation, Metadata

A_HIGH, B_ON = compare("geq", "A", 2), compare("eq", "B", 1)


THRESHOLD = (
    '<qual:input qual:id="t" qual:qualitativeSpecies="A" qual:thresholdLevel="2" '
    'qual:transitionEffect="none"/>'
)


A, B = "<ci>A</ci>", "<ci>B</ci>"


def cn(number):
    return f"<cn>{number}</cn>"


def apply(operator, *operands):
    return f"<apply><{operator}/>{''.join(operands)}</apply>"


def piecewise(*parts, otherwise=""):
    pieces = (f"<piece>{a}{b}</piece>" for a, b in zip(parts[::2], parts[1::2], strict=True))
    last = otherwise and f"<otherwise>{otherwise}</otherwise>"
    return f"<piecewise>{''.join(pieces)}{last}</piecewise>"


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
        ([(1, compare("neq", "A", 1))], {}, "101101"),
        ([(1, apply("geq", apply("plus", A, B), cn(2)))], {}, "001011"),
        ([(1, apply("gt", apply("minus", A, apply("times", cn(2), B)), cn(0)))], {}, "011000"),
        ([(1, apply("lt", apply("minus", A), cn(-1)))], {}, "001001"),
        ([(1, apply("eq", apply("min", A, B), apply("max", B, cn(0))))], {}, "111011"),
        ([(1, apply("eq", apply("floor", apply("divide", A, cn(2))), B))], {}, "110001"),
        ([(1, apply("eq", apply("plus", A_HIGH, B_ON), cn(1)))], {}, "001110"),
        ([(1, piecewise("<false/>", A_HIGH, "<true/>", B_ON, otherwise=A))], {}, "010110"),
        ([(2, apply("eq", piecewise(cn(1), B_ON, otherwise=cn(2)), A))], {}, "002020"),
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
        ([(1, piecewise("<true/>", B_ON))], {}, "otherwise"),
        ([(1, apply("gt", apply("divide", A, B), cn(1)))], {}, "rule of T: its arithmetic fails"),
        ([(1, apply("true", A))], {}, "does not start with an operator"),
        ([(1, apply("neq", A, B, B))], {}, "3 operands instead of 2"),
        ([(1, apply("and", A, "<apply/>"))], {}, "rule of T"),
        ([(1, B_ON)], {"top": 0}, "T is given level 1"),
        ([(1, "<ci>t</ci>")], {"inputs": THRESHOLD.replace("thresholdL", "l")}, "thresholdLevel"),
        ([(1, "<ci>t</ci>")], {"inputs": THRESHOLD + THRESHOLD.replace("2", "1")}, "'t' is no"),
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


@pytest.mark.parametrize(
    ("condition", "top"),
    [(compare("gt", "A", 1), 2), (compare("leq", "A", 2), 3), (compare("eq", "A", 3), 3),
     (compare("lt", "A", 2), 2), (apply("lt", cn(1), A), 2), ("<ci>t</ci>", 2)],
)  # fmt: skip
def test_an_absent_maximum_is_what_the_rules_tell_apart(tmp_path, condition, top):
    text = sbml(species("A", None) + species("T"), transition("T", [(1, condition)], 0, THRESHOLD))
    with pytest.warns(algctl.AlgctlWarning, match=f"maxLevel.*{top} for A"):
        model = load_bytes(tmp_path, text)
    assert (model.max_levels["A"], model.edges) == (top, (("A", "T"),))


@pytest.mark.parametrize(
    ("terms", "inputs", "said", "expected"),
    [
        ([(1, "<ci>t</ci>")], THRESHOLD.replace("Level", "_level"), "as 'threshold", "001001"),
        ([(1, "<ci>t</ci>")], THRESHOLD.replace('"2"', '""'), "no thresholdLevel", "011011"),
        ([], THRESHOLD, "no rule beyond a defaultTerm.*: T", "000000"),
        ([(1, apply("gt", apply("plus", A, B), cn(3)))], "", "above its maximum", "000000"),
    ],
)
def test_a_doubtful_rule_is_read_aloud(tmp_path, terms, inputs, said, expected):
    with pytest.warns(algctl.AlgctlWarning, match=said):
        assert targets_of_t(load_rule(tmp_path, terms, inputs=inputs)) == expected


def test_a_map_of_edges_is_no_model(tmp_path):
    default = '<qual:defaultTerm qual:resultLevel="0"/>'
    edges = transition("T", [], inputs=THRESHOLD).replace(default, "")
    with pytest.raises(algctl.AlgctlError, match="edges but gives no rule: T"):
        load_bytes(tmp_path, sbml(species("A", 2) + species("T"), edges))


def test_a_parameter_is_its_value(tmp_path):
    listed = '<listOfParameters><parameter id="k" value="2" constant="true"/></listOfParameters>'
    text = sbml(
        species("A", 2) + species("T"), transition("T", [(1, apply("eq", A, "<ci>k</ci>"))])
    )
    model = load_bytes(tmp_path, text.replace("<listOfComp", f"{listed}<listOfComp"))
    assert [model.targets(f"{a}0")["T"] for a in range(3)] == [0, 0, 1]


@pytest.mark.parametrize("text", ["a&amp;b", "a&b", "&lt;i&gt; <i>", "&#65;&amp;amp;", "a&b;"])
def test_text_that_looks_like_an_entity_comes_back(tmp_path, text):
    note = Annotation(text, (("bqbiol:is", text),))
    model = algctl.Model(algctl.load({"A": "A"}).rules, Metadata(text, {"A": text}, {}, note))
    for _ in range(2):
        model = algctl.load(algctl.save(model, tmp_path / "m.sbml"))
        kept = model.metadata.annotation
        assert (model.metadata.name, model.labels["A"]) == (text, text)
        assert (kept.notes, kept.links) == (note.notes, note.links)
