import random

import numpy as np
import pytest

from colomoto_algctl.algebra.formula import FormulaBuilder
from colomoto_algctl.algebra.lanes import from_words, to_words
from colomoto_algctl.algebra.layers import Layers


@pytest.mark.parametrize("seed", range(10))
def test_layers_evaluate_as_the_formula_does_gate_by_gate(seed):
    rng, builder = random.Random(seed), FormulaBuilder()
    literals = [0, *map(builder.named, rng.sample(range(9), 7))]
    for _ in range(30):
        operands = rng.sample(literals[1:], rng.randint(2, 5))
        literals.append(builder.conjoin(o ^ rng.getrandbits(1) for o in operands) ^ 1)
    formula = builder.finish([literal ^ rng.getrandbits(1) for literal in literals[::2]])
    flags = np.random.default_rng(seed).random((9, 131)) < 0.5
    expected = formula.evaluate(flags[list(formula.variables)], np.ones(131, bool))
    assert (from_words(Layers(formula).evaluate(to_words(flags)), 131) == expected).all()
