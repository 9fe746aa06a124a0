"""XML without its hazards: no entity is expanded, no DTD is fetched, and depth is bounded."""

import re
from collections import Counter
from collections.abc import Callable
from typing import Any, NoReturn
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from ..support.errors import AlgctlError
from .limits import MAX_XML_DEPTH

_DECLARATION = re.compile(r"\A(\s*)<\?xml\s[^>]*\?>")
_NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_FIRST_TAG = re.compile(r"<!--.*?(?:-->|\Z)|<(?:[\w.-]+:)?([A-Za-z_][\w.-]*)", re.DOTALL)
LINE = " line"


def root_tag(text: str) -> str:
    """The name of the first element, in lower case."""
    return next((match[1].lower() for match in _FIRST_TAG.finditer(text) if match[1]), "")


def without_declaration(text: str) -> str:
    """The text is decoded already, so the encoding that it declares no longer holds."""
    return _DECLARATION.sub(r"\1", text)


def writable(text: str) -> str:
    """The text without the control characters that XML cannot hold."""
    return _NOT_XML.sub("\ufffd", text)


def parse_tree(text: str) -> Element:
    """The document, with prefixes left in names and each element's line as attribute `LINE`.

    Namespaces are not resolved: GINsim writes prefixes that it never declares.
    """
    builder = TreeBuilder()

    def start(tag: str, attributes: dict[str, str], line: int) -> None:
        builder.start(tag, attributes | {LINE: str(line)})

    _parse(text, start, builder.end, builder.data)
    return builder.close()


def count_elements(text: str) -> Counter[str]:
    """How often each element occurs outside notes and annotations, without its prefix."""
    counts: Counter[str] = Counter()
    inside_free_text = 0

    def start(tag: str, attributes: dict[str, str], line: int) -> None:
        nonlocal inside_free_text
        name = tag.rpartition(":")[2]
        if inside_free_text or name in ("notes", "annotation"):
            inside_free_text += 1
        else:
            counts[name] += 1

    def end(tag: str) -> None:
        nonlocal inside_free_text
        inside_free_text = max(inside_free_text - 1, 0)

    _parse(text, start, end, None)
    return counts


def _parse(
    text: str,
    start: Callable[[str, dict[str, str], int], Any],
    end: Callable[[str], Any],
    data: Callable[[str], Any] | None,
) -> None:
    parser = expat.ParserCreate("utf-8")
    depth = 0

    def on_start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        if depth > MAX_XML_DEPTH:
            raise AlgctlError(
                f"Line {parser.CurrentLineNumber}: elements nest deeper than the limit of "
                f"{MAX_XML_DEPTH:,}."
            )
        start(tag, attributes, parser.CurrentLineNumber)

    def on_end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        end(tag)

    def refuse_entity(name: str, *details: Any) -> NoReturn:
        raise AlgctlError(
            f"Line {parser.CurrentLineNumber}: the XML entity {name!r} is not expanded, for "
            "safety. Write its text out."
        )

    parser.buffer_text = parser.specified_attributes = True
    parser.StartElementHandler, parser.EndElementHandler = on_start, on_end
    parser.CharacterDataHandler = data
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    try:
        parser.Parse(without_declaration(text).encode(errors="replace"), True)
    except expat.ExpatError as error:
        raise AlgctlError(
            f"Line {error.lineno}: the XML is damaged ({expat.ErrorString(error.code)})."
        ) from None
