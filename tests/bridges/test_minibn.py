import random

import pytest
from reference import (
    Network,
    assert_same_dynamics,
)

import colomoto_algctl as algctl
from colomoto_algctl.support.tools import import_tool

pytestmark = pytest.mark.filterwarnings("ignore::colomoto_algctl.AlgctlWarning")


@pytest.mark.parametrize("seed", range(20))
def test_multivalued_minibn_keeps_levels(seed):
    network = Network.random(random.Random(seed), 4, multivalued=True)
    assert_same_dynamics(algctl.load(algctl.to_minibn(network.model())), network)


def test_minibn_text_with_levels():
    minibn = import_tool("colomoto.minibn")
    text = "a:1 <- b\na:2 <- b & a:1\nb <- !a:2\n"
    model = algctl.load(minibn.MultiValuedNetwork(text))
    assert [model.targets(state)["a"] for state in ("00", "01", "11")] == [0, 1, 2]
    with pytest.raises(algctl.AlgctlError, match="MultiValuedNetwork"):
        algctl.load(minibn.BooleanNetwork(text))
