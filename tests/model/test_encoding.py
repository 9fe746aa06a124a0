import random

import pytest
from reference import Network

from colomoto_algctl.model.encoding import bit_names, booleanize


@pytest.mark.parametrize("seed", range(20))
def test_threshold_bits_step_like_the_levels(seed):
    network = Network.random(random.Random(seed), 4, multivalued=True)
    model = network.model()
    boolean, names = booleanize(model), bit_names(model)

    def encode(state):
        levels = network.named(state)
        return {b: int(levels[n] > k) for n in names for k, b in enumerate(names[n])}

    for state in network.states():
        assert boolean.step(encode(state)) == encode(network.step(state))
