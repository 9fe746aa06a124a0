import itertools
import random

import pytest
from reference import Network

from colomoto_algctl.algebra import possible
from colomoto_algctl.algebra.circuit import Circuit


@pytest.mark.parametrize("as_diagram", [False, True])
@pytest.mark.parametrize("seed", range(8))
def test_a_rule_can_hold_in_a_box_only_if_it_does_in_one_of_its_states(
    seed, as_diagram, monkeypatch
):
    if as_diagram:
        monkeypatch.setattr(possible, "_COVER_VARIABLES", 0)
    possible.exact_form.cache_clear()
    rng = random.Random(seed)
    model = (Network.dense(rng) if seed % 2 else Network.random(rng, 3, multivalued=True)).model()
    intervals = [
        list(itertools.combinations_with_replacement(range(top + 1), 2))
        for top in model.max_levels.values()
    ]
    for bounds, rule in itertools.product(itertools.product(*intervals), model.rules.values()):
        box = dict(zip(model.nodes, bounds, strict=True))
        states = itertools.product(*(range(low, high + 1) for low, high in bounds))
        targets = {rule.target(dict(zip(model.nodes, s, strict=True))) for s in states}
        for (k, root), below in itertools.product(enumerate(rule.formula.roots, 1), (0, 1)):
            form = possible.exact_form(rule.formula, root ^ below)
            sides = [(int(box[n][1] >= at), int(box[n][0] < at)) for n, at in form.variables]
            expected = min(targets) < k if below else max(targets) >= k
            assert possible.build_possible(Circuit(), form, sides) == expected
