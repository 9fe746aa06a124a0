"""The conditions of SBML-qual function terms."""

import operator
from collections.abc import Callable, Mapping
from itertools import islice, pairwise
from typing import Any

from ..algebra.circuit import FALSE, TRUE
from ..algebra.diagrams import Threshold, paths, threshold_diagrams
from ..algebra.formula import Formula
from ..model.rule import Builder, level_is, node_bits
from ..support.errors import AlgctlError, suggest, warn
from .logic_text import Syntax, write_logic

# libSBML indents what it writes, so the text grows with the square of the depth.
_MAX_WRITTEN_DEPTH = 3500
_MOST_DISJOINT_TERMS = 20_000
_MATHML = Syntax(
    ("<false/>", "<true/>"), ("<apply><and/>", "", "</apply>"), ("<apply><or/>", "", "</apply>")
)

# A quantity: the condition under which it takes each of its values.
_Number = dict[float, int]


class ConditionReader:
    """Turns libSBML's syntax trees into literals, for the terms of one transition."""

    def __init__(
        self,
        builder: Builder,
        max_levels: Mapping[str, int],
        inputs: Mapping[str, tuple[str, int]],
    ) -> None:
        """`inputs` gives the species and the threshold of each input of the transition, by id."""
        import libsbml

        self.builder, self.max_levels, self.inputs = builder, max_levels, inputs
        # Comparisons that could not come out both ways, being with a level that does not exist.
        self.impossible_levels: list[str] = []
        self._constants = {libsbml.AST_CONSTANT_FALSE: FALSE, libsbml.AST_CONSTANT_TRUE: TRUE}
        self._connectives: dict[int, Callable[[list[int]], int]] = {
            libsbml.AST_LOGICAL_AND: builder.conjoin,
            libsbml.AST_LOGICAL_OR: builder.disjoin,
            libsbml.AST_LOGICAL_XOR: builder.add,
            libsbml.AST_LOGICAL_NOT: lambda operands: _exactly(1, operands)[0] ^ 1,
            libsbml.AST_LOGICAL_IMPLIES: lambda operands: builder.disjoin(
                (_exactly(2, operands)[0] ^ 1, operands[1])
            ),
        }
        self._relations: dict[int, Callable[[float, float], bool]] = {
            libsbml.AST_RELATIONAL_EQ: operator.eq,
            libsbml.AST_RELATIONAL_NEQ: operator.ne,
            libsbml.AST_RELATIONAL_GEQ: operator.ge,
            libsbml.AST_RELATIONAL_GT: operator.gt,
            libsbml.AST_RELATIONAL_LEQ: operator.le,
            libsbml.AST_RELATIONAL_LT: operator.lt,
        }
        self._name_type = libsbml.AST_NAME
        self._compared: dict[tuple[int, Any, Any], int] = {}

    def read(self, root: Any) -> int:
        # Operands are literals (int), numbers (float) or ids (str), until an operator uses them.
        results: list[Any] = []
        stack: list[tuple[Any, int | None]] = [(root, None)]
        while stack:
            tree, count = stack.pop()
            kind = tree.getType()
            if count is not None:
                operands = results[len(results) - count :]
                del results[len(results) - count :]
                results.append(self._apply(kind, operands))
            elif kind in self._connectives or kind in self._relations:
                count = tree.getNumChildren()
                stack.append((tree, count))
                stack += [(tree.getChild(index), None) for index in reversed(range(count))]
            elif kind == self._name_type:
                results.append((tree.getName() or "").strip())
            elif tree.isNumber():
                results.append(float(tree.getValue()))
            elif kind in self._constants:
                results.append(self._constants[kind])
            else:
                name = tree.getName() or tree.getOperatorName() or "unknown"
                raise AlgctlError(f"the MathML operator {name!r} is not a logical one.")
        return self._condition(results[0])

    def _apply(self, kind: int, operands: list[Any]) -> int:
        if kind in self._connectives:
            return self._connectives[kind]([self._condition(operand) for operand in operands])
        if len(operands) < 2:
            raise AlgctlError("a comparison has fewer than two operands.")
        return self.builder.conjoin([self._compare(kind, *pair) for pair in pairwise(operands)])

    def _compare(self, kind: int, left: Any, right: Any) -> int:
        key = (kind, repr(left), repr(right))
        if key not in self._compared:
            holds = self._relations[kind]
            first, second = self._number(left), self._number(right)
            outcomes = {(a, b): holds(a, b) for a in first for b in second}
            if len(outcomes) > 1 and len(set(outcomes.values())) == 1:
                for name, bound in ((left, max(second)), (right, max(first))):
                    if bound > self.max_levels.get(name, bound):
                        self.impossible_levels.append(f"{name} with {bound:g}")
            self._compared[key] = self.builder.disjoin(
                self.builder.conjoin((first[a], second[b])) for (a, b), ok in outcomes.items() if ok
            )
        return self._compared[key]

    def _number(self, operand: Any) -> _Number:
        if isinstance(operand, float):
            return {operand: TRUE}
        if isinstance(operand, int):
            return {0: operand ^ 1, 1: operand}
        if operand in self.inputs and operand not in self.max_levels:
            return {self.inputs[operand][1]: TRUE}
        bits = self._bits(operand)
        return {level: level_is(self.builder, bits, level) for level in range(len(bits) + 1)}

    def _condition(self, operand: Any) -> int:
        if isinstance(operand, float):
            return TRUE if operand else FALSE
        if isinstance(operand, int):
            return operand
        is_input = operand in self.inputs and operand not in self.max_levels
        species, threshold = self.inputs[operand] if is_input else (operand, 1)
        at_least = [TRUE, *self._bits(species), FALSE]
        return at_least[min(max(threshold, 0), len(at_least) - 1)]

    def _bits(self, species: str) -> list[int]:
        if species not in self.max_levels:
            raise AlgctlError(f"{species!r} is no species.{suggest(species, self.max_levels)}")
        return node_bits(self.builder, species, self.max_levels[species])


