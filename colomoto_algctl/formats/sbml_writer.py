"""SBML-qual in the one form that bioLQM, AEON and BoolNet read alike."""

from typing import Any

from ..algebra.circuit import FALSE
from ..model.model import Model
from ..model.signs import regulator_signs
from .logic_text import check_length
from .mathml import write_condition
from .names import UniqueNames, identifier, with_portable_names
from .sbml_document import on_a_deep_stack
from .sbml_notes import (
    shielded,
    unshielded,
    write_annotation,
    write_layout,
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
    for level in range(1, rule.max_level + 1) if rule.regulators else ():
        formula = rule.exactly(level)
        if formula.roots[0] != FALSE:
            term = transition.createFunctionTerm()
            term.setResultLevel(level)
            math = write_condition(node, level, formula, model.max_levels)
            term.setMath(libsbml.readMathMLFromString(math))
