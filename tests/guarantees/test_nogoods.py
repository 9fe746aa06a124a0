"""Each verdict of one checker, and all that its nogood claims of other controls."""

import itertools
import random

import pytest
from reference import NETWORK_KINDS, Network
from shortcuts import SETTINGS, force, problem_of, some_levels

import colomoto_algctl as algctl
from colomoto_algctl.guarantees.checker import AttractorChecker
from colomoto_algctl.support.deadline import NEVER


def covers(nogood, choice):
    return set(nogood.on) <= set(choice) and set(nogood.off).isdisjoint(choice)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("kind", NETWORK_KINDS)
@pytest.mark.parametrize("setting", SETTINGS)
def test_verdicts_and_nogoods_match_brute_force(setting, kind, seed, monkeypatch):
    force(monkeypatch, setting)
    rng = random.Random(f"{setting} {kind} {seed}")
    network = Network.of_kind(rng, kind)
    update = "trap_spaces" if rng.random() < 0.25 else "asynchronous"
    duration = ("permanent", "temporary", "instant")[seed % 3]
    forbidden, settled, states = some_levels(rng, network, rng.randint(1, 2)), None, None
    if seed >= 2:
        state = network.named(rng.choice(sorted(network.settled(update, {}))))
        settled = dict(rng.sample(sorted(state.items()), 1))
        states = network.settled(update, settled)
    offered = rng.sample(network.candidates("nodes"), 5)
    works = {}
    for size in range(3):
        for choice in itertools.combinations(range(len(offered)), size):
            if len(control := dict(offered[index] for index in choice)) == size:
                ends = map(network.named, network.fates(update, control, states, duration))
                works[choice] = not any(forbidden.items() <= end.items() for end in ends)
    controls = [dict([action]) for action in offered]
    problem = problem_of(network.model(), controls, forbidden, update, duration, settled=settled)
    checker = AttractorChecker(problem, NEVER)
    for choice, expected in works.items():
        nogood = checker(choice)
        assert (nogood is None) == expected
        if nogood is not None:
            assert covers(nogood, choice)
            assert not any(works[other] for other in works if covers(nogood, other))


def test_every_switch_that_would_overwrite_a_needed_side_must_be_off():
    model = algctl.load({"A": "A", "B": "B"})
    offered = [{"A": 0}, {"A": 0, "B": 0}, {"B": 1}]
    problem = problem_of(model, offered, "A", duration="instant", start="A")
    assert AttractorChecker(problem, NEVER)(()) == ([], [0, 1])


def test_the_switch_that_wrote_a_needed_side_must_be_on():
    model = algctl.load({"A": "A", "B": "B"})
    problem = problem_of(model, [{"B": 1}, {"A": 1}], "A", duration="instant", start="!A")
    checker = AttractorChecker(problem, NEVER)
    assert checker((0,)) is None
    assert checker((0, 1)) == ([1], [])
