import itertools
import random

import pytest
from reference import Network, as_set, minimal_controls
from samples import quiet

import colomoto_algctl as algctl

CELL = algctl.load({"RAS": "EGF", "PI3K": "EGF", "Alive": "RAS | PI3K"})
DIES = algctl.Avoid("Alive")
TWO_LEVELS_NEEDED = {"A": {(): 0}, "B": {(0,): 0, (1,): 0, (2,): 1}}


def random_scenario(rng, network, guarantee, duration):
    """A scenario, and the brute-force test of a control in it."""
    a, b, c = ((n, rng.randint(0, network.max_levels[n])) for n in rng.sample(network.nodes, 3))
    fix, mutations = (dict([held] * (rng.random() < 0.5)) for held in (a, b))
    wanted, start = rng.random() < 0.5, None
    if guarantee != "steady" and rng.random() < 0.5:
        start = rng.choice(list(network.states()))

    def works(control):
        own = {site: k for site, k in control.items() if site in dict(network.candidates("both"))}
        if guarantee == "steady":
            lowered = {site: min(k, mutations.get(site, k)) for site, k in own.items()}
            states = network.steady_states(mutations | lowered | fix)
        else:
            states = network.fates(guarantee, own, start and [start], duration, fix, mutations)
        return bool(states) and all((network.named(s)[c[0]] == c[1]) == wanted for s in states)

    goal = (algctl.Ensure if wanted else algctl.Avoid)(dict([c]))
    held = {"fix": fix, "mutations": mutations, "start": start and network.named(start)}
    return algctl.Scenario(network.model(), goal, **held), works


@quiet
@pytest.mark.parametrize("seed", range(24))
@pytest.mark.parametrize("guarantee", ["steady", "asynchronous", "synchronous", "trap_spaces"])
def test_drugs_mutations_and_scenarios_match_brute_force(guarantee, seed):
    rng = random.Random(f"{guarantee} {seed}")
    first = Network.random(rng, 4, multivalued=seed % 2)
    second = first if seed % 2 else Network.random(rng, rng.choice([3, 4, 5]))
    duration = (
        "permanent" if guarantee == "steady" else rng.choice(["permanent", "temporary", "instant"])
    )
    scenarios, tests = zip(
        *(random_scenario(rng, n, guarantee, duration) for n in (first, second)), strict=True
    )
    kind = "nodes" if duration == "instant" else "both"
    pool = sorted({*first.candidates(kind), *second.candidates(kind)})
    drugs = {f"d{i}": dict(rng.sample(pool, rng.choice([1, 1, 2, 3]))) for i in range(9)}
    expected = []
    for names in (c for size in range(4) for c in itertools.combinations(drugs, size)):
        pairs = {pair for name in names for pair in drugs[name].items()}
        is_minimal = not any(set(smaller) <= set(names) for smaller, _ in expected)
        if is_minimal and len(dict(pairs)) == len(pairs) and all(t(dict(pairs)) for t in tests):
            expected.append((names, dict(pairs)))
    for engine in ["auto", "sat", "groebner"]:
        options = {"guarantee": guarantee, "duration": duration, "engine": engine}
        result = algctl.find_controls(list(scenarios), drugs=drugs, **options)
        assert [(control.drugs, dict(control)) for control in result] == expected
    assert result.check(guarantee) == [True] * len(expected)


@quiet
@pytest.mark.parametrize("seed", range(40))
@pytest.mark.parametrize("guarantee", ["steady", "asynchronous", "synchronous"])
def test_fixed_and_mutated_edges_match_brute_force(guarantee, seed):
    rng = random.Random(f"edges {guarantee} {seed}")
    network = Network.dense(rng, 3) if seed % 2 else Network.random(rng, 3, multivalued=True)
    edges = network.edges()
    rng.shuffle(edges)
    fix = {f"{a}->{b}": rng.randint(0, network.max_levels[a]) for a, b in edges[:2]}
    mutations = {f"{a}->{b}": 0 for a, b in edges[2:3]}
    node = rng.choice(network.nodes)

    def works(control):
        if guarantee == "steady":
            states = network.steady_states(mutations | control | fix)
        else:
            states = network.fates(guarantee, control, fix=fix, mutations=mutations)
        return bool(states) and all(network.named(state)[node] == 0 for state in states)

    model, goal = network.model(), algctl.Ensure({node: 0})
    held = {"fix": fix, "mutations": mutations, "guarantee": guarantee}
    result = algctl.find_controls(model, goal, actions="both", max_size=2, **held)
    assert as_set(result) == minimal_controls(network.candidates("both"), works, 2)


