import random

from colomoto_algctl.pictures.layout import arranged, layered


def test_signals_flow_from_inputs_on_top_to_outputs_below():
    chains = [[(chain, link) for link in range(5)] for chain in range(4)]
    nodes = [node for chain in chains for node in chain]
    random.Random(0).shuffle(nodes)
    edges = [(chain[i], chain[i + 1]) for chain in chains for i in range(4)]
    spots = arranged(dict.fromkeys(nodes, (0.6, 0.24)), edges)
    assert all(spots[source][1] >= spots[target][1] for source, target in edges)
    assert min(spots[c[0]][1] for c in chains) > max(spots[c[-1]][1] for c in chains)


def test_each_step_of_an_argument_lies_below_its_reasons():
    rng = random.Random(1)
    edges = [(rng.randrange(node), node) for node in range(3, 30) for _ in range(2)]
    spots = layered(dict.fromkeys(range(30), (0.8, 0.24)), edges)
    assert all(spots[source][1] > spots[target][1] for source, target in edges)
    for key, (x, y) in spots.items():
        assert all(abs(x - a) > 0.8 for k, (a, b) in spots.items() if b == y and k != key)
