import json

TLGL = ["explain", "example:tlgl", "--ensure=Apoptosis"]


def test_a_control_that_works_exits_0_with_its_proof(run, tmp_path):
    outcome = run(*TLGL, "--control=Ceramide=1", "--draw=why.svg")
    assert (outcome.exit_code, outcome.stdout.splitlines()[0]) == (0, "Ceramide=1 works.")
    assert "DISC=1" in (tmp_path / "why.svg").read_text()
    assert run(*TLGL, "--control=Ceramide=1", "--draw=why.svg").exit_code == 2
    table = run(*TLGL, "--control=Ceramide=1", "--format=csv").stdout
    assert table.startswith("case,assumed,node,level,because\n")


def test_one_that_fails_exits_1_with_its_repairs(run):
    outcome = run(*TLGL, "--control=FLIP=0", "--only=*=0", "--format=json")
    data = json.loads(outcome.stdout)
    assert (outcome.exit_code, data["holds"], data["witness"]["Apoptosis"]) == (1, False, 0)
    assert data["repairs"] == ["sFas=0", "MCL1=0", "S1P=0"]
    assert run(*TLGL).stdout.startswith("Doing nothing fails.")
