import json

from samples import sbml, species


def test_convert_info_and_polynomials(run):
    assert run("convert", "example:tlgl", "m.zginml", "--apply", "S1P=0,MCL1->BID").exit_code == 0
    assert run("convert", "m.zginml", "m.zginml").exit_code == 2
    facts = json.loads(run("info", "m.zginml", "--format", "json").stdout)
    assert (len(facts["nodes"]), len(facts["edges"]), facts["steady_states"]) == (16, 36, 1)
    assert "(held at 0)" in run("info", "m.zginml").stdout
    assert "f_BID = Apoptosis + 1" in run("polynomials", "m.zginml").stdout
    shown = run(
        "polynomials", "example:toy", "--avoid=x3=0", "--only=x2=0,x3=1,x4=1", "--count"
    ).stdout
    assert "x5 + u⁺_{x4} + 1 = 0" in shown
    assert shown.endswith("minimal or not: 6\n")


def test_convert_warns_before_it_replaces_a_file(run):
    assert not run("convert", "example:toy", "m.sbml").stderr
    again = run("convert", "example:tlgl", "m.sbml")
    assert (again.exit_code, "Replacing m.sbml" in again.stderr) == (0, True)
    assert "16 nodes" in run("info", "m.sbml").stdout
    assert not run("convert", "example:toy", "m.sbml", "--overwrite").stderr


def test_convert_can_name_nodes_by_their_labels(run, tmp_path):
    (tmp_path / "m.sbml").write_text(sbml(species("S_1", more='qual:name="ERK"'), ""))
    assert "S_1 for ERK" in run("convert", "m.sbml", "ids.bnet").stderr
    assert not run("convert", "m.sbml", "labels.bnet", "--use-labels").stderr
    assert "ERK, ERK" in (tmp_path / "labels.bnet").read_text()


def test_polynomials_take_mutations(run):
    assert "f_x2 = 1" in run("polynomials", "example:toy", "--mutations", "x2=1").stdout
    counted = ("polynomials", "example:toy", "--avoid=x2=0", "--only=x2=1", "--count")
    assert run(*counted, "--mutations=x2=0").stdout != run(*counted).stdout
