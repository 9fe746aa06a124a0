import pickle
import random
from dataclasses import replace

import pytest
from ginsim_files import GRAPH, MUTANTS, PUBLISHED, elements, entries, open_in_ginsim
from reference import Network, needs_ginsim, needs_shared
from samples import GINML, ZGINML, load_bytes, quiet, zipped

import colomoto_algctl as algctl

STYLED = """<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE gxl SYSTEM "http://ginsim.org/GINML_2_2.dtd">
<gxl xmlns:xlink="http://www.w3.org/1999/xlink">
<graph class="regulatory" id="styled" nodeorder="I A-1 T">
<!-- drawn by Zoë -->
<nodestyle name="red" background="#ff0000" shape="ELLIPSE"/>
<node id="I" maxvalue="2" input="true"><nodevisualsetting x="5" y="5" style="red"/></node>
<node id="A-1" maxvalue="1"><value val="1"><exp str="(I:2) | I:1 &amp; I"/></value>
<nodevisualsetting x="95" y="5" style="red"/></node>
<node id="T" maxvalue="2" basevalue="1"><parameter idActiveInteractions="at it:2" val="2"/>
<nodevisualsetting x="50" y="90" style=""/></node>
<edge id="ia" from="I" to="A-1" effects="1:positive 2:positive"/>
<edge id="it" from="I" to="T" effects="1:negative 2:positive"/>
<edge id="at" from="A-1" to="T" minvalue="1" sign="positive">
<annotation><comment>binds</comment></annotation>
<edgevisualsetting points="120,60" anchor="NE" style=""/></edge>
<edge id="idle" from="T" to="A-1" minvalue="1" sign="unknown"/>
</graph></gxl>
"""
OTHERS = {"GINsim-data/reg2dyn_parameters": b"<simulationParameters/>", "notes/x.bin": b"\0\xff"}
ARCHIVE = zipped({GRAPH: STYLED, **OTHERS})
CHANGES = {
    "T=0": {("node", "T")},
    "T=2": {("node", "T")},
    "A-1=1": {("node", "A-1")},
    "I=2": {("node", "I")},
    "T%1:2": {("node", "T")},
    "I%0:1": {("node", "I"), ("edge", "I:I:1")},
    "I->T=2": {("node", "T"), ("edge", "it")},
    "I->A-1=1, T=1": {("node", "A-1"), ("edge", "ia"), ("node", "T")},
}


def saved(model, folder, name="out.zginml"):
    return algctl.save(model, folder / name).read_bytes()


def assert_same_targets(model, targets):
    states = Network(dict(model.max_levels), {}, {})
    for state in states.states():
        assert targets(state) == list(model.targets(states.named(state)).values())


@pytest.mark.parametrize("control", CHANGES)
def test_a_control_changes_only_its_own_part(tmp_path, control):
    treated = pickle.loads(pickle.dumps(load_bytes(tmp_path, ARCHIVE).apply(control)))
    written = entries(saved(treated, tmp_path))
    graph = written.pop(GRAPH)
    before, after = elements(STYLED), elements(graph)
    differing = {key for key in before | after if before.get(key) != after.get(key)}
    assert differing == {*CHANGES[control], ("annotation", None)}
    assert written == OTHERS
    assert "<!-- drawn by Zoë -->" in graph.decode()
    assert graph.count(b"<nodevisualsetting") == 3
    assert saved(treated, tmp_path, "out.ginml") == graph
    again = algctl.load(tmp_path / "out.zginml")
    assert again.metadata.annotation.notes == treated.metadata.applied_text
    assert_same_targets(treated, lambda s: list(again.targets("".join(map(str, s))).values()))


@needs_ginsim
@pytest.mark.parametrize("control", CHANGES)
def test_ginsim_computes_our_targets_in_a_changed_graph(tmp_path, control):
    treated = load_bytes(tmp_path, ARCHIVE).apply(control)
    lqm = open_in_ginsim(algctl.save(treated, tmp_path / "out.zginml"))[0].getModel()
    assert_same_targets(treated, lambda s: [lqm.getTargetValue(i, bytes(s)) for i in range(3)])


@pytest.mark.parametrize("seed", range(30))
def test_a_changed_graph_has_the_dynamics_of_the_control(tmp_path, seed):
    rng = random.Random(seed)
    network = Network.random(rng, 4, multivalued=seed % 2)
    model = algctl.load(algctl.save(network.model(), tmp_path / "first.zginml"))
    control = dict(rng.sample(network.candidates("both"), 3))
    again = algctl.load(algctl.save(model.apply(control), tmp_path / "second.zginml"))
    for state in network.states():
        targets = again.targets(network.named(state))
        assert tuple(targets.values()) == network.targets(state, control)


def test_what_goes_with_a_removed_edge_is_named(tmp_path):
    with pytest.warns(algctl.AlgctlWarning, match="notes on A-1->T"):
        saved(load_bytes(tmp_path, ARCHIVE).apply("A-1->T"), tmp_path)
    with pytest.warns(algctl.AlgctlWarning, match=r"edge that is gone: 'T \[A@2\]'"):
        mutants = entries(saved(load_bytes(tmp_path, ZGINML).apply("A->T"), tmp_path))[MUTANTS]
    assert b"A@2" not in mutants
    assert list(algctl.load(tmp_path / "out.zginml").perturbations) == ["A KO", "A range"]


@pytest.mark.parametrize(
    ("packed", "expected"),
    [
        (["ginml", "biblio"], ["ginml", "biblio"]),
        (["my/GINsim-data/regulatoryGraph.ginml", "my/GINsim-data/biblio"], None),
        (["GINsim-data\\regulatoryGraph.ginml", "GINsim-data\\biblio"], None),
    ],
)
def test_entries_end_up_where_ginsim_looks(tmp_path, packed, expected):
    model = load_bytes(tmp_path, zipped(dict.fromkeys(packed, STYLED)))
    names = expected or [GRAPH, "GINsim-data/biblio"]
    assert entries(saved(model, tmp_path)) == dict.fromkeys(names, STYLED.encode())


def test_a_graph_that_ginsim_would_refuse_is_written_anew(tmp_path):
    model = load_bytes(tmp_path, STYLED.replace(' nodeorder="I A-1 T"', ""))
    with pytest.warns(algctl.AlgctlWarning, match="node order|as A_1"):
        assert b'nodeorder="I A_1 T"' in saved(model, tmp_path, "out.ginml")


@quiet
def test_a_model_that_is_no_longer_its_file_is_written_anew(tmp_path):
    model = load_bytes(tmp_path, GINML)
    relabelled = algctl.Model(model.rules, replace(model.metadata, labels={"A": "new"}))
    assert algctl.load(algctl.save(relabelled, tmp_path / "out.zginml")).labels["A"] == "new"


@quiet
@needs_shared
def test_saving_a_published_file_keeps_every_byte_of_every_entry(tmp_path):
    assert PUBLISHED
    for path in PUBLISHED:
        assert entries(saved(algctl.load(path), tmp_path)) == entries(path.read_bytes()), path.name
