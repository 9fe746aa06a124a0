import json

import pytest

import colomoto_algctl as algctl

CELL = algctl.load({"RAS": "1", "MEK": "RAS", "CDK": "MEK", "Grows": "CDK"})
STOPS = algctl.Avoid("Grows")
CLONES = algctl.ensemble(CELL, exclude="Grows")


@pytest.fixture(scope="module")
def result():
    return algctl.find_controls(CELL, STOPS, exclude="Grows")


@pytest.fixture(scope="module")
def robust():
    return algctl.find_controls(CLONES, STOPS, only="RAS, MEK", robustness="best")


def test_by_default_the_members_are_the_mutations_that_exclude_allows(result):
    rows = result.robustness()
    assert [(row.control, row.works, row.members, row.escapes) for row in rows] == [
        ({"CDK": 0}, 7, 7, []),
        ({"MEK": 0}, 6, 7, ["CDK=1"]),
        ({"RAS": 0}, 5, 7, ["CDK=1", "MEK=1"]),
    ]
    assert rows.complete and not rows.is_estimate


def test_an_excluded_drug_excludes_no_mutation():
    drugs = {"MEKi": "MEK=0", "RASi": "RAS=0"}
    [row] = algctl.find_controls(CELL, STOPS, drugs=drugs, exclude="RASi").robustness()
    assert row.members == 9


def test_every_form_has_the_counts_and_the_escapes(result, tmp_path):
    rows = result.robustness(algctl.ensemble(CELL, mutations={"<i>": "MEK=1", "a, b": "CDK=1"}))
    assert "RAS=0    0      2        0      <i>, (a, b)" in repr(rows)
    assert "&lt;i&gt;" in rows._repr_html_()
    assert list(rows.to_dataframe()["works"]) == [2, 1, 0]
    assert json.loads(json.dumps(rows.to_dict()))["rows"][2]["escapes"] == ["<i>", "a, b"]
    assert [text.get_text() for text in rows.plot().figure.axes[0].get_xticklabels()] == [
        "a, b",
        "<i>",
    ]


def test_a_sample_gives_an_estimate_that_says_so(result):
    members = algctl.ensemble(CELL, size=3)
    exact = {row.control: row.share for row in result.robustness(members)}
    rows = result.robustness(members, samples=30)
    assert rows.is_estimate and "estimates" in repr(rows)
    assert all(row.interval[0] <= exact[row.control] <= row.interval[1] for row in rows)
    assert not result.robustness(members, samples=1000).is_estimate


def test_rows_that_time_did_not_allow_are_empty(result):
    rows = result.robustness(time_limit=0)
    assert ([row.share for row in rows], rows.complete) == ([None] * 3, False)
    assert "INCOMPLETE" in repr(rows)
    assert "Not checked: 3 controls" in rows.plot().figure.get_supxlabel()


@pytest.mark.parametrize(
    ("members", "cause"),
    [(CELL, "must come from algctl.ensemble"), (algctl.ensemble({"RAS": "1"}), "differ in MEK")],
)
def test_unfit_members_are_refused(result, members, cause):
    with pytest.raises(algctl.AlgctlError, match=cause):
        result.robustness(members)


def test_the_result_says_what_was_reached(robust):
    assert "The best robustness is 6 of 7 members (85.7%)." in repr(robust)
    data = robust.to_dict()
    assert (data["robustness"], data["best_robustness"], data["ensemble"]["size"]) == (
        "best",
        6 / 7,
        7,
    )
    assert robust.check("synchronous") == robust.filter(having="MEK").check() == [True]


def test_a_check_asks_for_the_same_share_under_the_other_guarantee():
    rests = algctl.load({"A": "0", "B": "0", "Grows": "B"})
    cycles = algctl.load({"A": "A", "B": "A & !B", "Grows": "B"})
    members = algctl.ensemble([rests, cycles])
    assert algctl.find_controls(members, STOPS).check() == [False]
    assert algctl.find_controls(members, STOPS, robustness=0.5).check() == [True]


