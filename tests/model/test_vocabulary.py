import pytest

import colomoto_algctl as algctl
from colomoto_algctl.model.vocabulary import Vocabulary

NAMES = ["Ca2+", "DNA", "DNA damage", "Ras:GTP", "Ras", "GTP", "5'UTR", "Growth and survival"]


@pytest.mark.parametrize(
    "words",
    [["Ca2+", "&", "!", "DNA damage"], ["DNA", "|", "Ras:GTP", ":", "1"],
     ["5'UTR", "&", "5'UTR"], ["(", "Growth and survival", ")"], ["DNA", "damaged"]],
)  # fmt: skip
def test_the_longest_declared_name_is_meant(words):
    assert Vocabulary(NAMES).split(" ".join(words)) == words


def test_a_name_that_is_also_logic_needs_its_quotes():
    with pytest.warns(algctl.AlgctlWarning, match="reading A or B as logic"):
        model = algctl.load({"A": "A", "B": "B", "A or B": "A or B", "T": '"A or B"'})
    assert (model.regulators["A or B"], model.regulators["T"]) == (("A", "B"), ("A or B",))


@pytest.mark.parametrize("name", [*NAMES, "Erk(MAPK1/3)_active", "PI(3,4)P2", "CD4*", "X[p]"])
@pytest.mark.parametrize("quote", ["", '"'])
def test_names_work_in_goals_and_controls(name, quote):
    model = algctl.load({name: name, "Out": f"{name} & In"})
    typed = f"{quote}{name}{quote}"
    goal = algctl.Avoid(f"{typed} & Out")
    assert list(algctl.find_controls(model, goal, only=f"{name}=0")) == [{name: 0}]
    assert model.apply(f"{typed}->Out=1, In=1").regulators["Out"] == ("In",)
