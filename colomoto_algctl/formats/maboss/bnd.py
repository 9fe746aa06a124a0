"""MaBoSS's .bnd files: a node may rise or fall where its rate for that is positive."""

import re
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter

from ...algebra.circuit import FALSE, TRUE
from ...model.metadata import Annotation, Metadata
from ...model.model import Model
from ...model.rule import Builder, Rule, is_possible
from ...support.errors import AlgctlError, abridge, suggest, warn
from ..limits import check_node_count
from .cfg import TRUTH_WORDS, read_settings
from .switches import find_switches
from .syntax import Postfix, Tokens, parse_postfix
from .values import Cases, Number, Vague, boolean, evaluate, is_positive, where_positive

START = "istate"

_COMMENTS = r"(?:\s+|//[^\n]*|#[^\n]*|/\*.*?\*/)*+"
_OPENING = re.compile(rf"{_COMMENTS}node\s{_COMMENTS}[^\s{{,=]+{_COMMENTS}\{{", re.I | re.DOTALL)
_SHORT_OPENING = re.compile(rf"{_COMMENTS}(node\s+\w|\w+\s*:(?![=\d]))", re.I | re.DOTALL)


@dataclass
class _Node:
    line: int
    attributes: dict[str, Postfix] = field(default_factory=dict)
    description: str = ""


def is_bnd(text: str, extension: str) -> bool:
    return bool(_OPENING.match(text) or (extension == "bnd" and _SHORT_OPENING.match(text)))


def read_bnd(text: str, cfg_files: Iterable[tuple[str, str]] = ()) -> Model:
    """`cfg_files` has the name and the text of each .cfg file."""
    tokens = Tokens(text)
    notes = "\n".join(filter(None, (comment.strip("/*# \t\n") for comment in tokens.comments)))
    nodes = _read_nodes(tokens)
    settings = read_settings(cfg_files, nodes)
    switches = find_switches(node.attributes for node in nodes.values())
    reader = _RuleReader(nodes, settings.parameters, switches)
    rules = {}
    for name, node in nodes.items():
        with _errors_in_node(name, node):
            rules[name] = reader.rule(name, node.attributes)
    reader.warn_of_losses()
    start = {name: settings.start[name] for name in nodes if len(settings.start.get(name, ())) == 1}
    described = {name: Annotation(n.description) for name, n in nodes.items() if n.description}
    metadata = Metadata(
        annotation=Annotation(notes),
        node_annotations=described,
        named_states={START: start} if settings.start else {},
    )
    return Model(rules, metadata)


@contextmanager
def _errors_in_node(name: str, node: _Node) -> Iterator[None]:
    try:
        yield
    except AlgctlError as error:
        raise AlgctlError(f"Line {node.line}, in the node {name}: {error}") from None


def _read_nodes(tokens: Tokens) -> dict[str, _Node]:
    nodes: dict[str, _Node] = {}
    while tokens.kind != "end":
        node, name = _Node(tokens.line), tokens.name()
        if name.lower() == "node":
            name = tokens.name()
            _read_block(tokens, name, node)
        elif tokens.accept(":") or tokens.accept(","):
            node.attributes["logic"] = parse_postfix(tokens)
            tokens.accept(";")
        elif name.lower() in ("division", "death"):
            raise AlgctlError(f"Line {node.line}: {name} belongs to a population (PopMaBoSS).")
        else:
            raise AlgctlError(f"Line {node.line}: expected 'node' but found {name[:40]!r}.")
        if (first := nodes.setdefault(name, node)) is not node:
            raise AlgctlError(
                f"Line {node.line}: {name} has a second rule (the first: Line {first.line})."
            )
        check_node_count(len(nodes))
        with _errors_in_node(name, node):
            node.attributes = _aliases_first(node.attributes)
    return nodes


def _aliases_first(attributes: dict[str, Postfix]) -> dict[str, Postfix]:
    needs = {name: list(_aliases(expression)) for name, expression in attributes.items()}
    try:
        return {name: attributes[name] for name in TopologicalSorter(needs).static_order()}
    except KeyError as error:
        raise AlgctlError(f"@{error.args[0]} is not defined.") from None
    except CycleError as error:
        raise AlgctlError(f"@{error.args[1][0]} is defined by itself.") from None


def _read_block(tokens: Tokens, name: str, node: _Node) -> None:
    tokens.expect("{")
    while not tokens.accept("}"):
        if (attribute := tokens.name()) in node.attributes:
            warn(f"Line {tokens.line}: {name} has a second {attribute}. As in MaBoSS, it wins.")
        tokens.expect("=")
        if tokens.kind != "string" or attribute in ("logic", "rate_up", "rate_down"):
            node.attributes[attribute] = parse_postfix(tokens)
        elif attribute == "description":
            node.description = re.sub(r'\\(["\\])', r"\1", tokens.take()[1:-1])
        else:
            tokens.take()
        tokens.expect(";")


