import json
import random
from dataclasses import dataclass

import pytest
from reference import Network, as_set, minimal_controls

import colomoto_algctl as algctl
from colomoto_algctl.model.actions import Action, Control


@pytest.mark.parametrize(
    ("control", "cause"),
    [({"Caspas": 1}, "Did you mean 'Caspase'"), ({"Fas": 2}, "no level 2"),
     ({"Fas->BID": 0}, "no edge Fas->BID"), ("Fas=0, Fas=1", "both 0 and 1"),
     ("Fas", "at which level"), ({"Fas": 0.5}, "no level 0.5"), (3, "mapping")],
)  # fmt: skip
def test_bad_controls_name_the_cause(control, cause):
    with pytest.raises(algctl.AlgctlError, match=cause):
        algctl.example("tlgl").apply(control)


def test_an_action_lowers_a_mutation_but_never_raises_it():
    model = algctl.load({"A": "B", "B": "A", "C": "A"})
    mutations = [Action("A", 1), Action("B", 0), Action("C", 1)]
    treated = model.apply(Control([Action("A", 0), Action("B", 1)], mutations=mutations))
    assert treated.targets("110") == {"A": 0, "B": 0, "C": 1}


@dataclass
class Clipped(Network):
    """A network in which some targets are kept in a range, whatever the control."""

    ranges: dict = None

    def targets(self, state, control=None):
        return self.clip(super().targets(state, control))

    def clip(self, state):
        bounds = (self.ranges.get(node, (0, 9)) for node in self.nodes)
        return tuple(min(max(k, low), high) for k, (low, high) in zip(state, bounds, strict=True))


@pytest.mark.filterwarnings("ignore::colomoto_algctl.AlgctlWarning")
@pytest.mark.parametrize("guarantee", ["steady", "asynchronous", "synchronous", "trap_spaces"])
@pytest.mark.parametrize("seed", range(15))
def test_a_search_under_a_range_agrees_with_brute_force(seed, guarantee):
    rng = random.Random(seed)
    plain = Network.random(rng, 4, multivalued=True)
    while (top := max(plain.max_levels.values())) < 2:
        plain = Network.random(rng, 4, multivalued=True)
    node, lowest = max(plain.nodes, key=plain.max_levels.get), rng.randrange(top)
    network = Clipped(**vars(plain), ranges={node: (lowest, lowest + 1)})
    marker = rng.choice([other for other in plain.nodes if other != node])
    start = rng.choice(list(plain.states()))
    duration = rng.choice(["permanent", "temporary", "instant"])

    def works(control):
        if guarantee == "steady":
            fates = network.steady_states(control)
        else:
            fates = network.fates(guarantee, control, [network.clip(start)], duration)
        return bool(fates) and all(network.named(state)[marker] == 0 for state in fates)

    result = algctl.find_controls(
        plain.model(),
        algctl.Ensure({marker: 0}),
        fix=f"{node}%{lowest}:{lowest + 1}",
        guarantee=guarantee,
        max_size=2,
        **({} if guarantee == "steady" else {"start": plain.named(start), "duration": duration}),
    )
    candidates = [action for action in plain.candidates("nodes") if action[0] != node]
    assert as_set(result) == minimal_controls(candidates, works, 2)


def test_a_range_is_shown_and_stored_as_one():
    model = algctl.example("phage_lambda")
    result = algctl.find_controls(model, algctl.Ensure("CI=2"), fix="Cro%1:2")
    assert result.fix == {"Cro": (1, 2)}
    assert "Fixed: Cro=1:2." in repr(result)
    treated = model.apply(result[0])
    assert "Cro=1:2" in treated.metadata.applied_text
    stored = json.loads(json.dumps(result.to_dict()))["fix"]
    assert model.apply(stored).apply(dict(result[0])).rules == treated.rules
    assert treated.apply("Cro=2:3").metadata.applied["Cro"] == 2
    with pytest.raises(algctl.AlgctlError, match=r"not at \[0, 2\]"):
        model.apply({"Cro": (0, 2)})
