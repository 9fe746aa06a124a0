import itertools
import random

import pytest
from reference import NETWORK_KINDS, Network

from colomoto_algctl.dynamics.subspaces.trap_spaces import minimal_trap_spaces


@pytest.mark.parametrize("steady", [True, False])
@pytest.mark.parametrize("seed", range(30))
def test_minimal_trap_spaces_match_brute_force(seed, steady):
    rng = random.Random(seed)
    network = Network.of_kind(rng, NETWORK_KINDS[seed % 4])
    found = [
        frozenset(itertools.product(*(range(low, high + 1) for low, high in space.values())))
        for space in minimal_trap_spaces(network.model(), steady=steady)
    ]
    expected = {each for each in network.attractors("trap_spaces") if steady or len(each) > 1}
    assert (set(found), len(found)) == (expected, len(expected))
