"""Proofs by cases that a model does not end in a region.

A node that rests is at the level that its rule gives. So a case assumes that some nodes rest at
some levels, and follows the rules until it is clear of the region, or until a rule denies one of
them. Where it gets stuck, it splits on all the levels of one more node, so nothing is left out.

In a steady state every node rests, so any node may be split on. A proof covers cycles too if it
splits only on nodes that cannot oscillate: those of whose levels all, or all but one, keep
themselves. An attractor that has such a level has it throughout, under every update.

With asynchronous updates, any other node may be split on too, by its level at some moment: it can
keep that level while the steps of the case are taken one by one. Such a case ends only by denying a
node that cannot oscillate. The same holds for a minimal trap space, which no such step leaves.
"""

import math
from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

from ..algebra.sat import Solver
from ..control_equations.reduction import upstream
from ..dynamics.encodings.update_circuit import UpdateCircuit
from ..dynamics.subspaces.percolation import Levels, Percolation, Step, decided, reason
from ..model.model import Model
from ..model.regions import Region
from ..model.rule import level_is
from ..support.deadline import Deadline

# Displays show no more cases than this.
MOST_READABLE = 8
_MOST_SPLITS = 150
_FIRST_SPLITS = 2
_MOST_MOMENTARY = 3


@dataclass(frozen=True)
class Case:
    """One case of a proof: what the `assumed` levels force, in order.

    ending: "goal" if the levels now meet the goal; "contradiction" if the last step denies an
        assumed level; "open" if the proof was too long to work out, and stops here.
    because: the levels that meet the goal.
    self_sustaining: in a proof that covers cycles, the steps by which levels of the assumed nodes
        keep themselves, so that these nodes cannot oscillate.
    momentary: the other assumed nodes of such a proof. They have their levels only at some moment.
    """

    assumed: Levels
    steps: tuple[Step, ...]
    ending: str
    because: Levels
    self_sustaining: tuple[Step, ...] = ()
    momentary: tuple[str, ...] = ()

    @property
    def used(self) -> set[str]:
        """The nodes whose levels the case rests on."""
        steps = (*self.steps, *self.self_sustaining)
        return {*self.because, *(node for step in steps for node in (step.node, *step.because))}

    def without(self, nodes: Container[str]) -> "Case":
        """The same, without assuming anything of nodes that it has not `used`."""
        assumed = {node: level for node, level in self.assumed.items() if node not in nodes}
        momentary = tuple(node for node in self.momentary if node in assumed)
        return replace(self, assumed=assumed, momentary=momentary)


def is_readable(cases: Sequence[Case]) -> bool:
    """Whether displays can show the whole proof."""
    return len(cases) <= MOST_READABLE and all(case.ending != "open" for case in cases)


def prove(model: Model, forbidden: Region, given: Levels, deadline: Deadline) -> list[Case] | None:
    """The cases among the steady states with the `given` levels; None if one is in the region."""
    prover = _SteadyStateProver(model, forbidden, deadline)
    known = prover.known(given)
    if case := prover.close(known, given):
        return [case]
    if (rules := prover.needed_rules(known, model.nodes)) is None:
        return None
    try:
        return prover.cases(known, given, rules, len(model.nodes))
    except _NoShortProof:
        prover.splits_left = math.inf
        return prover.cases(known, given, rules, _FIRST_SPLITS)


def prove_for_attractors(
    model: Model, forbidden: Region, inputs: Levels, is_synchronous: bool, deadline: Deadline
) -> list[Case] | None:
    """The cases among all attractors with these inputs; None if no such proof is found."""
    prover = _AttractorProver(model, forbidden, deadline, is_synchronous)
    try:
        return prover.cases(prover.known(inputs), inputs)
    except _NoShortProof:
        return None


class _NoShortProof(Exception):
    """The splits that are allowed do not end every case."""


