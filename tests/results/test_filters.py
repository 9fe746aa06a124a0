import pytest

import colomoto_algctl as algctl


@pytest.mark.parametrize(
    ("patterns", "passes"),
    [
        ({"having": "p53"}, lambda c: "p53" in c),
        ({"having": ["ERK=0", "*=1"]}, lambda c: c.get("ERK") == 0 and 1 in c.values()),
        ({"without": "*=0"}, lambda c: 0 not in c.values()),
        (
            {"having": {"ERK": 0}, "without": "p*, GADD45"},
            lambda c: c.get("ERK") == 0 and not any(n[0] == "p" or n == "GADD45" for n in c),
        ),
    ],
)
def test_filter_takes_the_patterns_of_only(whole, patterns, passes):
    kept = whole.filter(**patterns)
    assert list(kept) == list(filter(passes, whole))
    assert 0 < len(kept) < len(whole)
    assert "filtered" in kept.status
    assert "filters" in kept.to_dict()


def test_a_filter_never_passes_for_the_whole_answer(whole):
    nothing = whole.filter(having="p53").filter(without="p53")
    assert nothing.status == (
        "The complete list was filtered to the 0 minimal controls having p53; and without p53."
    )
    stopped = algctl.find_controls(whole.model, algctl.Ensure("Apoptosis"), time_limit=0)
    assert "INCOMPLETE" in stopped.filter(having="p53").status
    assert "filtered" in stopped.filter(having="p53").status
    assert whole.filter().status == whole.status


def test_drugs_go_by_name_or_by_their_actions():
    model = algctl.load({"A": "1", "B": "1", "Alive": "A | B"})
    drugs = {"a, pure": "A=0", "twin": "A=0", "b": "B=0"}
    result = algctl.find_controls(model, algctl.Avoid("Alive"), drugs=drugs)
    assert [c.drugs for c in result.filter(without="a, pure")] == [("twin", "b")]
    assert len(result.filter(having="b, A=0")) == 2
    with pytest.raises(algctl.AlgctlError, match="Did you mean 'twin'"):
        result.filter(having="twinn")


def test_a_misspelt_node_is_refused(whole):
    with pytest.raises(algctl.AlgctlError, match="Did you mean 'ERK'"):
        whole.filter(without="ERKK=0")
