"""The exact distribution of a small network's asynchronous process, from its matrix of rates."""

import numpy as np


def distribution(network, held, starts, time):
    """By state. `held` overwrites the starts, which are equally likely."""
    states = list(network.states())
    number = {state: index for index, state in enumerate(states)}
    rates, first = np.zeros((len(states), len(states))), np.zeros(len(states))
    for source, target in network.graph("asynchronous", held).edges:
        rates[number[source], number[target]] = source != target
    rates -= np.diag(rates.sum(axis=1))
    for state in starts:
        first[number[tuple((network.named(state) | held)[n] for n in network.nodes)]] += 1
    # exp(Qt), as a short series for a tiny step that is then squared again and again.
    step = rates * time / 2**20
    change = np.eye(len(states)) + step + step @ step / 2 + step @ step @ step / 6
    last = first @ np.linalg.matrix_power(change, 2**20) / len(starts)
    return dict(zip(states, last, strict=True))


def mean_and_variance(network, chances, value):
    values = {state: value(network.named(state)) for state in chances}
    mean = sum(chance * values[state] for state, chance in chances.items())
    return mean, sum(chance * (values[state] - mean) ** 2 for state, chance in chances.items())
