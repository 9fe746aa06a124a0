import pytest

import colomoto_algctl as algctl
from colomoto_algctl.bridges.tools import import_tool

pytestmark = pytest.mark.filterwarnings("ignore::colomoto_algctl.AlgctlWarning")


def test_aeon_networks_with_unknown_rules_are_refused():
    from_aeon = import_tool("biodivine_aeon").BooleanNetwork.from_aeon
    model = algctl.load(from_aeon("a -? c\nb -? c\n$c: a <=> b"))
    assert (model.inputs, model.targets("000")["c"]) == (("a", "b"), 1)
    with pytest.raises(algctl.AlgctlError, match="rule of b unknown"):
        algctl.load(from_aeon("a -> b"))
