"""From text to a libSBML document that lacks nothing on which the dynamics depend."""

import difflib
import re
import threading
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

from ...support.errors import AlgctlError, warn
from ..limits import check_node_count
from ..xml import count_elements, without_declaration
from .notes import shield_markup

Result = TypeVar("Result")

_STACK_BYTES = 128 << 20
_STACK_SIZE_LOCK = threading.Lock()
_DOCTYPE = re.compile(r"<!DOCTYPE[^>\[]*(?:\[[^\]]*\])?\s*>")
# libSBML skips a prefixed list that declares its namespace again as the default one.
_SECOND_NAMESPACE = re.compile(r'(<\w+:listOf\w+) xmlns="[^"]*/qual/version1"')
_EMPTY_CONDITION = re.compile(r"(<math\b[^<>]*>\s*)<apply(?:/>|>(\s*)</apply>)(?=\s*</math>)")
# libSBML keeps the constant, and drops what follows it.
_NO_OPERATOR = re.compile(r"<apply>\s*(<true ?/>|<false ?/>|<cn\b[^<]*</cn>)\s*<[^/!]")
_ATTRIBUTE = re.compile(r"""(?<=\s)([\w.-]+:)?([\w.-]+)\s*=\s*("[^"]*"|'[^']*')""")
_ATTRIBUTES = r"""((?:[^<>"']|"[^"]*"|'[^']*')*+)"""
# By element, the attributes that bear on the dynamics.
_DYNAMIC = {
    "qualitativeSpecies": ("maxLevel", "initialLevel", "constant"),
    "input": ("qualitativeSpecies", "thresholdLevel", "transitionEffect"),
    "output": ("qualitativeSpecies", "outputLevel", "transitionEffect"),
    "functionTerm": ("resultLevel",),
    "defaultTerm": ("resultLevel",),
}
_HARMLESS = {"id", "name", "metaid", "sboTerm", "compartment", "sign", "essential"}
_QUAL_TAG = re.compile(rf"<!--.*?-->|<([\w.-]+:)?({'|'.join(_DYNAMIC)})(?=\s){_ATTRIBUTES}", re.S)
_ROOT_TAG = re.compile(rf"<(?:[\w.-]+:)?sbml(?=\s){_ATTRIBUTES}")
# libSBML's codes for what may change the dynamics: MathML, and qual values of the wrong kind.
_MATHML_ERRORS = range(10201, 10226)
_VALUE_ERRORS = {
    *(3020304, 3020306, 3020307),  # constant, initialLevel, maxLevel
    *(3020506, 3020507, 3020605, 3020606),  # effects and levels of inputs and outputs
    *(3020704, 3020805, 3020804),  # result levels, and a second condition in one term
}
# Only the second version of Level 3 allows these, but AEON and others write them in the first.
_NEWER_OPERATOR = re.compile("<(implies|max|min|rem|quotient)>")


def on_a_deep_stack(work: Callable[[], Result]) -> Result:
    """libSBML recurses once per level of MathML, and overflows a usual stack within the limit."""
    with ThreadPoolExecutor(1) as pool:
        with _STACK_SIZE_LOCK:
            usual = threading.stack_size(_STACK_BYTES)
            try:
                future = pool.submit(work)
            finally:
                threading.stack_size(usual)
        return future.result()


def read_document(text: str) -> Any:
    """Call it on a deep stack, and let go of the document there."""
    import libsbml

    counts = count_elements(text)
    check_node_count(counts["qualitativeSpecies"])
    if not counts["qualitativeSpecies"]:
        message = "This SBML file has no qualitative model (SBML-qual)."
        if reactions := counts["reaction"]:
            message += f" It holds {reactions} reactions instead, from which CaSQ can derive one."
        raise AlgctlError(message)
    if counts["submodel"]:
        raise AlgctlError("The model is composed of submodels. Flatten it with libSBML first.")
    if applied := _NO_OPERATOR.search(text):
        line = text.count("\n", 0, applied.start()) + 1
        raise AlgctlError(f"Line {line}: an <apply> does not start with an operator.")
    document = libsbml.readSBMLFromString(f'<?xml version="1.0" encoding="UTF-8"?>{_mended(text)}')
    errors = [document.getError(i) for i in range(document.getNumErrors())]
    core = document.getModel()
    qual = None if core is None else core.getPlugin("qual")
    for error in errors:
        code = error.getErrorId()
        is_bad_math = code in _MATHML_ERRORS and not _NEWER_OPERATOR.search(error.getMessage())
        if error.isFatal() or is_bad_math or code in _VALUE_ERRORS:
            place = f"Line {error.getLine()}"
            if is_bad_math and qual is not None:
                place += _whose_rule(qual, error.getLine())
            raise AlgctlError(f"{place}: {error.getShortMessage()}. {_detail(error)}")
    if qual is None:
        raise AlgctlError("The file does not declare SBML Level 3 with its qual package.")
    _check_nothing_was_dropped(qual, counts, errors)
    return document


