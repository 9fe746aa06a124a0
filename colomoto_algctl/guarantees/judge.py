"""The judge of guarantees: does a control keep every state of every attractor out of a region?"""

import math
from collections.abc import Container, Iterable, Mapping, Sequence
from functools import lru_cache

from ..algebra.diagrams import Threshold
from ..algebra.formula import Formula
from ..control.reduction import upstream
from ..dynamics.asynchronous import AttractorSearch
from ..dynamics.state_space import StateSpace, rest_in_bad_attractor
from ..dynamics.stepping import Stepper
from ..dynamics.synchronous import cycles_meeting
from ..engines.interface import Choice, Nogood
from ..model.actions import Action, Control
from ..model.model import Model
from ..model.regions import Region
from ..model.rule import Rule
from ..support.deadline import Deadline
from ..support.errors import AlgctlError
from .trap_reasons import TrapReasons

Levels = dict[str, int]

_MOST_LISTED_STATES = 1 << 17


class GuaranteeJudge:
    """Looks only upstream of the region: the attractors there are projections of the model's."""

    def __init__(
        self,
        model: Model,
        actions: Sequence[Action],
        forbidden: Region,
        update: str,
        deadline: Deadline,
    ) -> None:
        nodes = upstream(model, forbidden.nodes) or model.nodes
        self._model = Model({node: model.rules[node] for node in nodes})
        self._actions, self._forbidden = actions, forbidden
        self._update, self._deadline = update, deadline
        self._trap_reasons = TrapReasons(self._model, actions, forbidden)
        # Different controls often leave the same network behind.
        self._search = lru_cache(1000)(self._search_afresh)
        self._readers: dict[str, list[str]] = {node: [] for node in nodes}
        for source, node in self._model.edges:
            self._readers[source].append(node)

    def __call__(self, choice: Choice) -> Nogood | None:
        chosen = [self._actions[index] for index in choice]
        held = {a.node: a.level for a in chosen if a.reader is None and a.node in self._readers}
        edges: dict[str, Levels] = {}
        for action in chosen:
            if action.reader is not None:
                edges.setdefault(action.reader, {})[action.node] = action.level
        constants = self._propagate(held, edges)
        try:
            resting = self._bad_attractor(constants, edges)
        except MemoryError:
            raise AlgctlError(
                f"The attractors under {Control(chosen).describe()} are too large to check "
                "exactly. Hold more inputs with fix."
            ) from None
        if resting is None:
            return None
        resting = resting | constants
        if nogood := self._trap_reasons.explain(choice, resting):
            return nogood
        # The bad attractor survives any action that is cut off, or holds a node where it rests.
        relevant = {*self._reaching_region(held, edges), *held}
        ways_out = [
            index
            for index, action in enumerate(self._actions)
            if action.affected in relevant and resting.get(action.node) != action.level
        ]
        return Nogood(choice, [index for index in ways_out if index not in choice])

    def _propagate(self, held: Levels, edges: Mapping[str, Levels]) -> Levels:
        """Nodes that end at one level from every state."""
        constants, rules = dict(held), self._model.rules
        pending: Iterable[str] = rules
        while pending:
            self._deadline.check()
            following: dict[str, None] = {}
            for node in pending:
                if node not in constants:
                    level = _decided(rules[node].formula, _seen_by(node, constants, edges))
                    if level is not None:
                        constants[node] = level
                        following.update(dict.fromkeys(self._readers[node]))
            pending = following
        return constants

    def _reaching_region(self, cut: Container[str], edges: Mapping[str, Levels]) -> list[str]:
        """The nodes with a path to the region that passes no node of `cut` and no held edge."""
        found = [node for node in self._forbidden.nodes if node not in cut]
        seen = set(found)
        for node in found:
            for source in self._model.regulators[node]:
                if source not in seen and source not in cut and source not in edges.get(node, ()):
                    seen.add(source)
                    found.append(source)
        return sorted(found, key=self._model.position.__getitem__)

    def _bad_attractor(self, constants: Levels, edges: Mapping[str, Levels]) -> Levels | None:
        """The levels of some nodes that rest in an attractor that meets the region, if one does."""
        if (verdict := _decided(self._forbidden.formula, constants)) is not None:
            return {} if verdict else None
        model, free = self._model, self._reaching_region(constants, edges)
        max_levels = {node: model.max_levels[node] for node in free}
        states = math.prod(highest + 1 for highest in max_levels.values())
        if self._update == "asynchronous" and states <= _MOST_LISTED_STATES:
            space, moves = StateSpace(max_levels), {}
            for node in free:
                target = space.evaluate(model.rules[node].formula, _seen_by(node, constants, edges))
                moves[node] = space.moves(node, target)
            [bad] = space.evaluate(self._forbidden.formula, constants)
            return rest_in_bad_attractor(space, moves, bad)
        rest = Model({n: model.rules[n].reading(_seen_by(n, constants, edges)) for n in free})
        region = Region(Rule(self._forbidden.formula).reading(constants).formula)
        nodes = upstream(rest, region.nodes) or rest.nodes
        return self._search(tuple((node, rest.rules[node]) for node in nodes), region)

    def _search_afresh(self, rules: tuple[tuple[str, Rule], ...], region: Region) -> Levels | None:
        stepper = Stepper(Model(dict(rules)))
        inside = stepper.membership(region)
        if self._update == "synchronous":
            states = next(cycles_meeting(stepper, inside, self._deadline), [])
        elif (space := AttractorSearch(stepper, inside, self._deadline).find()) is not None:
            positions = range(len(stepper.bits))
            states = [tuple(space.get(index, free) for index in positions) for free in (0, 1)]
        else:
            states = []
        if not states:
            return None
        first, *others = map(stepper.levels, states)
        return {n: level for n, level in first.items() if all(o[n] == level for o in others)}


def _seen_by(node: str, constants: Levels, edges: Mapping[str, Levels]) -> Levels:
    return constants | edges[node] if node in edges else constants


def _decided(formula: Formula[Threshold], given: Levels) -> int | None:
    """How many roots hold, if the given levels alone decide them all."""
    inputs = [
        (1, 1) if node not in given else (0, 1) if given[node] >= k else (1, 0)
        for node, k in formula.variables
    ]
    if inputs and all(off & on for off, on in inputs):
        return None
    roots = formula.possible(inputs, 1)
    return None if any(off & on for off, on in roots) else sum(on for _, on in roots)
