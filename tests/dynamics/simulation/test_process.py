import math
import statistics

import pytest

import colomoto_algctl as algctl
from colomoto_algctl.dynamics.simulation import jumps, process
from colomoto_algctl.dynamics.simulation.readouts import Readout
from colomoto_algctl.model.actions import Action
from colomoto_algctl.model.regions import parse_region

RING = algctl.load({"A": "!C", "B": "A", "C": "B & (A | D)", "D": "D"})


def all_sums(model, weights, start, time, treatments=((),), runs=2000, seed=0, parts=1):
    region = start and parse_region(model, start)
    simulation = process.Simulation(
        model, (), region, Readout.of_weights(model, weights), time, seed
    )
    batches = simulation.batches(treatments, runs, parts)
    return [sums for batch in batches for sums in simulation.run(batch)]


def test_a_cascade_takes_an_erlang_time():
    model = algctl.load({"n0": "1"} | {f"n{i}": f"n{i - 1}" for i in range(1, 6)})
    [sums] = all_sums(model, {"n5": 1}, "000000", 5, runs=30_000)
    late = sum(math.exp(-5) * 5**k / math.factorial(k) for k in range(6))
    assert sums.mean == pytest.approx(1 - late, abs=4 * sums.error)


def test_more_than_255_moves_may_be_possible_at_once():
    model = algctl.load({f"n{i}": "1" for i in range(300)})
    weights = {node: 1 + (index >= 256) for index, node in enumerate(model.nodes)}
    [sums] = all_sums(model, weights, "0" * 300, 0.1)
    assert sums.mean == pytest.approx(344 * (1 - math.exp(-0.1)), abs=4 * sums.error)


def test_the_error_is_the_spread_between_seeds_so_runs_are_independent():
    found = [all_sums(RING, {"A": 1, "C": 2}, "0001", 2, runs=200, seed=s)[0] for s in range(150)]
    spread = statistics.stdev(sums.mean for sums in found)
    assert spread == pytest.approx(statistics.mean(sums.error for sums in found), rel=0.2)


def test_a_treatment_gives_the_same_runs_whatever_lies_beside_it(monkeypatch):
    treatments = [(), (Action("D", 0),), (Action("D", 1, "C"),), (Action("B", 1),)]

    def outcome(parts):
        found = all_sums(RING, {"A": 0.1, "C": 0.7}, None, 6, treatments, runs=301, parts=parts)
        return [(sums.mean, sums.squares, sums.drift) for sums in found]

    together = outcome(1)
    monkeypatch.setattr(jumps, "_LANES", 100)
    assert outcome(1) == outcome(4) == together


def test_blocks_add_up_to_the_tally_of_all_their_runs(monkeypatch):
    monkeypatch.setattr(process, "_BLOCK_RUNS", 40)
    first, second, third = all_sums(RING, {"A": 1}, None, 1, runs=101)
    whole = first + second + third
    ones = round(40 * first.mean + 40 * second.mean + 21 * third.mean)
    assert (whole.runs, whole.mean) == (101, pytest.approx(ones / 101))
    assert whole.error == pytest.approx(
        statistics.stdev([1] * ones + [0] * (101 - ones)) / 101**0.5
    )
    assert (first.changes != second.changes).any()


def test_runs_at_rest_cost_no_time():
    [sums] = all_sums(algctl.load({"A": "1", "B": "A"}), {"B": 0.1}, None, 1e15)
    assert (sums.mean, sums.error) == (0.1, 0)
