from problems import avoiding

from colomoto_algctl.engines.sieve.batch_evaluator import BatchEvaluator
from colomoto_algctl.support.deadline import NEVER


def loaded(rules, holds):
    """Lane k has switch k alone, and the last lane has none."""
    problem = avoiding(rules, "Out", holds)
    evaluator = BatchEvaluator(problem, NEVER)
    values = evaluator.load([1 << k for k in range(len(holds))], (2 << len(holds)) - 1)
    return evaluator, values, problem.forbidden


def test_a_lane_that_oscillates_is_not_steady():
    evaluator, values, out = loaded({"A": "!A", "Out": "A"}, [("A", 0), ("A", 1)])
    result = evaluator.settle(values, (False,))
    assert result.steady == 0b011
    assert result.steady & result.where(out) == 0b010


def test_propagation_decides_nothing_that_a_loop_leaves_open():
    evaluator, values, out = loaded({"A": "A", "B": "B", "Out": "A | B"}, [("A", 1), ("A", 0)])
    forced = evaluator.propagate(values)
    assert (forced.where(out), forced.where(out ^ 1)) == (0b001, 0)


def test_a_switch_is_useful_only_where_it_can_undo_the_bad_state():
    holds = [("A", 0), ("B", 0), ("A", 1), ("Out", 0)]
    evaluator, values, out = loaded({"A": "A", "B": "B", "Out": "A & !B"}, holds)
    seeds = [(True, False), (False, True)]
    untreated = 1 << len(holds)
    [bad] = [r for s in seeds if (r := evaluator.settle(values, s)).where(out) & untreated]
    assert evaluator.useful_switches(bad, out, untreated, True) == [untreated, 0, 0, untreated]


def test_seeds_side_by_side_give_what_each_gives_alone():
    problem = avoiding({"A": "A", "B": "B", "Out": "A & !B"}, "Out", [("A", 0), ("B", 0)])
    evaluator, out = BatchEvaluator(problem, NEVER), problem.forbidden
    seeds = [(True, False), (False, True), (True, True)]
    alone = [evaluator.settle(evaluator.load([1, 2], 0b111), seed).where(out) for seed in seeds]
    assert len(set(alone)) == 3
    together = evaluator.settle(evaluator.load([0o111, 0o222], 0o777), *seeds)
    assert together.where(out) == alone[0] | alone[1] << 3 | alone[2] << 6
