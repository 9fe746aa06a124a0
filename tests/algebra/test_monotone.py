import random

import pytest

from colomoto_algctl.algebra.circuit import Circuit
from colomoto_algctl.algebra.monotone import MonotoneGraph


@pytest.mark.parametrize("seed", range(20))
def test_a_tally_follows_its_variables_and_its_reasons_are_enough(seed):
    rng, circuit = random.Random(seed), Circuit()
    variables = [circuit.variable() for _ in range(5)]
    literals = variables.copy()
    for _ in range(12):
        literals.append(circuit.conjoin(x ^ rng.randint(0, 1) for x in rng.sample(literals, 2)))
    root = literals[-1] ^ rng.randint(0, 1)
    graph = MonotoneGraph(circuit, [root])

    def value(leaves):
        return circuit.substitute([root], {leaf & ~1: ~leaf & 1 for leaf in leaves})[0]

    leaves = variables.copy()
    tally = graph.tally(leaves)
    for place in rng.choices(range(5), k=20):
        graph.fall(tally, [leaves[place]])
        leaves[place] ^= 1
        graph.rise(tally, [leaves[place]])
        assert (tally[root] <= 0) == value(leaves)
        if value(leaves):
            assert value(graph.support(tally, root, ())) == 1
        else:
            assert value(leaf ^ 1 for leaf in graph.obstacles(tally, [root])) == 0