class _Prover:
    """The steps that both kinds of proof take."""

    def __init__(self, model: Model, forbidden: Region, deadline: Deadline) -> None:
        self._model, self._forbidden, self._deadline = model, forbidden, deadline
        self._percolation = Percolation(model)
        self.splits_left: float = _MOST_SPLITS

    def known(self, given: Levels) -> Levels:
        return self._percolation.assume(self._percolation.constants, given)

    def close(self, known: Levels, assumed: Levels) -> Case | None:
        """The shortest ending, if the known levels have one."""
        return min(self._endings(known, assumed), key=lambda case: len(case.steps), default=None)

    def _endings(self, known: Levels, assumed: Levels) -> Iterator[Case]:
        if self._is_clear(known):
            because = reason(self._forbidden.formula, known)
            steps = tuple(self._percolation.steps(known, assumed, because))
            yield Case(assumed, steps, "goal", because)
        yield from self._contradictions(known, assumed, assumed)

    def _contradictions(self, known: Levels, assumed: Levels, resting: Levels) -> Iterator[Case]:
        for node, level in self._denied(known, resting):
            last = Step(node, level, reason(self._model.rules[node].formula, known))
            steps = (*self._percolation.steps(known, assumed, last.because), last)
            yield Case(assumed, steps, "contradiction", {})

    def _is_clear(self, known: Levels) -> bool:
        return decided(self._forbidden.formula, known) == 0

    def _ends(self, known: Levels, assumed: Levels) -> bool:
        return self._is_clear(known) or any(self._denied(known, assumed))

    def _denied(self, known: Levels, assumed: Levels) -> Iterator[tuple[str, int]]:
        for node, level in assumed.items():
            if (target := self._percolation.target(node, known)) is not None and target != level:
                yield node, target

    def _levels(self, node: str) -> range:
        return range(self._model.max_levels[node] + 1)

    def _split(
        self, node: str, known: Levels, assumed: Levels, solve: Callable[..., list[Case]]
    ) -> list[Case]:
        """The cases for each level of the node; or those of one level, if they never use it."""
        if not self.splits_left:
            raise _NoShortProof
        self.splits_left -= 1
        found = []
        for level in self._levels(node):
            cases = solve(self._percolation.assume(known, {node: level}), assumed | {node: level})
            if all(case.ending != "open" and node not in case.used for case in cases):
                return [case.without([node]) for case in cases]
            found += cases
        return found

    def _best_split(
        self,
        options: Sequence[str],
        relevant: Sequence[str],
        known: Levels,
        assumed: Levels,
        ends: Callable[[Levels, Levels], bool],
    ) -> str:
        """The node that leaves the fewest cases open, and the fewest relevant nodes unknown."""

        def cost(node: str) -> tuple[int, int]:
            self._deadline.check()
            unknown = []
            for level in self._levels(node):
                branch = self._percolation.assume(known, {node: level})
                if not ends(branch, assumed | {node: level}):
                    unknown.append(sum(other not in branch for other in relevant))
            return len(unknown), sum(unknown)

        return min(options, key=cost)

    @cached_property
    def _upstream(self) -> list[str]:
        """The nodes that have a path to the region, the nearest first."""
        nodes = list(self._forbidden.nodes)
        seen = set(nodes)
        for node in nodes:
            fresh = [source for source in self._model.regulators[node] if source not in seen]
            seen.update(fresh)
            nodes += fresh
        return nodes


