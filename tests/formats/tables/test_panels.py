import pytest

import colomoto_algctl as algctl

CELL = algctl.load({"RAS": "EGF", "PI3K": "EGF", "Alive": "RAS | PI3K"})


def drugs_in(folder, text):
    (folder / "drugs.csv").write_text(text, "utf-8-sig")
    result = algctl.find_controls(CELL, algctl.Avoid("Alive"), drugs=folder / "drugs.csv")
    return [(control.drugs, dict(control)) for control in result]


@pytest.mark.parametrize(
    "text",
    [
        'drug,actions\ndual,"RAS=0, PI3K=0"\nidle,RAS=1\n',
        "drug,actions\ndual,RAS=0, PI3K=0\nidle,RAS=1\n",
        "dual,RAS=0,PI3K=0\nidle,RAS=1\n",
        "Our panel\n\nLevel;Target;Drug;Note\n0;RAS;dual;a, b\n0.0;PI3K;dual\n1;RAS;idle\n",
        "Drug\tTargets\tAction\ndual\tRAS, PI3K\tInhibitor\nidle\tRAS\tactivates\n",
        ",name,action\n0,dual,RAS=0; PI3K=0\n1,idle,RAS=1\n",
    ],
)
def test_panels_as_people_write_them(tmp_path, text):
    assert drugs_in(tmp_path, text) == [(("dual",), {"RAS": 0, "PI3K": 0})]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("dual,RAS\n", "needs the headings"),
        ("drug,target\ndual,RAS\n", "drug 'dual'.*which level"),
        ("drug,actions\ndual,\n", "'dual' has no action"),
        ("drug,actions\ndual,RAS=0\nDual,PI3K=0\n", "Line 3: 'Dual' is nearly 'dual'"),
        ("drug,target,level,target2,level2\ndual,RAS,0,PI3K,0\n", "both 'target' and 'target2'"),
        ("drug,actions\n,RAS=0\n", "Line 2: there is no drug's name"),
        ("drug,actions,note\ndual,RAS=0,PI3K=0\n", "Line 2: 'PI3K=0' stands outside"),
        ("drug,target,level\ndual,RAS,weak\n", "no level 'weak'"),
    ],
)
def test_a_panel_with_no_one_reading_is_refused(tmp_path, text, cause):
    with pytest.raises(algctl.AlgctlError, match=cause):
        drugs_in(tmp_path, text)
