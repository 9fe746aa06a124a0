import itertools
import random

import pytest
from reference import Network

from colomoto_algctl.guarantees.checker import AttractorChecker, AttractorProblem
from colomoto_algctl.guarantees.input_filter import InputFilter
from colomoto_algctl.model.actions import Action
from colomoto_algctl.model.regions import parse_region
from colomoto_algctl.question.criterion import Criterion, Duration, Guarantee
from colomoto_algctl.support.deadline import NEVER

INPUTS = ("n0", "n1", "n2")


def network_with_inputs(rng):
    network = Network.dense(rng, 6)
    for node in INPUTS:
        network.regulators[node], network.tables[node] = [node], {(0,): 0, (1,): 1}
    return network


@pytest.mark.parametrize("seed", range(15))
@pytest.mark.parametrize("duration", ["permanent", "temporary", "instant"])
@pytest.mark.parametrize("guarantee", ["asynchronous", "synchronous", "trap_spaces"])
def test_skipping_each_failing_cube_finds_exactly_the_failing_inputs(guarantee, duration, seed):
    rng = random.Random(f"{guarantee} {duration} {seed}")
    network = network_with_inputs(rng)
    model, level = network.model(), rng.randint(0, 1)
    start = {"n4": rng.randint(0, 1)} if seed % 2 else {}
    problem = AttractorProblem(
        model,
        model.nodes,
        ((Action("n3", level),),),
        parse_region(model, "n5"),
        parse_region(model, start) if start else None,
        (),
        Criterion(Guarantee(guarantee), Duration(duration)),
    )
    checker = AttractorChecker(problem, NEVER)
    input_filter = InputFilter(INPUTS, parse_region(model, "n0 | n1"))
    settings = list(itertools.product((0, 1), repeat=3))
    found = set()
    while (failure := checker.failing_inputs((0,), input_filter)) is not None:
        cube = failure[1].items()
        covered = {s for s in settings if cube <= dict(zip(INPUTS, s, strict=True)).items()}
        assert not covered <= found
        found |= covered
        input_filter.skip(failure[1])

    def fails(setting):
        states = [s for s in network.states() if s[:3] == setting]
        states = [s for s in states if start.items() <= network.named(s).items()]
        return any(end[5] for end in network.fates(guarantee, {"n3": level}, states, duration))

    failing = set(filter(fails, settings))
    assert {setting for setting in failing if any(setting[:2])} <= found <= failing
