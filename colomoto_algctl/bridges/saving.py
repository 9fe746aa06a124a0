"""`save`: from a model to a file, by our own writers or a neighbour's."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from ..formats.registry import SYNONYMS, WRITERS
from ..formats.transfer import PathLike, as_path, write_file
from ..model.model import Model, require_model
from ..support.errors import AlgctlError, suggest
from . import aeon, biolqm

_WRITERS: dict[str, Callable[[Model], bytes]] = {
    **WRITERS,
    "aeon": aeon.write_aeon,
    **{name: partial(biolqm.write_with_biolqm, format_id=name) for name in biolqm.WRITES},
}


def format_named(name: str) -> str:
    """The format that an extension or a format's name stands for."""
    key = str(name).lower().lstrip(".")
    if SYNONYMS.get(key, key) not in _WRITERS:
        raise AlgctlError(f"There is no model format {name!r}.{suggest(key, _WRITERS)}")
    return SYNONYMS.get(key, key)


def save(model: Model, path: PathLike, format: str | None = None) -> Path:
    """Write the model, atomically, in the format that the extension or `format` names."""
    destination = as_path(path)
    if format is None and not destination.suffix:
        raise AlgctlError(f"{destination} has no extension: add one, such as .sbml, or a format.")
    writer = _WRITERS[format_named(format or destination.suffix)]
    write_file(destination, writer(require_model(model)))
    return destination
