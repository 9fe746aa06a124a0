"""The logical model."""

from dataclasses import replace
from typing import Any

from ..support.errors import AlgctlError
from .actions import Action, ControlLike, parse_control
from .rule import Rule
from .states import StateLike, parse_state
from .structure import Structure


class Model(Structure):
    """An immutable Boolean or multivalued network. Get one from `load` or `example`."""

    def __reduce__(self) -> tuple[Any, ...]:
        return Model, (dict(self.rules), self.metadata)

    def targets(self, state: StateLike) -> dict[str, int]:
        """The level that each node tends to in this state."""
        levels = parse_state(self, state)
        return {node: rule.target(levels) for node, rule in self.rules.items()}

    def step(self, state: StateLike) -> dict[str, int]:
        """The synchronous successor: each node moves one level towards its target."""
        levels = parse_state(self, state)
        return {
            node: levels[node] + (target > levels[node]) - (target < levels[node])
            for node, target in self.targets(levels).items()
        }

    def apply(self, control: ControlLike) -> "Model":
        """The model under a control. One from `find_controls` brings its background along."""
        return self._with_actions(parse_control(self, control).in_force)

    def _with_actions(self, actions: tuple[Action, ...]) -> "Model":
        rules = dict(self.rules)
        readings: dict[str, dict[str, int]] = {}
        for action in actions:
            if action.reader is not None:
                readings.setdefault(action.reader, {})[action.node] = action.level
        for reader, levels in readings.items():
            rules[reader] = rules[reader].reading(levels)
        for action in actions:
            if action.reader is None:
                rules[action.node] = Rule.constant(action.level, self.max_levels[action.node])
        applied = {**self.metadata.applied, **{action.site: action.level for action in actions}}
        return Model(rules, replace(self.metadata, applied=applied))


def require_model(model: Any) -> Model:
    if not isinstance(model, Model):
        raise AlgctlError(f"Expected a model from algctl.load(...), not a {type(model).__name__}.")
    return model
