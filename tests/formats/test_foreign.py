import gzip
import pickle

import pytest
from samples import BNET, load_bytes, zipped

import colomoto_algctl as algctl


@pytest.mark.parametrize(
    ("content", "named"),
    [
        ('{\n "Model": {\n  "Variables": [],\n  "Relationships": []}}', "BMA"),
        ('<?xml version="1.0"?><AnalysisInput/>', "BMA"),
        ('{"A": "!B", "B": "A"}', "JSON.*json.load"),
        ('{"elements": {"nodes": [], "edges": []}}', "edges but no rules"),
        ('{"cells": [], "nbformat": 4}', "Jupyter"),
        ("<graphml/>", "GraphML"),
        ('<pathway name="hsa04010"/>', "KEGG"),
        ("<sbgn/>", "CaSQ"),
        ("digraph G {\n A -> B [arrowhead=tee];\n}", "Graphviz"),
        ("A activates B\nB inhibits A", "list of edges"),
        ("A\tpp\tB", "list of edges"),
        ("A -> B\nB -| A", "list of edges"),
        (",A,B\nA,0,-1\nB,1,0", "matrix of edges"),
        ("A B T\n0 0 1\n0 1 0", "truth table"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0", "xls.*as .xlsx"),
        (gzip.compress(BNET.encode()), "Unpack"),
        (pickle.dumps({}, 4), "pickle"),
        (zipped({"Index/Document.iwa": ""}), "Numbers"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "bytes",
)
def test_a_format_that_we_do_not_read_is_named(tmp_path, content, named):
    with pytest.raises(algctl.AlgctlError, match=named):
        load_bytes(tmp_path, content)
