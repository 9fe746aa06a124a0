"""zginml: a zip archive of a GINML graph, its named states and its stored perturbations."""

import io
import zipfile
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any
from xml.etree.ElementTree import Element, SubElement

from ..model.biolqm_syntax import ginsim_id
from ..model.metadata import StoredState
from ..model.model import Model
from ..model.structure import HIGHEST_LEVEL
from ..support.errors import AlgctlError, abridge, warn
from .ginml import for_ginsim, read_ginml, write_ginml, xml_bytes
from .ginml_rules import whole_number
from .limits import MAX_UNPACKED_BYTES
from .names import UniqueNames
from .xml import parse_tree

_FOLDER = "GINsim-data/"
_GRAPH = "regulatoryGraph.ginml"


def read_zginml(data: bytes, decode: Callable[[bytes], str]) -> Model:
    entries = unpack(data)
    model = read_ginml(decode(entries.pop(_GRAPH)))
    ids = {ginsim_id(node): node for node in model.nodes} | {node: node for node in model.nodes}
    stored: dict[str, Any] = {}
    for entry, field, read in (
        ("initialState", "named_states", partial(_read_states, tag="initialState")),
        ("initialState", "input_configurations", partial(_read_states, tag="input")),
        ("mutant", "perturbations", _read_perturbations),
    ):
        try:
            if entries.get(entry, b"").strip():
                stored[field] = read(parse_tree(decode(entries[entry])), ids)
        except AlgctlError as error:
            warn(f"Leaving out the archive's {field.replace('_', ' ')}. {error}")
    return Model(model.rules, replace(model.metadata, **stored))


def unpack(data: bytes) -> dict[str, bytes]:
    """The entries that we read, by their usual names. The legacy layout has no folder."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            wanted: dict[str, zipfile.ZipInfo] = {}
            for info in archive.infolist():
                name = info.filename.replace("\\", "/").rpartition("/")[2]
                name = _GRAPH if name == "ginml" else name
                if (
                    name in (_GRAPH, "initialState", "mutant")
                    and wanted.setdefault(name, info) != info
                ):
                    raise AlgctlError(f"The archive holds more than one {name}.")
            if _GRAPH not in wanted:
                raise AlgctlError(
                    "This zip archive holds no GINsim regulatory graph, only "
                    f"{abridge(archive.namelist(), 4) or 'nothing'}."
                )
            if sum(info.file_size for info in wanted.values()) > MAX_UNPACKED_BYTES:
                raise AlgctlError(
                    f"The archive unpacks beyond the limit of {MAX_UNPACKED_BYTES // 10**6} MB."
                )
            if any(info.compress_type not in (0, zipfile.ZIP_DEFLATED) for info in wanted.values()):
                raise AlgctlError("The archive is compressed by a method that GINsim does not use.")
            # Asking for the declared size stops an entry that lies about it.
            return {
                name: archive.open(info).read(info.file_size + 1) for name, info in wanted.items()
            }
    except AlgctlError:
        raise
    except Exception as error:  # zipfile has no one class for a damaged archive
        raise AlgctlError(f"The zip archive is damaged: {error}") from None


def _read_states(root: Element, ids: Mapping[str, str], tag: str) -> dict[str, StoredState]:
    """Each value reads like "A;1 B;0;1". An unknown node stays, to be reported on use."""
    states: dict[str, StoredState] = {}
    names = UniqueNames(())
    for element in root.findall(tag):
        state = {}
        for item in element.get("value", "").split():
            node, *levels = item.split(";")
            if not all(level.isascii() and level.isdigit() and len(level) < 3 for level in levels):
                raise AlgctlError(f"Cannot read {item!r} in the state {element.get('name')!r}.")
            if levels:
                state[ids.get(node, node)] = tuple(map(int, levels))
        states[names.claim(element.get("name", "").strip() or "state")] = state
    return states


def _read_perturbations(
    root: Element, ids: Mapping[str, str]
) -> dict[str, dict[str, tuple[int, int]]]:
    def node(element: Element, attribute: str) -> str:
        name = element.get(attribute, "")
        return ids.get(name, name)

    def level_of(element: Element, attribute: str) -> int:
        return min(whole_number(element, attribute), HIGHEST_LEVEL + 1)  # refused when used

    perturbations, names = {}, UniqueNames(())
    for mutant in root.iter("mutant"):
        changes = {
            node(change, "target"): (level_of(change, "min"), level_of(change, "max"))
            for change in mutant.findall("change")
            if change.get("min") != "-1"  # GINsim's mark of a change that was never filled in
        }
        for change in mutant.findall("regulatorChange"):
            level = level_of(change, "value")
            changes[f"{node(change, 'regulator')}->{node(change, 'target')}"] = (level, level)
        perturbations[names.claim(mutant.get("name", "").strip() or "perturbation")] = changes
    return perturbations


def write_zginml(model: Model) -> bytes:
    model = for_ginsim(model)
    entries = {_GRAPH: write_ginml(model)}
    if model.named_states:
        entries["initialState"] = xml_bytes(_write_states(model))
    if model.perturbations:
        entries["mutant"] = xml_bytes(_write_perturbations(model))
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in entries.items():
            archive.writestr(zipfile.ZipInfo(_FOLDER + name), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def _write_states(model: Model) -> Element:
    root, metadata = Element("initialStates"), model.metadata
    lists = {"initialState": metadata.named_states, "input": metadata.input_configurations}
    for tag, states in lists.items():
        for name, state in states.items():
            items = (";".join([node, *map(str, levels)]) for node, levels in state.items())
            SubElement(root, tag, name=name, value=" ".join(items))
    return root


def _write_perturbations(model: Model) -> Element:
    root = Element("perturbationConfig")
    holder = SubElement(root, "listOfPerturbations")
    for name, changes in model.metadata.perturbations.items():
        mutant = SubElement(holder, "mutant", name=name)
        for site, (lowest, highest) in changes.items():
            source, _, reader = site.partition("->")
            if reader:
                SubElement(
                    mutant, "regulatorChange", regulator=source, target=reader, value=str(lowest)
                )
            else:
                SubElement(mutant, "change", target=site, min=str(lowest), max=str(highest))
    return root
