import random

import pytest
from reference import Network, as_set, minimal_controls
from samples import DISEASE, UPDATES

import colomoto_algctl as algctl
from colomoto_algctl.dynamics import asynchronous
from colomoto_algctl.guarantees import judge


@pytest.mark.parametrize("seed", range(96))
@pytest.mark.parametrize("update", UPDATES)
def test_guarantees_match_brute_force(seed, update, monkeypatch):
    rng = random.Random(seed)
    if seed % 3 > 0:  # as if the states were too many to list
        monkeypatch.setattr(judge, "_MOST_LISTED_STATES", 0)
    if seed % 3 == 2:  # leaves nothing to the random walks, so that AEON must decide
        monkeypatch.setattr(asynchronous, "_MOST_CANDIDATES", 0)
    network = Network.random(rng, 4 if seed % 2 else 6, multivalued=seed % 2)
    some = {n: rng.randint(0, network.max_levels[n]) for n in rng.sample(network.nodes, 2)}
    wanted, actions = rng.random() < 0.5, rng.choice(["nodes", "edges", "both"])

    def works(control):
        states = (state for each in network.attractors(update, control) for state in each)
        return all((some.items() <= network.named(s).items()) == wanted for s in states)

    goal = algctl.Ensure(some) if wanted else algctl.Avoid(some)
    max_size = None if len(network.candidates(actions)) < 9 else 2
    expected = minimal_controls(network.candidates(actions), works, max_size)
    for engine in ["auto", "sat", "groebner"]:
        result = algctl.find_controls(
            network.model(),
            goal,
            actions=actions,
            max_size=max_size,
            guarantee=update,
            engine=engine,
        )
        assert as_set(result) == expected


def test_an_attractor_outside_every_minimal_trap_space_is_not_missed():
    # Beside the steady state 111 there is a cycle that no trap space separates from it.
    model = algctl.load({"a": "!a & !b | c", "b": "!a & !b | c", "c": "a & b"})
    assert sorted(each.size for each in algctl.attractors(model)) == [1, 3]
    assert not algctl.find_controls(model, algctl.Ensure("c"), only=[], guarantee="asynchronous")
    assert algctl.find_controls(model, algctl.Ensure("c"), only=[])


@pytest.mark.parametrize("update", UPDATES)
def test_guarantees_drop_the_tlgl_edge_controls_that_leave_a_cycle(update):
    options = {"actions": "edges", "exclude": ["Apoptosis"]}
    loose = algctl.find_controls(algctl.example("tlgl"), DISEASE, **options)
    strict = algctl.find_controls(algctl.example("tlgl"), DISEASE, guarantee=update, **options)
    assert len(loose) == 8
    assert list(strict) == [control for control in loose if "P2->P2" not in control]
    assert len(strict) == 5
