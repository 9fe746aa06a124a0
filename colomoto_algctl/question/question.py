"""What a search was asked, and how to say it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ..model.actions import Control
from ..support.errors import AlgctlError
from ..support.markup import counted
from .candidates import Candidates
from .goals import GoalConstraints, describe_goal
from .scenarios import ResolvedScenario
from .starts import contradicting

ATTRACTORS = {
    "asynchronous": "asynchronous attractor",
    "synchronous": "synchronous attractor",
    "trap_spaces": "minimal trap space",
}
_DURATIONS = {
    "temporary": "Duration: temporary. Hold a control until the model has settled, then lift it.",
    "instant": "Duration: instant. Set a control's nodes once, and leave the model alone.",
}


@dataclass(frozen=True)
class Question:
    """`scenarios` are the scenarios of a list, or the one that a lone model makes."""

    scenarios: tuple[ResolvedScenario, ...]
    candidates: Candidates
    max_size: int | None
    allow_no_steady_state: bool
    guarantee: str
    duration: str
    # The arguments of the search, as the user gave them.
    given: Mapping[str, Any] = field(default_factory=dict, compare=False)

    @property
    def has_scenarios(self) -> bool:
        return self.scenarios[0].name is not None

    @property
    def has_drugs(self) -> bool:
        return bool(self.candidates) and self.candidates[0].name is not None

    @property
    def has_region(self) -> bool:
        return any(each.has_region for each in self.scenarios)

    @property
    def ignores_cycles(self) -> bool:
        return self.has_region and self.guarantee == "steady"

    @property
    def labels(self) -> dict[str, str]:
        """What displays call each node of any of the models."""
        models = reversed(self.scenarios)
        return {n: label for each in models for n, label in each.model.display_names.items()}

    def constraints(self) -> list[GoalConstraints]:
        if not self.has_region and self.guarantee != "steady":
            raise AlgctlError(
                f"guarantee={self.guarantee!r} applies only to Avoid and Ensure goals."
            )
        if not self.has_region and self.allow_no_steady_state:
            raise AlgctlError("allow_no_steady_state applies only to Avoid and Ensure goals.")
        return [
            each.constraints(self.allow_no_steady_state, self.guarantee, self.duration)
            for each in self.scenarios
        ]

    def goal_words(self) -> str:
        return "; ".join(
            f"{each.name}: " * self.has_scenarios + _goal_words(each) for each in self.scenarios
        )

    def sentences(self) -> list[str]:
        if self.has_scenarios:
            said = [
                f"In {each.name}: {' '.join([f'{self._aim(each)}.', *circumstances(each)])}"
                for each in self.scenarios
            ]
        else:
            [only] = self.scenarios
            said = [f"Goal: {self._aim(only)}.", *circumstances(only)]
        return [*said, *filter(None, [_DURATIONS.get(self.duration)]), self._extent()]

    def _aim(self, scenario: ResolvedScenario) -> str:
        goal = _goal_words(scenario)
        if not scenario.has_region:
            return goal
        if self.guarantee == "steady":
            remains = "none need remain" if self.allow_no_steady_state else "one must remain"
            return f"{goal}, in every steady state ({remains})"
        is_reached = scenario.start is not None or self.duration != "permanent"
        attractor = ATTRACTORS[self.guarantee] + " that can be reached" * is_reached
        return f"{goal}, in every state of every {attractor}"

    def _extent(self) -> str:
        singles = [c.actions[0] for c in self.candidates if c.name is None]
        edges = sum(action.reader is not None for action in singles)
        kinds = [
            (len(self.candidates) - len(singles), "drug"),
            (len(singles) - edges, "node action"),
            (edges, "edge action"),
        ]
        pool = " and ".join(counted(*kind) for kind in kinds if kind[0]) or "no candidate action"
        size = "any size" if self.max_size is None else f"size up to {self.max_size}"
        return f"Searched: {size}, from {pool}."

    def _contradiction(self) -> str | None:
        """Why no control of any size can work, if what is held rules the goal out."""
        for each, constraints in zip(self.scenarios, self.constraints(), strict=True):
            where = f" in {each.name}" * self.has_scenarios
            wanted = [
                *constraints.required,
                *([~constraints.forbidden] if constraints.forbidden else []),
            ]
            clashes = [contradicting(each.model, region, each.fixed) for region in wanted]
            clashes += [
                [a for a in each.fixed if a.reader is None and a.overwrite(s[a.node]) != s[a.node]]
                for s in constraints.steady
            ]
            if clash := next(filter(None, clashes), None):
                held = Control(clash).describe(each.model.display_names)
                return f"fix holds {held}{where}, which contradicts the goal; no action changes it."
            lowered = [a._replace(level=0, ceiling=a.level) for a in each.mutations]
            for region in wanted:
                if nodes := {action.node for action in contradicting(each.model, region, lowered)}:
                    mutated = Control(a for a in each.mutations if a.site in nodes)
                    return (
                        f"The mutation {mutated.describe(each.model.display_names)}{where} "
                        "contradicts the goal: an action can lower a mutation, but not raise it."
                    )
        return None

    def advice(self) -> str:
        """What to try when there is no control."""
        if contradiction := self._contradiction():
            return contradiction
        has_free_inputs = any(
            each.start is None and each.untreated.inputs for each in self.scenarios
        )
        ideas = {
            "a larger max_size (--max-size)": (
                self.max_size is not None and self.max_size < len(self.candidates)
            ),
            "more drugs": self.has_drugs,
            "more candidates (--actions both, or fewer exclusions)": not self.has_drugs,
            "a control that lasts longer (--duration)": self.duration != "permanent",
            "holding the inputs with fix (--fix), since the goal must hold for all their values": (
                self.has_region and has_free_inputs
            ),
            "a guarantee over attractors (--guarantee), if the model oscillates": (
                self.ignores_cycles and not self.allow_no_steady_state
            ),
        }
        return f"Try {'; or '.join(idea for idea, applies in ideas.items() if applies)}."


def _goal_words(scenario: ResolvedScenario) -> str:
    return " and ".join(describe_goal(goal, scenario.model) for goal in scenario.goals)


def circumstances(scenario: ResolvedScenario) -> list[str]:
    labels, start = scenario.model.display_names, scenario.start
    held = {"Fixed": scenario.fixed, "Mutations": scenario.mutations}
    said = [f"{kind}: {Control(each).describe(labels)}." for kind, each in held.items() if each]
    if start is not None:
        states = "every attractor of the untreated model that meets " * start.is_settled
        said.append(f"Start: {states}{start.words}.")
    return said
