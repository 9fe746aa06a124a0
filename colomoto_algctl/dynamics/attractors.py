"""Attractors, under the synchronous and the asynchronous update."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial

from ..model.model import Model, require_model
from ..support.deadline import NEVER
from ..support.errors import require_choice
from .steady import steady_states
from .stepping import Stepper
from .symbolic_graph import SymbolicGraph
from .synchronous import cycles_meeting

State = dict[str, int]


class Attractor:
    """Iterates over its states: in the order of the cycle, if the update is synchronous.

    `size` is their number, and `pattern` gives each node's level, or "*" if that varies.
    """

    def __init__(
        self,
        size: int,
        ranges: Mapping[str, tuple[int, int]],
        states: Callable[[], Iterable[State]],
    ) -> None:
        self.size, self._states = size, states
        self.pattern: dict[str, int | str] = {
            node: lowest if lowest == highest else "*" for node, (lowest, highest) in ranges.items()
        }

    @property
    def is_steady(self) -> bool:
        return self.size == 1

    def __iter__(self) -> Iterator[State]:
        return iter(self._states())

    def __len__(self) -> int:
        return self.size

    def __repr__(self) -> str:
        kind = "steady state" if self.is_steady else f"attractor of {self.size:,} states"
        return f"<{kind} {''.join(map(str, self.pattern.values()))}>"


def _listed(states: list[State]) -> Attractor:
    ranges = {n: (min(s[n] for s in states), max(s[n] for s in states)) for n in states[0]}
    return Attractor(len(states), ranges, lambda: map(dict, states))


def attractors(model: Model, update: str = "asynchronous") -> Iterator[Attractor]:
    """Every attractor once, over all values of the inputs; lazily, the steady states first."""
    require_choice("update", update, ("synchronous", "asynchronous"))
    return _attractors(require_model(model), update)


def _attractors(model: Model, update: str) -> Iterator[Attractor]:
    for state in steady_states(model):
        yield _listed([state])
    stepper = Stepper(model)
    if update == "synchronous":
        at_rest = stepper.circuit.conjoin(map(stepper.circuit.equal, stepper.bits, stepper.next))
        for cycle in cycles_meeting(stepper, at_rest ^ 1):
            yield _listed([stepper.levels(state) for state in cycle])
    else:
        graph = SymbolicGraph(stepper, {}, NEVER)
        for found in graph.cyclic_attractors():
            yield Attractor(
                found.cardinality(), graph.level_ranges(found), partial(graph.members, found)
            )
