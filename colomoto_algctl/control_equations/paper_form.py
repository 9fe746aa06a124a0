"""The control equations term for term as Murrugarra et al. print them."""

from collections.abc import Iterable
from itertools import combinations

from ..algebra.circuit import FALSE
from ..algebra.formula import Formula
from ..algebra.polynomial import Polynomial, Ring, Symbol, latex_name
from ..formats.names import UniqueNames, identifier
from ..model.actions import Action
from ..model.model import Model
from ..model.polynomials import state_symbols
from ..model.regions import Region
from ..question.goals import GoalConstraints
from .system import ControlledSystem


class PaperSystem(ControlledSystem):
    """The controlled system as the paper writes it.

    F = (u⁻ + u⁺ + 1)·f + u⁺, and (u + 1)·x for an edge; with levels, one such u for each.
    """

    def _override(self, bits: Iterable[int], node: str, reader: str | None) -> list[int]:
        circuit = self.circuit
        options = self._holders.get((node, reader), [])
        untouched = circuit.add(switch for _, switch in options) ^ 1
        return [
            circuit.add(
                [circuit.conjoin((untouched, bit)), *(u for level, u in options if level >= k)]
            )
            for k, bit in enumerate(bits, start=1)
        ]

    def region_of(self, constraints: GoalConstraints) -> Region | None:
        """The region that the solutions x lie in: the bad one, or that of a partial state."""
        return constraints.forbidden or next(iter(constraints.required), None)

    def generators(self, constraints: GoalConstraints) -> list[int]:
        """The literals that must be 0, for one goal or none."""
        circuit, nodes = self.circuit, self.model.nodes
        if constraints.blocked:
            found = [self.steps_to(*constraints.blocked[0])]
        else:
            bits = self.constant_bits(constraints.steady[0]) if constraints.steady else self.state
            found = [
                circuit.equal(following, bit) ^ 1
                for node in nodes
                for following, bit in zip(self.step(node, bits), bits[node], strict=True)
            ]
        if region := self.region_of(constraints):
            inside = region.build(circuit, self.state)
            conditions = circuit.gates[inside >> 1] if not inside & 1 else ()
            found += [condition ^ 1 for condition in conditions or (inside,)]
        for options in self._holders.values():
            found += map(circuit.conjoin, combinations((u for _, u in options), 2))
        return [literal for literal in found if literal != FALSE]

    def ring(self, with_state: bool) -> tuple[Ring, list[int]]:
        """The variables in the lex order, and their literals."""
        symbols = state_symbols(self.model) if with_state else []
        literals = [bit for bits in self.state.values() for bit in bits] if with_state else []
        texts, plains = (UniqueNames(symbol.text for symbol in symbols) for _ in range(2))
        for [action] in self.effects:
            symbol = _switch_symbol(self.model, action)
            symbols.append(
                Symbol(texts.claim(symbol.text), plains.claim(symbol.plain), symbol.latex)
            )
        return Ring(tuple(symbols)), literals + self.switches

    def polynomials(
        self, literals: Iterable[int], ring: Ring, order: list[int]
    ) -> list[Polynomial]:
        numbers = {variable: number for number, variable in enumerate(order)}
        return [
            Polynomial(ring, Formula.extract(self.circuit, [root], numbers)) for root in literals
        ]


def _switch_symbol(model: Model, action: Action) -> Symbol:
    nodes = [action.node] if action.reader is None else [action.node, action.reader]
    if action.reader is not None and action.level == 0:
        text, plain, latex = "", "", ""
    elif model.max_levels[action.node] > 1:
        text, plain, latex = (
            "⁰¹²³⁴⁵⁶⁷⁸⁹"[action.level],
            f"_at{action.level}",
            f"^{{({action.level})}}",
        )
    else:
        text, plain, latex = ("⁺", "_plus", "^{+}") if action.level else ("⁻", "_minus", "^{-}")
    return Symbol(
        f"u{text}_{{{','.join(nodes)}}}",
        identifier("_".join([f"u{plain}", *nodes])),
        f"u{latex}_{{{','.join(latex_name(model.display_names[node]) for node in nodes)}}}",
    )
