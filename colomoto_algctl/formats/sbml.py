"""SBML-qual, through libSBML."""

import re
import threading
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

from ..algebra.circuit import FALSE
from ..model.metadata import Annotation, Metadata
from ..model.model import Model
from ..model.rule import Builder, Rule, find_overlap
from ..model.signs import regulator_signs
from ..model.structure import HIGHEST_LEVEL
from ..support.errors import AlgctlError, abridge, suggest, warn
from .limits import check_node_count
from .mathml import ConditionReader, write_condition
from .names import UniqueNames, identifier, with_portable_names
from .sbml_notes import read_annotation, read_layout, write_annotation, write_layout
from .xml import count_elements, without_declaration, writable

Result = TypeVar("Result")

_STACK_BYTES = 128 << 20
_STACK_SIZE_LOCK = threading.Lock()
_DOCTYPE = re.compile(r"<!DOCTYPE[^>\[]*(?:\[[^\]]*\])?\s*>")
# libSBML skips a prefixed list that declares its namespace again as the default one.
_SECOND_NAMESPACE = re.compile(r'(<\w+:listOf\w+) xmlns="[^"]*/qual/version1"')
# libSBML's codes for what may change the dynamics: MathML, and qual values of the wrong kind.
_MATHML_ERRORS = range(10201, 10226)
_VALUE_ERRORS = {
    *(3020304, 3020306, 3020307),  # constant, initialLevel, maxLevel
    *(3020506, 3020507, 3020605, 3020606),  # effects and levels of inputs and outputs
    *(3020704, 3020805, 3020804),  # result levels, and a second condition in one term
}


def _on_a_deep_stack(work: Callable[[], Result]) -> Result:
    """libSBML recurses once per level of MathML, and overflows a usual stack within the limit."""
    with ThreadPoolExecutor(1) as pool:
        with _STACK_SIZE_LOCK:
            usual = threading.stack_size(_STACK_BYTES)
            try:
                future = pool.submit(work)
            finally:
                threading.stack_size(usual)
        return future.result()


def read_sbml(text: str) -> Model:
    counts = count_elements(text)
    check_node_count(counts["qualitativeSpecies"])
    if not counts["qualitativeSpecies"]:
        kind = f" It holds {counts['reaction']} reactions instead." if counts["reaction"] else ""
        raise AlgctlError(f"This SBML file has no qualitative model (SBML-qual).{kind}")
    text = _DOCTYPE.sub(lambda match: "\n" * match[0].count("\n"), without_declaration(text), 1)
    if not re.search(r"<qualitativeSpecies\b", text):
        text = _SECOND_NAMESPACE.sub(r"\1", text)
    text, misspelt = re.subn(r"(?<=[:\s])tresholdLevel(?=\s*=)", "thresholdLevel", text)
    if misspelt:
        warn("Reading the attribute 'tresholdLevel' as 'thresholdLevel'.")
    declared = f'<?xml version="1.0" encoding="UTF-8"?>{text}'
    return _on_a_deep_stack(lambda: _Reader(declared, counts).read())