def _whose_rule(qual: Any, line: int) -> str:
    begun = [t for t in qual.getListOfTransitions() if t.getLine() <= line]
    nodes = [
        output.getQualitativeSpecies()
        for transition in begun
        if transition.getLine() == begun[-1].getLine()
        for output in transition.getListOfOutputs()
    ]
    return f", in the rule of {nodes[0]}" if len(nodes) == 1 else ""


def _detail(error: Any) -> str:
    return " ".join(error.getMessage().strip().split("\n")[-1].split())


def _mended(text: str) -> str:
    """With the same lines, and without the slips that have one meaning."""
    text = _DOCTYPE.sub(lambda match: "\n" * match[0].count("\n"), without_declaration(text), 1)
    if not re.search(r"<qualitativeSpecies\b", text):
        text = _SECOND_NAMESPACE.sub(r"\1", text)
    respelt: dict[str, str] = {}
    text = _QUAL_TAG.sub(lambda tag: _respell(tag, respelt), _ROOT_TAG.sub(_with_version, text, 1))
    for wrong, right in respelt.items():
        warn(f"Reading the attribute {wrong!r} as {right!r}.")
    return shield_markup(_EMPTY_CONDITION.sub(r"\1\2", text))


def _with_version(root: re.Match[str]) -> str:
    """The namespace tells the level and the version, but libSBML needs the attributes."""
    stated = {name for prefix, name, _ in _ATTRIBUTE.findall(root[1]) if not prefix}
    told = re.search(r"/sbml/level(?P<level>3)/version(?P<version>\d)/core", root[1])
    facts = told.groupdict().items() if told else ()
    return root[0] + "".join(f' {name}="{value}"' for name, value in facts if name not in stated)


def _respell(tag: re.Match[str], respelt: dict[str, str]) -> str:
    """libSBML passes over an attribute that it does not know, and a default takes its place."""
    if tag[2] is None:
        return tag[0]
    dynamic = {name.lower(): name for name in _DYNAMIC[tag[2]]}

    def respell(attribute: re.Match[str]) -> str:
        prefix, name, value = attribute.groups()
        if prefix not in (None, "qual:", tag[1]) or name in _HARMLESS or name in dynamic.values():
            return attribute[0]
        near = difflib.get_close_matches(name.lower(), dynamic, n=1, cutoff=0.75)
        if near and not re.search(rf"[\s:]{dynamic[near[0]]}\s*=", tag[3]):
            respelt[name] = dynamic[near[0]]
            return attribute[0].replace(name, respelt[name], 1)
        if near or (value[1:-1].isdigit() and re.search("level|max|thres|val", name, re.I)):
            line = tag.string.count("\n", 0, tag.start()) + 1
            raise AlgctlError(
                f"Line {line}: <{tag[2]}> has no attribute {name!r}. Those that bear on the "
                f"dynamics are {', '.join(dynamic.values())}."
            )
        return attribute[0]

    return _ATTRIBUTE.sub(respell, tag[0])


def _check_nothing_was_dropped(qual: Any, counts: Counter[str], errors: list[Any]) -> None:
    """libSBML passes over an element that it does not expect, and all that it holds."""
    transitions = list(qual.getListOfTransitions())
    terms = [term for transition in transitions for term in transition.getListOfFunctionTerms()]
    kept = {
        "qualitativeSpecies": qual.getNumQualitativeSpecies(),
        "transition": len(transitions),
        "input": sum(transition.getNumInputs() for transition in transitions),
        "output": sum(transition.getNumOutputs() for transition in transitions),
        "functionTerm": len(terms),
        "defaultTerm": sum(transition.isSetDefaultTerm() for transition in transitions),
    }
    for element, count in kept.items():
        if count != counts[element]:
            place = f"Line {errors[0].getLine()}: " if errors else ""
            raise AlgctlError(f"{place}a <{element}> is misplaced, or given twice.")
    for error in errors:
        if error.getErrorId() == 10102 and "qual" in error.getMessage():
            raise AlgctlError(f"Line {error.getLine()}: {_detail(error)}")
