import json

import pytest

import colomoto_algctl as algctl

MODEL = algctl.load({"MEK": "1", "AKT": "1", "In": "In", "Growth": "MEK | AKT", "Death": "In"})
DRUGS = {"<b>$x^$": "MEK=0", "AKTi": "AKT=0", "boost": "MEK=1"}


@pytest.fixture(scope="module")
def rows():
    return algctl.screen(
        MODEL, algctl.Score({"Growth": 2, "Death": -1}), drugs=DRUGS, start="MEK", samples=900
    )


def test_every_form_says_that_it_estimates_and_holds_the_rows(rows):
    assert repr(rows).splitlines()[:3] == [
        "Estimated mean of 2*Growth - Death at time 100, from 900 asynchronous runs each (seed 0).",
        "Start: MEK.",
        "Synergy beyond sampling error: 1 of 2 combinations (1% chance of any false one).",
    ]
    assert "&lt;b&gt;$x^$ + AKTi" in rows._repr_html_()
    assert rows.to_dataframe()["mean"].tolist() == [row.mean for row in rows]
    data, [pair] = json.loads(json.dumps(rows.to_dict())), rows.synergies()
    assert (data["estimated"], data["readout"]) == (True, {"Growth": 2, "Death": -1})
    assert data["rows"][4] == {
        "control": {"MEK": 0, "AKT": 0}, "drugs": ["<b>$x^$", "AKTi"], "mean": pair.mean,
        "error": pair.error, "synergy": pair.synergy, "significant": True,
    }  # fmt: skip


def test_the_heat_map_holds_each_pair_and_marks_the_synergies(rows, tmp_path):
    bars, grid, _ = rows.plot(tmp_path / "pairs.svg").figure.axes
    _, first, second, third, pair, other = (row.mean for row in rows)
    assert grid.images[0].get_array().tolist() == [
        [first, pair, None], [pair, second, other], [None, other, third],
    ]  # fmt: skip
    assert sorted(grid.collections[0].get_offsets().round().tolist()) == [[0, 1], [1, 0]]
    ends = [bar.get_x() + bar.get_width() for bar in bars.patches]
    assert ends == pytest.approx([first, second, third])


def test_single_treatments_and_given_rows_get_bars_by_mean(rows, tmp_path):
    def labels(table):
        [axes] = table.plot(tmp_path / "bars.png").figure.axes
        return [label.get_text() for label in axes.get_yticklabels()]

    assert labels(algctl.screen(MODEL, "Growth", only="MEK=0, Growth=0", size=1)) == [
        "Growth=0",
        "MEK=0",
    ]
    assert labels(rows.synergies()) == ["<b>$x^$ + AKTi"]
    assert labels(algctl.screen(MODEL, "Growth", controls=[])) == []


def test_of_many_candidates_the_heat_map_keeps_those_in_synergies():
    model = algctl.load({f"n{i}": "1" for i in range(70)} | {"Out": "n68 | n69"})
    _, grid, _ = (
        algctl.screen(model, "Out", only="*=0", exclude="Out", samples=50).plot().figure.axes
    )
    assert [label.get_text() for label in grid.get_xticklabels()[-2:]] == ["n68=0", "n69=0"]
    assert "64 strongest of 70" in grid.get_title()
