import pytest
from reference import all_controls

import colomoto_algctl as algctl

PHAGE = algctl.example("phage_lambda")


@pytest.mark.parametrize("size", [0, 1, 2, 3, 9])
def test_the_members_are_all_sets_of_mutations_on_different_nodes(size):
    levels = [(node, k) for node, top in PHAGE.max_levels.items() for k in range(top + 1)]
    expected = [
        ", ".join(f"{node}={level}" for node, level in held.items()) or "none"
        for held in all_controls(levels, size)
    ]
    members = algctl.ensemble(PHAGE, size=size)
    assert (members.size, list(members)) == (len(expected), expected)


def test_a_member_is_the_model_with_its_mutations():
    members = algctl.ensemble(PHAGE, mutations="*, *->*", size=2)
    assert members["N=1, CI->Cro"].rules == PHAGE.apply("N=1, CI->Cro").rules
    assert members["none"] is PHAGE
    assert "N=1, CI=0, Cro=0" not in members


def test_an_excluded_node_takes_the_edges_into_it_along():
    model = algctl.load({"A": "B", "B": "A", "C": "A & B"})
    assert list(algctl.ensemble(model, mutations="*->*", exclude="C")) == ["none", "A->B", "B->A"]


def test_billions_of_mutants_are_counted_and_sampled_but_not_listed():
    members = algctl.ensemble(algctl.load({f"n{i}": "1" for i in range(70)}), size=70)
    assert members.size == 3**70
    assert all(name in members for name in members.sample(5))
    with pytest.raises(algctl.AlgctlError, match="sample"):
        members.to_dataframe()


def test_a_mutation_cannot_hold_an_edge_on():
    with pytest.raises(algctl.AlgctlError, match="only delete an edge"):
        algctl.ensemble(PHAGE, mutations="CI->N=1")
