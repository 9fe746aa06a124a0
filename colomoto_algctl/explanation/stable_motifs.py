"""Levels that keep each other in place, and what a start says of them."""

from collections import Counter
from itertools import combinations, pairwise

from ..algebra.circuit import FALSE, TRUE, Circuit
from ..algebra.diagrams import Threshold
from ..algebra.formula import Formula
from ..algebra.sat import Solver
from ..control_equations.reduction import upstream
from ..dynamics.subspaces.percolation import Levels, Percolation, Step, decided, reason
from ..model.model import Model
from ..model.regions import Region
from ..question.scenarios import ResolvedScenario
from ..support.deadline import Deadline

_SHRINKING_SECONDS = 0.15


def supporting_levels(model: Model, region: Region, trap: Levels) -> Levels:
    """Of levels that force each other and decide the region, a few that still do both."""
    kept = reason(region.formula, trap)
    pending = list(kept)
    for node in pending:
        because = reason(model.rules[node].formula, trap, kept)
        pending += [other for other in because if other not in kept]
        kept |= because
    return kept


def smallest_trap(
    model: Model, region: Region, among: Levels | None, deadline: Deadline
) -> Levels | None:
    """Few levels that force each other and lie in the region: of all levels, or `among` these.

    They are the fewest, unless the solver needs more than a moment to show that.
    """
    circuit = Circuit()
    solver = Solver(circuit, deadline)
    # For each node, the literal of "the trap space holds it at this level".
    holds: dict[str, dict[int, int]] = {}
    for node in upstream(model, region.nodes):
        levels = range(model.max_levels[node] + 1)
        holds[node] = {
            k: circuit.variable() for k in levels if among is None or among.get(node) == k
        }

    def certain(formula: Formula[Threshold]) -> list[tuple[int, int]]:
        """For each root, the literals of "surely false" and "surely true"."""
        inputs = [
            (
                circuit.disjoin(x for level, x in holds[node].items() if level < k),
                circuit.disjoin(x for level, x in holds[node].items() if level >= k),
            )
            for node, k in formula.variables
        ]
        return formula.fold(
            inputs,
            (TRUE, FALSE),
            lambda pairs: (
                circuit.disjoin(p[0] for p in pairs),
                circuit.conjoin(p[1] for p in pairs),
            ),
            lambda pair: (pair[1], pair[0]),
        )

    solver.require(certain(region.formula)[0][1])
    for node, options in holds.items():
        for level, literal in options.items():
            for k, (below, reached) in enumerate(certain(model.rules[node].formula), start=1):
                solver.require_any([literal ^ 1, reached if level >= k else below])
        for first, second in combinations(options.values(), 2):
            solver.require_any([first ^ 1, second ^ 1])

    def solution(*assumptions: int) -> Levels | None:
        if not solver.solve(assumptions):
            return None
        found = {n: k for n, own in holds.items() for k, x in own.items() if solver.values([x])[0]}
        return supporting_levels(model, region, found)

    solver.prefer(x ^ 1 for options in holds.values() for x in options.values())
    if not (best := solution()):
        return best
    at_least = [TRUE] + [FALSE] * len(best)
    for options in holds.values():
        is_used = circuit.disjoin(options.values())
        at_least[1:] = [
            circuit.disjoin((more, circuit.conjoin((fewer, is_used))))
            for fewer, more in pairwise(at_least)
        ]

    def shrink() -> None:
        nonlocal best
        while best and (smaller := solution(at_least[len(best)] ^ 1)):
            best = smaller

    deadline.run_slice(_SHRINKING_SECONDS, shrink)
    return best


def driver_set(percolation: Percolation, levels: Levels) -> tuple[Levels, list[Step]]:
    """A few of the levels, and the steps by which the others follow from them."""
    core: Levels = {}
    known: Levels = {}

    def following(known: Levels) -> Levels:
        while more := {
            n: k for n, k in levels.items() if n not in known and percolation.target(n, known) == k
        }:
            known = known | more
        return known

    readers = Counter(source for node in levels for source in percolation.model.regulators[node])
    for node in sorted(levels, key=lambda n: (n not in percolation.model.inputs, -readers[n])):
        if node not in (known := following(known)):
            core[node] = known[node] = levels[node]
    for node in list(core):
        if node in following(rest := {n: k for n, k in core.items() if n != node}):
            core = rest
    return core, percolation.steps(following(core), core, levels)


def self_sustaining_levels(percolation: Percolation, levels: Levels) -> Levels:
    """The most of these levels that force each other, so that no step leaves them."""
    while lost := {n for n, level in levels.items() if percolation.target(n, levels) != level}:
        levels = {node: level for node, level in levels.items() if node not in lost}
    return levels


def start_levels(scenario: ResolvedScenario) -> Levels:
    """Levels that every start has. Only its inputs are sure to hold throughout a settled one."""
    start, model = scenario.start, scenario.untreated
    if start is None:
        return {}
    held = {action.site for action in (*scenario.fixed, *scenario.mutations)}
    levels = {}
    for node in start.region.nodes:
        if node not in held and (node in model.inputs or not start.is_settled):
            options = range(model.max_levels[node] + 1)
            allowed = [k for k in options if decided(start.region.formula, {node: k}) != 0]
            if len(allowed) == 1:
                levels[node] = allowed[0]
    return levels
