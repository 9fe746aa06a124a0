import json
from pathlib import Path

import pytest

import colomoto_algctl as algctl

FILES = {
    "cells.toml": '[tumour]\navoid = "Alive"\nfix = {EGF = 0}\nmutations = "RAS=1"\n'
    '[healthy]\nensure = "Alive"\nfix = "EGF=1"\nstart_settled = "Alive"\n',
    "list.toml": '[[scenario]]\nname = "tumour"\navoid = "Alive"\nfix = "EGF=0"\n'
    'mutations = ["RAS=1"]\n[[scenario]]\nname = "healthy"\nensure = "Alive"\nfix = "EGF=1"\n',
    "cells.csv": "Name,Avoid,Ensure,Fix,Mutations\n"
    "tumour,Alive,,EGF=0,RAS=1\nhealthy,,Alive,EGF=1\n",
}


@pytest.fixture(autouse=True)
def files(run):
    Path("cell.bnet").write_text("RAS, EGF\nPI3K, EGF\nAlive, RAS | PI3K\nEGF, EGF\n")
    Path("drugs.csv").write_text('drug,actions\ndual,"RAS=0, PI3K=0"\n../sotorasib,RAS=0\n')


@pytest.mark.parametrize("name", FILES)
def test_drugs_and_scenarios_from_files(run, name):
    Path(name).write_text(FILES[name])
    options = ["--scenarios", name, "--drugs", "drugs.csv", "--format", "json", "--export", "out"]
    data = json.loads(run("control", "cell.bnet", *options).stdout)
    assert (data["drugs"], data["controls"]) == ([["../sotorasib"]], [{"RAS": 0}])
    assert [each["name"] for each in data["scenarios"]] == ["tumour", "healthy"]
    alive = {
        path.parent.name: [state["Alive"] for state in algctl.steady_states(algctl.load(path))]
        for path in Path("out").glob("*/*sotorasib.sbml")
    }
    assert alive == {"1_tumour": [0], "2_healthy": [1]}


def test_a_scenario_names_its_model_from_its_own_folder_and_shares_the_options(run):
    Path("study").mkdir()
    Path("study/one.toml").write_text('[one]\nmodel = "../cell.bnet"\nfix = "RAS=0"\n')
    options = ["--avoid", "Alive", "--fix", "EGF=1", "--exclude", "Alive", "--format", "csv"]
    assert (
        run("control", "--scenarios", "study/one.toml", *options).stdout
        == "size,control\n1,PI3K=0\n"
    )


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("s.toml", '[a]\navoid = "Alive"\nmutatons = "RAS=1"', "Did you mean 'mutations'"),
        ("s.toml", '[a]\nfix = "EGF=1"', "scenario 'a': there is no goal"),
        ("s.toml", 'avoid = "Alive"', "outside any scenario"),
        ("s.toml", "[a", "not valid TOML"),
        ("s.csv", "name,avoid,fix\na,Alive,EGF=1,RAS=1", "Line 2: 'RAS=1' has no heading"),
        ("s.csv", "name,avoid\n", "no scenario"),
    ],
)
def test_bad_scenario_files_name_the_cause(run, name, text, cause):
    Path(name).write_text(text)
    outcome = run("control", "cell.bnet", "--scenarios", name)
    assert outcome.exit_code == 2
    assert cause in outcome.stderr


def test_starts_and_durations_from_the_command_line(run):
    Path("switch.bnet").write_text("A, !B\nB, !A\n")
    ask = ["control", "switch.bnet", "--ensure", "B", "--format", "csv"]
    assert run(*ask, "--start", "A=1,B=0", "--duration", "instant").stdout.endswith(
        '2,"A=0, B=1"\n'
    )
    assert run(*ask, "--start-settled", "B").stdout.endswith("0,(no action)\n")
    assert run(*ask, "--start", "A", "--guarantee", "steady").exit_code == 2


BND = """node EGF { }
node RAS { logic = EGF; rate_up = @logic ? $up : 0; rate_down = @logic ? 0 : $down; }
"""


@pytest.mark.parametrize(
    ("name", "text", "options"),
    [
        ("s.toml", '[a]\nmodel = "base.bnd"', ["--cfg", "lines/both.cfg"]),
        ("s.toml", '[a]\ncfg = ["up.cfg", "down.cfg"]', ["lines/base.bnd"]),
        ("s.toml", '[a]\ncfg = "down.cfg"', ["lines/base.bnd", "--cfg", "lines/up.cfg"]),
        ("s.csv", "cell line,cfg\na,both.cfg", ["lines/base.bnd"]),
        ("s.csv", "cell line,model,cfg\na,base.bnd,both.cfg", []),
    ],
)
def test_cfg_files_reach_the_model_of_each_scenario(run, name, text, options):
    Path("lines").mkdir()
    files = {"base.bnd": BND, "up.cfg": "$up = 1; $down = 1;", "down.cfg": "$down = 0;", name: text}
    for file, content in (files | {"both.cfg": "$up = 1; $down = 0;"}).items():
        Path("lines", file).write_text(content)
    question = ["--avoid", "RAS", "--fix", "EGF=0", "--format", "csv"]
    outcome = run("control", *options, "--scenarios", f"lines/{name}", *question)
    # RAS cannot fall, so it stays on without EGF.
    assert outcome.stdout == "size,control\n1,RAS=0\n"
    assert "$" not in outcome.stderr
