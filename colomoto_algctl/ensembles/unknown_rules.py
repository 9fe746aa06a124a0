"""The ensemble of all ways to fill in unknown functions."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from ..algebra.elimination import DiagramSpace
from ..algebra.sat import Solver
from ..model.expression import parse_expression
from ..model.model import Model
from ..model.regions import Region
from ..model.rule import Builder, Rule, node_bits
from ..model.signs import regulator_signs
from ..support.deadline import NEVER
from ..support.errors import AlgctlError, abridge
from .ensemble import Ensemble, Member, outline_of
from .unknown_functions import Regulation, UnknownFunction, at_level, keeps_regulations

if TYPE_CHECKING:
    from oxidd.bdd import BDDFunction

_DIAGRAM_NODES = 1 << 22


class PartialRule(NamedTuple):
    """A rule that reads parameters, and the values of those for which it keeps its signs."""

    rule: Rule
    constraint: Region


def wholly_unknown(function: UnknownFunction, regulations: Mapping[str, Regulation]) -> PartialRule:
    """The rule that is this function of the node's regulators."""
    builder = Builder()
    # Regulators before parameters: in that order, the rule has a small decision diagram.
    bits = function.own_bits(builder)
    signs = [regulations[source].sign for source in function.arguments]
    table = function.build(builder, bits)
    constraint = keeps_regulations(builder, table, regulations, function.arguments)
    return PartialRule(
        Rule(builder.finish([function.build(builder, bits, signs)])),
        Region(builder.finish([constraint])),
    )


