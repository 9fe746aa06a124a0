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


def test_verify_keeps_the_start_and_the_duration_of_the_search(run, tmp_path):
    (tmp_path / "m.bnet").write_text("A, !B\nB, !A\n")
    question = ["m.bnet", "--ensure=B"]
    found = run("control", *question, "--start-settled=A", "--duration=temporary", "--format=json")
    (tmp_path / "found.json").write_text(found.stdout)
    checking = ["verify", *question, "--controls=found.json"]
    assert "can be reached after the control is lifted" in run(*checking).stdout
    assert run(*checking).exit_code == 0
    assert run(*checking, "--duration=instant").exit_code == 1
    assert run(*checking, "--duration=instant", "--start=B & !A").exit_code == 0
    assert run(*checking, "--mutations=B=0").exit_code == 1
    assert run(*checking, "--tool=mpbn").exit_code == 2
    assert run(*checking, "--time-limit=0").exit_code == 3


def test_verify_reads_drugs_and_scenarios(run, tmp_path):
    (tmp_path / "m.bnet").write_text("RAS, EGF\nPI3K, EGF\nAlive, RAS | PI3K\n")
    (tmp_path / "drugs.csv").write_text('drug,targets\nnarrow,"RAS=0, EGF=0"\n')
    (tmp_path / "cells.toml").write_text(
        '[ill]\navoid="Alive"\nfix="EGF=0"\nmutations="RAS=1"\n[well]\nensure="Alive"\nfix="EGF=1"'
    )
    question = ["m.bnet", "--scenarios=cells.toml", "--format=json"]
    (tmp_path / "found.json").write_text(run("control", *question, "--drugs=drugs.csv").stdout)
    [report] = json.loads(run("verify", *question, "--controls=found.json").stdout)["reports"]
    assert (report["holds"], report["drugs"]) == (True, ["narrow"])
    assert list(report["scenarios"]) == ["ill", "well"]
    assert run("verify", *question, "--control=Alive=0").exit_code == 1
    refused = run("verify", "m.bnet", "--avoid=Alive", "--controls=found.json")
    assert "give --scenarios too" in refused.stderr


def test_verify_reads_the_json_of_the_first_release(run, tmp_path):
    stored = {"guarantee": "steady", "fix": {"FLIP": 0}, "controls": [{"Fas": 1}, {"IAP": 1}]}
    (tmp_path / "found.json").write_text(json.dumps(stored))
    checked = json.loads(run("verify", *TLGL, "--controls=found.json", "--format=json").stdout)
    assert [report["holds"] for report in checked["reports"]] == [True, False]
    assert checked["reports"][1]["witness"]["FLIP"] == 0
