"""The asynchronous attractors that some states can reach, on AEON's symbolic graph."""

import random
from collections.abc import Iterator
from typing import Any

from ..model.model import Model
from .state_sets import Space, States, StateSets, both

_WALKS = 20
_STEPS_PER_BIT = 20


class AeonReach:
    def __init__(self, sets: StateSets, model: Model) -> None:
        self._sets, self._aeon = sets, sets.aeon
        self._graph = sets.graph(model)
        self._rules = {bit: self._graph.mk_update_function(bit) for bit in sets.bits}
        self._random = random.Random(0)

    def example(self, attractors: States, wanted: States) -> Space:
        return self._sets.pick(both(attractors, wanted))

    def reached(self, sources: States | None, wanted: States) -> Iterator[States]:
        sets = self._sets
        space = {} if sources is None else self._around(sets.hull(sources))
        if both(sets.of_space(self._percolated(space)), wanted).is_false():
            return
        if sources is None:
            yield from self._attractors(space, wanted)
            return
        # A walk is a path, and so shows cheaply that an attractor is reached.
        found = sets.nothing
        ends = [self._walk(sources) for _ in range(_WALKS)]
        for end in ends:
            if end.l_and(found).is_false() and self._around(state := sets.pick(end)) == state:
                found = found.l_or(end)
                yield from [end] * end.implies(wanted)
        left = sets.union(self._attractors(space, wanted)).l_and_not(found)
        graph = self._within(space)
        known = sets.union([sources, *ends])
        while not left.is_false() and (met := self._meet(graph, known, left)) is not None:
            whole = self._aeon.Reachability.reach_fwd(graph, sets.vertices(met)).to_bdd()
            left = left.l_and_not(whole)
            yield whole

    def _around(self, space: Space) -> Space:
        return self._sets.trap_space_around(space, self._rules)

    def _percolated(self, space: Space) -> Space:
        """Of a trap space: a smaller one, with the same attractors."""
        graph = self._graph
        held = self._aeon.Percolation.percolate_subspace(graph, space)
        return space | {graph.get_network_variable_name(bit): int(k) for bit, k in held.items()}

    def _within(self, space: Space) -> Any:
        return self._graph.restrict(self._graph.mk_subspace(space))

    def _attractors(self, space: Space, wanted: States) -> Iterator[States]:
        """Those in a trap space that meet `wanted`, the steady states first."""
        aeon, graph = self._aeon, self._within(self._percolated(space))
        steady = aeon.FixedPoints.symbolic(graph)
        if not (met := both(steady.to_bdd(), wanted)).is_false():
            yield met
        rest = graph.mk_unit_colored_vertices().minus(aeon.Reachability.reach_bwd(graph, steady))
        if not both(rest.to_bdd(), wanted).is_false():
            for attractor in aeon.Attractors.attractors(graph, rest):
                if not both(attractor.to_bdd(), wanted).is_false():
                    yield attractor.to_bdd()

    def _walk(self, sources: States) -> States:
        state = sources.valuation_random(self._random.getrandbits(32))
        order = list(self._rules.items())
        for _ in range(_STEPS_PER_BIT):
            self._random.shuffle(order)
            has_moved = False
            for bit, rule in order:
                if rule(state) != state[bit]:
                    has_moved = True
                    if self._random.random() < 0.7:
                        state[bit] = not state[bit]
            if not has_moved:
                break
        return self._sets.of_space({bit: state[bit] for bit in self._rules})

    def _meet(self, graph: Any, sources: States, targets: States) -> States | None:
        """Some targets that the sources reach. Grows whichever side has the smaller diagram."""
        ahead, goal = self._sets.vertices(sources), self._sets.vertices(targets)
        behind = goal
        while (middle := ahead.intersect(behind)).is_empty():
            if ahead.symbolic_size() <= behind.symbolic_size():
                ahead = self._grown(ahead, graph.var_post_out)
            else:
                behind = self._grown(behind, graph.var_pre_out)
            if ahead is None or behind is None:
                return None
        if middle.intersect(goal).is_empty():
            middle = middle.pick_singleton()
        while middle.intersect(goal).is_empty():
            middle = self._grown(middle, lambda *at: graph.var_post_out(*at).intersect(behind))
        return middle.intersect(goal).to_bdd()

    def _grown(self, vertices: Any, step: Any) -> Any:
        """By the moves of the last bit that adds any (saturation); None if none does."""
        fresh = (step(bit, vertices) for bit in reversed(self._sets.bits))
        return next((vertices.union(each) for each in fresh if not each.is_empty()), None)