def test_explain_draw_and_export_take_a_member(robust, tmp_path):
    assert robust.explain(0).holds
    why = robust.explain(0, member="CDK=1")
    assert not why.holds and "Member: CDK=1." in repr(why)
    assert not algctl.explain(CLONES, "MEK=0", STOPS, member="CDK=1").holds
    [path] = robust.export(tmp_path, "bnet", member="CDK=1")
    assert list(algctl.steady_states(algctl.load(path))) == [
        {"RAS": 1, "MEK": 0, "CDK": 1, "Grows": 1}
    ]
    for draw in (
        lambda **member: robust.draw(0, **member),
        lambda **member: algctl.draw(CLONES, **member),
    ):
        assert draw(member="CDK=1")._repr_png_() != draw()._repr_png_()
    with pytest.raises(algctl.AlgctlError, match="no member 'Grows=1'"):
        robust.explain(0, member="Grows=1")


def test_without_a_member_the_first_is_taken_and_named(tmp_path):
    members = algctl.ensemble(
        [CELL, algctl.load({"RAS": "1", "MEK": "1", "CDK": "RAS", "Grows": "CDK"})]
    )
    result = algctl.find_controls(members, STOPS, only="RAS")
    with pytest.warns(algctl.AlgctlWarning, match="first member, 'model 1'"):
        [path] = result.export(tmp_path, "bnet")
    assert algctl.load(path).rules == CELL.apply("RAS=0").rules
    assert result.model.rules == CELL.rules


def test_the_report_sorts_by_robustness_and_lists_the_escapes(result, robust, tmp_path):
    page = result.report(tmp_path / "one.html").read_text()
    assert page.index("7 of 7") < page.index("6 of 7") < page.index("Escapes: CDK=1, MEK=1")
    assert "mutation) in which a control still works, in steady states" in " ".join(page.split())
    assert "Escapes: CDK=1" in robust.report(tmp_path / "many.html").read_text()
    hurried = result.report(tmp_path / "hurried.html", time_limit=0).read_text()
    assert "before the robustness of 3 of the controls" in hurried


def test_an_escape_can_be_explained_and_exported_after_a_search_of_one_model(result, tmp_path):
    assert result.explain("RAS=0").holds
    assert not result.explain("RAS=0", member="MEK=1").holds
    path = result.filter(having="RAS").export(tmp_path, "bnet", member="MEK=1")[0]
    assert [state["Grows"] for state in algctl.steady_states(algctl.load(path))] == [1]
    with pytest.raises(algctl.AlgctlError, match="There is no member 'MEKK=1'"):
        result.explain("RAS=0", member="MEKK=1")


def test_the_table_names_the_mutations_that_exclude_leaves_out():
    rows = algctl.find_controls(CELL, STOPS, exclude="Grows, *=1").robustness()
    assert "each single mutation, leaving out Grows, *=1." in repr(rows)


def test_a_search_that_allows_escapes_does_not_deny_their_cycles():
    model = algctl.load({"D": "1", "K": "0", "O": "K & !O", "G": "D | O"})
    members = algctl.ensemble(model, mutations={"wild": "", "cycling": "K=1"})
    shown = repr(algctl.find_controls(members, algctl.Avoid("G"), only="D=0", robustness=0.5))
    assert "at least 50% of the members (1 of 2)" in shown
    assert "No harmful cycle" not in shown and "harmful one in some member" in shown


def test_an_escape_with_no_steady_state_is_explained_as_one():
    model = algctl.load({"D": "1", "K": "0", "O": "K & !O", "G": "D"})
    result = algctl.find_controls(model, algctl.Avoid("G"), only="D=0", exclude="G")
    assert result.robustness()[0].escapes == ["K=1"]
    why = result.explain("D=0", member="K=1")
    assert not why.holds and "No steady state remains" in repr(why)


def test_an_explanation_says_that_it_is_of_one_member():
    assert repr(algctl.explain(CLONES, "RAS=0", STOPS)).startswith("RAS=0 works in this member.")
    assert not algctl.explain(CELL, "RAS=0", STOPS, member="MEK=1").holds
