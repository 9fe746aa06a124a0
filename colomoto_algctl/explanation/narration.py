"""An account of a control, as a few sentences in the model's labels."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any

from ..dynamics.subspaces.percolation import Levels, Percolation, decided
from ..model.actions import Control
from ..question.criterion import Duration
from ..support.errors import abridge
from ..support.markup import counted, level_text
from .evidence import Evidence, exact_levels
from .proof import MOST_READABLE, Case
from .stable_motifs import driver_set

_MOST_LEVELS = 12
# What begins a line of a list.
ITEM = "- "


def listed(levels: Mapping[str, Any] | Iterable[tuple[str, Any]], labels: Mapping[str, str]) -> str:
    pairs = levels.items() if isinstance(levels, Mapping) else levels
    return ", ".join(f"{labels[node]}={level_text(level)}" for node, level in pairs)


class Narrator:
    """`control` is the whole of it, some of which may do nothing in this scenario."""

    def __init__(
        self, evidence: Evidence, control: Control, duration: Duration, labels: Mapping[str, str]
    ) -> None:
        self._evidence, self._control, self._duration = evidence, control, duration
        self._labels = labels
        self._percolation = Percolation(evidence.model)

    def _say(self, levels: Mapping[str, Any] | Iterable[tuple[str, Any]]) -> str:
        return listed(levels, self._labels)

    def sentences(self) -> list[str]:
        evidence = self._evidence
        said = [" ".join(self._actions())]
        if evidence.constraints.forbidden is not None:
            said += self._success() if evidence.holds else self._failure()
        return list(filter(None, [*said, *self._named_states()]))

    def _actions(self) -> Iterator[str]:
        scenario, labels = self._evidence.scenario, self._labels
        own = self._evidence.control.actions
        mutated = {action.site for action in scenario.mutations}
        nodes = [action for action in own if action.reader is None]
        if len(nodes) > 1:
            subject = f"{Control(nodes).describe(labels)} are"
            yield (
                f"{subject} set once."
                if self._duration.is_instant
                else f"{subject} held, which overrides their rules."
            )
        elif nodes:
            node, level = nodes[0].node, nodes[0].level
            yield (
                f"{labels[node]} is set once to {level}."
                if self._duration.is_instant
                else f"{labels[node]} is held at {level}, which overrides its rule."
            )
        for action in nodes:
            if action.site in mutated:
                yield f"That lowers {labels[action.node]} below its mutation."
        for node, level, reader, *_ in own:
            if reader is not None:
                yield f"The rule of {labels[reader]} always sees {labels[node]} at {level}."
        for action in self._control.actions:
            if not scenario.effect([action]):
                cause = "fixed or absent"
                if scenario.can_act_on(action):
                    cause = "mutated, and an action can only lower it"
                yield f"{action.describe(labels)} does nothing here: it is {cause}."

    def _success(self) -> Iterator[str]:
        evidence = self._evidence
        if evidence.premises:
            origin = "start and the control set" if self._duration.is_instant else "start sets"
            yield f"The {origin} the inputs {self._say(evidence.premises)}, which never change."
        if evidence.cases:
            yield from self._proof(evidence.cases)
        if evidence.stable_motif:
            yield (
                f"Left to itself, the model then settles with {self._say(evidence.stable_motif)}: "
                "these levels force each other, and meet the goal."
            )
        yield self._scope()

    def _proof(self, cases: Sequence[Case]) -> Iterator[str]:
        premises, own = self._evidence.premises, self._evidence.control
        sure = self._percolation.assume(self._percolation.constants, premises)
        used = {step.node for case in cases for step in case.steps}
        # A node that is only kept within a range still has a rule to follow.
        sites = {action.site for action in own.in_force if not self._duration.is_instant}
        held = sites & {step.node for case in cases for step in case.steps if not step.because}
        forced = self._say((n, k) for n, k in sure.items() if n in used and n not in held)
        forced = "in turn " * (len(used & set(sure) - held) > 1) + forced
        opening = f"{'While it is held, this' if self._duration.is_temporary else 'This'} forces"
        if not own.actions or self._duration.is_instant:
            opening = "The rules force"
        if len(cases) == 1:
            goal = f"The goal is met by {self._say(cases[0].because)}."
            yield f"{opening} {forced}. {goal}" if forced else goal
            return
        if forced:
            yield f"{opening} {forced}."
        if len(cases) <= MOST_READABLE and all(case.ending != "open" for case in cases):
            yield f"In a steady state, nodes obey their rules. There are {len(cases)} cases:"
            yield from (ITEM + self._case(case, sure) for case in cases)
            return
        is_whole = all(case.ending != "open" for case in cases)
        yield (
            f"The proof for steady states has {len(cases)} cases, too many to read here"
            if is_whole
            else "The proof for steady states is too long to work out"
        ) + ". These are its first splits, not the whole of it:"
        for splits, group in groupby(cases, lambda case: self._splits(case)[:2]):
            first, *others = group
            if others:
                yield f"{ITEM}If {self._say(splits)}: {counted(len(others) + 1, 'further case')}."
            else:
                yield ITEM + self._case(first, sure)

    def _splits(self, case: Case) -> list[tuple[str, int]]:
        return [pair for pair in case.assumed.items() if pair[0] not in self._evidence.premises]

    def _case(self, case: Case, sure: Levels) -> str:
        condition = f"If {self._say(self._splits(case))}"
        steps = self._say(step[:2] for step in case.steps if step.node not in sure)
        if case.ending == "open":
            return f"{condition}: further cases."
        if case.ending == "contradiction":
            return f"{condition}, the rules would give {steps}: a contradiction."
        if steps:
            return f"{condition}, the rules give {steps}: the goal is met."
        return f"{condition}, the goal is met."

    def _scope(self) -> str:
        """What the argument covers, and what rests on the search."""
        evidence, guarantee = self._evidence, self._evidence.constraints.guarantee
        is_direct = len(evidence.cases) == 1
        if evidence.stable_motif or (is_direct and not self._duration.is_temporary):
            return "No cycle escapes this argument: it holds in every attractor that is reached."
        if not evidence.cases:
            return (
                "There is no proof by cases, since some steady states do break the goal. That "
                "no bad attractor is reached in the end rests on the search."
            )
        if not guarantee.covers_cycles:
            return "The cases cover steady states only. Cycles were not checked."
        rest = f"no other {guarantee.noun} breaks the goal"
        if self._duration.is_temporary:
            rest = "the goal holds once it is lifted"
        covered = "attractor" if is_direct else "steady state"
        covered += " while the control is held" * (self._duration.is_temporary)
        return f"This covers every {covered}. That {rest} rests on the search instead."

    def _failure(self) -> Iterator[str]:
        evidence = self._evidence
        if evidence.lacks_steady_state:
            yield "No steady state remains, and the goal asks for one."
        if evidence.before is not None:
            where = f" with {abridge(self._say([pair]) for pair in evidence.before.items())}"
            if not evidence.before:
                where = ""
            yield f"The model can settle{where}; then the control is lifted."
        if evidence.witness is None:
            return
        kind = "An attractor"
        if evidence.is_cycle or not evidence.constraints.guarantee.covers_cycles:
            kind = "A cycle" if evidence.is_cycle else "A steady state"
        is_reached = evidence.scenario.start is not None or not self._duration.is_permanent
        yield (
            f"{kind} that breaks the goal {'can be reached' if is_reached else 'remains'}. "
            + " ".join(self._witness(evidence.witness))
        )

    def _witness(self, witness: Mapping[str, Any]) -> Iterator[str]:
        evidence, percolation = self._evidence, self._percolation
        assert evidence.constraints.forbidden is not None
        exact = exact_levels(witness)
        is_closed = all(percolation.target(node, exact) == level for node, level in witness.items())
        inputs = {n: level for n, level in witness.items() if n in evidence.model.inputs}
        held = {n for n in witness if evidence.model.rules[n].constant_level is not None}
        rest = {n: level for n, level in witness.items() if n not in inputs and n not in held}
        if inputs:
            yield f"It needs the input{'s' * (len(inputs) > 1)} {self._say(inputs)}."
        if is_closed and len(rest) > _MOST_LEVELS:
            core = {n: k for n, k in driver_set(percolation, exact)[0].items() if n not in inputs}
            shown = {
                n: k for n, k in rest.items() if n in evidence.constraints.watched and n not in core
            }
            others = counted(len(rest) - len(core), "more level")
            among = f", such as {self._say(shown)}" * bool(shown)
            yield (
                f"Throughout it, {self._say(core)} force{'s' * (len(core) == 1)} {others}{among}, "
                "in a loop that keeps it in place."
                if core
                else f"That forces {others}{among}, which keep it in place."
            )
        elif rest:
            kept = ": these levels keep it in place" * is_closed
            yield f"Throughout it, {self._say(rest)}{kept}."
        elif witness and not inputs:
            yield f"{self._say(witness)} never changes."
        known = percolation.assume(percolation.constants, exact)
        if evidence.is_cycle and decided(evidence.constraints.forbidden.formula, known) is None:
            yield "At least some of its states are outside the goal."

    def _named_states(self) -> Iterator[str]:
        """For `MakeSteady` and `BlockTransition`."""
        evidence = self._evidence
        for state in evidence.constraints.steady:
            targets = evidence.model.targets(state)
            moving = {node: level for node, level in targets.items() if level != state[node]}
            if moving:
                yield f"The state is not steady: there the rules give {self._say(moving)}."
            else:
                yield "In the state, every node is now at the level that its rule gives."
        for state, successor in evidence.constraints.blocked:
            following = evidence.model.step(state)
            changed = {node: level for node, level in following.items() if level != successor[node]}
            if changed:
                yield f"The step now gives {self._say(changed)} instead."
            else:
                yield "The step still gives the same successor."
        for region, match in zip(evidence.constraints.required, evidence.matches, strict=True):
            if match is None:
                yield "No steady state matches the partial state."
            else:
                yield f"A steady state has {self._say((n, match[n]) for n in region.nodes)}."
