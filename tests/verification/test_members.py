import pytest

import colomoto_algctl as algctl

CELL = algctl.load({"RAS": "1", "MEK": "RAS", "Grows": "MEK"})
STOPS = algctl.Avoid("Grows")
CLONES = algctl.ensemble(CELL, exclude="Grows")


def test_the_tool_is_asked_about_every_member():
    report = algctl.verify(CLONES, "RAS=0", STOPS, robustness=0.8)
    assert (report.verdict, report.reason) == (
        "holds",
        "It works in 4 of 5 members, and fails in MEK=1.",
    )
    report = algctl.verify(CLONES, "RAS=0", STOPS)
    assert (report.verdict, report.witness["Grows"]) == ("fails", 1)


def test_a_result_is_verified_at_the_share_that_it_reached():
    result = algctl.find_controls(CLONES, STOPS, only="RAS", robustness="best")
    assert [report.verdict for report in result.verify("aeon")] == ["holds"]


def test_a_sample_is_no_proof_but_can_refute():
    report = algctl.verify(CLONES, "MEK=0", STOPS, samples=3)
    assert report.verdict == "holds (not a proof)" and "sample" in report.reason
    assert algctl.verify(CLONES, "RAS=1", STOPS, samples=3).verdict == "fails"


def test_a_member_with_no_settled_cell_has_none_to_treat():
    assert algctl.verify(CLONES, "MEK=0", STOPS, start=algctl.Settled("Grows")).holds


def test_best_is_no_share_to_verify():
    with pytest.raises(algctl.AlgctlError, match="as a share"):
        algctl.verify(CLONES, "RAS=0", STOPS, robustness="best")


def test_a_sample_below_the_share_says_so():
    lines = {f"line {i}": "MEK=1" if i % 2 else "" for i in range(40)}
    members = algctl.ensemble(CELL, mutations=lines)
    works = sum(int(name.split()[1]) % 2 == 0 for name in members.sample(10))
    report = algctl.verify(members, "RAS=0", STOPS, robustness=(works + 1) / 10, samples=10)
    assert not report.conclusive and "asked for, but within sampling error" in report.reason
    assert "must work in 40 of 40 members" in algctl.verify(members, "RAS=0", STOPS).reason
