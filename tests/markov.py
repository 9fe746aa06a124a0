"""The exact distribution of a small network's asynchronous process, from its matrix of rates."""

import numpy as np


def evolve(states, moves, first, time):
    """The chance of each state at this time. `moves(state)` gives each next state and its rate."""
    number = {state: index for index, state in enumerate(states)}
    rates = np.zeros((len(states), len(states)))
    for source in states:
        for target, rate in moves(source):
            rates[number[source], number[target]] += rate
    rates -= np.diag(rates.sum(axis=1))
    # exp(Qt), as a short series for a tiny step that is then squared again and again.
    step = rates * time / 2**20
    change = np.eye(len(states)) + step + step @ step / 2 + step @ step @ step / 6
    chances = np.array([first.get(state, 0.0) for state in states])
    return dict(zip(states, chances @ np.linalg.matrix_power(change, 2**20), strict=True))


def overwritten(nodes, chances, held):
    """The distribution once these nodes are set to their levels."""
    result = {}
    for state, chance in chances.items():
        changed = tuple(held.get(node, level) for node, level in zip(nodes, state, strict=True))
        result[changed] = result.get(changed, 0.0) + chance
    return result


def distribution(network, held, starts, time):
    """By state, at unit rates. `held` overwrites the starts, which are equally likely."""
    graph = network.graph("asynchronous", held)
    first = overwritten(network.nodes, dict.fromkeys(starts, 1 / len(starts)), held)
    return evolve(list(network.states()), lambda s: ((t, 1) for t in graph[s]), first, time)


def mean_and_variance(network, chances, value):
    values = {state: value(network.named(state)) for state in chances}
    mean = sum(chance * values[state] for state, chance in chances.items())
    return mean, sum(chance * (values[state] - mean) ** 2 for state, chance in chances.items())
