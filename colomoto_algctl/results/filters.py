"""`Result.filter`: the controls that have, or lack, certain actions or drugs."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ..model.actions import Action, Control
from ..question.patterns import Patterns, checked_matches, list_items
from ..question.question import Question
from ..support.errors import AlgctlError, suggest


class Filter(NamedTuple):
    """A control passes if it matches every item of `having`, and none of `without`."""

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
            own = (*control.actions, *control.drugs)
            return barred.isdisjoint(own) and not any(each.isdisjoint(own) for each in wanted)

        return list(filter(passes, controls))

    def __str__(self) -> str:
        clauses = {"having": " and ".join(self.having), "without": " or ".join(self.without)}
        return ", ".join(f"{word} {items}" for word, items in clauses.items() if items)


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
        raise AlgctlError(f"{error}{' As a drug:' * bool(names)}{suggest(item, names)}") from None
