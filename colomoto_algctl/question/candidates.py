"""What a search may try: `actions`, `only`, `exclude` and `drugs`."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations

from ..model.actions import (
    Action,
    Candidate,
    Control,
    action_order,
    control_of,
    split_edge,
    split_items,
    split_level,
)
from ..model.model import Model
from ..support.arguments import require_choice
from ..support.errors import AlgctlError, abridge, warn
from .criterion import Duration
from .drugs import Drugs, parse_drugs
from .patterns import Patterns, checked_matches, excluded_by, list_items, matches
from .scenarios import ResolvedScenario

ACTION_KINDS = ("nodes", "edges", "both")

_DEFAULTS = {"nodes": ["*"], "edges": ["*->*"], "both": ["*", "*->*"]}


class Candidates(tuple[Candidate, ...]):
    """The drugs in the order given, and then single actions in node order."""

    def control(self, places: Iterable[int], scenarios: Sequence[ResolvedScenario]) -> Control:
        """That of some candidates, by ascending index. A lone model's `fix` comes along."""
        first = scenarios[0]
        fixed, mutations = (first.fixed, first.mutations) if first.name is None else ((), ())
        # Drugs come first. Without any, skipping `control_of` saves up to 5% of a small search.
        has_drugs = self and self[0].name is not None
        if has_drugs:
            return control_of([self[place] for place in places], fixed, mutations)
        return Control([self[place].actions[0] for place in places], fixed, mutations)


def index_parts(controls: Iterable[Control]) -> tuple[list[Candidate], list[tuple[int, ...]]]:
    """The drugs and actions that occur, and each control as its ascending indices among them."""
    places: dict[Candidate, int] = {}
    choices = [
        tuple(sorted(places.setdefault(part, len(places)) for part in control.parts))
        for control in controls
    ]
    return list(places), choices


def conflicting_pairs(candidates: Sequence[Candidate]) -> list[tuple[int, int]]:
    """The pairs, by index, that hold one node or edge at different levels: never combined."""
    by_site: dict[str, list[tuple[int, int]]] = {}
    for index, candidate in enumerate(candidates):
        for action in candidate.actions:
            by_site.setdefault(action.site, []).append((index, action.level))
    pairs = (pair for holders in by_site.values() for pair in combinations(holders, 2))
    return sorted({(first, second) for (first, a), (second, b) in pairs if a != b})


def choose_candidates(
    scenarios: Sequence[ResolvedScenario],
    actions: str = "nodes",
    only: Patterns | None = None,
    exclude: Patterns | None = None,
    drugs: Drugs | None = None,
    duration: Duration = Duration.PERMANENT,
) -> Candidates:
    require_choice("actions", actions, ACTION_KINDS)
    models = list(dict.fromkeys(scenario.model for scenario in scenarios))
    _warn_of_unequal_levels(models)
    panel = [] if drugs is None else parse_drugs(models, drugs)
    is_default = only is None and drugs is None
    if is_default:
        offered = {
            a for model in models for item in _DEFAULTS[actions] for a in matches(model, item)
        }
    else:
        offered = _named_actions(scenarios, only, {drug.name for drug in panel})
    offered = {action for action in offered if _acts(scenarios, [action])}
    if actions == "edges" and any(action.reader is None for action in offered):
        warn("only overrides actions='edges', and names actions on nodes. An edge is 'A->B'.")

    singles = [Candidate((action,)) for action in in_node_order(models, offered)]
    everything = [*panel, *singles]
    chosen = _without(scenarios, everything, exclude, actions if is_default else None)
    if everything and not chosen:
        warn("exclude removes every candidate action.")
    if idle := [c.name for c in chosen if c.name and not _acts(scenarios, c.actions)]:
        warn(f"fix and mutations leave nothing to do for these drugs: {abridge(idle)}.")
    _warn_of_fixed_targets(scenarios, [c for c in chosen if c.name and c.name not in idle])
    for scenario in scenarios:
        if chosen and scenario.name and not any(scenario.effect(c.actions) for c in chosen):
            warn(f"No candidate acts in the scenario {scenario.name!r}.")
    edges = [c for c in chosen if any(action.reader is not None for action in c.actions)]
    if edges and duration.is_instant:
        raise AlgctlError(
            f"duration='instant' sets nodes once, so it cannot act on an edge, as "
            f"{edges[0].describe()} does. Choose 'temporary', or node actions alone."
        )
    return Candidates(chosen)


