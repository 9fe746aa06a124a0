"""Notes, links and layout of SBML documents: what they say besides the dynamics."""

import html
import math
import re
from collections.abc import Container, Mapping
from typing import Any

from ...model.metadata import Annotation, Box
from ..names import UniqueNames
from ..xml import writable

_BREAK = re.compile(r"<(?:br\b[^>]*|/(?:p|div|li|tr|h\d))>")
_XHTML = '<body xmlns="http://www.w3.org/1999/xhtml">{}</body>'
# libSBML does not escape an "&" that seems to start an entity, so the text "a&amp;b" would come
# back as "a&b". While libSBML has it, such an "&" is a character that Unicode keeps for such uses.
_SHIELD = "\ufdd0"
_ENTITY_TAIL = r"(?=(?:amp|lt|gt|quot|apos|#\w+);)"


def shielded(text: str) -> str:
    return re.sub(f"&{_ENTITY_TAIL}", _SHIELD, writable(text.replace(_SHIELD, "\ufffd")))


def shield_markup(markup: str) -> str:
    return re.sub(f"&(?:amp|#38|#x26);{_ENTITY_TAIL}", _SHIELD, markup)


def unshielded(text: str, ampersand: str = "&") -> str:
    return text.replace(_SHIELD, ampersand)


def read_annotation(element: Any) -> Annotation:
    import libsbml

    markup = unshielded(element.getNotesString(), "&amp;") if element.isSetNotes() else ""
    flat = re.sub(r"<[^>]*>", "", _BREAK.sub("\n", " ".join(markup.split())))
    notes = "\n".join(filter(None, (line.strip() for line in html.unescape(flat).split("\n"))))
    links = []
    for term in map(element.getCVTerm, range(element.getNumCVTerms())):
        if term.getQualifierType() == libsbml.MODEL_QUALIFIER:
            qualifier = (
                f"bqmodel:{libsbml.ModelQualifierType_toString(term.getModelQualifierType())}"
            )
        else:
            kind = libsbml.BiolQualifierType_toString(term.getBiologicalQualifierType())
            qualifier = f"bqbiol:{kind}"
        links += [
            (qualifier, unshielded(term.getResourceURI(i))) for i in range(term.getNumResources())
        ]
    return Annotation(notes, tuple(links), markup if notes else "")


def _paragraphs(text: str) -> str:
    lines = (html.escape(line, quote=False) for line in shielded(text).splitlines())
    return _XHTML.format("".join(f"<p>{line}</p>" for line in lines if line.strip()))


def write_annotation(
    element: Any, annotation: Annotation | None, ids: UniqueNames, remark: str = ""
) -> None:
    import libsbml

    annotation = annotation or Annotation()
    # libSBML refuses markup that is not valid XHTML, which some editors write.
    kept = annotation.markup and element.setNotes(shield_markup(annotation.markup)) == 0
    if not kept or (remark and element.appendNotes(_paragraphs(remark)) != 0):
        element.unsetNotes()
        if text := f"{annotation.notes}\n{remark}".strip():
            element.setNotes(_paragraphs(text))
    if annotation.links:
        element.setMetaId(ids.claim("meta"))
    for qualifier, address in annotation.links:
        family, _, kind = qualifier.partition(":")
        kind = kind if kind not in ("", "None") else "isDescribedBy"
        if family == "bqmodel":
            term = libsbml.CVTerm(libsbml.MODEL_QUALIFIER)
            term.setModelQualifierType(kind)
        else:
            term = libsbml.CVTerm(libsbml.BIOLOGICAL_QUALIFIER)
            term.setBiologicalQualifierType(kind)
        term.addResource(shielded(address))
        element.addCVTerm(term)


def read_layout(model: Any, nodes: Container[str]) -> dict[str, Box]:
    """The boxes of the first layout's general glyphs, as bioLQM reads them."""
    plugin = model.getPlugin("layout")
    if plugin is None or not plugin.getNumLayouts():
        return {}
    boxes = {}
    for glyph in plugin.getLayout(0).getListOfAdditionalGraphicalObjects():
        if glyph.getElementName() == "generalGlyph" and glyph.getReferenceId() in nodes:
            bounds = glyph.getBoundingBox()
            corner, size = bounds.getPosition(), bounds.getDimensions()
            numbers = corner.getXOffset(), corner.getYOffset(), size.getWidth(), size.getHeight()
            if all(map(math.isfinite, numbers)):
                boxes[glyph.getReferenceId()] = Box(*numbers)
    return boxes


def write_layout(model: Any, boxes: Mapping[str, Box], ids: UniqueNames) -> None:
    layout = model.getPlugin("layout").createLayout()
    layout.setId(ids.claim("layout"))
    layout.getDimensions().setWidth(max(box.x + box.width for box in boxes.values()))
    layout.getDimensions().setHeight(max(box.y + box.height for box in boxes.values()))
    for node, box in boxes.items():
        glyph = layout.createGeneralGlyph()
        glyph.setId(ids.claim(f"glyph_{node}"))
        glyph.setReferenceId(node)
        bounds = glyph.getBoundingBox()
        bounds.setX(box.x)
        bounds.setY(box.y)
        bounds.setWidth(box.width)
        bounds.setHeight(box.height)
