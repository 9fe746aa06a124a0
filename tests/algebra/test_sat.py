import itertools

from colomoto_algctl.algebra.circuit import Circuit
from colomoto_algctl.algebra.sat import Solver


def test_a_brief_try_can_assign_more_gates_than_its_budget():
    circuit = Circuit()
    solver = Solver(circuit)
    gates = [circuit.conjoin((circuit.variable(), circuit.variable())) for _ in range(500)]
    assert solver.try_briefly(solver.encode(gates), propagations=10)


def test_a_hard_question_gets_no_answer_from_a_brief_try_but_does_in_the_end():
    circuit = Circuit()
    solver = Solver(circuit)
    pigeons = [[circuit.variable() for _ in range(6)] for _ in range(7)]
    for holes in pigeons:
        solver.require_any(holes)
    for one, other in itertools.combinations(pigeons, 2):
        for here, too in zip(one, other, strict=True):
            solver.require_any([here ^ 1, too ^ 1])
    assert solver.try_briefly([], propagations=10) is None
    assert not solver.solve()
