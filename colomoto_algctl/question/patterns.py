"""The patterns of `only` and `exclude`, and the actions of a model that they match."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ..model.actions import Action, check_level, require_edge, split_edge, split_items, split_level
from ..model.expression import level_from_text
from ..model.model import Model
from ..support.errors import AlgctlError, Ambiguous, suggest

# Items such as "A", "A=1", "A->B" or "*=0", in a list or separated by commas.
Patterns = str | Iterable[str] | Mapping[str, Any]


def list_items(model: Model, argument: str, patterns: Patterns | None) -> list[str]:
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


def checked_matches(models: Sequence[Model], argument: str, item: str) -> list[Action]:
    """What the item matches in any of the models. To match in none is an error."""
    matched: dict[Action, None] = {}
    errors: list[AlgctlError] = []
    for model in dict.fromkeys(models):
        try:
            matched.update(dict.fromkeys(matches(model, item)))
        except Ambiguous as error:
            matched, errors = {}, [error]
            break
        except AlgctlError as error:
            errors.append(error)
    if matched:
        return list(matched)
    if errors:
        raise AlgctlError(f"In {argument} {item!r}: {errors[0]}")
    hint = suggest(item.replace("*", ""), (name for model in models for name in model.names))
    sought = "node of" if argument == "rates" else "action on"
    raise AlgctlError(f"In {argument}, {item!r} matches no {sought} this model.{hint}")


def excluded_by(
    model: Model, item: str, matched: Sequence[Action], actions: Iterable[Action]
) -> set[Action]:
    """What an item of `exclude` takes out. A node without a level takes the edges into it too."""
    if split_level(model, item)[1] is not None:
        return set(matched)
    sites = {action.site for action in matched}
    return {action for action in actions if action.site in sites or action.reader in sites}


def matches(model: Model, item: str) -> list[Action]:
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
    return "*" in name and name.strip("\"'`") not in model.names


def _matching_nodes(model: Model, name: str) -> list[str]:
    if not _is_wildcard(model, name):
        return [model.resolve(name)]
    if name == "*":
        return list(model.nodes)
    pattern = re.compile(".*".join(map(re.escape, re.split(r"\*+", name))), re.DOTALL)
    return [n for n in model.nodes if pattern.fullmatch(n) or pattern.fullmatch(model.labels[n])]
