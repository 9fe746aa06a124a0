"""AEON's Boolean networks."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ..formats.bnet import as_boolean, comment_lines
from ..formats.logic_text import Syntax, write_logic
from ..formats.names import with_portable_names
from ..formats.rule_text import RuleText, build_model
from ..model.model import Model, require_model
from ..model.signs import regulator_signs
from ..support.errors import AlgctlError
from .tools import import_tool

SYNTAX = Syntax(constants=("false", "true"))
_ARROWS = {"positive": "->", "negative": "-|", "dual": "-?"}


@contextmanager
def aeon_panics() -> Iterator[None]:
    """AEON answers Ctrl-C with a Rust panic or an InterruptedError; neither is a failure of it."""
    try:
        yield
    except InterruptedError:
        raise KeyboardInterrupt from None
    except BaseException as error:
        if type(error).__name__ != "PanicException":
            raise
        if "Cancel" in str(error):
            raise KeyboardInterrupt from None
        raise AlgctlError(f"AEON failed: {error}") from None


def from_aeon(network: Any) -> Model:
    """Inputs are the variables with no function or regulator, and the constant parameters."""
    for parameter in network.explicit_parameters():
        if network.get_explicit_parameter_arity(parameter):
            name = network.get_explicit_parameter_name(parameter)
            raise AlgctlError(f"The AEON network leaves the function {name} unknown.")
    texts = []
    for node in network.variable_names():
        function = network.get_update_function(node)
        if function is None and network.predecessors(node):
            raise AlgctlError(f"The AEON network leaves the rule of {node} unknown.")
        text = node if function is None else str(function)
        if "=>" in text:
            text = str(function.to_and_or_normal_form())
        texts.append(RuleText(node, text, "The AEON network"))
    return build_model(texts)


def read_aeon(text: str) -> Model:
    aeon = import_tool("biodivine_aeon")
    try:
        network = aeon.BooleanNetwork.from_aeon(text)
    except RuntimeError as error:
        raise AlgctlError(f"AEON could not read the file: {error}") from None
    return from_aeon(network)


def to_aeon(model: Model) -> Any:
    """A `BooleanNetwork`, of threshold bits if there are levels. An input keeps its value."""
    aeon = import_tool("biodivine_aeon")
    model = with_portable_names(as_boolean(require_model(model), "AEON"), "AEON")
    regulations = [
        f"{source} {_ARROWS[sign]} {node}"
        for node, rule in model.rules.items()
        for source, sign in regulator_signs(rule).items()
    ]
    functions = [write_logic(n, rule.formula, syntax=SYNTAX) for n, rule in model.rules.items()]
    return aeon.BooleanNetwork(list(model.nodes), regulations, None, functions)


def write_aeon(model: Model) -> bytes:
    return "\n".join([*comment_lines(model), to_aeon(model).to_aeon()]).encode()
