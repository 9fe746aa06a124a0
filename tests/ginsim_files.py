"""Looking into zginml files with the standard library, and with GINsim."""

import io
import zipfile
from xml.etree import ElementTree

from reference import SHARED

from colomoto_algctl.support.tools import import_tool

GRAPH = "GINsim-data/regulatoryGraph.ginml"
MUTANTS = "GINsim-data/mutant"
PUBLISHED = sorted(SHARED.glob("models/**/*.zginml"))


def entries(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def elements(document):
    """The canonical text of each child of the graph, by its tag and its id or name."""
    return {
        (each.tag, each.get("id") or each.get("name")): ElementTree.canonicalize(
            ElementTree.tostring(each), strip_text=True
        )
        for each in ElementTree.fromstring(document).find("graph")
    }


def open_in_ginsim(path):
    """The graph, and its list of perturbations."""
    launcher = import_tool("ginsim").japi.gs
    graph = launcher.load(str(path))
    return graph, launcher.associated(graph, "mutant", True)


def fixed_points(lqm):
    return {tuple(state.values()) for state in import_tool("biolqm").fixpoints(lqm)}
