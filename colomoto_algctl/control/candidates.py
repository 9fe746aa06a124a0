"""Which actions a search may use: `actions`, `only`, `exclude` and `fix`."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from ..model.actions import (
    Action,
    ControlLike,
    action_order,
    check_level,
    parse_control,
    require_edge,
    split_edge,
    split_items,
    split_level,
)
from ..model.expression import level_from_text
from ..model.model import Model, require_model
from ..support.errors import AlgctlError, require_choice, suggest, warn

ACTION_KINDS = ("nodes", "edges", "both")

# Items such as "A", "A=1", "A->B" or "*=0", in a list or separated by commas.
Patterns = str | Iterable[str] | Mapping[str, Any]


@dataclass(frozen=True)
class Setting:
    """A model with its `fix` applied, and the actions that may be tried on it, in node order."""

    model: Model
    fixed: tuple[Action, ...]
    candidates: tuple[Action, ...]


def choose_candidates(
    model: Model,
    actions: str = "nodes",
    only: Patterns | None = None,
    exclude: Patterns | None = None,
    fix: ControlLike | None = None,
) -> Setting:
    require_model(model)
    require_choice("actions", actions, ACTION_KINDS)
    fixed = parse_fix(model, fix)
    prepared = model.apply({action.site: action.level for action in fixed}) if fixed else model
    held = {action.site for action in fixed}

    def is_open(action: Action) -> bool:
        if action.reader is None:
            return action.node not in held
        return action.node in prepared.regulators[action.reader]

    chosen: set[Action] = set()
    if only is None:
        defaults = {"nodes": ["*"], "edges": ["*->*"], "both": ["*", "*->*"]}[actions]
        chosen.update(a for item in defaults for a in _matches(model, item) if is_open(a))
    for item in _items(model, "only", only):
        matched = [action for action in _checked_matches(model, "only", item) if is_open(action)]
        if not matched:
            raise AlgctlError(f"{item!r} is in only, but fix leaves nothing there to act on.")
        chosen.update(matched)

    if actions == "edges" and any(action.reader is None for action in chosen):
        warn("only overrides actions='edges', and names actions on nodes. An edge is 'A->B'.")
    offered = set(chosen)
    for item in _items(model, "exclude", exclude):
        matched = _checked_matches(model, "exclude", item)
        site, level = split_level(model, item)
        removed = set(matched)
        if level is None:
            sites = {action.site for action in matched}
            removed = {a for a in offered if a.site in sites or a.reader in sites}
        if only is None and not removed & offered and any(map(is_open, matched)):
            is_edge = split_edge(model, site)[1] is not None
            if is_edge or level is not None:
                warn(f"Excluding {item!r} has no effect with actions={actions!r}.")
        chosen -= removed
    if offered and not chosen:
        warn("exclude removes every candidate action.")
    return Setting(prepared, fixed, tuple(sorted(chosen, key=lambda a: action_order(model, a))))


def parse_fix(model: Model, fix: ControlLike | None) -> tuple[Action, ...]:
    background = parse_control(model, {} if fix is None else fix)
    return (*background.fixed, *background.actions)


def _items(model: Model, argument: str, patterns: Patterns | None) -> list[str]:
    if patterns is None:
        return []
    if isinstance(patterns, Mapping):
        return [f"{site}={level}" for site, level in patterns.items()]
    items = []
    for text in (
        patterns if isinstance(patterns, Iterable) and not isinstance(patterns, str) else [patterns]
    ):
        if isinstance(text, tuple) and len(text) == 2 and all(isinstance(n, str) for n in text):
            text = "->".join(text)
        if not isinstance(text, str):
            raise AlgctlError(f"{argument} takes items such as 'A', 'A=1' or 'A->B', not {text!r}.")
        items += split_items(model, text)
    return items


def _checked_matches(model: Model, argument: str, item: str) -> list[Action]:
    try:
        matched = _matches(model, item)
    except AlgctlError as error:
        raise AlgctlError(f"In {argument} {item!r}: {error}") from None
    if not matched:
        hint = suggest(item.replace("*", ""), model.names)
        raise AlgctlError(f"In {argument}, {item!r} matches no action on this model.{hint}")
    return matched


def _matches(model: Model, item: str) -> list[Action]:
    """Without a level, a node stands for all its levels and an edge for its deletion."""
    site, level_text = split_level(model, item)
    source_pattern, reader_pattern = split_edge(model, site)
    sources = _matching_nodes(model, source_pattern)
    wanted: int | None = None
    if level_text not in (None, "*"):
        if _is_wildcard(model, source_pattern):
            wanted = level_from_text(level_text)
            if wanted is None:
                raise AlgctlError(f"{level_text!r} is not a level.")
        else:
            wanted = check_level(model, sources[0], level_text)

    def levels(node: str) -> list[int]:
        return [k for k in range(model.max_levels[node] + 1) if wanted in (None, k)]

    if reader_pattern is None:
        return [Action(node, level) for node in sources for level in levels(node)]
    readers = _matching_nodes(model, reader_pattern)
    if not _is_wildcard(model, source_pattern) and not _is_wildcard(model, reader_pattern):
        require_edge(model, sources[0], readers[0])
    if level_text is None:
        wanted = 0
    source_set = set(sources)
    return [
        Action(source, level, reader)
        for reader in readers
        for source in model.regulators[reader]
        if source in source_set
        for level in levels(source)
    ]


def _is_wildcard(model: Model, name: str) -> bool:
    return "*" in name and name not in model.names


def _matching_nodes(model: Model, name: str) -> list[str]:
    if not _is_wildcard(model, name):
        return [model.resolve(name)]
    pattern = re.compile(".*".join(map(re.escape, re.split(r"\*+", name))), re.DOTALL)
    return [n for n in model.nodes if pattern.fullmatch(n) or pattern.fullmatch(model.labels[n])]