@pytest.mark.parametrize("held", [{"fix": "B->A"}, {"mutations": "B->A"}])
def test_a_self_loop_that_is_left_alone_in_its_rule_can_still_be_cut(held):
    model = algctl.load({"A": "A | B", "B": "B"})
    result = algctl.find_controls(model, algctl.Avoid("A"), actions="edges", **held)
    assert list(result) == [{"A->A": 0}]


def test_verification_cuts_a_self_loop_that_is_left_alone_in_its_rule():
    model = algctl.load({"A": "A & B", "B": "B"})
    assert not algctl.verify(model, "A->A", algctl.MakeSteady({"A": 1}), fix="B->A=1").holds


@quiet
def test_a_level_that_a_model_lacks_holds_the_node_at_its_highest():
    graded = Network({"A": 2, "B": 1}, {"A": [], "B": ["A"]}, TWO_LEVELS_NEEDED).model()
    boolean = algctl.load({"A": "0", "B": "A"})
    scenarios = [algctl.Scenario(model, algctl.Ensure("B")) for model in (graded, boolean)]
    assert list(algctl.find_controls(scenarios, exclude="B")) == [{"A": 2}]


def test_an_action_lowers_a_mutation_by_several_levels():
    tables = {"A": {(): 0}, "B": {(0,): 0, (1,): 1, (2,): 1}}
    model = Network({"A": 2, "B": 1}, {"A": [], "B": ["A"]}, tables).model()
    result = algctl.find_controls(model, algctl.Avoid("B"), mutations="A=2", exclude="B")
    assert list(result) == [{"A": 0}]


def test_a_selective_control_need_not_be_minimal_for_the_tumour():
    model = algctl.load({"A": "1", "Guard": "0", "Alive": "A | Guard & !M", "M": "0"})
    tumour = algctl.Scenario(model, DIES, mutations="M=1")
    healthy = algctl.Scenario(model, algctl.Ensure("Alive"))
    assert list(algctl.find_controls([tumour, healthy])) == [{"A": 0, "Guard": 1}]


def test_scenarios_may_ask_for_different_kinds_of_goal():
    rests = algctl.Scenario(CELL, algctl.MakeSteady("1110"), fix="EGF=0")
    active = algctl.Scenario(CELL, algctl.Ensure("RAS"), fix="EGF=0")
    result = algctl.find_controls([rests, active], guarantee="asynchronous")
    assert list(result) == [{"RAS": 1, "PI3K": 1}]


def test_a_scenario_that_no_candidate_touches_is_named():
    other = algctl.Scenario(algctl.load({"X": "1"}), algctl.Ensure("X"), name="liver")
    with pytest.warns(algctl.AlgctlWarning, match="No candidate acts in the scenario 'liver'"):
        result = algctl.find_controls([algctl.Scenario(CELL, DIES), other], only="RAS, PI3K")
    assert list(result) == [{"RAS": 0, "PI3K": 0}]


@pytest.mark.parametrize(
    ("scenarios", "options", "cause"),
    [
        ([], {}, "a list of algctl.Scenario"),
        ([CELL], {}, "a list of algctl.Scenario"),
        ([algctl.Scenario(CELL, DIES)], {"fix": "EGF=1"}, "fix belongs in each Scenario"),
        ([algctl.Scenario(CELL, DIES)], {"only": "RAF"}, "no node 'RAF'"),
        ([algctl.Scenario(CELL, DIES, name="a")] * 2, {}, "Two scenarios are named 'a'"),
        ([algctl.Scenario(CELL, algctl.Avoid("Alife"), name="a")], {}, "scenario 'a'.*'Alive'"),
        ([algctl.Scenario(CELL, DIES, fix="RAS=1", mutations="RAS=0")], {}, "both fix and mut"),
    ],
)
def test_bad_scenarios_name_the_cause(scenarios, options, cause):
    with pytest.raises(algctl.AlgctlError, match=cause):
        algctl.find_controls(scenarios, **options)
