"""The levels of an SBML-qual species, and the rule that its transition gives it."""

from collections.abc import Mapping
from typing import Any

from ...model.rule import Builder, Rule, find_overlap, is_possible
from ...model.structure import HIGHEST_LEVEL
from ...support.errors import AlgctlError, abridge
from .mathml import ConditionReader


def _result_levels(node: str, transition: Any) -> list[int]:
    """That of the default term, then that of each function term."""
    terms = [transition.getDefaultTerm(), *transition.getListOfFunctionTerms()]
    for term in terms:
        if term is not None and (not term.isSetResultLevel() or term.getResultLevel() < 0):
            raise AlgctlError(f"Line {term.getLine()}: a term of {node} has no valid resultLevel.")
    return [0 if term is None else term.getResultLevel() for term in terms]


def read_max_level(species: Any, transition: Any) -> int:
    node = species.getId()
    assigned = 0 if transition is None else max(_result_levels(node, transition))
    initial = species.getInitialLevel() if species.isSetInitialLevel() else 0
    highest = species.getMaxLevel() if species.isSetMaxLevel() else max(assigned, initial)
    if not 0 <= highest <= HIGHEST_LEVEL:
        raise AlgctlError(
            f"Line {species.getLine()}: the maximum level of {node} is {highest}; "
            f"it must be 0 to {HIGHEST_LEVEL}."
        )
    if assigned > highest:
        raise AlgctlError(
            f"Line {transition.getLine()}: {node} is given level {assigned}, above its maximum "
            f"of {highest}."
        )
    return max(highest, 1)


def _is_empty(math: Any) -> bool:
    return bool(math.isUnknown() and not math.getNumChildren())


def condition_reader(
    transition: Any, max_levels: Mapping[str, int], parameters: Mapping[str, float]
) -> ConditionReader:
    inputs = {
        entry.getId(): (
            entry.getQualitativeSpecies(),
            entry.getThresholdLevel() if entry.isSetThresholdLevel() else None,
        )
        for entry in transition.getListOfInputs()
    }
    outputs = {
        entry.getId(): entry.getOutputLevel()
        for entry in transition.getListOfOutputs()
        if entry.isSetOutputLevel()
    }
    if len(inputs) < transition.getNumInputs():
        # An id that two inputs share stands for neither.
        ids = [entry.getId() for entry in transition.getListOfInputs()]
        inputs = {name: meaning for name, meaning in inputs.items() if ids.count(name) == 1}
    return ConditionReader(Builder(), max_levels, inputs, {**parameters, **outputs})


def read_rule(node: str, transition: Any, reader: ConditionReader, doubts: list[str]) -> Rule:
    builder = reader.builder
    default, *levels = _result_levels(node, transition)
    terms: dict[int, list[int]] = {}
    for level, term in zip(levels, transition.getListOfFunctionTerms(), strict=True):
        if not term.isSetMath() or _is_empty(term.getMath()):
            doubts.append(
                f"Line {term.getLine()}: skipping a term of {node} that has no condition."
            )
            continue
        try:
            terms.setdefault(level, []).append(reader.read(term.getMath()))
        except AlgctlError as error:
            raise AlgctlError(f"Line {term.getLine()}, in the rule of {node}: {error}") from None
    if reader.unstated:
        doubts.append(
            f"In the rule of {node}, {abridge(reader.unstated)} has no thresholdLevel: taking 1."
        )
    if reader.impossible_levels:
        doubts.append(
            f"The rule of {node} compares {abridge(reader.impossible_levels)}, above its maximum."
        )
    conditions = {level: builder.disjoin(literals) for level, literals in terms.items()}
    if overlap := find_overlap(builder, conditions):
        raise AlgctlError(
            f"Line {transition.getLine()}: the terms for levels {overlap[0]} and {overlap[1]} of "
            f"{node} can hold together, so its rule has no one meaning."
        )
    uncovered = builder.disjoin(conditions.values()) ^ 1
    if not transition.isSetDefaultTerm() and is_possible(builder, uncovered):
        doubts.append(f"The rule of {node} has no defaultTerm: taking 0 where no term holds.")
    if default:
        conditions.pop(default, None)
        conditions[default] = builder.disjoin(conditions.values()) ^ 1
    return Rule.from_levels(builder, conditions, reader.max_levels[node])
