import random
from graphlib import TopologicalSorter

import pytest

from colomoto_algctl.algebra.feedback import evaluation_order, feedback_vertices


@pytest.mark.parametrize("seed", range(20))
def test_a_graph_that_is_cut_at_its_feedback_vertices_has_an_order(seed):
    rng = random.Random(seed)
    sources = {vertex: rng.sample(range(12), rng.randint(0, 3)) for vertex in range(12)}
    cut = feedback_vertices(sources)
    sorter = TopologicalSorter({v: [s for s in sources[v] if s not in cut] for v in sources})
    assert evaluation_order(sources, cut) == list(sorter.static_order())
    place = {vertex: index for index, vertex in enumerate(evaluation_order(sources, cut))}
    assert all(place[s] < place[v] for v in sources for s in sources[v] if s not in cut)
