"""What release 9c5d58b wrote must open whole. Never write these fixtures again."""

import json

import pytest
from samples import FIXTURES, assert_same_targets

import colomoto_algctl as algctl
from colomoto_algctl.model.encoding import booleanize

RELEASED = FIXTURES / "released"
TREATED = algctl.example("phage_lambda").apply("N=1, Cro->CI")


@pytest.mark.filterwarnings("error::colomoto_algctl.AlgctlWarning")
@pytest.mark.parametrize("extension", ["sbml", "ginml", "zginml", "bnet", "poly", "aeon"])
def test_a_controlled_model(extension):
    model = algctl.load(RELEASED / f"phage.{extension}")
    assert_same_targets(model, TREATED if extension.endswith("ml") else booleanize(TREATED))
    assert extension == "aeon" or "N=1, Cro->CI" in model.metadata.annotation.notes


@pytest.mark.parametrize("extension", ["sbml", "zginml"])
def test_labels_layout_and_notes(extension):
    model = algctl.load(RELEASED / f"annotated.{extension}")
    assert dict(model.labels) == {"A": "A", "B_1": "B-1", "T": "Target é"}
    assert (model.inputs, model.targets("210")) == (("B_1",), {"A": 2, "B_1": 1, "T": 2})
    assert (model.metadata.layout["T"].x, model.metadata.layout["T"].y) == (10, 90)
    note = model.metadata.node_annotations["T"]
    assert (note.notes, note.links[0][1]) == ("T < 3", "https://example.org/t?a=1&b=2")
    assert model.metadata.edge_annotations["B_1", "T"].notes == "binds"


def test_stored_states_and_perturbations():
    model = algctl.load(RELEASED / "annotated.zginml")
    assert model.named_states == {
        "high": {"A": 2, "B_1": 1, "T": 2},
        "some": {"T": (1, 2)},
        "calm": {"B_1": 0},
    }
    assert model.perturbations == {
        "A KO": {"A": 0},
        "A range": {"A": (1, 2)},
        "T [A@2]": {"A->T": 2},
    }


def test_the_json_of_a_search(run):
    path = RELEASED / "search.json"
    question = ("example:tlgl", "--avoid", "Caspase=0,Apoptosis=0", "--fix", "sFas=0")
    outcome = run("verify", *question, "--controls", str(path), "--tool=aeon", "--format=csv")
    assert outcome.exit_code == 0
    stored = json.loads(path.read_text())["controls"]
    assert len(outcome.stdout.splitlines()) - 1 == len(stored) > 1