def _acts(scenarios: Sequence[ResolvedScenario], actions: Sequence[Action]) -> bool:
    return any(scenario.effect(actions) for scenario in scenarios)


def _can_act_on(scenarios: Sequence[ResolvedScenario], action: Action) -> bool:
    return any(scenario.can_act_on(action) for scenario in scenarios)


def in_node_order(models: Sequence[Model], actions: Iterable[Action]) -> list[Action]:
    """Nodes before edges. The nodes that the first model lacks come after its own."""
    nodes = dict.fromkeys(node for model in models for node in model.nodes)
    position = {node: index for index, node in enumerate(nodes)}
    return sorted(actions, key=lambda action: action_order(position, action))


def _named_actions(
    scenarios: Sequence[ResolvedScenario], only: Patterns | None, drug_names: set[str | None]
) -> set[Action]:
    models = [scenario.model for scenario in scenarios]
    items = list_items(models[0], "only", only)
    if isinstance(only, Iterable) and not isinstance(only, str | Mapping):
        for text in only:
            if isinstance(text, str) and len(parts := split_items(models[0], text)) > 1:
                warn(
                    f"In only, {text!r} is read as {len(parts)} candidates, not as one drug. For "
                    f"a drug, give drugs={{'its name': {text!r}}} (--drugs)."
                )
    named: set[Action] = set()
    for item in items:
        if item in drug_names and not any(item in model.names for model in models):
            raise AlgctlError(
                f"{item!r} is a drug, and only adds actions to the drugs. To try fewer drugs, "
                "give fewer, or exclude the others."
            )
        matched = [a for a in checked_matches(models, "only", item) if _can_act_on(scenarios, a)]
        if not matched:
            raise AlgctlError(f"{item!r} is in only, but fix leaves nothing there to act on.")
        if not _acts(scenarios, matched):
            warn(f"{item!r} is in only, but does nothing: an action can only lower a mutation.")
        named.update(matched)
    return named


def _without(
    scenarios: Sequence[ResolvedScenario],
    offered: list[Candidate],
    exclude: Patterns | None,
    default_kind: str | None,
) -> list[Candidate]:
    """A drug goes by its name, or whole if one of its actions is excluded."""
    models = [scenario.model for scenario in scenarios]
    actions = {action for candidate in offered for action in candidate.actions}
    drug_names = {candidate.name for candidate in offered if candidate.name}
    names: set[str] = set()
    barred: set[Action] = set()
    for item in list_items(models[0], "exclude", exclude):
        if item in drug_names:
            names.add(item)
            if not any(item in model.names for model in models):
                continue
        matched = checked_matches(models, "exclude", item)
        site, level = split_level(models[0], item)
        removed = excluded_by(models[0], item, matched, actions)
        if default_kind and not removed & actions and _acts(scenarios, matched):
            is_edge = split_edge(models[0], site)[1] is not None
            if is_edge or level is not None:
                warn(f"Excluding {item!r} has no effect with actions={default_kind!r}.")
        barred |= removed
    wanted = [candidate for candidate in offered if candidate.name not in names]
    if lost := [c.name for c in wanted if c.name and not barred.isdisjoint(c.actions)]:
        warn(f"A drug is never split, so exclude leaves out the whole of {abridge(lost)}.")
    return [candidate for candidate in wanted if barred.isdisjoint(candidate.actions)]


def _warn_of_fixed_targets(
    scenarios: Sequence[ResolvedScenario], drugs: Sequence[Candidate]
) -> None:
    idle = [
        f"{action.describe()} of {drug.name}"
        for drug in drugs
        for action in drug.actions
        if not _can_act_on(scenarios, action)
    ]
    if idle:
        warn(f"fix leaves nothing to act on for {abridge(idle)}.")


def _warn_of_unequal_levels(models: Sequence[Model]) -> None:
    highest: dict[str, int] = {}
    unequal = {
        node: None
        for model in models
        for node, level in model.max_levels.items()
        if highest.setdefault(node, level) != level
    }
    if unequal:
        warn(
            f"The models differ in the levels of {abridge(unequal)}. An action at a level that "
            "a model lacks holds the node at its highest there."
        )
