"""MaBoSS's .cfg files: the values of parameters, and where runs start."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from math import prod

from ...algebra.circuit import TRUE, Circuit
from ...support.errors import AlgctlError, abridge, suggest, warn
from .syntax import Tokens, parse_postfix
from .values import Cases, boolean, evaluate

TRUTH_WORDS = {"true": 1, "false": 0}
_FOR_OUTPUT_ONLY = ("is_internal", "refstate", "in_graph")


@dataclass
class Settings:
    parameters: dict[str, float] = field(default_factory=dict)
    # The levels at which each mentioned node may start.
    start: dict[str, tuple[int, ...]] = field(default_factory=dict)
    # Nodes that start in only some of the combinations of their levels.
    tied: dict[str, None] = field(default_factory=dict)
    scheduled: dict[str, None] = field(default_factory=dict)


def read_settings(files: Iterable[tuple[str, str]], nodes: Collection[str]) -> Settings:
    """From the name and the text of each file. What comes later overrides."""
    settings = Settings()
    for name, text in files:
        try:
            tokens = Tokens(text)
            while tokens.kind != "end":
                if tokens.text != ";":
                    _read_statement(tokens, settings, nodes)
                tokens.expect(";")
        except AlgctlError as error:
            raise AlgctlError(f"In {name}: {error}") from None
    if settings.tied:
        warn(
            f"The initial values of {abridge(settings.tied)} depend on each other, but the stored "
            "state 'istate' allows all their combinations. For fewer, give start an expression."
        )
    if settings.scheduled:
        warn(f"The scheduled flips of {abridge(settings.scheduled)} are not used.")
    return settings


def _read_statement(tokens: Tokens, settings: Settings, nodes: Collection[str]) -> None:
    if tokens.kind == "parameter":
        parameter = tokens.take()
        tokens.expect("=")
        settings.parameters[parameter] = _value(tokens, settings)
        return
    line, is_group = tokens.line, tokens.accept("[")
    names = [tokens.name()]
    if is_group:
        while tokens.accept(","):
            names.append(tokens.name())
        tokens.expect("]")
    attribute = tokens.name().lower() if tokens.accept(".") else None
    tokens.expect("=")
    if attribute is None or attribute in _FOR_OUTPUT_ONLY:
        _skip_value(tokens)
        return
    for name in names:
        if name not in nodes:
            raise AlgctlError(f"Line {line}: the model has no node {name!r}.{suggest(name, nodes)}")
    if attribute == "istate":
        _read_start(tokens, settings, names, is_group)
    elif attribute == "schedule":
        settings.scheduled |= dict.fromkeys(names)
        _skip_value(tokens)
    else:
        known = suggest(attribute, ("istate", "schedule", *_FOR_OUTPUT_ONLY))
        raise AlgctlError(f"Line {line}: cannot read the attribute {attribute!r}.{known}")


def _read_start(tokens: Tokens, settings: Settings, names: list[str], is_group: bool) -> None:
    """A single negative value leaves the node to chance."""
    line = tokens.line
    if is_group:
        states = _possible_states(tokens, settings, len(names))
    else:
        value = _value(tokens, settings)
        states = {(0,), (1,)} if value < 0 else {(int(value != 0),)}
    if not states:
        raise AlgctlError(f"Line {line}: no initial value of {abridge(names)} has any chance.")
    levels = [tuple(sorted(set(column))) for column in zip(*states, strict=True)]
    settings.start.update(zip(names, levels, strict=True))
    for name in names:
        settings.tied.pop(name, None)
    if prod(map(len, levels)) > len(states):
        settings.tied |= dict.fromkeys(names)


def _possible_states(tokens: Tokens, settings: Settings, width: int) -> set[tuple[int, ...]]:
    """Those with a positive weight in `0.3 [0, 1], 0.7 [1, 1]`."""
    states = set()
    while True:
        weight, state = _value(tokens, settings), []
        for opening in "[" + "," * (width - 1):
            tokens.expect(opening)
            state.append(int(_value(tokens, settings) != 0))
        tokens.expect("]")
        if weight > 0:
            states.add(tuple(state))
        if not tokens.accept(","):
            return states


def _skip_value(tokens: Tokens) -> None:
    """Not past an "=": a forgotten ";" must not hide the next statement."""
    while tokens.text not in (";", "=", ""):
        tokens.take()


def _value(tokens: Tokens, settings: Settings) -> float:
    line = tokens.line

    def look_up(kind: str, text: str) -> Cases:
        if kind == "name" and text.lower() in TRUTH_WORDS:
            return boolean(TRUTH_WORDS[text.lower()])
        if text not in settings.parameters:
            raise AlgctlError(f"Line {line}: {text[:60]} has no value yet.")
        return {settings.parameters[text]: TRUE}

    [value] = evaluate(parse_postfix(tokens), Circuit(), look_up)
    if not isinstance(value, float):
        raise AlgctlError(f"Line {line}: the value is not a number.")
    return value