class UnknownRuleEnsemble(Ensemble):
    """Each value of the `parameters` that lies in the region `constraint`.

    `parametric` is the model with an input for each parameter, so it holds all members at once.
    `partial` replaces the rules that `model` has for those nodes.
    """

    has_names = False

    def __init__(
        self, model: Model, functions: Sequence[UnknownFunction], partial: Mapping[str, PartialRule]
    ) -> None:
        self._model, self._functions, self._partial = model, functions, partial
        self.parameters = [name for function in functions for _, name in function.rows()]
        self.kind = f"each way to fill in {abridge(function.name for function in functions)}"
        rules = {node: each.rule for node, each in partial.items()}
        inputs = {name: Rule.identity(name, 1) for name in self.parameters}
        self.parametric = Model({**model.rules, **rules, **inputs})
        read = {node: model.rules.keys() & rule.regulators for node, rule in rules.items()}
        self.outline = outline_of(model, read)
        self._builder = builder = Builder()
        parts = [builder.include(each.constraint.formula)[0] for each in partial.values()]
        self.constraint = Region(builder.finish([builder.conjoin(parts)]))
        try:
            self.size = self.count(self.everyone)
        except MemoryError:
            raise AlgctlError(
                "The unknown rules are too many to count. Write out some of them."
            ) from None
        if not self.size:
            alone = [n for n, each in partial.items() if not self.diagram(each[1]).satisfiable()]
            raise AlgctlError(
                f"The ensemble has no member: no rule for {abridge(alone or partial)} keeps the "
                "stated signs and essential regulators."
            )

    @cached_property
    def possible_inputs(self) -> set[str]:
        """The nodes whose rule is, in some member, to keep their level."""
        found = set()
        for node, (rule, constraint) in self._partial.items():
            if node not in rule.regulators:
                continue
            # Such a member has the node's level for its target in every state.
            builder = Builder()
            [target], [is_member] = map(builder.include, (rule.formula, constraint.formula))
            keeps = builder.equal(target, builder.named((node, 1)))
            for source in self.outline.regulators[node]:
                levels = range(self.outline.max_levels[source] + 1)
                keeps = builder.conjoin(
                    at_level(builder, [keeps], source, k, levels[-1])[0] for k in levels
                )
            if Solver(builder).solve([keeps, is_member]):
                found.add(node)
        return found

    def __getstate__(self) -> dict[str, Any]:
        """Diagrams cannot be pickled, and are built again."""
        return {k: v for k, v in vars(self).items() if k not in ("diagrams", "everyone")}

    @cached_property
    def diagrams(self) -> DiagramSpace:
        """With a variable for each parameter, in their order."""
        order = [self._builder.named((name, 1)) for name in self.parameters]
        return DiagramSpace(self._builder, order, _DIAGRAM_NODES)

    def diagram(self, region: Region) -> "BDDFunction":
        return self.diagrams.of(self._builder.include(region.formula), NEVER)[0]

    @cached_property
    def everyone(self) -> "BDDFunction":
        return self.diagram(self.constraint)

    def cube(self, values: Mapping[str, int]) -> "BDDFunction":
        manager = self.diagrams.manager
        product = manager.true()
        for number, name in reversed(list(enumerate(self.parameters))):
            if name in values:
                product &= manager.var(number) if values[name] else ~manager.var(number)
        return product

    def count(self, members: "BDDFunction") -> int:
        return members.sat_count(len(self.parameters))

    def values_at(self, members: "BDDFunction", index: int) -> dict[str, int]:
        """The parameters of one of these members, counting in binary order."""
        values = {}
        for number, name in enumerate(self.parameters):
            cofactors = members.cofactors() if members.node_var() == number else None
            high, low = cofactors or (members, members)
            with_low = self.count(low) >> (number + 1)
            values[name] = int(index >= with_low)
            members, index = (high, index - with_low) if values[name] else (low, index)
        return values

    def member_at(self, index: int) -> Member:
        return self.member_with(self.values_at(self.everyone, index))

    def member_with(self, values: Mapping[str, int]) -> Member:
        name = "; ".join(f"{each.name}: {each.filled_in(values)!r}" for each in self._functions)
        rules = {node: each.rule.reading(values) for node, each in self._partial.items()}
        metadata = self._model.metadata
        metadata = replace(metadata, kinetics=metadata.kinetics.with_other_rules(self._partial))
        return Member(name, Model({**self._model.rules, **rules}, metadata))

    def member(self, name: str) -> Member:
        values, rest = {}, f"; {name.strip()}"
        try:
            for function in reversed(self._functions):
                rest, heading, text = rest.rpartition(f"; {function.name}:")
                if not heading:
                    raise AlgctlError(f"A member is named like {self.member_at(0).name!r}.")
                values.update(_table_of(function, text))
            if rest or values not in self.constraint:
                raise AlgctlError("These rules do not keep the signs and essential regulators.")
        except AlgctlError as error:
            raise AlgctlError(f"There is no member {name!r}. {error}") from None
        return self.member_with(values)


def _table_of(function: UnknownFunction, text: str) -> dict[str, int]:
    builder = Builder()

    def bits_of(name: str) -> list[int]:
        if name not in function.arguments:
            raise AlgctlError(f"{function.name} does not read {name}.")
        return node_bits(builder, name, function.arguments[name])

    rule = Rule(builder.finish([parse_expression(text, builder, bits_of, function.arguments)]))
    return {
        parameter: rule.target(dict(zip(function.arguments, levels, strict=True)))
        for levels, parameter in function.rows()
    }


def with_unknown_rules(model: Model, nodes: Sequence[str]) -> UnknownRuleEnsemble:
    """Each rule for these nodes with the same regulators. One that acts both ways has no sign."""
    functions, partial = [], {}
    for node in nodes:
        if node in model.inputs:
            raise AlgctlError(f"{node} is an input, so it has no rule that could be unknown.")
        if model.max_levels[node] > 1:
            raise AlgctlError(f"Only a Boolean node's rule can be unknown, and {node} has levels.")
        levels = {source: model.max_levels[source] for source in model.regulators[node]}
        functions.append(UnknownFunction(node, levels))
        regulations = {
            source: Regulation(None if sign == "dual" else sign, is_essential=True)
            for source, sign in regulator_signs(model.rules[node]).items()
        }
        partial[node] = wholly_unknown(functions[-1], regulations)
    return UnknownRuleEnsemble(model, functions, partial)
