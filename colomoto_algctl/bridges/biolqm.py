"""bioLQM and GINsim, through temporary files that keep order, levels and layout."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from ..formats.bnet import as_boolean
from ..formats.names import rename, with_portable_names
from ..formats.registry import read_model
from ..formats.sbml import write_sbml
from ..formats.zginml import write_zginml
from ..model.model import Model, require_model
from ..support.errors import AlgctlError
from .tools import import_tool, scratch_file

# The formats that only bioLQM handles. Its ids for them are their extensions.
READS = ("mnet", "itnet", "tt", "boolsim", "cnet", "boolfunctions")
WRITES = (*READS, "booleannet", "an", "gna", "apnn", "ina", "pnml")
_BOOLEAN_ONLY = ("boolsim", "cnet", "boolfunctions", "booleannet")


@contextmanager
def java_errors(task: str) -> Iterator[Any]:
    """Gives bioLQM's Java entry point, and turns a failure into an error with Java's own reason.

    That reason goes to a pipe that nobody reads, and the JVM hangs once the pipe is full. So it is
    caught for as long as we are calling.
    """
    api = import_tool("biolqm").japi
    jvm = api.java.jvm
    system, captured = jvm.java.lang.System, jvm.java.io.ByteArrayOutputStream()
    usual = system.out, system.err
    stream = jvm.java.io.PrintStream(captured, True)
    system.setOut(stream)
    system.setErr(stream)
    try:
        yield api
    except AlgctlError:
        raise
    except Exception as error:
        lines = [*captured.toString().splitlines(), *str(error).splitlines()]
        reasons = [line.strip() for line in lines if line.strip() and not line.startswith("\tat ")]
        raise AlgctlError(f"{task} failed: {' '.join(reasons[:3])[:300]}") from None
    finally:
        system.setOut(usual[0])
        system.setErr(usual[1])


def _succeeded(outcome: Any) -> Any:
    """bioLQM reports a failure by returning null or false."""
    if outcome is None or outcome is False:
        raise RuntimeError
    return outcome


def from_java(source: Any) -> Model:
    kind = source.getClass().getName()
    if kind.endswith(".RegulatoryGraphImpl"):
        with java_errors("Saving the GINsim model"), scratch_file("zginml") as path:
            source.save(str(path))
            return read_model(path.read_bytes())
    if not kind.startswith("org.colomoto.biolqm.") or "LogicalModel" not in kind:
        raise AlgctlError(f"A Java {kind} is neither a bioLQM model nor a GINsim regulatory graph.")
    with java_errors("Saving the bioLQM model") as api, scratch_file("sbml") as path:
        components = [*source.getComponents(), *source.getExtraComponents()]
        # bioLQM writes no rule for a node flagged as an input, even if a perturbation holds it.
        flagged = [component for component in components if component.isInput()]
        try:
            for component in flagged:
                component.setInput(False)
            _succeeded(api.lqm.save(source, str(path), "sbml"))
        finally:
            for component in flagged:
                component.setInput(True)
        model = read_model(path.read_bytes())
        ids = dict(zip(model.nodes, (c.getNodeID() for c in components), strict=True))
    renamed = rename(model, ids)
    labels = {ids[node]: label for node, label in model.metadata.labels.items()}
    return Model(renamed.rules, replace(renamed.metadata, labels=labels))


def read_with_biolqm(data: bytes, format_id: str) -> Model:
    with java_errors("Reading with bioLQM") as api, scratch_file(format_id, data) as path:
        loaded = _succeeded(api.lqm.load(str(path), format_id))
    return from_java(loaded)


def to_biolqm(model: Model) -> Any:
    """The model as a bioLQM object. Needs GINsim."""
    content = write_sbml(require_model(model))
    with java_errors("Loading into bioLQM") as api, scratch_file("sbml", content) as path:
        return _succeeded(api.lqm.load(str(path), "sbml"))


def to_ginsim(model: Model) -> Any:
    """The model as a GINsim regulatory graph. Needs GINsim."""
    content = write_zginml(require_model(model))
    with java_errors("Loading into GINsim") as api, scratch_file("zginml", content) as path:
        return _succeeded(api.gs.load(str(path)))


def write_with_biolqm(model: Model, format_id: str) -> bytes:
    import_tool("biolqm")
    if format_id in _BOOLEAN_ONLY:
        model = as_boolean(model, format_id)
    converted = to_biolqm(with_portable_names(model, format_id))
    with java_errors(f"Writing {format_id} with bioLQM") as api, scratch_file(format_id) as path:
        _succeeded(api.lqm.save(converted, str(path), format_id))
        return path.read_bytes()
