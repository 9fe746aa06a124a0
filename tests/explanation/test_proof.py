import random

from reference import Network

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


def test_every_step_is_forced_and_every_case_ends():
    split = 0
    for network, control, bad, cases in problems(160):
        is_safe = set(network.steady_states(control)).isdisjoint(having(network, bad))
        assert (cases is not None) == is_safe
        if cases is None:
            continue
        split += len(cases) > 2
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
