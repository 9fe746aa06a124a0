"""The entry annotations.json, in which GINsim 3.1 keeps the links and notes of a zginml.

It has the parts "model", "nodes" and "edges" ("A:B"). Each has "notes", and under "annotation" a
list of blocks, with a "qualifier", "uris", "tags" and "keysvalues".
"""

import json
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ...model.metadata import Annotation, Metadata
from ...support.errors import AlgctlError

ANNOTATIONS = "annotations.json"
_REGISTRY = "https://identifiers.org/"


def with_annotations(metadata: Metadata, text: str, ids: Mapping[str, str]) -> Metadata:
    """What the entry says of the model, a node or an edge replaces what the GINML says of it."""
    nodes, edges = dict(metadata.node_annotations), dict(metadata.edge_annotations)
    try:
        document = json.loads(text)
        whole = _override(metadata.annotation, document.get("model") or {}, "bqmodel")
        for name, part in (document.get("nodes") or {}).items():
            if node := ids.get(name):
                nodes[node] = _override(nodes.get(node, Annotation()), part, "bqbiol")
        for name, part in (document.get("edges") or {}).items():
            source, _, reader = name.partition(":")
            if source in ids and reader in ids:
                edge = ids[source], ids[reader]
                edges[edge] = _override(edges.get(edge, Annotation()), part, "bqbiol")
    except (ValueError, RecursionError, AttributeError, KeyError, TypeError) as error:
        raise AlgctlError(f"{ANNOTATIONS} is damaged ({error}).") from None
    return replace(
        metadata,
        annotation=whole,
        node_annotations={node: note for node, note in nodes.items() if note},
        edge_annotations={edge: note for edge, note in edges.items() if note},
    )


def _override(in_ginml: Annotation, part: Any, family: str) -> Annotation:
    notes = (part.get("notes") or "").strip()
    # A program that knows only the GINML may have added to the notes there.
    lines = [in_ginml.notes if notes in in_ginml.notes else notes]
    links = []
    for block in part.get("annotation") or []:
        qualifier = f"{family}:{block.get('qualifier') or 'isDescribedBy'}"
        links += [(qualifier, _address(uri)) for uri in block.get("uris") or []]
        lines += [f"#{tag}" for tag in block.get("tags") or []]
        for key, value in (block.get("keysvalues") or {}).items():
            if key in ("http", "https"):  # GINsim splits a web address at its colon
                links.append((qualifier, f"{key}:{value}"))
            else:
                lines.append(f"{key}: {value}")
    return Annotation("\n".join(filter(None, lines)), tuple(links) or in_ginml.links)


def _address(uri: Mapping[str, str]) -> str:
    database, entry = uri.get("type"), str(uri["content"])
    if not database:
        return entry
    if entry.startswith("//"):  # GINsim takes the scheme of a web address for a database
        return f"{database}:{entry}"
    return f"{_REGISTRY}{database}/{entry}"


def ginsim_link(address: str) -> str:
    """In GINML, GINsim knows an entry of a database only in the short form, such as pubmed:123."""
    return re.sub(rf"^{re.escape(_REGISTRY)}([A-Za-z][A-Za-z0-9]*)/", r"\1:", address)
