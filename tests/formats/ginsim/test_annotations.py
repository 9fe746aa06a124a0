import json

import pytest
from ginsim_files import GRAPH, entries, open_in_ginsim
from reference import needs_ginsim
from samples import GINML, load_bytes, quiet, zipped

import colomoto_algctl as algctl

ENTRY = "GINsim-data/annotations.json"
# In the form that bioLQM's Annotator writes.
ANNOTATIONS = {
    "model": {
        "notes": "A <small> model",
        "annotation": [
            {"qualifier": "isDerivedFrom", "uris": [{"type": "pubmed", "content": "7"}]}
        ],
    },
    "nodes": {
        "T": {"notes": "newer"},
        "B_1": {"annotation": [{"tags": ["input"], "keysvalues": {"https": "//example.org/b"}}]},
        "gone": {"notes": "of no node"},
    },
    "edges": {"A:T": {"annotation": [{"uris": [{"type": "doi", "content": "10.1/x"}]}]}},
}
SAVED = zipped({GRAPH: GINML, ENTRY: json.dumps(ANNOTATIONS)})


def test_links_and_notes_come_from_the_entry_before_the_ginml(tmp_path):
    metadata = load_bytes(tmp_path, SAVED).metadata
    assert metadata.annotation.notes == "A <small> model"
    paper = ("bqmodel:isDerivedFrom", "https://identifiers.org/pubmed/7")
    assert metadata.annotation.links == (paper,)
    notes = {node: each.notes for node, each in metadata.node_annotations.items()}
    assert notes == {"T": "newer", "B-1": "#input"}
    assert metadata.node_annotations["B-1"].links[0][1] == "https://example.org/b"
    assert metadata.edge_annotations["A", "T"].links[0][1] == "https://identifiers.org/doi/10.1/x"
    assert metadata.edge_annotations["B-1", "T"].notes == "binds"


@pytest.mark.parametrize("scheme", ["http", "https", "ftp"])
def test_a_web_address_is_no_entry_of_a_database(tmp_path, scheme):
    uris = [{"type": scheme, "content": "//example.org/t"}]
    entry = json.dumps({"nodes": {"T": {"annotation": [{"uris": uris}]}}})
    metadata = load_bytes(tmp_path, zipped({GRAPH: GINML, ENTRY: entry})).metadata
    assert metadata.node_annotations["T"].links[0][1] == f"{scheme}://example.org/t"


@needs_ginsim
def test_what_ginsim_saves_is_read_and_it_shows_that_again_with_the_control(tmp_path):
    graph = algctl.to_ginsim(algctl.example("phage_lambda"))
    annotator = graph.getAnnotator()
    annotator.onModel().setNotes("Lysis or lysogeny")
    nodes = {node.getNodeID(): node for node in graph.getNodeInfos()}
    annotator.node(nodes["CI"]).setNotes("The repressor")
    links = {"pubmed:7", "https://example.org/ci"}
    for link in links:
        annotator.annotate(link)
    graph.save(str(tmp_path / "noted.zginml"))

    model = algctl.load(tmp_path / "noted.zginml")
    read = model.metadata.node_annotations["CI"]
    assert read.notes == "The repressor"
    addresses = {address for _, address in read.links}
    assert addresses == {"https://identifiers.org/pubmed/7", "https://example.org/ci"}

    graph, _ = open_in_ginsim(algctl.save(model.apply("CI=0"), tmp_path / "treated.zginml"))
    shown = json.loads(graph.getAnnotator().writeAnnotationsInJSON().toString())
    assert shown["model"]["notes"].startswith("Lysis or lysogeny\n\nControl applied")
    assert shown["nodes"]["CI"]["notes"] == "The repressor"
    uris = shown["nodes"]["CI"]["annotation"][0]["uris"]
    assert {f"{uri['type']}:{uri['content']}" for uri in uris} == links


def test_the_entry_stays_as_it_is_if_no_note_is_added(tmp_path):
    saved = algctl.save(load_bytes(tmp_path, SAVED), tmp_path / "copy.zginml")
    assert entries(saved.read_bytes()) == entries(SAVED)


@quiet
@pytest.mark.parametrize("name", ["treated.zginml", "treated.ginml"])
@pytest.mark.parametrize("control", ["T=0", "B-1=1", "B-1->T"])
def test_the_entry_never_hides_the_note_of_a_control(tmp_path, name, control):
    saved = algctl.save(load_bytes(tmp_path, SAVED).apply(control), tmp_path / name)
    if name.endswith("zginml"):
        archive = entries(saved.read_bytes())
        assert ENTRY not in archive
        assert entries(SAVED)[ENTRY] in archive.values()
    metadata = algctl.load(saved).metadata
    assert metadata.annotation.notes.startswith("A <small> model\n\nControl applied")
    assert metadata.annotation.links[0][1] == "pubmed:7"
    assert metadata.node_annotations["T"].notes == "newer"
    assert metadata.node_annotations["B-1"].links[0][1] == "https://example.org/b"
    assert metadata.edge_annotations["A", "T"].links[0][1] == "doi:10.1/x"


@pytest.mark.parametrize("text", ["{", "[1]", '{"nodes": {"T": {"annotation": [{"uris": [{}]}]}}}'])
def test_a_damaged_entry_costs_only_its_links(tmp_path, text):
    with pytest.warns(algctl.AlgctlWarning, match="annotations.json is damaged"):
        model = load_bytes(tmp_path, zipped({GRAPH: GINML, ENTRY: text}))
    assert model.metadata.node_annotations["T"].notes == "T < 3"
