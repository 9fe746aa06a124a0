"""The questions that verification puts to other tools. Every answer is the tool's own."""

import logging
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import islice
from typing import Any, Protocol

from ..bridges.aeon import aeon_panics, to_aeon
from ..bridges.biolqm import java_errors, to_biolqm
from ..bridges.minibn import to_minibn
from ..bridges.pyboolnet import to_pyboolnet
from ..bridges.tools import import_tool
from ..model.model import Model
from ..support.errors import AlgctlError

State = dict[str, int]

_MOST_TRAP_SPACES = 100_000


class Oracle(Protocol):
    """Takes models with plain names. They are Boolean unless the tool `reads_levels`."""

    reads_levels: bool

    def steady_state(self, model: Model) -> State | None: ...

    def targets(self, model: Model, state: State) -> State: ...

    def minimal_trap_spaces(self, model: Model) -> list[State]:
        """Each as the nodes that it fixes. The model is Boolean."""
        ...


def _fixed_nodes(spaces: Iterable[Mapping[str, Any]]) -> list[State]:
    listed = list(islice(spaces, _MOST_TRAP_SPACES))
    if len(listed) == _MOST_TRAP_SPACES:
        raise AlgctlError(
            f"There are {_MOST_TRAP_SPACES:,} minimal trap spaces or more: hold inputs."
        )
    # Some tools leave out the whole space when it is the only one.
    return [{n: int(v) for n, v in space.items() if v in (0, 1)} for space in listed] or [{}]


class PyBoolNet:
    reads_levels = False

    @contextmanager
    def _module(self, name: str) -> Iterator[Any]:
        """PyBoolNet logs the failure of a solver, and may then carry on with an empty answer."""
        records: list[logging.LogRecord] = []
        handler = logging.Handler(logging.ERROR)
        handler.emit = records.append  # type: ignore[method-assign, assignment]
        logger = logging.getLogger("pyboolnet")
        module = import_tool(f"pyboolnet.{name}")
        logger.addHandler(handler)
        try:
            yield module
        finally:
            logger.removeHandler(handler)
            if records:
                raise RuntimeError(records[0].getMessage()[:300])

    def steady_state(self, model: Model) -> State | None:
        with self._module("trap_spaces") as module:
            return next(iter(module.compute_steady_states(to_pyboolnet(model), max_output=1)), None)

    def targets(self, model: Model, state: State) -> State:
        with self._module("state_transition_graphs") as module:
            return dict(module.successor_synchronous(to_pyboolnet(model), state))

    def minimal_trap_spaces(self, model: Model) -> list[State]:
        with self._module("trap_spaces") as module:
            primes = to_pyboolnet(model)
            return _fixed_nodes(module.compute_trap_spaces(primes, "min", _MOST_TRAP_SPACES))

    def states_on_cycles(self, model: Model, update: str) -> Iterator[State]:
        """The states of the attractors that are not steady, from the whole transition graph."""
        primes = to_pyboolnet(model)
        with self._module("state_transition_graphs") as module:
            graph = module.primes2stg(primes, update)
        with self._module("attractors") as module:
            _, cyclic = module.compute_attractors_tarjan(graph)
        states = (digits for attractor in cyclic for digits in sorted(attractor))
        return (dict(zip(sorted(primes), map(int, digits), strict=True)) for digits in states)


class Aeon:
    reads_levels = False

    def _graph(self, model: Model) -> tuple[Any, Any]:
        aeon = import_tool("biodivine_aeon")
        return aeon, aeon.AsynchronousGraph(to_aeon(model))

    @staticmethod
    def _any_state(states: Any) -> State | None:
        if states.is_empty():
            return None
        return {n: int(v) for n, v in next(iter(states.vertices())).to_named_dict().items()}

    @aeon_panics()
    def steady_state(self, model: Model) -> State | None:
        aeon, graph = self._graph(model)
        return self._any_state(aeon.FixedPoints.symbolic(graph))

    def targets(self, model: Model, state: State) -> State:
        _, graph = self._graph(model)
        here = graph.mk_subspace({node: bool(level) for node, level in state.items()})
        return {n: k ^ (not graph.var_can_post(n, here).is_empty()) for n, k in state.items()}

    def minimal_trap_spaces(self, model: Model) -> list[State]:
        raise AlgctlError(
            "AEON has no synchronous update, and its attractors say nothing of it. Use "
            "tool='pyboolnet'."
        )

    @aeon_panics()
    def attractor_state(self, model: Model, condition: str) -> State | None:
        """A state of an asynchronous attractor that meets the condition."""
        aeon, graph = self._graph(model)
        context = graph.symbolic_context()
        wanted = aeon.ColoredVertexSet(
            context, context.bdd_variable_set().eval_expression(condition)
        )
        steady = aeon.FixedPoints.symbolic(graph)
        if found := self._any_state(steady.intersect(wanted)):
            return found
        rest = graph.mk_unit_colored_vertices().minus(aeon.Reachability.reach_bwd(graph, steady))
        cyclic = [] if rest.is_empty() else aeon.Attractors.attractors(graph, rest)
        return next(
            filter(None, (self._any_state(each.intersect(wanted)) for each in cyclic)), None
        )


class Mpbn:
    reads_levels = False

    def _network(self, model: Model) -> Any:
        return import_tool("mpbn").MPBooleanNetwork(to_minibn(model))

    def steady_state(self, model: Model) -> State | None:
        return next(iter(self._network(model).fixedpoints(limit=1)), None)

    def targets(self, model: Model, state: State) -> State:
        return dict(self._network(model)(state))

    def minimal_trap_spaces(self, model: Model) -> list[State]:
        return _fixed_nodes(self._network(model).attractors(limit=_MOST_TRAP_SPACES))


class BioLqm:
    reads_levels = True

    def steady_state(self, model: Model) -> State | None:
        converted = to_biolqm(model)
        with java_errors("bioLQM's search for steady states"):
            found = import_tool("biolqm").fixpoints(converted, "pattern", autoconvert=False)
            if not found.size():
                return None
            # A pattern leaves a node free with a negative level; any level then does.
            return {n: max(found.get(0, index), 0) for index, n in enumerate(model.nodes)}

    def targets(self, model: Model, state: State) -> State:
        converted, levels = to_biolqm(model), bytes(state[node] for node in model.nodes)
        return {n: converted.getTargetValue(index, levels) for index, n in enumerate(model.nodes)}

    def minimal_trap_spaces(self, model: Model) -> list[State]:
        converted = to_biolqm(model)
        with java_errors("bioLQM's search for trap spaces"):
            return _fixed_nodes(import_tool("biolqm").trapspaces(converted, "BDD"))


ORACLES: dict[str, Oracle] = {
    "pyboolnet": PyBoolNet(),
    "biolqm": BioLqm(),
    "aeon": Aeon(),
    "mpbn": Mpbn(),
}
