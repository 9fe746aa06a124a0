import csv
import io
from xml.etree import ElementTree

import pytest
from reference import pyboolnet_model

import colomoto_algctl as algctl


def test_labels_stay_text_in_html_and_terminals(nasty):
    model, goal = nasty.model, algctl.Avoid({"x3": 0})
    ranking = algctl.rank(model, nasty, "01111")
    for shown in (
        model,
        nasty,
        ranking,
        nasty.families(),
        nasty.explain("x1=1"),
        nasty.verify("aeon"),
        algctl.verify(model, {}, goal, "aeon"),
    ):
        page = shown._repr_html_()
        assert "&lt;b&gt;" in page
        assert "<b>" not in page
        assert "\x1b" not in repr(shown)
    latex = algctl.equations(model, goal)._repr_latex_()
    assert not any(danger in latex for danger in ("<b>", "\\frac", '"'))


def test_labels_stay_text_in_csv_file_names_and_pictures(nasty, run, tmp_path):
    paths = nasty.export("out")
    assert {path.resolve().parent for path in paths} == {tmp_path.resolve() / "out"}
    assert len(set(paths)) == len(nasty)
    algctl.save(nasty.model, "m.sbml")
    table = run("control", "m.sbml", "--block-transition=00101", "--format=csv").stdout
    assert "'=1+1=0" in [row[1] for row in csv.reader(io.StringIO(table))]
    algctl.draw(nasty.model, nasty[0], "wiring.svg")
    assert ElementTree.parse("wiring.svg").getroot().tag.endswith("svg")
    assert nasty.plot_actions()._repr_png_().startswith(b"\x89PNG")


def test_displays_stay_short_and_tables_whole():
    model = algctl.load(pyboolnet_model("zhang_tlgl"))
    result = algctl.find_controls(model, algctl.Ensure("Apoptosis & !Proliferation"), max_size=4)
    assert len(result) > 1000
    assert len(repr(result).splitlines()) < 30
    assert result._repr_html_().count("<tr>") <= 21
    for shown in (repr(result), result._repr_html_()):
        assert shown.index(str(result.families()[0])) < shown.index(f"{len(result) - 5:,} more")
    assert len(result.as_graph().get_edges()) == 51
    assert len(result.to_dataframe()) == len(result)
    assert {
        site: level for site, level in result.as_table().iloc[-1].items() if level != ""
    } == result[-1]


def test_pandas_can_query_the_actions(whole):
    rows = whole.to_dataframe(wide=True).query("ERK == 0 and p53 != 1")
    assert list(rows["control"]) == [c.describe() for c in whole.filter("ERK=0", "p53=1")]
    clash = algctl.find_controls(algctl.load({"size": "1"}), algctl.Avoid("size"))
    assert clash.to_dataframe(wide=True).iloc[0].tolist() == [1, "size=0", 0]


def test_results_sit_beside_those_of_actonet(nasty):
    pytest.importorskip("algorecell_types")
    result = algctl.find_controls(
        algctl.example("tlgl"), algctl.Ensure("Apoptosis"), actions="both", max_size=1
    )
    strategies = result.to_algorecell()
    assert sorted(repr(p[0].args[0]) for p in strategies.perturbations()) == sorted(
        map(repr, result)
    )
    assert "MCL1->BID" in strategies.as_table().data.columns
