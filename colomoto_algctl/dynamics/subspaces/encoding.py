"""Which moves a model can make within a box, as one monotone circuit.

Each threshold bit has two *sides*, "X ≥ k" and "X < k", and each side a variable that says "this
can hold". A *box* gives every node an interval of levels, and so a value to every side; a state is
a box with one side of each bit. For a side `s`:

- `s ^ 2` is the opposite side;
- `s ^ 1`, a *fact*, says that `s` holds nowhere in the box, and `s ^ 3` that it holds everywhere;
- `gain[s]` says that some state of the box can move onto `s`. A box is a trap space when no
  side can be gained that it lacks;
- `wanted[s]` says that the node's target lies on that side, in some state of the box.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property

from ...algebra.circuit import FALSE, TRUE, Circuit
from ...algebra.diagrams import Threshold
from ...algebra.feedback import negative_feedback_vertices
from ...algebra.formula import Formula
from ...algebra.monotone import MonotoneGraph, Tally
from ...algebra.possible import build_possible, exact_form
from ...model.actions import Action
from ...model.model import Model
from ...model.regions import Region
from ...support.deadline import NEVER, Deadline
from ..encodings.update_circuit import holders_by_site

# The value of every side, switch and gate.
Subspace = Tally
# Facts and literals of switches, which all hold: "under such a control, in such states".
Cube = frozenset[int]

FIRST_SIDE = 4


class SubspaceEncoding:
    """`nodes` must include their own regulators. `switches` turn on the `effects`, one each.

    `meets` has, for each of the `regions`, the literal of "the box has a state in it".
    """

    def __init__(
        self,
        model: Model,
        nodes: Sequence[str],
        effects: Sequence[Sequence[Action]] = (),
        regions: Sequence[Region] = (),
        deadline: Deadline = NEVER,
    ) -> None:
        self.model, self.nodes = model, nodes
        self.circuit = circuit = Circuit()
        circuit.variable()  # unused: with it, opposite sides differ in one binary digit
        self.at_least: dict[Threshold, int] = {}
        for node in nodes:
            for k in range(1, model.max_levels[node] + 1):
                self.at_least[node, k] = circuit.variable()
                circuit.variable()
        self.first_switch = 2 * len(circuit.gates)
        self.sides = range(FIRST_SIDE, self.first_switch, 2)
        self.switches = [circuit.variable() for _ in effects]
        self._holders = holders_by_site(effects, self.switches)
        # The rules that are too entangled for `exact_form`: a move may seem possible that is not.
        self.inexact: list[str] = []
        self.gain, self.wanted = [FALSE] * self.first_switch, [FALSE] * self.first_switch
        # For "X ≥ k" the side "X ≥ k - 1", and for "X < k" the side "X < k + 1".
        self.adjacent = [TRUE] * self.first_switch
        for node in nodes:
            deadline.check()
            self._add_moves(node)
        self.meets = [self._possible(r.formula, r.formula.roots[0], None, None) for r in regions]
        self.graph = MonotoneGraph(circuit, [*self.gain, *self.wanted, *self.meets])
        self._last = set[int](), self.graph.tally([*self.sides, *(u ^ 1 for u in self.switches)])

    def _add_moves(self, node: str) -> None:
        rule = self.model.rules[node]
        for k, root in enumerate(rule.formula.roots, start=1):
            for falls in (0, 1):
                side = self.at_least[node, k] ^ 2 * falls
                target = self._possible(rule.formula, root ^ falls, node, None)
                self.wanted[side] = target = self._held(target, (node, None), k, falls)
                if node in rule.regulators:
                    target = self._possible(rule.formula, root ^ falls, node, k - 1 + falls)
                    target = self._held(target, (node, None), k, falls)
                if neighbour := self.at_least.get((node, k + 1 if falls else k - 1)):
                    self.adjacent[side] = neighbour ^ 2 * falls
                self.gain[side] = self.circuit.conjoin((self.adjacent[side], target))

    def _possible(
        self, formula: Formula[Threshold], root: int, reader: str | None, own_level: int | None
    ) -> int:
        try:
            form = exact_form(formula, root)
        except MemoryError:
            form = Formula(formula.variables, formula.gates, (root,))
            self.inexact.append(reader or "the goal")
        sides = []
        for node, k in form.variables:
            if node == reader and own_level is not None:
                high, low = (TRUE, FALSE) if own_level >= k else (FALSE, TRUE)
            else:
                high = self.at_least[node, k]
                low = high ^ 2
            if reader is not None and (node, reader) in self._holders:
                high, low = (
                    self._held(high, (node, reader), k, 0),
                    self._held(low, (node, reader), k, 1),
                )
            sides.append((high, low))
        return build_possible(self.circuit, form, sides)

    def _held(self, literal: int, site: tuple[str, str | None], k: int, below: int) -> int:
        """That the site can be at k or more (or `below` k), given the literal without switches."""
        if not (options := self._holders.get(site)):
            return literal
        kept = self.circuit.conjoin([literal, *[u ^ 1 for at, u in options if (at < k) != below]])
        return self.circuit.disjoin([kept, *[u for at, u in options if (at < k) == below]])

    def subspace(self, facts: Iterable[int] = (), choice: Iterable[int] = ()) -> Subspace:
        """That of the facts, with the switches of these indices on."""
        # Made from the last one, since the starts of different controls differ little.
        before, subspace = self._last[0], self._last[1].copy()
        held = {*facts, *(self.switches[index] for index in choice)}
        added, dropped = held - before, before - held
        self.graph.fall(
            subspace, [*(c ^ 1 for c in added), *(c for c in dropped if c >= self.first_switch)]
        )
        self.graph.rise(
            subspace, [*(c ^ 1 for c in dropped), *(c for c in added if c >= self.first_switch)]
        )
        self._last = held, subspace
        return subspace.copy()

    def reshape(self, subspace: Subspace, can_hold: Sequence[bool]) -> None:
        """Gives the box these sides: quicker than a new one, if they are nearly its own."""
        changed = [
            s for s, can in zip(self.sides, can_hold, strict=True) if can != (subspace[s] <= 0)
        ]
        lost, gained = (
            [s for s in changed if subspace[s] <= 0],
            [s for s in changed if subspace[s] > 0],
        )
        self.graph.fall(subspace, lost)
        self.graph.rise(subspace, gained)

    def facts(self, subspace: Subspace) -> list[int]:
        return [side ^ 1 for side in self.sides if subspace[side] > 0]

    def possible(self, subspace: Subspace) -> list[int]:
        """The sides onto which a state of the box can move, out of it."""
        gain = self.gain
        return [side for side in self.sides if subspace[side] > 0 >= subspace[gain[side]]]

    def closure(self, subspace: Subspace, order: list[int] | None = None) -> Subspace:
        """The smallest trap space around the box.

        `order` lists the `possible` moves, and gets all that becomes true after them, in turn.
        """
        subspace = subspace.copy()
        self.graph.rise(
            subspace, self.possible(subspace) if order is None else order, self._gained_by
        )
        return self._tidy(subspace)

    def percolated(self, space: Subspace) -> Subspace:
        """The part of a trap space that propagating constants leaves. It has all its attractors."""
        subspace, wanted = space.copy(), self.wanted
        lost = [side for side in self.sides if subspace[side] <= 0 < subspace[wanted[side]]]
        self.graph.fall(subspace, lost, self._wanted_by)
        return self._tidy(subspace)

    def _tidy(self, subspace: Subspace) -> Subspace:
        sides = slice(FIRST_SIDE, self.first_switch, 2)
        subspace[sides] = [1 if count > 0 else 0 for count in subspace[sides]]
        return subspace

    @cached_property
    def _gained_by(self) -> list[list[int]]:
        return self._feeding(self.gain)

    @cached_property
    def _wanted_by(self) -> list[list[int]]:
        return self._feeding(self.wanted)

    def _feeding(self, roots: Sequence[int]) -> list[list[int]]:
        """The graph's readers, if each side were to read its root."""
        readers = self.graph.readers.copy()
        for side in self.sides:
            readers[roots[side]] = [*readers[roots[side]], side]
        return readers

    def trap_space_reason(self, space: Subspace, false: Iterable[int]) -> Cube:
        """Why these literals stay false in a trap space: a wider one, and the switches it needs."""
        return frozenset([leaf ^ 1 for leaf in self.graph.obstacles(space, false, self.gain)])

    def frame(self, space: Subspace, roots: Iterable[int]) -> tuple[list[int], Cube]:
        """The bits that move in a trap space and bear on the roots, each as its upper side; and a
        wider trap space in which, under its switches, they move just the same."""
        operands, gain = self.graph.operands, self.gain
        bits, switches, false = set(), [], []
        stack, seen = list(roots), {TRUE}
        while stack:
            if (literal := stack.pop()) in seen:
                continue
            seen.add(literal)
            if space[literal] > 0:
                false.append(literal)
            elif operands[literal]:
                stack += operands[literal]
            elif literal >= self.first_switch:
                switches.append(literal)
            elif space[literal ^ 2] > 0:
                false.append(literal ^ 2)
            else:
                bits.add(literal & ~2)
                stack += (gain[literal], gain[literal ^ 2])
        return sorted(bits), self.trap_space_reason(space, false).union(switches)

    @cached_property
    def negative_feedback_set(self) -> list[int]:
        """Bits that meet every negative cycle, under any control: an action only removes edges."""
        signed: dict[int, list[tuple[int, int]]] = {}
        for (node, k), bit in self.at_least.items():
            reads = self.model.rules[node].formula.signed_reads()
            near = filter(None, (self.at_least.get((node, k + step)) for step in (-1, 1)))
            signed[bit] = [(self.at_least[key], sign) for key, sign in reads]
            signed[bit] += [(other, 0) for other in near]
        return sorted(negative_feedback_vertices(signed))
