import random

import pytest
from reference import (
    Network,
    as_set,
    minimal_controls,
    random_goal,
)
from samples import DISEASE

import colomoto_algctl as algctl
from colomoto_algctl.engines import portfolio
from colomoto_algctl.engines.sieve import batch, refuter, tree

ENGINES = ["auto", "sieve", "sat", "groebner"]


KINDS = [["avoid"], ["ensure"], ["partial"], ["steady"], ["block"], ["avoid", "ensure"],
         ["avoid", "partial", "block"], ["ensure", "steady"], ["partial", "partial"]]  # fmt: skip


@pytest.mark.filterwarnings("ignore::colomoto_algctl.AlgctlWarning")
@pytest.mark.parametrize("seed", range(270))
def test_every_engine_agrees_with_brute_force(seed):
    rng = random.Random(seed)
    multivalued, kinds = seed % 2, KINDS[seed % 9]
    network = Network.random(rng, 4 if multivalued else 5, multivalued)
    allow_none = kinds[0] in ("avoid", "ensure") and rng.random() < 0.4
    goals, tests = zip(
        *(random_goal(rng, network, kind, allow_none) for kind in kinds), strict=True
    )
    actions = rng.choice(["nodes", "edges", "both"])
    max_size = 3 if actions == "both" else None
    expected = minimal_controls(
        network.candidates(actions), lambda control: all(test(control) for test in tests), max_size
    )
    for engine in ENGINES:
        result = algctl.find_controls(
            network.model(), list(goals), actions=actions, max_size=max_size, engine=engine,
            allow_no_steady_state=allow_none,
        )  # fmt: skip
        assert as_set(result) == expected
        assert len(result) == len(expected)
        assert result.complete
        empty_wins = [c for c in result if not network.steady_states(dict(c))]
        assert list(result.without_steady_state) == (empty_wins if allow_none else [])


@pytest.mark.parametrize("seed", range(40))
def test_fix_and_held_edges_agree_with_brute_force(seed):
    rng = random.Random(seed)
    network = Network.random(rng, 5, multivalued=seed % 2)
    goal, works = random_goal(rng, network, "avoid", False)
    fix = dict([rng.choice(network.candidates("nodes"))])
    offered = [
        (f"{source}->{node}", level)
        for source, node in network.edges()
        for level in range(network.max_levels[source] + 1)
        if node not in fix
    ] + [hold for hold in network.candidates("nodes") if hold[0] not in fix]
    chosen = rng.sample(offered, min(10, len(offered)))
    only = [f"{site}={level}" for site, level in chosen]
    expected = minimal_controls(chosen, lambda control: works(control | fix), 3)
    for engine in ENGINES:
        result = algctl.find_controls(network.model(), goal, only=only, fix=fix, engine=engine)
        assert as_set(result) == expected


@pytest.fixture
def tiny_batches(monkeypatch):
    """Sends small searches down the paths of large ones: regrouping, compaction and turns."""
    monkeypatch.setattr(tree, "_MOST_LANES", 64)
    monkeypatch.setattr(tree, "_POOL", 20)
    monkeypatch.setattr(tree, "NARROW", 2)
    monkeypatch.setattr(refuter, "NARROW", 2)
    monkeypatch.setattr(batch, "NARROW", 2)
    monkeypatch.setattr(portfolio, "_WORTH_A_CONTEST", 0.0)
    monkeypatch.setattr(portfolio, "_SHORTEST_TURN", 0.001)
    monkeypatch.setattr(portfolio, "_TRAILING_SHARE", 0.5)


@pytest.mark.usefixtures("tiny_batches")
@pytest.mark.parametrize("seed", range(30))
def test_engines_agree_on_networks_too_large_for_brute_force(seed):
    rng = random.Random(seed)
    network = Network.random(rng, 18, multivalued=seed % 3 == 0)
    goal = algctl.Ensure(dict.fromkeys(rng.sample(network.nodes, 2), 1))
    options = {"actions": "both", "max_size": 4, "allow_no_steady_state": seed % 2 == 1}
    answers = [
        list(algctl.find_controls(network.model(), goal, engine=e, **options)) for e in ENGINES
    ]
    assert all(answer == answers[0] for answer in answers)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("goal", "options", "expected"),
    [
        (algctl.MakeSteady("01111"), {"only": "x1->x2, x4->x2, x2->x3, x4->x5"},
         [{"x2->x3": 0, "x4->x5": 0}]),
        (algctl.MakeSteady("11110"), {"only": ["x1=1", "x3", "x4=1"]}, [{"x1": 1, "x3": 1}]),
        (algctl.BlockTransition("00101", "01111"), {"only": ["*->x1", "x2->x3", "x3->x4"]},
         [{"x3->x4": 0}, {"x3->x1": 0, "x5->x1": 0}]),
        (algctl.Avoid({"x3": 0}), {"only": ["x2=0", "x3=1", "x4=1"]}, [{"x2": 0}, {"x3": 1}]),
        (algctl.Avoid({"x3": 0}), {"allow_no_steady_state": True},
         [{"x1": 1}, {"x2": 0}, {"x3": 1}, {"x5": 0}]),
        (algctl.Ensure({"x3": 0}), {}, [{}]),
    ],
)  # fmt: skip
def test_the_papers_toy_network(engine, goal, options, expected):
    assert (
        list(algctl.find_controls(algctl.example("toy"), goal, engine=engine, **options))
        == expected
    )


@pytest.mark.parametrize("engine", ENGINES)
def test_the_papers_tlgl_controls_in_order(engine):
    result = algctl.find_controls(
        algctl.example("tlgl"), DISEASE, exclude=["Apoptosis"], max_size=None, engine=engine
    )
    assert [dict(control) for control in result] == [
        {"Ceramide": 1}, {"DISC": 1}, {"Caspase": 1}, {"BID": 1}, {"MCL1": 0}, {"S1P": 0},
        {"Fas": 1, "FLIP": 0}, {"sFas": 0, "FLIP": 0},
    ]  # fmt: skip


@pytest.mark.parametrize("engine", ENGINES)
def test_the_one_edge_that_makes_p53_cells_die(engine):
    goal = algctl.MakeSteady("1110010110010011")
    result = algctl.find_controls(
        algctl.example("p53"), goal, actions="edges", max_size=None, engine=engine
    )
    assert list(result) == [{"p53->Wip1": 0}]


@pytest.mark.parametrize("engine", ENGINES)
def test_a_goal_that_simplifies_to_one_switch(engine):
    model, goal = algctl.load({"A": "0", "B": "B"}), algctl.MakeSteady({"A": 1})
    result = algctl.find_controls(model, goal, only=["A=1", "B"], engine=engine, time_limit=60)
    assert list(result) == [{"A": 1}]
