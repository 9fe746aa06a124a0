import itertools
import random

from reference import Network
from samples import quiet

import colomoto_algctl as algctl
from colomoto_algctl.explanation import proof
from colomoto_algctl.model.regions import parse_region
from colomoto_algctl.support.deadline import NEVER


def problems(count):
    for seed in range(count):
        rng = random.Random(seed)
        network = Network.dense(rng, 6) if seed % 2 else Network.random(rng, 5, multivalued=True)
        bad = {n: rng.randint(0, network.max_levels[n]) for n in rng.sample(network.nodes, 2)}
        control = dict(rng.sample(network.candidates("both"), 1))
        model = network.model().apply(control)
        yield network, control, bad, proof.prove(model, parse_region(model, bad), {}, NEVER)


def having(network, levels):
    return [state for state in network.states() if levels.items() <= network.named(state).items()]


def assert_cases_leave_nothing_out(network, cases):
    covered = [state for case in cases for state in having(network, case.assumed)]
    assert sorted(covered) == sorted(network.states())


def assert_valid(network, control, bad, cases):
    assert_cases_leave_nothing_out(network, cases)
    for case in cases:
        known, denied = dict(case.assumed), []
        for node, level, because in case.steps:
            assert because.items() <= known.items()
            targets = (network.targets(state, control) for state in having(network, because))
            assert {network.named(target)[node] for target in targets} == {level}
            denied.append(known.setdefault(node, level) != level)
        assert not any(denied[:-1])
        assert case.ending == ("contradiction" if any(denied) else "goal")
        if case.ending == "goal":
            assert case.because.items() <= known.items()
            assert set(having(network, case.because)).isdisjoint(having(network, bad))


def test_every_step_is_forced_and_every_case_ends():
    split = 0
    for network, control, bad, cases in problems(160):
        is_safe = set(network.steady_states(control)).isdisjoint(having(network, bad))
        assert (cases is not None) == is_safe
        if cases is None:
            continue
        split += len(cases) > 2
        assert_valid(network, control, bad, cases)
    assert split > 20


def test_a_proof_that_is_too_long_stops_at_open_cases(monkeypatch):
    monkeypatch.setattr(proof, "_MOST_SPLITS", 1)
    cut = [
        (network, cases)
        for network, _, _, cases in problems(40)
        if any(case.ending == "open" for case in cases or ())
    ]
    assert cut
    for network, cases in cut:
        assert_cases_leave_nothing_out(network, cases)
        assert max(len(case.assumed) for case in cases) == 2


def with_memory(rng):
    """Most of its nodes read themselves, and keep some level under some condition."""
    network = Network.random(rng, 5, multivalued=rng.random() < 0.3)
    for node in rng.sample(network.nodes, 3):
        sources = [node, *rng.sample([other for other in network.nodes if other != node], 2)]
        top = network.max_levels[node]
        kept = (rng.randint(0, top), rng.randint(0, 1))
        rows = itertools.product(*(range(network.max_levels[n] + 1) for n in sources))
        network.regulators[node] = sources
        network.tables[node] = {
            row: row[0] if row[:2] == kept or rng.random() < 0.4 else rng.randint(0, top)
            for row in rows
        }
    return network


def attractor_proofs(count):
    """Those that split, among the regions of one or two levels."""
    for seed in range(count):
        rng = random.Random(seed)
        network = with_memory(rng)
        control = dict(rng.sample(network.candidates("both"), 1))
        model = network.model().apply(control)
        for pairs in itertools.combinations_with_replacement(network.candidates("nodes"), 2):
            bad = dict(pairs)
            region = parse_region(model, bad)
            cases = proof.prove_for_attractors(model, region, {}, True, NEVER)
            if cases is not None and len(cases) > 1:
                yield network, control, bad, cases


def test_a_proof_for_attractors_holds_under_every_update():
    conditional = 0
    for network, control, bad, cases in attractor_proofs(25):
        assert_valid(network, control, bad, cases)
        for update in ("asynchronous", "synchronous", "trap_spaces"):
            for attractor in network.attractors(update, control):
                [case] = [c for c in cases if attractor <= set(having(network, c.assumed))]
                assert case.ending == "goal"
                assert attractor.isdisjoint(having(network, bad))
        for case in cases:
            known = {step.node: step.level for step in case.steps} | case.assumed
            for node, level, because in case.self_sustaining:
                assert because.items() <= (known | {node: level}).items()
                targets = (network.targets(state, control) for state in having(network, because))
                assert {network.named(target)[node] for target in targets} == {level}
        conditional += any(len(step.because) > 1 for c in cases for step in c.self_sustaining)
    assert conditional > 10


def test_a_proof_with_momentary_levels_holds_under_asynchronous_updates():
    seen = 0
    for seed in range(200):
        rng = random.Random(seed)
        network = Network.dense(rng, 4)
        # A node that stays on, and that most states of two others switch on.
        network.max_levels["On"] = 1
        network.regulators["On"] = ["On", *rng.sample(network.nodes[:4], 2)]
        rows = itertools.product((0, 1), repeat=3)
        network.tables["On"] = {row: int(row[0] or rng.random() < 0.7) for row in rows}
        model, bad = network.model(), {"On": 0}
        cases = proof.prove_for_attractors(model, parse_region(model, bad), {}, False, NEVER)
        if cases is None or not any(case.momentary for case in cases):
            continue
        seen += 1
        assert_valid(network, {}, bad, cases)
        for update in ("asynchronous", "trap_spaces"):
            assert set().union(*network.attractors(update)).isdisjoint(having(network, bad))
    assert seen > 10


@quiet
def test_no_proof_holds_without_its_control():
    kinds = set()
    for seed in range(150):
        rng = random.Random(seed)
        network = with_memory(rng) if seed % 2 else Network.dense(rng, 4)
        bad = {n: rng.randint(0, network.max_levels[n]) for n in rng.sample(network.nodes, 2)}
        control = dict(rng.sample(network.candidates("both"), 1))
        why = algctl.explain(network.model(), control, algctl.Avoid(bad))
        if not why.cases:
            continue
        kinds.add(why.covers_cycles)
        assert_valid(network, control, bad, why.cases)
        assert any(
            network.named(network.targets(state))[node] != level
            for case in why.cases
            for node, level, because in (*case.steps, *case.self_sustaining)
            for state in having(network, because)
        ), seed
    assert kinds == {True, False}
