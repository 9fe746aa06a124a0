"""The smallest trap space around an unknown state, as clauses of a SAT solver.

The closure of a state is a least fixed point, which clauses cannot say at once. They say that each
side of it has a cause, so only sides that cause each other in a loop can be there wrongly. Such
loops are ruled out as they turn up, by the loop formulas of answer set programming (Lin and Zhao).
"""

from collections.abc import Container, Iterable, Mapping, Sequence

from ...algebra.circuit import FALSE, TRUE
from ...algebra.feedback import strong_components
from ...algebra.sat import Solver
from .encoding import SubspaceEncoding
from .sides import Subspace, can_hold


class ClosureBound:
    """Clauses that the closure of a state meets, if that state lies in an attractor.

    `state` and `space` have the solver's literal for each side of the state and of its closure.
    The clauses hold where `guard` does.
    """

    def __init__(
        self,
        subspaces: SubspaceEncoding,
        solver: Solver,
        state: Mapping[int, int],
        space: Mapping[int, int],
        guard: int = TRUE,
    ) -> None:
        self._subspaces, self._solver, self._guard = subspaces, solver, guard
        self._state, self._space = state, space
        gains = self.in_closure([subspaces.gain[side] for side in subspaces.sides])
        wishes = self.in_closure([subspaces.wanted[side] for side in subspaces.sides])
        for side, gain, wanted in zip(subspaces.sides, gains, wishes, strict=True):
            solver.deadline.check()
            self._imply(state[side], [space[side]])
            self._imply(gain, [space[side]])
            self._imply(space[side], [state[side], gain])
            # Attractors outlast the propagation of constants, and so does their closure.
            self._imply(space[side], [wanted])

    def _imply(self, premise: int, options: Iterable[int]) -> None:
        self._solver.require_any([self._guard ^ 1, premise ^ 1, *options])

    def in_closure(self, literals: Sequence[int]) -> list[int]:
        """The solver's literals which say that these can hold in the closure."""
        return self._subspaces.circuit.substitute(literals, self._space)

    def rule_out_loops(self, closure: Subspace, solution: Subspace, roots: Iterable[int]) -> None:
        """Rules out a solution in which a root can hold, though none can in the true closure."""
        subspaces, circuit = self._subspaces, self._subspaces.circuit
        causes: dict[int, list[int]] = {}
        stack = self._false_causes(closure, solution, roots, causes)
        while stack:
            if (side := stack.pop()) not in causes:
                causes[side] = []
                causes[side] = self._false_causes(closure, solution, [subspaces.gain[side]], causes)
                stack += causes[side]
        for loop in strong_components(causes):
            if {cause for side in loop for cause in causes[side]} <= set(loop):
                # If the closure has a side of the loop, the first such is the state's own, or is
                # gained without the others.
                without_loop = {**self._space, **dict.fromkeys(loop, FALSE)}
                gains = circuit.substitute([subspaces.gain[side] for side in loop], without_loop)
                has_any = circuit.disjoin(self._space[side] for side in loop)
                self._imply(has_any, [*(self._state[side] for side in loop), *gains])

    def _false_causes(
        self, closure: Subspace, solution: Subspace, roots: Iterable[int], known: Container[int]
    ) -> list[int]:
        """Sides that only the solution has, and without which none of the roots holds in it."""
        operands, sides = self._subspaces.graph.operands, []
        stack, seen = list(roots), set[int]()
        while stack:
            if (literal := stack.pop()) in seen or not can_hold(solution, literal):
                continue
            seen.add(literal)
            if not (own := operands[literal]):
                sides.append(literal)
            elif literal & 1:  # an OR
                stack += own
            else:
                false = [operand for operand in own if not can_hold(closure, operand)]
                stack.append(next((o for o in false if o in known or o in seen), false[0]))
        return sides
