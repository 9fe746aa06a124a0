import json
from pathlib import Path

import pytest
from samples import ZGINML

TABLE = ["fates", "example:tlgl", "--phenotype", "dead: Apoptosis", "--control", "S1P=0"]
MAP = ["map", "cell.bnet", "--only", "A=1,B=1,Push=1", "--max-size", "1"]
TYPES = ["--cell-type", "A", "--cell-type", "B", "--cell-type", "late: C=1"]


@pytest.fixture(autouse=True)
def cell(run):
    Path("cell.bnet").write_text("A, !B & !C\nB, !A & !C\nC, C & !A | B & Push\nPush, 0\n")


def test_a_table_as_csv_and_as_a_picture(run):
    outcome = run(*TABLE, "--format", "csv", "--plot", "table.svg")
    assert outcome.stdout == "control,dead\nno treatment,possible\nS1P=0,always\n"
    assert Path("table.svg").stat().st_size


def test_one_cell_is_explained(run):
    assert "the cell always ends in dead" in run(*TABLE, "--explain", "S1P=0", "dead").stdout


def test_stored_perturbations_are_rows(run):
    Path("m.zginml").write_bytes(ZGINML)
    outcome = run("fates", "m.zginml", "--phenotype", "T", "--perturbations", "--format", "json")
    names = [row["name"] for row in json.loads(outcome.stdout)["rows"]]
    assert names == [None, "A KO", "A range", "T [A@2]"]


def test_a_route_and_a_drawing(run):
    outcome = run(*MAP, *TYPES, "--route", "A", "late", "--format", "json", "--draw", "map.svg")
    assert [step["control"] for step in json.loads(outcome.stdout)["steps"]] == [
        {"B": 1},
        {"Push": 1},
    ]
    assert Path("map.svg").stat().st_size


def test_the_attractors_are_the_default_cell_types(run):
    assert "A3 is a steady state with A=1." in run(*MAP).stdout


@pytest.mark.parametrize("command", [TABLE, [*MAP, *TYPES]])
def test_running_out_of_time_has_its_own_status(run, command):
    outcome = run(*command, "--time-limit", "0")
    assert (outcome.exit_code, "INCOMPLETE" in outcome.stdout) == (3, True)


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        (["fates", "example:tlgl"], "at least one --phenotype"),
        ([*TABLE, "--phenotype", "dead: Caspase"], "given twice"),
        ([*TABLE, "--perturbations"], "no stored perturbations"),
        ([*MAP, *TYPES, "--route", "A", "C"], "no cell type 'C'"),
        ([*MAP, "--draw", "cell.bnet"], "a picture is saved as"),
    ],
)
def test_bad_input_names_the_cause(run, command, cause):
    outcome = run(*command)
    assert outcome.exit_code == 2
    assert cause in outcome.stderr
