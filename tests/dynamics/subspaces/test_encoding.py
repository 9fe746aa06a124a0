import random

import pytest
from reference import Network

from colomoto_algctl.dynamics.subspaces.encoding import SubspaceEncoding
from colomoto_algctl.model.actions import parse_control


@pytest.mark.parametrize("seed", range(20))
def test_the_closure_of_a_state_is_the_smallest_trap_space_around_it(seed):
    rng = random.Random(seed)
    network = Network.random(rng, 4, multivalued=seed % 2)
    model, offered = network.model(), network.candidates("both")
    subspaces = SubspaceEncoding(
        model, model.nodes, [parse_control(model, dict([c])).actions for c in offered]
    )
    choice = [rng.randrange(len(offered))]
    for state, space in network.smallest_trap_spaces(dict([offered[choice[0]]])).items():
        levels = network.named(state)
        facts = [side ^ (3 if levels[n] >= k else 1) for (n, k), side in subspaces.at_least.items()]
        closure = subspaces.closure(subspaces.subspace(facts, choice))
        for (node, k), side in subspaces.at_least.items():
            seen = {network.named(each)[node] for each in space}
            assert (not closure[side], not closure[side ^ 2]) == (max(seen) >= k, min(seen) < k)
