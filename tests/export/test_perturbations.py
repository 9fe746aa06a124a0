import random

import pytest
from ginsim_files import GRAPH, MUTANTS, entries, fixed_points, open_in_ginsim
from reference import Network, needs_ginsim
from samples import GINML, ZGINML, load_bytes, quiet, zipped

import colomoto_algctl as algctl

CELL = algctl.load({"RAS": "EGF", "PI3K": "EGF", "Alive": "RAS | PI3K"})
SWITCH = algctl.load({"A": "!B & I", "B": "!A"})


def stored(result, folder, **options):
    return algctl.load(result.save_perturbations(folder / "out.zginml", **options))


def test_the_user_s_file_only_gains_perturbations(tmp_path):
    before = entries(ZGINML) | {"GINsim-data/unknown": b"\xff\0"}
    model = load_bytes(tmp_path, zipped(before))
    result = algctl.find_controls(model, algctl.Avoid("T"), fix="A range", actions="edges")
    again = stored(result, tmp_path)
    after = entries((tmp_path / "out.zginml").read_bytes())
    assert after.pop(MUTANTS).startswith(b"<?xml")
    assert after == {name: content for name, content in before.items() if name != MUTANTS}
    assert list(again.perturbations.items())[:3] == list(model.perturbations.items())
    names = list(again.perturbations)[3:]
    assert names == ["control 1: A->Target é with A=1:2"]
    assert again.apply(names[0]).rules == model.apply(result[0]).rules


def test_drugs_give_the_name_and_a_mutation_stays_unless_lowered(tmp_path):
    drugs = {"<r&s>": "RAS=0", "p": "PI3K=0"}
    result = algctl.find_controls(
        CELL, algctl.Avoid("Alive"), mutations="RAS=1, EGF=1", drugs=drugs
    )
    [(name, held)] = stored(result, tmp_path).perturbations.items()
    assert name.startswith("control 1: <r&s> + p with ")
    assert held == {"RAS": 0, "PI3K": 0, "EGF": 1}


def test_each_scenario_gets_its_own(tmp_path):
    tumour = algctl.Scenario(CELL, algctl.Avoid("Alive"), fix="EGF=0", mutations="RAS=1", name="t")
    healthy = algctl.Scenario(CELL, algctl.Ensure("Alive"), fix="EGF=1", name="h")
    assert stored(algctl.find_controls([tumour, healthy]), tmp_path).perturbations == {
        "t, control 1: RAS=0 with EGF=0, RAS=1": {"EGF": 0, "RAS": 0},
        "h, control 1: RAS=0 with EGF=1": {"EGF": 1, "RAS": 0},
    }
    other = algctl.Scenario(algctl.load({"PI3K": "1", "Alive": "PI3K"}), algctl.Ensure("Alive"))
    result = algctl.find_controls([tumour, other])
    with pytest.raises(algctl.AlgctlError, match="models differ"):
        stored(result, tmp_path, overwrite=True)
    assert len(stored(result, tmp_path, scenario="t", overwrite=True).perturbations) == 1


def test_a_control_that_does_not_last_says_so(tmp_path):
    def search(duration):
        goal, start = algctl.Ensure("B"), "A=1, B=0"
        return algctl.find_controls(SWITCH, goal, fix="I=1", start=start, duration=duration)

    assert stored(search("temporary"), tmp_path).perturbations == {
        "untreated with I=1": {"I": 1},
        "control 1: A=0 (temporary) with I=1": {"I": 1, "A": 0},
        "control 2: B=1 (temporary) with I=1": {"I": 1, "B": 1},
    }
    chain = algctl.load({"A": "A", "B": "A"})
    result = algctl.find_controls(chain, algctl.Ensure("B"), start="B=0", duration="instant")
    again = stored(result, tmp_path, overwrite=True)
    assert again.perturbations == {}
    assert again.named_states == {
        "control 1: A=1": {"A": 1, "B": 0},
        "input:control 1: A=1": {"A": 1},
    }


def test_nothing_is_overwritten_or_lost_unasked(tmp_path):
    result = algctl.find_controls(CELL, algctl.Avoid("Alive"))
    (tmp_path / "out.zginml").write_text("mine")
    with pytest.raises(algctl.AlgctlError, match="exists"):
        stored(result, tmp_path)
    assert (tmp_path / "out.zginml").read_text() == "mine"
    with pytest.raises(algctl.AlgctlError, match=r"Only a \.zginml"):
        result.save_perturbations(tmp_path / "out.sbml")
    with pytest.warns(algctl.AlgctlWarning, match="Leaving out"):
        damaged = load_bytes(tmp_path, zipped({GRAPH: GINML, MUTANTS: "<mutantList>"}))
    with pytest.raises(algctl.AlgctlError, match="'mutant' of the archive: it is damaged"):
        algctl.find_controls(damaged, algctl.Avoid("T")).save_perturbations(tmp_path / "d.zginml")
    with pytest.warns(algctl.AlgctlWarning, match="No action is needed"):
        needless = algctl.find_controls(CELL.apply("EGF=0"), algctl.Avoid("Alive"))
        assert stored(needless, tmp_path, overwrite=True).perturbations == {}


def test_the_command_stores_them_and_refuses_before_searching(run):
    command = ["control", "example:tlgl", "--ensure=Apoptosis", "--max-size=1"]
    assert run(*command, "--save-perturbations=m.zginml").exit_code == 0
    assert {"Ceramide": 1} in algctl.load("m.zginml").perturbations.values()
    refused = run(*command, "--save-perturbations=m.zginml")
    assert (refused.exit_code, refused.stdout) == (2, "")
    assert run(*command, "--save-perturbations=m.zginml", "--overwrite").exit_code == 0


@quiet
@needs_ginsim
@pytest.mark.parametrize("seed", range(8))
def test_ginsim_lists_them_and_finds_the_steady_states_of_brute_force(tmp_path, seed):
    network = Network.random(random.Random(seed), 5, multivalued=seed % 2)
    first, *_, last = network.nodes
    goal, fix = algctl.Ensure({last: seed // 2 % 2}), {first: 1}
    result = algctl.find_controls(network.model(), goal, fix=fix, actions="both", max_size=2)
    names = list(stored(result, tmp_path).perturbations)
    graph, listed = open_in_ginsim(tmp_path / "out.zginml")
    for name, control in zip(names, result, strict=True):
        treated = listed.get(name).apply(graph.getModel())
        assert fixed_points(treated) == set(network.steady_states(control | fix))
