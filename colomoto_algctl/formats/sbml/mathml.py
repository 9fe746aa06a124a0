"""The conditions of SBML-qual function terms."""

import math
import operator
from collections.abc import Callable, Mapping
from functools import partial, reduce
from itertools import islice, pairwise
from typing import Any

from ...algebra.circuit import FALSE, TRUE
from ...algebra.diagrams import Threshold, paths, threshold_diagrams
from ...algebra.formula import Formula
from ...model.logic import Syntax
from ...model.rule import Builder, is_possible, level_is, node_bits
from ...model.structure import HIGHEST_LEVEL
from ...support.errors import AlgctlError, suggest, warn
from ..logic_text import write_logic

# libSBML indents what it writes, so the text grows with the square of the depth.
_MAX_WRITTEN_DEPTH = 3500
_MOST_DISJOINT_TERMS = 20_000
_MOST_PAIRS = 100_000
_MATHML = Syntax(
    ("<false/>", "<true/>"), ("<apply><and/>", "", "</apply>"), ("<apply><or/>", "", "</apply>")
)

# A quantity: the condition under which it takes each of its values.
_Number = dict[float, int]


class ConditionReader:
    """A reader of one transition's terms, from libSBML's syntax trees to literals."""

    def __init__(
        self,
        builder: Builder,
        max_levels: Mapping[str, int],
        inputs: Mapping[str, tuple[str, int | None]],
        numbers: Mapping[str, float],
    ) -> None:
        """By id, `inputs` gives the species and the threshold of each input of the transition, and
        `numbers` the level of each output and the value of each parameter."""
        import libsbml

        self.builder, self.max_levels, self.inputs = builder, max_levels, inputs
        self.numbers = numbers
        # For each species, the highest level at which a comparison comes out differently from 0.
        self.tested_levels: dict[str, int] = {}
        # The inputs whose threshold matters, and is not given.
        self.unstated: dict[str, None] = {}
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
        folds: dict[int, Callable[[float, float], float]] = {
            libsbml.AST_PLUS: operator.add,
            libsbml.AST_TIMES: operator.mul,
            libsbml.AST_DIVIDE: operator.truediv,
            libsbml.AST_FUNCTION_MAX: max,
            libsbml.AST_FUNCTION_MIN: min,
            libsbml.AST_FUNCTION_POWER: math.pow,
            libsbml.AST_FUNCTION_REM: math.fmod,
        }
        maps: dict[int, Callable[[float], float]] = {
            libsbml.AST_FUNCTION_ABS: abs,
            libsbml.AST_FUNCTION_CEILING: math.ceil,
            libsbml.AST_FUNCTION_FLOOR: math.floor,
        }
        self._arithmetic: dict[int, Callable[[list[Any]], _Number]] = {
            **{kind: partial(self._fold, function) for kind, function in folds.items()},
            **{kind: partial(self._map, function) for kind, function in maps.items()},
            libsbml.AST_MINUS: self._subtract,
            libsbml.AST_FUNCTION_PIECEWISE: self._piecewise,
        }
        self._name_type = libsbml.AST_NAME
        self._compared: dict[tuple[int, Any, Any], int] = {}

    def read(self, root: Any) -> int:
        # Operands are literals (int), numbers (float), ids (str) or quantities.
        results: list[Any] = []
        stack: list[tuple[Any, int | None]] = [(root, None)]
        while stack:
            tree, count = stack.pop()
            kind = tree.getType()
            if count is not None:
                operands = results[len(results) - count :]
                del results[len(results) - count :]
                results.append(self._apply(kind, operands))
            elif kind in self._connectives or kind in self._relations or kind in self._arithmetic:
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
                raise AlgctlError(f"the MathML operator {name!r} cannot be read as logic.")
        return self._condition(results[0])

    def _apply(self, kind: int, operands: list[Any]) -> int | _Number:
        if kind in self._arithmetic:
            try:
                return self._arithmetic[kind](operands)
            except (ArithmeticError, ValueError) as error:
                raise AlgctlError(f"its arithmetic fails at some level ({error}).") from None
        if kind in self._connectives:
            return self._connectives[kind]([self._condition(operand) for operand in operands])
        if self._relations[kind] is operator.ne:
            _exactly(2, operands)
        if len(operands) < 2:
            raise AlgctlError("a comparison has fewer than two operands.")
        return self.builder.conjoin([self._compare(kind, *pair) for pair in pairwise(operands)])

    def _fold(self, function: Callable[[float, float], float], operands: list[Any]) -> _Number:
        if not operands:
            raise AlgctlError("a MathML operator has no operands.")
        return reduce(partial(self._combine, function), map(self._number, operands))

    def _map(self, function: Callable[[float], float], operands: list[Any]) -> _Number:
        return self._fold(lambda value, _: function(value), [*_exactly(1, operands), 0.0])

    def _subtract(self, operands: list[Any]) -> _Number:
        if len(operands) == 1:
            operands = [0.0, *operands]
        return self._fold(operator.sub, _exactly(2, operands))

    def _combine(
        self, function: Callable[[float, float], float], first: _Number, second: _Number
    ) -> _Number:
        if len(first) * len(second) > _MOST_PAIRS:
            raise AlgctlError("its arithmetic takes too many different values.")
        cases: dict[float, list[int]] = {}
        for a, where_a in first.items():
            for b, where_b in second.items():
                if (both := self.builder.conjoin((where_a, where_b))) != FALSE:
                    # Rounded, so that weights of 0.1 and 0.2 reach a threshold of 0.3.
                    cases.setdefault(round(float(function(a, b)), 12), []).append(both)
        return {value: self.builder.disjoin(literals) for value, literals in cases.items()}

    def _piecewise(self, operands: list[Any]) -> _Number:
        """Values and conditions alternate. The first that holds decides, or else a last value."""
        builder, undecided = self.builder, TRUE
        result: _Number = {}
        conditions = [*map(self._condition, operands[1::2]), TRUE]
        for operand, condition in zip(operands[::2], conditions, strict=False):
            for value, where in self._number(operand).items():
                holds = builder.conjoin((undecided, condition, where))
                result[value] = builder.disjoin((result.get(value, FALSE), holds))
            undecided = builder.conjoin((undecided, condition ^ 1))
        if is_possible(builder, undecided):
            raise AlgctlError("a piecewise has no value in some states: give it an <otherwise>.")
        return result

    def _compare(self, kind: int, left: Any, right: Any) -> int:
        key = (kind, repr(left), repr(right))
        if key not in self._compared:
            holds = self._relations[kind]
            first, second = self._number(left), self._number(right)
            outcomes = self._combine(holds, first, second)
            self._note_tested(left, second, holds)
            self._note_tested(right, first, lambda level, bound: holds(bound, level))
            if len(first) * len(second) > 1 and len(outcomes) == 1:
                for operand, own, other in ((left, first, second), (right, second, first)):
                    if len(own) > 1 and len(other) == 1 and max(other) >= max(own):
                        name = operand if isinstance(operand, str) else "a computed value"
                        self.impossible_levels.append(f"{name} with {max(other):g}")
            self._compared[key] = outcomes.get(1, FALSE)
        return self._compared[key]

    def _note_tested(
        self, operand: Any, bounds: _Number, holds: Callable[[float, float], bool]
    ) -> None:
        if not isinstance(operand, str) or operand not in self.max_levels or len(bounds) != 1:
            return
        [bound] = bounds
        levels = (k for k in range(HIGHEST_LEVEL + 1) if holds(k, bound) != holds(0, bound))
        self.tested_levels[operand] = max(self.tested_levels.get(operand, 0), next(levels, 0))

    def _number(self, operand: Any) -> _Number:
        if isinstance(operand, dict):
            return operand
        if isinstance(operand, float):
            return {operand: TRUE}
        if isinstance(operand, int):
            return {0: operand ^ 1, 1: operand}
        if operand in self.inputs and operand not in self.max_levels:
            return {self._threshold(operand): TRUE}
        if operand in self.numbers and operand not in self.max_levels:
            return {self.numbers[operand]: TRUE}
        bits = self._bits(operand)
        return {level: level_is(self.builder, bits, level) for level in range(len(bits) + 1)}

    def _condition(self, operand: Any) -> int:
        if isinstance(operand, int):
            return operand
        if isinstance(operand, str) and operand in self.max_levels:
            return self._bits(operand)[0]
        if isinstance(operand, str) and operand in self.inputs:
            species, threshold = self.inputs[operand][0], self._threshold(operand)
            self._note_tested(species, {threshold: TRUE}, operator.ge)
            at_least = [TRUE, *self._bits(species), FALSE]
            if threshold >= len(at_least) - 1:
                self.impossible_levels.append(f"{species} with {threshold}")
            return at_least[min(threshold, len(at_least) - 1)]
        return self.builder.disjoin([where for k, where in self._number(operand).items() if k])

    def _threshold(self, name: str) -> int:
        species, threshold = self.inputs[name]
        if threshold is None and self.max_levels.get(species, 1) > 1:
            self.unstated[name] = None
        if threshold is not None and threshold < 0:
            raise AlgctlError(f"the thresholdLevel of {name} is negative.")
        return 1 if threshold is None else threshold

    def _bits(self, species: str) -> list[int]:
        if species not in self.max_levels:
            raise AlgctlError(f"{species!r} is no species.{suggest(species, self.max_levels)}")
        return node_bits(self.builder, species, self.max_levels[species])


def _exactly(count: int, operands: list[Any]) -> list[Any]:
    if len(operands) != count:
        raise AlgctlError(f"a MathML operator has {len(operands)} operands instead of {count}.")
    return operands


def write_condition(
    node: str, level: int, formula: Formula[Threshold], max_levels: Mapping[str, int]
) -> str:
    """A `math` element that bioLQM, AEON and BoolNet all read alike."""

    def comparison(variable: Threshold, negated: bool) -> str:
        species, threshold = variable
        bound = threshold - 1 if negated else threshold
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
        builder.conjoin([builder.named(keys[bit]) ^ (not value) for bit, value in term.items()])
        for term in terms
    ]
    return builder.finish([builder.disjoin(products)])
