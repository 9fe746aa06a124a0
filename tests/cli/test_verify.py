import json

TLGL = ["example:tlgl", "--avoid", " Caspase = OFF, Apoptosis=0"]


def test_verify_exits_1_on_a_failure_and_reads_the_output_of_control(run, tmp_path):
    assert run("verify", *TLGL, "--control", "BID=1").exit_code == 0
    failed = run("verify", *TLGL, "--control", "BID=1,IAP=1", "--tool", "aeon")
    assert failed.exit_code == 1
    assert "Witness:" in failed.stdout
    found = run("control", *TLGL, "--fix=FLIP=0", "--format=json").stdout
    (tmp_path / "found.json").write_text(found)
    checked = json.loads(
        run("verify", *TLGL, "--controls=found.json", "--tool=aeon", "--format=json").stdout
    )
    assert checked["holds"] is True
    assert len(checked["reports"]) == len(json.loads(found)["controls"])


def test_verify_keeps_the_criteria_of_the_search_unless_told_otherwise(run, tmp_path):
    question = ["example:toy", "--avoid=x3=0"]
    found = run("control", *question, "--allow-no-steady-state", "--format=json").stdout
    (tmp_path / "found.json").write_text(found)
    checking = ["verify", *question, "--controls=found.json", "--tool=aeon"]
    assert run(*checking).exit_code == 0
    assert run(*checking, "--guarantee=asynchronous").exit_code == 1