class _Reader:
    def __init__(self, text: str, counts: Counter[str]) -> None:
        import libsbml

        self.document = libsbml.readSBMLFromString(text)
        self.core = self.document.getModel()
        self.qual = None if self.core is None else self.core.getPlugin("qual")
        errors = [self.document.getError(i) for i in range(self.document.getNumErrors())]
        for error in errors:
            code = error.getErrorId()
            # AEON writes `implies`, which only the second version of Level 3 allows.
            is_bad_math = code in _MATHML_ERRORS and "<implies>" not in error.getMessage()
            if error.isFatal() or is_bad_math or code in _VALUE_ERRORS:
                detail = " ".join(error.getMessage().strip().split("\n")[-1].split())
                raise AlgctlError(f"Line {error.getLine()}: {error.getShortMessage()}. {detail}")
        if self.qual is None:
            raise AlgctlError("The file does not declare SBML Level 3 with its qual package.")
        self.species = list(self.qual.getListOfQualitativeSpecies())
        self.transitions = list(self.qual.getListOfTransitions())
        self._check_nothing_was_dropped(counts, errors)

    def _check_nothing_was_dropped(self, counts: Counter[str], errors: list[Any]) -> None:
        """libSBML passes over an element that it does not expect, and all that it holds."""
        terms = [term for t in self.transitions for term in t.getListOfFunctionTerms()]
        kept = {
            "qualitativeSpecies": len(self.species),
            "transition": len(self.transitions),
            "output": sum(transition.getNumOutputs() for transition in self.transitions),
            "functionTerm": len(terms),
            "defaultTerm": sum(transition.isSetDefaultTerm() for transition in self.transitions),
        }
        for element, count in kept.items():
            if count != counts[element]:
                place = f"Line {errors[0].getLine()}: " if errors else ""
                raise AlgctlError(f"{place}a <{element}> is misplaced, or given twice.")
        for error in errors:
            if error.getErrorId() == 10102 and "qual" in error.getMessage():
                detail = " ".join(error.getMessage().strip().split("\n")[-1].split())
                raise AlgctlError(f"Line {error.getLine()}: {detail}")

    def read(self) -> Model:
        species: dict[str, Any] = {}
        for entry in self.species:
            if not entry.getId() or species.setdefault(entry.getId(), entry) is not entry:
                raise AlgctlError(
                    f"Line {entry.getLine()}: the id {entry.getId()!r} is empty or repeated."
                )
        sources = self._transitions_by_output(species)
        max_levels = {node: _max_level(entry, sources.get(node)) for node, entry in species.items()}
        rules, unheld = {}, []
        for node, entry in species.items():
            if entry.isSetMaxLevel() and entry.getMaxLevel() == 0:
                rules[node] = Rule.constant(0, 1)
            elif node in sources:
                rules[node] = _read_rule(node, sources[node], max_levels)
            else:
                rules[node] = Rule.identity(node, max_levels[node])
                if entry.getConstant() and entry.isSetInitialLevel():
                    unheld.append(f"{node}={entry.getInitialLevel()}")
        if unheld:
            warn(
                "Constant species are free inputs, whatever their initialLevel. To hold them "
                f"there, use fix (--fix) with {abridge(unheld)}."
            )
        return Model(rules, self._metadata(species, sources))

    def _transitions_by_output(self, species: dict[str, Any]) -> dict[str, Any]:
        """A transition without terms, which is how AEON writes an input, gives no rule."""
        import libsbml

        sources: dict[str, Any] = {}
        for transition in self.transitions:
            place = f"Line {transition.getLine()}"
            has_terms = transition.getNumFunctionTerms() or transition.isSetDefaultTerm()
            if has_terms and not transition.getNumOutputs():
                raise AlgctlError(f"{place}: the transition {transition.getId()!r} has no output.")
            for output in transition.getListOfOutputs():
                node = output.getQualitativeSpecies()
                if node not in species:
                    raise AlgctlError(f"{place}: {node!r} is no species.{suggest(node, species)}")
                if output.getTransitionEffect() == libsbml.OUTPUT_TRANSITION_EFFECT_PRODUCTION:
                    raise AlgctlError(
                        f"{place}: {node} is updated by 'production', as in a Petri net."
                    )
                if has_terms and species[node].getConstant():
                    raise AlgctlError(f"{place}: {node} is constant, yet a transition updates it.")
                if has_terms and sources.setdefault(node, transition) is not transition:
                    raise AlgctlError(f"{place}: {node} is the output of a second transition.")
            for entry in transition.getListOfInputs():
                if entry.getTransitionEffect() == libsbml.INPUT_TRANSITION_EFFECT_CONSUMPTION:
                    node = entry.getQualitativeSpecies()
                    raise AlgctlError(
                        f"{place}: {node} is updated by 'consumption', as in a Petri net."
                    )
        return sources

    def _metadata(self, species: dict[str, Any], sources: dict[str, Any]) -> Metadata:
        edge_notes: dict[tuple[str, str], Annotation] = {}
        for node, transition in sources.items():
            for entry in transition.getListOfInputs():
                edge = (entry.getQualitativeSpecies(), node)
                if edge[0] in species and (note := read_annotation(entry)):
                    edge_notes[edge] = edge_notes.get(edge, Annotation()) + note
        return Metadata(
            name=self.core.getName() or self.core.getId(),
            labels={n: name for n, entry in species.items() if (name := entry.getName().strip())},
            layout=read_layout(self.core, species),
            annotation=read_annotation(self.core),
            node_annotations={n: note for n, s in species.items() if (note := read_annotation(s))},
            rule_annotations={n: note for n, t in sources.items() if (note := read_annotation(t))},
            edge_annotations=edge_notes,
            initial_levels={
                n: s.getInitialLevel() for n, s in species.items() if s.isSetInitialLevel()
            },
        )


def _result_levels(node: str, transition: Any) -> list[int]:
    """That of the default term, then that of each function term."""
    terms = [transition.getDefaultTerm(), *transition.getListOfFunctionTerms()]
    for term in terms:
        if term is not None and (not term.isSetResultLevel() or term.getResultLevel() < 0):
            raise AlgctlError(f"Line {term.getLine()}: a term of {node} has no valid resultLevel.")
    return [0 if term is None else term.getResultLevel() for term in terms]


def _max_level(species: Any, transition: Any) -> int:
    node = species.getId()
    assigned = 0 if transition is None else max(_result_levels(node, transition))
    highest = species.getMaxLevel() if species.isSetMaxLevel() else assigned
    if not 0 <= highest <= HIGHEST_LEVEL:
        raise AlgctlError(
            f"Line {species.getLine()}: the maximum level of {node} is {highest}; "
            f"it must be 0 to {HIGHEST_LEVEL}."
        )
    if assigned > highest > 0:
        raise AlgctlError(
            f"Line {transition.getLine()}: {node} is given level {assigned}, above its maximum "
            f"of {highest}."
        )
    return max(highest, 1)


def _is_empty(math: Any) -> bool:
    return bool(math.isUnknown() and not math.getNumChildren())


