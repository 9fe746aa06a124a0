"""`Result.filter`: the controls that have, or lack, certain actions or drugs."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from ..model.actions import Action, Control
from ..model.model import Model
from ..question.patterns import Patterns, checked_matches, list_items
from ..question.question import Question
from ..support.errors import AlgctlError, suggest


class Filter(NamedTuple):
    """The test that a control matches every item of `having`, and none of `without`."""

    having: list[str]
    without: list[str]

    @classmethod
    def parse(
        cls, question: Question, having: Patterns | None, without: Patterns | None
    ) -> "Filter":
        return cls(_items(question, "having", having), _items(question, "without", without))

    def apply(self, question: Question, controls: Iterable[Control]) -> list[Control]:
        wanted = [_matches(question, "having", item) for item in self.having]
        barred = {each for item in self.without for each in _matches(question, "without", item)}

        def passes(control: Control) -> bool:
            own = _parts(control)
            return barred.isdisjoint(own) and not any(each.isdisjoint(own) for each in wanted)

        return list(filter(passes, controls))

    def __str__(self) -> str:
        clauses = {"having": " and ".join(self.having), "without": " or ".join(self.without)}
        return ", ".join(f"{word} {items}" for word, items in clauses.items() if items)


class PageFilter:
    """What the script of a report needs to filter its rows as `Filter` does."""

    def __init__(self, question: Question, controls: Iterable[Control]) -> None:
        self._question = question
        parts = dict.fromkeys(part for control in controls for part in _parts(control))
        self._numbers = {part: number for number, part in enumerate(parts)}

    def numbers_of(self, control: Control) -> list[int]:
        """The places of its actions and drugs among the "parts" of `names`."""
        return [self._numbers[part] for part in _parts(control)]

    def names(self) -> dict[str, Any]:
        """Plain data, for JSON."""
        return {
            "models": [_model_names(model) for model in self._question.models],
            "drugs": _drug_names(self._question),
            "parts": [_part_data(part) for part in self._numbers],
        }


def _parts(control: Control) -> list[Action | str]:
    return [*control.actions, *control.drugs]


def _model_names(model: Model) -> dict[str, Any]:
    nodes = [
        {
            "id": node,
            "label": model.labels[node],
            "shown": model.display_names[node],
            "highest": model.max_levels[node],
            "regulators": model.regulators[node],
        }
        for node in model.nodes
    ]
    return {"nodes": nodes, "names": list(model.names.items())}


def _part_data(part: Action | str) -> Any:
    """A range keeps its ceiling, so that no pattern matches it."""
    if isinstance(part, str) or part.ceiling is not None:
        return part
    return [part.node, part.level, part.reader]


def _drug_names(question: Question) -> list[str]:
    return [candidate.name for candidate in question.candidates if candidate.name]


def _items(question: Question, argument: str, patterns: Patterns | None) -> list[str]:
    """The name of a drug stays whole, even if it has a comma."""
    model, names = question.scenarios[0].model, _drug_names(question)
    if isinstance(patterns, Mapping) or not isinstance(patterns, Iterable):
        return list_items(model, argument, patterns)
    return [
        item
        for text in ([patterns] if isinstance(patterns, str) else patterns)
        for item in ([text] if text in names else list_items(model, argument, [text]))
    ]


def _matches(question: Question, argument: str, item: str) -> set[Action | str]:
    """A name that is both a drug's and a node's matches either, as in `exclude`."""
    models, names = [each.model for each in question.scenarios], _drug_names(question)
    if item in names and not any(item in model.names for model in models):
        return {item}
    try:
        return {item, *checked_matches(models, argument, item)}
    except AlgctlError as error:
        hint = f" As a drug:{suggest(item, names)}" if names else ""
        raise AlgctlError(f"{error}{hint}") from None