class _RuleReader:
    """Turns rates into rules, and notes what the user must be told."""

    def __init__(
        self, nodes: Collection[str], parameters: dict[str, float], switches: Collection[str]
    ) -> None:
        self._nodes, self._parameters, self._switches = nodes, parameters, switches
        self._assumed: dict[str, Number] = {}
        self._barred: dict[str, list[str]] = {"rising": [], "falling": []}
        self._unread: list[str] = []
        self._leaky: list[str] = []
        self._has_speeds = False

    def rule(self, node: str, attributes: dict[str, Postfix]) -> Rule:
        builder = Builder()
        values = self._evaluate(attributes, builder)
        own = builder.named((node, 1))
        logic = values["logic"].get(0.0, FALSE) ^ 1 if "logic" in values else own
        moves = []
        for rate, applies, default in (("rate_up", own ^ 1, logic), ("rate_down", own, logic ^ 1)):
            cases = values.get(rate, boolean(default))
            doubt = values.get(rate, values.get("logic", {})).get(Vague.UNKNOWN, FALSE)
            if is_possible(builder, builder.conjoin((doubt, applies))):
                raise self._undecided(rate)
            self._has_speeds |= any(isinstance(v, float) and 0 < v != 1 for v in cases)
            moves.append(where_positive(builder, cases))
        target = builder.choose(own, moves[1] ^ 1, moves[0])
        if "logic" in values and moves != [logic, logic ^ 1]:
            tight = _without_leak(builder, own, logic, *moves)
            if is_possible(builder, builder.equal(target, tight) ^ 1):
                self._leaky.append(node)
                target = tight
        rule = Rule.from_thresholds(builder, [target])
        for barred, move, wanted in zip(
            self._barred.values(), moves, (logic, logic ^ 1), strict=True
        ):
            if move == FALSE != wanted and logic != own and rule.constant_level is None:
                barred.append(node)
        aliases = {name for expression in attributes.values() for name in _aliases(expression)}
        for name in sorted(attributes.keys() - aliases - {"logic", "rate_up", "rate_down"}):
            self._unread.append(f"{name} of {node}")
        return rule

    def _evaluate(self, attributes: dict[str, Postfix], builder: Builder) -> dict[str, Cases]:
        values: dict[str, Cases] = {}

        def look_up(kind: str, text: str) -> Cases:
            if kind == "alias":
                return values[text]
            if kind == "parameter":
                return {self._parameter(text): TRUE}
            if text in self._nodes:
                return boolean(builder.named((text, 1)))
            if text.lower() in TRUTH_WORDS:
                return boolean(TRUTH_WORDS[text.lower()])
            raise AlgctlError(f"there is no node {text[:60]!r}.{suggest(text, self._nodes)}")

        for name, expression in attributes.items():
            values[name] = evaluate(expression, builder, look_up)
        return values

    def _parameter(self, name: str) -> Number:
        if name in self._parameters:
            return self._parameters[name]
        return self._assumed.setdefault(name, 0.0 if name in self._switches else Vague.POSITIVE)

    def _undecided(self, rate: str) -> AlgctlError:
        cause = (
            f"{abridge(self._assumed)} have no value. Name the .cfg file with cfg= (--cfg)"
            if self._assumed
            else "it is undefined in some state, as 0/0 is, or has thousands of values"
        )
        return AlgctlError(f"cannot tell where {rate} is positive: {cause}.")

    def warn_of_losses(self) -> None:
        if self._assumed:
            positive = [name for name, value in self._assumed.items() if is_positive(value)]
            off = [name for name, value in self._assumed.items() if not is_positive(value)]
            groups = ((positive, "positive"), (off, "0"))
            taken = "; ".join(f"{abridge(names, 4)} as {word}" for names, word in groups if names)
            warn(
                f"No .cfg file gives some parameters a value: taking {taken}. A rate of 0 may "
                "carry a mutation, so name the file with cfg= (--cfg)."
            )
        if self._has_speeds:
            warn("Rates other than zero are not used: only whether a node can move, not how fast.")
        if barred := [f"{abridge(them)} from {way}" for way, them in self._barred.items() if them]:
            warn(
                f"A rate of 0 keeps {', and '.join(barred)}. Such a node still moves the other "
                f"way, so give a start, such as the file's {START!r}, or hold it with fix."
            )
        if self._leaky:
            warn(
                f"The rates of {abridge(self._leaky)} also allow moves against the logic (a leak). "
                "Exact searches follow the logic."
            )
        if self._unread:
            warn(f"No rate reads the attributes {abridge(self._unread)}. Are they misspelt?")


def _without_leak(builder: Builder, own: int, logic: int, up: int, down: int) -> int:
    """The target of a node whose rates are positive where `up` and `down` hold.

    A rate that is 0 is no leak but a mutation, so the logic never adds a move.
    """
    [rises] = builder.substitute([up], {own: FALSE})
    [falls] = builder.substitute([down], {own: TRUE})
    wanted_but_barred = builder.choose(
        own, builder.conjoin((logic ^ 1, falls ^ 1)), builder.conjoin((logic, rises ^ 1))
    )
    moves_both_ways = is_possible(builder, rises) and is_possible(builder, falls)
    if moves_both_ways and not is_possible(builder, wanted_but_barred):
        return logic
    by_rates = builder.choose(own, falls ^ 1, rises)
    return builder.choose(builder.conjoin((rises, falls)), logic, by_rates)


def _aliases(expression: Postfix) -> Iterator[str]:
    return (str(text) for kind, text in expression if kind == "alias")
