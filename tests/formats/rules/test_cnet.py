import itertools
import random

import pytest
from reference import Network, assert_same_dynamics
from samples import assert_rules, load_bytes

import colomoto_algctl as algctl

CANA = """.v 3

.l 1 Ca2+
.l 2 NF-kB
.l 3 Growth factor

# 1 Ca2+
.n 1 2 2 3
1- 0
01 1

.n 2 0
1

.n 3 0

.e End of file
"""


def test_canas_labels_name_the_nodes_and_an_empty_table_is_an_input(tmp_path):
    rules = {"Ca2+": "!'NF-kB' & 'Growth factor'", "NF-kB": "1", "Growth factor": "'Growth factor'"}
    assert_rules(load_bytes(tmp_path, CANA), rules)


@pytest.mark.parametrize("seed", range(20))
def test_full_tables_in_any_order(tmp_path, seed):
    rng = random.Random(seed)
    network, tables = Network.random(rng, 5), []
    for number, node in enumerate(network.nodes, start=1):
        sources = [network.nodes.index(source) + 1 for source in network.regulators[node]]
        rows = [f"{''.join(map(str, row))} {out}" for row, out in network.tables[node].items()]
        rng.shuffle(rows)
        tables.append([" ".join(map(str, [".n", number, len(sources), *sources])), *rows])
    rng.shuffle(tables)
    text = "\n".join([".v 5", *itertools.chain(*tables)])
    assert_same_dynamics(load_bytes(tmp_path, text, "m.cnet"), network)


def test_a_wide_table_gives_a_short_rule(tmp_path):
    rows = (f"{row:015b} {int(row > 0)}" for row in range(1 << 15))
    others = (f".n {number} 0\n0" for number in range(2, 16))
    lines = [".v 15", f".n 1 15 {' '.join(map(str, range(1, 16)))}", *rows, *others]
    assert load_bytes(tmp_path, "\n".join(lines)).rules["G0"].formula.size == 15


def test_names_from_the_comments_of_biolqm_and_of_bns(tmp_path):
    text = ".v 2\n# 2 = Cdc2/Cdc13\n\n# Rb\n.n 1 1 2\n0 1\n# 2 = Cdc2/Cdc13\n.n 2 1 1\n1 1\n"
    model = load_bytes(tmp_path, text, "m.cnet")
    assert_rules(model, {"Rb": "!G1", "G1": "Rb"})
    assert model.metadata.labels == {"G1": "Cdc2/Cdc13"}


def test_shared_labels_and_empty_tables_without_labels_are_warned_of(tmp_path):
    with pytest.warns(algctl.AlgctlWarning, match="node 2 as wg_2"):
        model = load_bytes(tmp_path, ".v 2\n.l 1 wg\n.l 2 wg\n.n 1 0\n.n 2 0\n")
    assert model.inputs == ("wg", "wg_2")
    with pytest.warns(algctl.AlgctlWarning, match="G0 have empty tables"):
        load_bytes(tmp_path, ".v 1\n.n 1 0\n")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (".v 3", ".v 4", "these have no table: 4"),
        (".v 3", ".v 100001", "limit of 100,000"),
        ("1- 0", "-1 0", "both 0 and 1"),
        ("1- 0", "01 0", "both 0 and 1"),
        ("1- 0", "1 0", "Line 9, '1 0': expected 2 of"),
        ("1- 0", "1- 2", "then 0 or 1"),
        ("2 2 3", "2 2 4", "numbered 1 to 3"),
        ("2 2 3", "3 2 3", "that many regulators"),
        (".n 3", ".n 2", "second table"),
        (".l 3", ".l 2", "second label"),
    ],
)
def test_refusals(tmp_path, old, new, message):
    with pytest.raises(algctl.AlgctlError, match=message):
        load_bytes(tmp_path, CANA.replace(old, new))