class _AttractorProver(_Prover):
    """A prover that splits first on nodes that cannot oscillate.

    To know more of those never takes an ending or a split away, so it need not go back on a choice.
    """

    def __init__(
        self, model: Model, forbidden: Region, deadline: Deadline, is_synchronous: bool
    ) -> None:
        super().__init__(model, forbidden, deadline)
        self._most_momentary = 0 if is_synchronous else _MOST_MOMENTARY

    def cases(self, known: Levels, assumed: Levels) -> list[Case]:
        if case := self.close(known, assumed):
            return [case]
        relevant = [node for node in self._upstream if node not in known]
        resting = [node for node in relevant if self._cannot_oscillate(node, known)]
        if not resting:
            return self._momentary_cases(known, assumed, assumed)
        node = self._best_split(resting, relevant, known, assumed, self._ends)
        cases = self._split(node, known, assumed, self.cases)
        if node not in cases[0].assumed:
            return cases
        return [self._with_reasons(case, node, known, assumed) for case in cases]

    def _momentary_cases(self, known: Levels, assumed: Levels, resting: Levels) -> list[Case]:
        """Cases that each make one of the `resting` nodes move."""
        momentary = tuple(node for node in assumed if node not in resting)
        if endings := list(self._contradictions(known, assumed, resting)):
            return [replace(min(endings, key=lambda case: len(case.steps)), momentary=momentary)]
        movable = [node for node in resting if self._percolation.target(node, known) is None]
        relevant = [node for node in upstream(self._model, movable) if node not in known]
        if not relevant or len(momentary) == self._most_momentary:
            raise _NoShortProof

        def ends(branch: Levels, _: Levels) -> bool:
            return any(self._denied(branch, resting))

        node = self._best_split(relevant, relevant, known, assumed, ends)
        return self._split(node, known, assumed, partial(self._momentary_cases, resting=resting))

    def _self_sustaining(self, node: str, known: Levels) -> list[int]:
        levels = self._levels(node)
        return [k for k in levels if self._percolation.target(node, known | {node: k}) == k]

    def _cannot_oscillate(self, node: str, known: Levels) -> bool:
        rule = self._model.rules[node]
        return node in rule.regulators and len(self._self_sustaining(node, known)) >= rule.max_level

    def _with_reasons(self, case: Case, node: str, known: Levels, assumed: Levels) -> Case:
        """With the reasons for which the node cannot oscillate, and the steps that lead to them."""
        formula = self._model.rules[node].formula
        sustaining = [
            Step(node, level, reason(formula, known | {node: level}, [node]))
            for level in self._self_sustaining(node, known)
        ]
        needed = {source for step in sustaining for source in step.because}
        first = self._percolation.steps(known, assumed, needed)
        derived = {step.node for step in first}
        return replace(
            case,
            steps=(*first, *(step for step in case.steps if step.node not in derived)),
            self_sustaining=(*sustaining, *case.self_sustaining),
        )


class _SteadyStateProver(_Prover):
    """A prover that splits on any node, and asks a solver which rules matter."""

    def cases(self, known: Levels, assumed: Levels, rules: Sequence[str], depth: int) -> list[Case]:
        """`rules` are enough to keep the steady states with the known levels out of the region."""
        if case := self.close(known, assumed):
            return [case]
        if not depth:
            return [Case(assumed, (), "open", {})]
        rules = self.needed_rules(known, rules) or rules
        read = (n for node in rules for n in (node, *self._model.rules[node].regulators))
        relevant = [n for n in dict.fromkeys([*self._forbidden.nodes, *read]) if n not in known]
        node = self._best_split(relevant, relevant, known, assumed, self._ends)
        return self._split(node, known, assumed, partial(self.cases, rules=rules, depth=depth - 1))

    def needed_rules(self, known: Levels, rules: Sequence[str]) -> list[str] | None:
        """Some of these nodes, of whose rules none can be spared; None if all are not enough."""
        solver, system, obeys = self._encoding
        facts = [level_is(system.circuit, system.state[n], level) for n, level in known.items()]
        numbers = solver.encode(facts)

        def enough(nodes: Sequence[str]) -> list[str] | None:
            if solver.solve_encoded(numbers + solver.encode(obeys[node] for node in nodes)):
                return None
            core = set(solver.core())
            return [node for node in nodes if obeys[node] in core]

        kept = enough(sorted(rules, key=self._distance.__getitem__))
        for node in reversed(kept or []):
            if kept and node in kept:
                fewer = enough([other for other in kept if other != node])
                kept = kept if fewer is None else fewer
        return kept

    @cached_property
    def _distance(self) -> dict[str, int]:
        """Each node's rank by its distance upstream from the region."""
        rank = {node: index for index, node in enumerate(self._upstream)}
        return {node: rank.get(node, len(rank)) for node in self._model.nodes}

    @cached_property
    def _encoding(self) -> tuple[Solver, UpdateCircuit, dict[str, int]]:
        """A solver of the region's states, and for each node the literal that it is steady."""
        system = UpdateCircuit(self._model)
        circuit, solver = system.circuit, Solver(system.circuit, self._deadline)
        solver.require(self._forbidden.build(circuit, system.state))
        obeys = {}
        for node, bits in system.state.items():
            solver.require_descending(bits)
            obeys[node] = circuit.conjoin(map(circuit.equal, bits, system.target(node)))
        return solver, system, obeys
