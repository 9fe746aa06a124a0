import shutil
from xml.etree import ElementTree

import pytest
from samples import NASTY


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not on PATH")
def test_labels_stay_text_in_graphviz(nasty):
    drawn = set(ElementTree.fromstring(nasty.as_graph()._repr_svg_()).itertext())
    assert {f"{NASTY['x1']}=1", f"{NASTY['x4']}=0"} <= drawn
