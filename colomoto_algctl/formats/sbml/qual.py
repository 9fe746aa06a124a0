"""SBML-qual, through libSBML."""

from typing import Any

from ...algebra.circuit import FALSE
from ...model.metadata import Annotation, Metadata
from ...model.model import Model
from ...model.rule import Rule
from ...model.signs import regulator_signs
from ...support.errors import AlgctlError, abridge, suggest, warn
from ..logic_text import check_length
from ..names import UniqueNames, identifier, with_portable_names
from .document import on_a_deep_stack, read_document
from .mathml import write_condition
from .notes import (
    read_annotation,
    read_layout,
    shielded,
    unshielded,
    write_annotation,
    write_layout,
)
from .transitions import condition_reader, read_max_level, read_rule


def read_sbml(text: str) -> Model:
    return on_a_deep_stack(lambda: _Reader(read_document(text)).read())


class _Reader:
    """A reader of one libSBML document, which it keeps alive while it uses its parts."""

    def __init__(self, document: Any) -> None:
        self.document, self.core = document, document.getModel()
        qual = self.core.getPlugin("qual")
        self.species = list(qual.getListOfQualitativeSpecies())
        self.transitions = list(qual.getListOfTransitions())

    def read(self) -> Model:
        species: dict[str, Any] = {}
        for entry in self.species:
            if not entry.getId() or species.setdefault(entry.getId(), entry) is not entry:
                raise AlgctlError(
                    f"Line {entry.getLine()}: the id {entry.getId()!r} is empty or repeated."
                )
        sources = self._transitions_by_output(species)
        self._check_regulated_have_rules(sources)
        max_levels = {
            node: read_max_level(entry, sources.get(node)) for node, entry in species.items()
        }
        ruled, doubts = self._read_rules(species, sources, max_levels)
        for doubt in doubts:
            warn(doubt)
        rules, unheld = {}, []
        for node, entry in species.items():
            if entry.isSetMaxLevel() and entry.getMaxLevel() == 0:
                rules[node] = Rule.constant(0, 1)
            elif node in ruled:
                rules[node] = ruled[node]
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

    def _read_rules(
        self, species: dict[str, Any], sources: dict[str, Any], max_levels: dict[str, int]
    ) -> tuple[dict[str, Rule], list[str]]:
        """The rules, and warnings. A maximum that is not stated rises to what the rules test."""
        parameters = {
            parameter.getId(): parameter.getValue()
            for parameter in self.core.getListOfParameters()
            if parameter.isSetValue()
            and parameter.getConstant()
            and self.core.getInitialAssignment(parameter.getId()) is None
        }
        rules = {}
        doubts: list[str] = []
        raised: dict[str, int] = {}
        for node, transition in sources.items():
            reader = condition_reader(transition, max_levels, parameters)
            rules[node] = read_rule(node, transition, reader, doubts)
            for name, level in reader.tested_levels.items():
                if not species[name].isSetMaxLevel() and level > raised.get(name, max_levels[name]):
                    raised[name] = level
        if not raised:
            return rules, doubts
        max_levels.update(raised)
        taken = abridge(f"{level} for {name}" for name, level in raised.items())
        warn(f"Where no maxLevel is given, taking the highest that a rule tells apart: {taken}.")
        return self._read_rules(species, sources, max_levels)

    def _check_regulated_have_rules(self, sources: dict[str, Any]) -> None:
        unruled, constant = {}, {}
        for transition in self.transitions:
            regulators = {entry.getQualitativeSpecies() for entry in transition.getListOfInputs()}
            for node in (
                output.getQualitativeSpecies() for output in transition.getListOfOutputs()
            ):
                if regulators - {node} and node not in sources:
                    unruled[node] = transition
                elif regulators - {node} and not sources[node].getNumFunctionTerms():
                    constant[node] = transition
        if unruled and not sources:
            raise AlgctlError(
                f"The file lists edges but gives no rule: {abridge(unruled)} have regulators, and "
                "no transition has a functionTerm. Add the logic, as with GINsim or CaSQ."
            )
        if unruled:
            warn(f"These have regulators but no rule, so they are free inputs: {abridge(unruled)}.")
        if constant:
            warn(
                "These have regulators but no rule beyond a defaultTerm, so they are constant: "
                f"{abridge(constant)}."
            )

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
            name=unshielded(self.core.getName()) or self.core.getId(),
            labels={
                n: unshielded(name) for n, s in species.items() if (name := s.getName().strip())
            },
            layout=read_layout(self.core, species),
            annotation=read_annotation(self.core),
            node_annotations={n: note for n, s in species.items() if (note := read_annotation(s))},
            rule_annotations={n: note for n, t in sources.items() if (note := read_annotation(t))},
            edge_annotations=edge_notes,
            initial_levels={
                n: s.getInitialLevel() for n, s in species.items() if s.isSetInitialLevel()
            },
        )


def write_sbml(model: Model) -> bytes:
    # bioLQM strips a leading "s_", which could merge two species.
    model = with_portable_names(model, "SBML", lambda name: name.startswith("s_"))
    for node, rule in model.rules.items():
        check_length(node, rule.formula)
    return unshielded(on_a_deep_stack(lambda: _write_document(model)), "&amp;").encode()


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
    core.setName(shielded(metadata.name))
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
            species.setName(shielded(metadata.labels[node]))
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
    if not rule.regulators:
        return
    for level in range(1, rule.max_level + 1):
        formula = rule.exactly(level)
        if formula.roots[0] != FALSE:
            term = transition.createFunctionTerm()
            term.setResultLevel(level)
            math = write_condition(node, level, formula, model.max_levels)
            term.setMath(libsbml.readMathMLFromString(math))