def _read_rule(node: str, transition: Any, max_levels: dict[str, int]) -> Rule:
    builder = Builder()
    inputs = {
        entry.getId(): (
            entry.getQualitativeSpecies(),
            entry.getThresholdLevel() if entry.isSetThresholdLevel() else 1,
        )
        for entry in transition.getListOfInputs()
    }
    reader = ConditionReader(builder, max_levels, inputs)
    default, *levels = _result_levels(node, transition)
    terms: dict[int, list[int]] = {}
    for level, term in zip(levels, transition.getListOfFunctionTerms(), strict=True):
        if not term.isSetMath() or _is_empty(term.getMath()):
            warn(f"Line {term.getLine()}: skipping a term of {node} that has no condition.")
            continue
        try:
            terms.setdefault(level, []).append(reader.read(term.getMath()))
        except AlgctlError as error:
            raise AlgctlError(f"Line {term.getLine()}, in the rule of {node}: {error}") from None
    if reader.impossible_levels:
        warn(f"The rule of {node} compares {abridge(reader.impossible_levels)}, above its maximum.")
    conditions = {level: builder.disjoin(literals) for level, literals in terms.items()}
    if overlap := find_overlap(builder, conditions):
        raise AlgctlError(
            f"Line {transition.getLine()}: the terms for levels {overlap[0]} and {overlap[1]} of "
            f"{node} can hold together, so its rule has no one meaning."
        )
    if default:
        conditions.pop(default, None)
        conditions[default] = builder.disjoin(conditions.values()) ^ 1
    return Rule.from_levels(builder, conditions, max_levels[node])


def write_sbml(model: Model) -> bytes:
    # bioLQM strips a leading "s_", which could merge two species.
    model = with_portable_names(model, "SBML", lambda name: name.startswith("s_"))
    return _on_a_deep_stack(lambda: _write_document(model)).encode()


def _write_document(model: Model) -> str:
    import libsbml

    metadata, ids, inputs = model.metadata, UniqueNames(model.nodes), set(model.inputs)
    namespaces = libsbml.SBMLNamespaces(3, 1, "qual", 1)
    if metadata.layout:
        namespaces.addPackageNamespace("layout", 1)
    document = libsbml.SBMLDocument(namespaces)
    document.setPackageRequired("qual", True)
    core = document.createModel()
    core.setId(ids.claim(identifier(metadata.name or "model")))
    core.setName(writable(metadata.name))
    write_annotation(core, metadata.annotation, ids, metadata.applied_text)
    compartment = core.createCompartment()
    compartment.setId(ids.claim("cell"))
    compartment.setConstant(True)
    compartment.setUnits("dimensionless")
    qual = core.getPlugin("qual")
    for node, highest in model.max_levels.items():
        species = qual.createQualitativeSpecies()
        species.setId(node)
        species.setCompartment(compartment.getId())
        species.setMaxLevel(highest)
        species.setConstant(node in inputs)
        if node in metadata.labels:
            species.setName(writable(metadata.labels[node]))
        # BoolNet would hold an input at its initial level.
        if node not in inputs and 0 <= metadata.initial_levels.get(node, -1) <= highest:
            species.setInitialLevel(metadata.initial_levels[node])
        write_annotation(species, metadata.node_annotations.get(node), ids)
        if node not in inputs:
            _write_transition(qual.createTransition(), model, node, ids)
    if metadata.layout:
        document.setPackageRequired("layout", False)
        write_layout(core, metadata.layout, ids)
    return str(libsbml.writeSBMLToString(document))


def _write_transition(transition: Any, model: Model, node: str, ids: UniqueNames) -> None:
    import libsbml

    rule = model.rules[node]
    transition.setId(ids.claim(f"tr_{node}"))
    write_annotation(transition, model.metadata.rule_annotations.get(node), ids)
    signs = regulator_signs(rule)
    for source in model.regulators[node]:
        entry = transition.createInput()
        entry.setId(ids.claim(f"tr_{node}_in_{source}"))
        entry.setQualitativeSpecies(source)
        entry.setTransitionEffect(libsbml.INPUT_TRANSITION_EFFECT_NONE)
        entry.setSign(getattr(libsbml, f"INPUT_SIGN_{signs[source].upper()}"))
        write_annotation(entry, model.metadata.edge_annotations.get((source, node)), ids)
    output = transition.createOutput()
    output.setId(ids.claim(f"tr_{node}_out"))
    output.setQualitativeSpecies(node)
    output.setTransitionEffect(libsbml.OUTPUT_TRANSITION_EFFECT_ASSIGNMENT_LEVEL)
    transition.createDefaultTerm().setResultLevel(rule.constant_level or 0)
    for level in range(1, rule.max_level + 1) if rule.regulators else ():
        formula = rule.exactly(level)
        if formula.roots[0] != FALSE:
            term = transition.createFunctionTerm()
            term.setResultLevel(level)
            math = write_condition(node, level, formula, model.max_levels)
            term.setMath(libsbml.readMathMLFromString(math))
