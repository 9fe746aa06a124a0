"""Shrinks a search before it starts, without changing its answer."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import product

from ..algebra.lanes import set_bits
from ..model.actions import Action, Candidate
from ..model.model import Model
from ..question.goals import GoalConstraints
from ..question.question import Question
from ..question.scenarios import Effects
from ..support.deadline import NEVER, Deadline


@dataclass(frozen=True)
class Reduction:
    """The candidates to search.

    `groups` has for each the places of the question's candidates that it stands for. `effects` has,
    for each scenario, the actions of each there.
    """

    switches: Sequence[Candidate]
    groups: Sequence[Sequence[int]]
    effects: Sequence[Effects]

    @property
    def largest(self) -> int:
        """A size that no control exceeds."""
        return len({switch.name or (switch.actions[0].site,) for switch in self.switches})

    def expand(self, choice: Sequence[int]) -> Iterator[tuple[int, ...]]:
        """The minimal controls that a minimal set of `switches`, given by index, stands for."""
        return map(tuple, map(sorted, product(*map(self.groups.__getitem__, choice))))


def reduce_search(
    question: Question, constraints: Sequence[GoalConstraints], deadline: Deadline = NEVER
) -> Reduction:
    candidates, useful = question.candidates, set[int]()
    for scenario, wanted in zip(question.scenarios, constraints, strict=True):
        model = scenario.untreated
        names_states = bool(wanted.steady or wanted.blocked)
        nodes = model.nodes if names_states else relevant_nodes(model, wanted)
        kept = set(nodes)
        for place, candidate in enumerate(candidates):
            for action in scenario.effect(candidate.actions):
                if action.affected in kept:
                    useful.add(place)
    places = sorted(useful)
    # Equivalent actions lead to the same attractors, but by other paths, and only in one model.
    is_plain = (
        len(constraints) == 1
        and scenario.start is None
        and scenario.ensemble is None
        and question.criterion.duration.is_permanent
    )
    if names_states or question.has_drugs or not is_plain:
        switches = [candidates[place] for place in places]
        effects = [each.effects(switches) for each in question.scenarios]
        return Reduction(switches, [[place] for place in places], effects)
    place_of = {candidates[place].actions[0]: place for place in places}
    groups = _equivalent_actions(model, nodes, wanted.watched, list(place_of), deadline)
    # A leader need not be a candidate: it may even hold a node that `fix` keeps within a range.
    return Reduction(
        [Candidate((leader,)) for leader in groups],
        [[place_of[action] for action in group] for group in groups.values()],
        [tuple((leader,) for leader in groups)],
    )


def relevant_nodes(model: Model, constraints: GoalConstraints) -> tuple[str, ...]:
    """A cycle downstream of the goal can undo steady states, but attractors always exist."""
    asks_of_steady_states = (
        constraints.forbidden is not None and not constraints.guarantee.covers_cycles
    )
    if asks_of_steady_states or constraints.required or constraints.needs_steady_state:
        return _reaching_goal_or_cycle(model, constraints.watched)
    return upstream(model, constraints.watched)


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
    for sources in model.regulators.values():
        for source in sources:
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
