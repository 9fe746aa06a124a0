"""Sets of states, as AEON's decision diagrams over a model's threshold bits."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import reduce
from itertools import accumulate
from typing import Any

from ..bridges.aeon import to_aeon
from ..model.actions import Action
from ..model.encoding import bit_names, booleanize
from ..model.model import Model
from ..model.regions import Region
from ..support.tools import import_tool

States = Any
# The bits that a subspace fixes. A state fixes them all.
Space = dict[str, int]
# Whether it matters if these states are reached.
Relevance = Callable[[States], bool]


def both(first: States, second: States) -> States:
    return first.l_and(second)


class StateSets:
    """The sets of states of every model with the nodes of this one, whose names are plain."""

    def __init__(self, model: Model) -> None:
        self.aeon = import_tool("biodivine_aeon")
        self.nodes, self._names = model.nodes, bit_names(model)
        self.bits = [bit for own in self._names.values() for bit in own]
        # A node without a rule would add a parameter to the diagrams.
        blank = self.aeon.BooleanNetwork(self.bits, [], None, ["true"] * len(self.bits))
        self.context = self.aeon.SymbolicSpaceContext(blank)
        self._variables = self.context.bdd_variable_set()
        self.nothing, self.anything = self._variables.mk_false(), self._variables.mk_true()
        levels = (
            self.union(self._at(node, level) for level in range(len(own) + 1))
            for node, own in self._names.items()
            if len(own) > 1
        )
        # The states that spell levels.
        self.everything = reduce(both, levels, self.anything)

    def network(self, model: Model) -> Any:
        return to_aeon(booleanize(model)).remove_regulation_constraints()

    def graph(self, network: Any, space: Space | None = None) -> Any:
        """Within a trap space, if one is given."""
        return self.aeon.AsynchronousGraph(network, self.context, self.of_space(space or {}))

    def vertices(self, states: States) -> Any:
        """As AEON's algorithms take them."""
        return self.aeon.ColoredVertexSet(self.context, states)

    def union(self, parts: Iterable[States]) -> States:
        return reduce(lambda first, second: first.l_or(second), parts, self.nothing)

    def of_space(self, space: Mapping[str, int]) -> States:
        return self._variables.mk_conjunctive_clause({bit: bool(k) for bit, k in space.items()})

    def from_bytes(self, data: bytes) -> States:
        return self.aeon.Bdd(self._variables, data)

    def projected(self, wider: "StateSets", states: States) -> States:
        """Of a model that has further nodes, after those of this one."""
        kept = states.r_exists(wider.bits[len(self.bits) :])
        return self._variables.transfer_from(kept, wider._variables)

    def _at(self, node: str, level: int) -> States:
        return self.of_space({bit: level > below for below, bit in enumerate(self._names[node])})

    def of_region(self, region: Region) -> States:
        """Bits with a gap count as the level below the gap, as they do in the rules."""
        at_least = {
            node: list(accumulate((self.of_space({bit: 1}) for bit in self._names[node]), both))
            for node in region.nodes
        }
        [states] = region.formula.fold(
            [at_least[node][k - 1] for node, k in region.formula.variables],
            self.nothing,
            lambda operands: reduce(both, operands),
            lambda operand: operand.l_not(),
        )
        return states

    def overwritten(self, states: States, held: Mapping[str, Action]) -> States:
        for node, action in held.items():
            own = list(self._names[node])
            states = self.union(
                both(states, self._at(node, level))
                .r_exists(own)
                .l_and(self._at(node, action.overwrite(level)))
                for level in range(len(own) + 1)
            )
        return states

    def _named(self, clause: Any) -> Space:
        return {self._variables.get_variable_name(bit): int(k) for bit, k in clause.items()}

    def spaces(self, states: States) -> Iterator[Space]:
        """Subspaces that partition the set."""
        return map(self._named, states.clause_iterator())

    def hull(self, states: States) -> Space:
        """The smallest subspace around a set that is not empty."""
        return self._named(states.clause_necessary())

    def pick(self, states: States) -> Space:
        return dict.fromkeys(self.bits, 0) | self._named(states.clause_first())

    def trap_space_around(self, space: Space, rules: Mapping[str, States]) -> Space:
        """The smallest one: free each bit whose rule can leave its value, until none can."""
        while True:
            inside = self.of_space(space)
            kept = {
                bit: k
                for bit, k in space.items()
                if (inside.l_and_not(rules[bit]) if k else inside.l_and(rules[bit])).is_false()
            }
            if len(kept) == len(space):
                return space
            space = kept
