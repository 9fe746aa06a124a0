import pytest
from samples import load_bytes

import colomoto_algctl as algctl
from colomoto_algctl.support.tools import import_tool

pytestmark = pytest.mark.filterwarnings("ignore::colomoto_algctl.AlgctlWarning")


def test_aeon_networks_with_unknown_rules_are_refused():
    from_aeon = import_tool("biodivine_aeon").BooleanNetwork.from_aeon
    model = algctl.load(from_aeon("a -? c\nb -? c\n$c: a <=> b"))
    assert (model.inputs, model.targets("000")["c"]) == (("a", "b"), 1)
    with pytest.raises(algctl.AlgctlError, match="rule of b unknown"):
        algctl.load(from_aeon("a -> b"))


@pytest.mark.parametrize(
    "rule",
    ["(" * 30_000 + "a & !c" + ")" * 30_000, "a & " * 30_000 + "!c", "!!" * 15_000 + "a & !c",
     "a & " * 200 + "c ^ true", "a & " * 200 + "(c => false)"],
    ids=range(5),
)  # fmt: skip
def test_a_long_rule_is_read_as_aeon_means_it(tmp_path, rule):
    model = load_bytes(tmp_path, f"a -> b\nc -| b\n$b: {rule}", "m.aeon")
    assert [model.targets(f"{a}0{c}")["b"] for a in "01" for c in "01"] == [0, 0, 1, 0]


def test_what_aeon_would_die_of_is_refused(tmp_path):
    with pytest.raises(algctl.AlgctlError, match="rule of b has more operators"):
        load_bytes(tmp_path, "a -> b\n$b: " + "a => " * 30_000 + "a", "m.aeon")
    deep = "".join(f"v{i} {'&|'[i % 2]} (" for i in range(6000)) + "w" + ")" * 6000
    with pytest.raises(algctl.AlgctlError, match="nests too deeply for AEON"):
        algctl.to_aeon(algctl.load({"b": deep}))


def test_a_wide_rule_goes_to_aeon_in_groups(tmp_path):
    model = algctl.load({"b": " | ".join(f"v{i}" for i in range(401))})
    again = algctl.load(algctl.save(model, tmp_path / "m.aeon"))
    assert set(again.edges) == set(model.edges)
    assert again.targets(dict.fromkeys(model.nodes, 0) | {"v400": 1})["b"] == 1
