"""A model on which no tool finishes, for tests of stopping."""

import random

import colomoto_algctl as algctl


def tangle(size=150):
    """Random rules of four regulators each, none of which can be eliminated."""
    rng = random.Random(0)
    picks = (rng.sample(range(size), 4) for _ in range(size))
    rules = {f"x{i}": "x{} ^ (x{} & x{}) ^ x{}".format(*four) for i, four in enumerate(picks)}
    return algctl.load({node: f"({rule}) ^ ({node} & Signal)" for node, rule in rules.items()})
