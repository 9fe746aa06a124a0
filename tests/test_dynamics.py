import itertools
import random

import pytest
from reference import SHARED, Network, as_set, minimal_controls, needs_shared, shared_json

import colomoto_algctl as algctl
from colomoto_algctl.dynamics import asynchronous, basins, steady
from colomoto_algctl.guarantees import judge

UPDATES = ["synchronous", "asynchronous"]
DISEASE = algctl.Avoid({"Caspase": 0, "Apoptosis": 0})
DEATH = "1110010110010011"
ROW_1 = "Mdm2->p53, p53->Wip1"
ROW_2 = f"{ROW_1}, Mdm2->p21, p21->caspase"
ROW_3 = f"{ROW_2}, ATM->Rb, Mdm2->Rb, MdmX->p53, Rb->E2F1, Bcl2->Bax"


def levels(state):
    return tuple(state.values())


@pytest.mark.parametrize("seed", range(60))
def test_steady_states_and_attractors_match_brute_force(seed):
    network = Network.random(random.Random(seed), 5, multivalued=seed % 2)
    model = network.model()
    assert sorted(map(levels, algctl.steady_states(model))) == network.steady_states()
    assert algctl.count_steady_states(model) == len(network.steady_states())
    for update in UPDATES:
        found = list(algctl.attractors(model, update))
        assert {frozenset(map(levels, each)) for each in found} == network.attractors(update)
        assert sum(each.size for each in found) == sum(map(len, network.attractors(update)))
        for each in found:
            columns = zip(*map(levels, each), strict=True)
            assert list(each.pattern.values()) == [c[0] if len({*c}) == 1 else "*" for c in columns]


@pytest.mark.parametrize("seed", range(10))
def test_the_model_counter_takes_over_from_diagrams(seed, monkeypatch):
    pytest.importorskip("pyganak")

    def out_of_room(*arguments):
        raise MemoryError

    monkeypatch.setattr(steady, "count_by_diagram", out_of_room)
    network = Network.random(random.Random(seed), 7, multivalued=seed % 2)
    assert algctl.count_steady_states(network.model()) == len(network.steady_states())


def test_two_hundred_inputs_are_counted_and_listed_lazily():
    model = algctl.load({f"out{i}": f"in{i} & !in{(i + 1) % 200}" for i in range(200)})
    assert algctl.count_steady_states(model) == 2**200
    first = list(itertools.islice(algctl.steady_states(model), 50))
    assert len(set(map(levels, first))) == 50
    assert all(model.targets(state) == state for state in first)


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


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.parametrize("most_enumerated", [0, 1 << 22])
def test_basins_match_brute_force(seed, most_enumerated, monkeypatch):
    monkeypatch.setattr(basins, "_MOST_ENUMERATED", most_enumerated)
    rng = random.Random(seed)
    network = Network.random(rng, 5, multivalued=seed % 2)
    runs = [[state] for state in network.states()]
    for run in runs:
        while (following := network.step(run[-1])) not in run:
            run.append(following)
    cycles = [run[run.index(network.step(run[-1])) :] for run in runs]
    target = rng.choice(rng.choice(runs))
    model = network.model()
    for region, expected in [
        (network.named(target), sum(target in run for run in runs)),
        ({"n0": target[0]}, sum(all(s[0] == target[0] for s in cycle) for cycle in cycles)),
    ]:
        assert algctl.basin_size(model, region) == expected
        estimate = algctl.estimate_basin(model, region, 4000, seed, confidence=0.9999)
        assert estimate.low <= expected / len(runs) <= estimate.high
        assert estimate.high - estimate.low < 0.07


def test_an_estimate_is_seeded_and_says_what_it_is():
    model = algctl.example("tlgl")
    estimate = algctl.estimate_basin(model, "Apoptosis", seed=3)
    assert estimate == algctl.estimate_basin(model, "Apoptosis", seed=3)
    assert repr(estimate).startswith("estimate")
    ranking = algctl.rank(model, [{}, {"BID": 1}], "Apoptosis", samples=2000)
    assert [(dict(entry.control), entry.basin) for entry in ranking] == [
        ({"BID": 1}, None),
        ({}, None),
    ]
    assert "Estimated" in repr(ranking)


def test_table_1_of_the_paper():
    model = algctl.example("p53")
    found = [algctl.basin_size(model.apply(row), DEATH) for row in (ROW_1, ROW_2, ROW_3)]
    assert found == [21328, 39856, 65536]
    assert [each.size for each in algctl.attractors(model, "synchronous")] == [7]


@needs_shared
def test_table_1_with_the_cell_line_not_substituted():
    model = algctl.load(SHARED / "paper/p53_mcf7_unsubstituted.bnet")
    found = [algctl.basin_size(model.apply(row), DEATH) for row in (ROW_1, ROW_2, ROW_3)]
    assert found == [35581, 49323, 65536]


def test_table_2_of_the_paper():
    model = algctl.example("tlgl")
    states = algctl.steady_states(model)
    assert sorted(algctl.basin_size(model, state) for state in states) == [60, 1540, 63936]
    for control in algctl.find_controls(model, DISEASE, exclude=["Apoptosis"]):
        treated = model.apply(control)
        [attractor] = algctl.attractors(treated, "synchronous")
        assert attractor.pattern == dict.fromkeys(model.nodes, 0) | {"Apoptosis": 1, **control}
        assert algctl.basin_size(treated, attractor.pattern) == 65536


@needs_shared
@pytest.mark.parametrize(("name", "file"), [("toy", "toy"), ("tlgl", "tlgl"), ("p53", "p53_mcf7")])
def test_the_examples_are_the_papers_models(name, file):
    published = algctl.load(SHARED / f"paper/{file}.bnet")
    assert algctl.polynomials(algctl.example(name)) == algctl.polynomials(published)


@needs_shared
def test_the_best_p53_controls_rank_as_in_the_supplement():
    best = shared_json("paper/expected.json")["p53"]["make_y0_steady"]["top12"]
    ranking = algctl.rank(algctl.example("p53"), [edges for _, edges in best], DEATH)
    assert [entry.basin for entry in ranking] == [basin for basin, _ in best]


def test_rank_orders_by_basin_and_marks_idle_edges():
    controls = ["p53->Wip1", f"{ROW_2}, p53->p53", ROW_2, "Wip1=0, p53->Wip1"]
    ranking = algctl.rank(algctl.example("p53"), controls, DEATH)
    assert [(entry.basin, entry.nonessential) for entry in ranking] == [
        (39856, ()), (39856, ("p53->p53",)), (1248, ()), (1248, ("p53->Wip1",)),
    ]  # fmt: skip


def test_phage_lambda_has_lysogeny_and_a_lytic_cycle():
    patterns = [each.pattern for each in algctl.attractors(algctl.example("phage_lambda"))]
    assert patterns == [
        {"CI": 2, "Cro": 0, "CII": 0, "N": 0},
        {"CI": 0, "Cro": "*", "CII": 0, "N": 0},
    ]
