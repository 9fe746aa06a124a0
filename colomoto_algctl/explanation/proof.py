"""A proof by cases that no steady state lies in a region.

In a steady state each node is at the level that its rule gives. So a case assumes some levels and
follows the rules until it is clear of the region, or until a rule denies an assumed level. Where it
gets stuck, it splits on all the levels of one more node, and so the cases leave nothing out.
"""

import math
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ..algebra.sat import Solver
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


@dataclass(frozen=True)
class Case:
    """What the `assumed` levels force, in order.

    ending: "goal" if the levels now meet the goal; "contradiction" if the last step denies an
        assumed level; "open" if the proof was too long to work out, and stops here.
    because: the levels that meet the goal.
    """

    assumed: Levels
    steps: tuple[Step, ...]
    ending: str
    because: Levels

    @property
    def used(self) -> set[str]:
        """The nodes whose levels the ending rests on."""
        return {*self.because, *(n for step in self.steps for n in (step.node, *step.because))}

    def without(self, nodes: Container[str]) -> "Case":
        """The same, without assuming anything of nodes that it has not `used`."""
        return replace(self, assumed={n: k for n, k in self.assumed.items() if n not in nodes})


def prove(model: Model, forbidden: Region, given: Levels, deadline: Deadline) -> list[Case] | None:
    """The cases among the steady states with the `given` levels; None if one is in the region."""
    prover = _Prover(model, forbidden, deadline)
    known = prover.percolation.assume(prover.percolation.constants, given)
    if case := prover.close(known, given):
        return [case]
    if (rules := prover.needed_rules(known, model.nodes)) is None:
        return None
    try:
        return prover.cases(known, given, rules, len(model.nodes))
    except _TooLong:
        prover.splits_left = math.inf
        return prover.cases(known, given, rules, _FIRST_SPLITS)


class _TooLong(Exception):
    pass


class _Prover:
    def __init__(self, model: Model, forbidden: Region, deadline: Deadline) -> None:
        self._model, self._forbidden, self._deadline = model, forbidden, deadline
        self.percolation = Percolation(model)
        self.splits_left: float = _MOST_SPLITS

    def cases(self, known: Levels, assumed: Levels, rules: Sequence[str], depth: int) -> list[Case]:
        """`rules` are enough to keep the steady states with the known levels out of the region."""
        if case := self.close(known, assumed):
            return [case]
        if not depth:
            return [Case(assumed, (), "open", {})]
        if not self.splits_left:
            raise _TooLong
        self.splits_left -= 1
        rules = self.needed_rules(known, rules) or rules
        node = self._best_split(known, assumed, rules)
        found = []
        for level in range(self._model.max_levels[node] + 1):
            branch = self.percolation.assume(known, {node: level})
            cases = self.cases(branch, assumed | {node: level}, rules, depth - 1)
            if all(case.ending != "open" and node not in case.used for case in cases):
                return [case.without([node]) for case in cases]
            found += cases
        return found

    def close(self, known: Levels, assumed: Levels) -> Case | None:
        """The shortest ending, if the known levels have one."""
        return min(self._endings(known, assumed), key=lambda case: len(case.steps), default=None)

    def _endings(self, known: Levels, assumed: Levels) -> Iterator[Case]:
        if self._is_clear(known):
            because = reason(self._forbidden.formula, known)
            yield Case(
                assumed, tuple(self.percolation.steps(known, assumed, because)), "goal", because
            )
        for node, level in self._denied(known, assumed):
            last = Step(node, level, reason(self._model.rules[node].formula, known))
            steps = (*self.percolation.steps(known, assumed, last.because), last)
            yield Case(assumed, steps, "contradiction", {})

    def _is_clear(self, known: Levels) -> bool:
        return decided(self._forbidden.formula, known) == 0

    def _denied(self, known: Levels, assumed: Levels) -> Iterator[tuple[str, int]]:
        for node, level in assumed.items():
            if (target := self.percolation.target(node, known)) is not None and target != level:
                yield node, target

    def _best_split(self, known: Levels, assumed: Levels, rules: Sequence[str]) -> str:
        """The node that leaves the fewest cases open, and the least undecided in them."""
        read = (n for node in rules for n in (node, *self._model.rules[node].regulators))
        nodes = [n for n in dict.fromkeys([*self._forbidden.nodes, *read]) if n not in known]

        def cost(node: str) -> tuple[int, int]:
            self._deadline.check()
            stuck = []
            for level in range(self._model.max_levels[node] + 1):
                branch = self.percolation.assume(known, {node: level})
                if not self._is_clear(branch) and not any(
                    self._denied(branch, assumed | {node: level})
                ):
                    stuck.append(sum(other not in branch for other in nodes))
            return len(stuck), sum(stuck)

        return min(nodes, key=cost)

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
        """The nodes in the order of their distance upstream from the region."""
        nodes = list(self._forbidden.nodes)
        rank = {node: index for index, node in enumerate(nodes)}
        for node in nodes:
            for source in self._model.regulators[node]:
                if source not in rank:
                    rank[source] = len(nodes)
                    nodes.append(source)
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
