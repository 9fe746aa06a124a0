import itertools
import random

import pytest
from reference import (
    Network,
)

import colomoto_algctl as algctl


@pytest.mark.parametrize("seed", range(20))
def test_polynomials_give_the_step_whether_expanded_or_factored(seed):
    network = Network.random(random.Random(seed), 3, multivalued=seed % 2)
    found = algctl.polynomials(network.model())

    def bits(state):
        flags = [
            int(k < x)
            for x, top in zip(state, network.max_levels.values(), strict=True)
            for k in range(top)
        ]
        return dict(zip(found, flags, strict=True))

    for state, (name, polynomial) in itertools.product(network.states(), found.items()):
        expected = bits(network.step(state))[name]
        assert polynomial(bits(state)) == expected
        assert eval(str(polynomial), {}, bits(state)) % 2 == expected
        assert eval(polynomial.factored(), {}, bits(state)) % 2 == expected


def test_a_polynomial_too_large_to_expand_says_its_size():
    model = algctl.load({"any": " | ".join(f"v{i}" for i in range(40))})
    polynomial = algctl.polynomials(model)["any"]
    assert polynomial.term_count == 2**40 - 1
    assert repr(polynomial).startswith("(v0 + 1)*(v1 + 1)")
    with pytest.raises(algctl.AlgctlError, match="1,099,511,627,775 terms"):
        polynomial.expanded()
    with pytest.warns(algctl.AlgctlWarning, match="showing it factored"):
        assert str(polynomial) == polynomial.factored()
    with pytest.raises(algctl.AlgctlError, match=r"too large.*terms.*find_controls"):
        algctl.equations(model, only=[]).groebner_basis()
