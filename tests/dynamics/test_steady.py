import itertools
import random

import pytest
from reference import Network
from samples import levels

import colomoto_algctl as algctl
from colomoto_algctl.dynamics import steady


@pytest.mark.parametrize("seed", range(10))
def test_the_model_counter_takes_over_from_diagrams(seed, monkeypatch):
    pytest.importorskip("pyganak")

    def out_of_room(*arguments):
        raise MemoryError

    monkeypatch.setattr(steady, "count_by_diagram", out_of_room)
    network = Network.random(random.Random(seed), 7, multivalued=seed % 2)
    assert algctl.count_steady_states(network.model()) == len(network.steady_states())


def test_two_hundred_inputs_are_counted_and_listed_lazily():
    model = algctl.load({f"out{i}": f"in{i} & !in{(i + 1) % 200}" for i in range(200)})
    assert algctl.count_steady_states(model) == 2**200
    first = list(itertools.islice(algctl.steady_states(model), 50))
    assert len(set(map(levels, first))) == 50
    assert all(model.targets(state) == state for state in first)
