"""The asynchronous transitions of a model, as AEON's symbolic graph."""

from collections.abc import Iterator
from functools import reduce
from typing import Any

from ..algebra.circuit import FALSE, TRUE
from ..algebra.formula import Formula
from ..bridges.aeon import SYNTAX, aeon_panics
from ..bridges.tools import import_tool
from ..formats.logic_text import write_logic
from ..support.deadline import Deadline
from .stepping import Stepper, Subspace

# Of one diagram. An operation on a larger one could not be interrupted within a second.
_MOST_NODES = 2_000_000


class SymbolicGraph:
    """The graph within one trap space. A set that grows too large raises MemoryError."""

    def __init__(
        self, stepper: Stepper, space: Subspace, deadline: Deadline, focus: int = TRUE
    ) -> None:
        """The bits that `focus` reads come first in the diagrams."""
        self._aeon = aeon = import_tool("biodivine_aeon")
        self._stepper, self._deadline = stepper, deadline
        self._held = {stepper.bits[i]: TRUE if value else FALSE for i, value in space.items()}
        order = stepper.diagram_order([focus])
        self._keys = {bit: (f"v{bit}", 1) for bit in order}
        following = dict(zip(stepper.bits, stepper.next, strict=True)) | self._held
        regulations, functions = [], []
        for bit in order:
            formula = self._formula(following[bit])
            regulations += [f"{source} -?? v{bit}" for source, _ in formula.variables]
            functions.append(write_logic(f"bit {bit}", formula, syntax=SYNTAX))
        network = aeon.BooleanNetwork([f"v{bit}" for bit in order], regulations, None, functions)
        self._graph = aeon.AsynchronousGraph(network)
        self.everything = self._graph.mk_subspace({f"v{b}": bool(v) for b, v in self._held.items()})

    def _formula(self, literal: int) -> Formula[tuple[str, int]]:
        circuit = self._stepper.circuit
        return Formula.extract(circuit, circuit.substitute([literal], self._held), self._keys)

    def states_where(self, literal: int) -> Any:
        formula, graph = self._formula(literal), self._graph
        inputs = [graph.mk_subspace({name: True}) for name, _ in formula.variables]
        [states] = formula.fold(
            inputs,
            graph.mk_empty_colored_vertices(),
            lambda sets: reduce(lambda a, b: a.intersect(b), sets),
            graph.mk_unit_colored_vertices().minus,
        )
        return states.intersect(self.everything)

    def reaching(self, states: Any) -> Any:
        """By saturation, one of AEON's steps at a time so that the deadline is heeded."""
        moving = [f"v{bit}" for bit in reversed(self._keys) if bit not in self._held]
        while True:
            for variable in moving:
                self._deadline.check()
                fresh = self._graph.var_pre_out(variable, states)
                if not fresh.is_empty():
                    states = states.union(fresh)
                    break
            else:
                return states
            if states.symbolic_size() > _MOST_NODES:
                raise MemoryError

    @aeon_panics()
    def cyclic_attractors(self) -> list[Any]:
        """The attractors that are not steady states, as sets of vertices."""
        steady = self._aeon.FixedPoints.symbolic(self._graph)
        rest = self.everything.minus(self._aeon.Reachability.reach_bwd(self._graph, steady))
        if rest.is_empty():
            return []
        return [found.vertices() for found in self._aeon.Attractors.attractors(self._graph, rest)]

    def members(self, vertices: Any) -> Iterator[dict[str, int]]:
        for vertex in vertices:
            values = vertex.to_named_dict()
            yield self._stepper.levels([int(values[f"v{bit}"]) for bit in self._stepper.bits])

    def level_ranges(self, vertices: Any) -> dict[str, tuple[int, int]]:
        fixed = vertices.enclosing_named_subspace()
        lowest, highest = (
            self._stepper.levels([int(fixed.get(f"v{bit}", free)) for bit in self._stepper.bits])
            for free in (0, 1)
        )
        return {node: (lowest[node], highest[node]) for node in lowest}
