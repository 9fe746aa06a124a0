"""Problems to try the guarantees on."""


def some_levels(rng, network, count):
    return {n: rng.randint(0, network.max_levels[n]) for n in rng.sample(network.nodes, count)}
