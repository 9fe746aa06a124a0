from problems import avoiding

from colomoto_algctl.engines.steady_state_solver import SteadyStateSolver
from colomoto_algctl.support.deadline import NEVER

RULES = {"A": "A", "B": "B", "C": "C", "Out": "A & B"}
HOLDS = [("A", 0), ("B", 0), ("C", 0), ("Out", 1), ("C", 1)]


def solver_and_region():
    problem = avoiding(RULES, "Out", HOLDS)
    return SteadyStateSolver(problem.network, NEVER), problem.forbidden


def test_a_steady_state_is_found_only_where_the_control_leaves_one():
    solver, out = solver_and_region()
    assert solver.steady_state((2,), out).count(True) == 2
    assert solver.steady_state((0,), out) is None
    assert solver.steady_state((0, 3), out) is not None


def test_a_nogood_has_only_the_switches_that_matter():
    solver, out = solver_and_region()
    assert solver.steady_state((0, 2), out) is None
    assert solver.why_none(out) == ([0], [3])


def test_a_family_has_a_steady_state_only_if_one_of_its_options_leaves_one():
    solver, out = solver_and_region()
    assert solver.steady_state_with_any((2,), [0, 1], out) is None
    assert solver.steady_state_with_any((), [0, 1, 2], out)[1] == [2]


def test_a_family_leaves_no_trace_on_later_questions():
    solver, out = solver_and_region()
    assert solver.steady_state_with_any((), [0, 1], out) is None
    assert solver.steady_state((), out) is not None
