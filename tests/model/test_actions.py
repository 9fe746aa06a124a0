import pytest

import colomoto_algctl as algctl
from colomoto_algctl.model.actions import Action, Control


@pytest.mark.parametrize(
    ("control", "cause"),
    [({"Caspas": 1}, "Did you mean 'Caspase'"), ({"Fas": 2}, "no level 2"),
     ({"Fas->BID": 0}, "no edge Fas->BID"), ("Fas=0, Fas=1", "both 0 and 1"),
     ("Fas", "at which level"), ({"Fas": 0.5}, "no level 0.5"), (3, "mapping")],
)  # fmt: skip
def test_bad_controls_name_the_cause(control, cause):
    with pytest.raises(algctl.AlgctlError, match=cause):
        algctl.example("tlgl").apply(control)


def test_an_action_lowers_a_mutation_but_never_raises_it():
    model = algctl.load({"A": "B", "B": "A", "C": "A"})
    mutations = [Action("A", 1), Action("B", 0), Action("C", 1)]
    treated = model.apply(Control([Action("A", 0), Action("B", 1)], mutations=mutations))
    assert treated.targets("110") == {"A": 0, "B": 0, "C": 1}
