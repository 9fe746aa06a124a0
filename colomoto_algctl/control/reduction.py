"""Shrinks a search before it starts, without changing its answer."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import product

from ..algebra.lanes import set_bits
from ..model.actions import Action
from ..model.model import Model
from ..support.deadline import NEVER, Deadline
from .goals import Demands


@dataclass(frozen=True)
class Reduction:
    """The nodes whose steady states matter, and one action for each group of equivalent ones."""

    nodes: tuple[str, ...]
    actions: tuple[Action, ...]
    groups: tuple[tuple[Action, ...], ...]

    def expand(self, choice: Sequence[int]) -> Iterator[tuple[Action, ...]]:
        """The minimal controls that a minimal set of `actions`, given by index, stands for."""
        return product(*(self.groups[index] for index in choice))


def reduce_search(
    model: Model, candidates: Sequence[Action], demands: Demands, deadline: Deadline = NEVER
) -> Reduction:
    nodes = relevant_nodes(model, demands)
    if demands.steady or demands.blocked:
        return Reduction(nodes, tuple(candidates), tuple((action,) for action in candidates))
    kept = set(nodes)
    relevant = [action for action in candidates if action.affected in kept]
    groups = _equivalent_actions(model, nodes, demands.watched, relevant, deadline)
    return Reduction(nodes, tuple(groups), tuple(map(tuple, groups.values())))


def relevant_nodes(model: Model, demands: Demands) -> tuple[str, ...]:
    """A cycle downstream of the goal can undo steady states, but attractors always exist."""
    asks_of_steady_states = demands.forbidden is not None and demands.guarantee == "steady"
    if asks_of_steady_states or demands.required or demands.needs_steady_state:
        return _reaching_goal_or_cycle(model, demands.watched)
    return upstream(model, demands.watched)


def upstream(model: Model, nodes: Iterable[str]) -> tuple[str, ...]:
    """The nodes and all that has a path to them, in node order."""
    seen = set(nodes)
    stack = list(seen)
    while stack:
        fresh = [source for source in model.regulators[stack.pop()] if source not in seen]
        seen.update(fresh)
        stack += fresh
    return tuple(node for node in model.nodes if node in seen)


def _reaching_goal_or_cycle(model: Model, watched: set[str]) -> tuple[str, ...]:
    readers = dict.fromkeys(model.nodes, 0)
    for source, _ in model.edges:
        readers[source] += 1
    unread = [node for node, count in readers.items() if not count and node not in watched]
    for node in unread:
        for source in model.regulators[node]:
            readers[source] -= 1
            if not readers[source] and source not in watched:
                unread.append(source)
    return tuple(node for node in model.nodes if readers[node] or node in watched)


def _deciding_levels(model: Model, node: str) -> dict[tuple[str, int], int]:
    """The levels of single regulators that decide the node's target alone, with that target."""
    rule = model.rules[node]
    cases = [(n, level) for n in rule.regulators for level in range(model.max_levels[n] + 1)]
    first_lane = {source: lane for lane, (source, level) in enumerate(cases) if level == 0}
    everyone, inputs = (1 << len(cases)) - 1, []
    for source, threshold in rule.formula.variables:
        own, below = (2 << model.max_levels[source]) - 1, (1 << threshold) - 1
        on, off = (own ^ below) << first_lane[source], below << first_lane[source]
        inputs.append((everyone ^ on, everyone ^ off))
    bits = rule.formula.possible(inputs, everyone)
    decided = everyone
    for off, on in bits:
        decided &= off ^ on
    return {cases[lane]: sum(on >> lane & 1 for _, on in bits) for lane in set_bits(decided)}


def _equivalent_actions(
    model: Model,
    nodes: Sequence[str],
    watched: set[str],
    candidates: Sequence[Action],
    deadline: Deadline,
) -> dict[Action, list[Action]]:
    """Groups the candidates under the action furthest downstream that has the same effect.

    Holding a node that has one reader is holding that edge, and holding an edge that decides its
    reader's rule is holding the reader. The downstream action masks the upstream one, so no minimal
    control has both, and either can replace the other.
    """
    readers: dict[str, list[str]] = {node: [] for node in nodes}
    for node in nodes:
        for source in model.regulators[node]:
            readers[source].append(node)
    offered = set(candidates)
    deciding = cache(partial(_deciding_levels, model))

    def same_effect(action: Action) -> Action | None:
        edge = action
        if action.reader is None:
            if action.node in watched or len(readers[action.node]) != 1:
                return None
            edge = action._replace(reader=readers[action.node][0])
            if edge.reader == action.node:
                return None
        if (level := deciding(edge.affected).get((edge.node, edge.level))) is not None:
            return Action(edge.affected, level)
        return edge if edge != action and edge in offered else None

    leaders: dict[Action, Action] = {}
    groups: dict[Action, list[Action]] = {}
    for candidate in candidates:
        deadline.check()
        trail = {candidate: None}
        action = candidate
        while action not in leaders and (following := same_effect(action)) is not None:
            if following in trail:  # a closed ring, which reaches no goal: keep its actions apart
                leaders.update({step: step for step in trail})
                break
            trail[following], action = None, following
        leader = leaders.setdefault(action, action)
        for step in trail:
            leaders.setdefault(step, leader)
        groups.setdefault(leaders[candidate], []).append(candidate)
    return groups