def _exactly(count: int, operands: list[int]) -> list[int]:
    if len(operands) != count:
        raise AlgctlError(f"a MathML operator has {len(operands)} operands instead of {count}.")
    return operands


def write_condition(
    node: str, level: int, formula: Formula[Threshold], max_levels: Mapping[str, int]
) -> str:
    """A `math` element that bioLQM, AEON and BoolNet all read alike."""

    def comparison(variable: Threshold, negated: bool) -> str:
        species, threshold = variable
        bound = threshold - negated
        is_extreme = bound == (0 if negated else max_levels[species])
        relation = "eq" if is_extreme else "leq" if negated else "geq"
        return f'<apply><{relation}/><ci>{species}</ci><cn type="integer">{bound}</cn></apply>'

    if level > 1:
        formula = _as_disjoint_terms(node, formula)
    depth = formula.fold([0] * len(formula.variables), 0, lambda below: max(below) + 1, int)[0]
    if depth > _MAX_WRITTEN_DEPTH:
        raise AlgctlError(f"The rule of {node} nests too deeply for SBML ({depth:,} levels).")
    body = write_logic(node, formula, comparison, _MATHML)
    return f'<math xmlns="http://www.w3.org/1998/Math/MathML">{body}</math>'


def _as_disjoint_terms(node: str, formula: Formula[Threshold]) -> Formula[Threshold]:
    """Above level 1, bioLQM miscomputes an `or` whose operands can hold together."""
    try:
        keys, [function], _ = threshold_diagrams(formula)
        terms = list(islice(paths(function), _MOST_DISJOINT_TERMS + 1))
    except MemoryError:
        terms = None
    if terms is None or len(terms) > _MOST_DISJOINT_TERMS:
        warn(f"The rule of {node} is too large for disjoint terms; bioLQM may misread this file.")
        return formula
    builder = Builder()
    products = [
        builder.conjoin([builder.named(keys[bit]) ^ value ^ 1 for bit, value in term.items()])
        for term in terms
    ]
    return builder.finish([builder.disjoin(products)])
