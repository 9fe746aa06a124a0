from colomoto_algctl.algebra.circuit import FALSE, TRUE, Circuit
from colomoto_algctl.algebra.lane_logic import (
    Justifier,
    compile_literals,
    run_operations,
    with_both_signs,
)

# Three variables in all their eight combinations.
A, B, C, EVERYONE = 0b10101010, 0b11001100, 0b11110000, 0b11111111


def evaluated(circuit, roots, given, both_signs=False):
    values = [None] * 2 * len(circuit.gates)
    given = {FALSE: 0, TRUE: EVERYONE} | given
    for literal, lanes in given.items():
        values[literal] = lanes
    for _, operations in compile_literals(circuit, roots, set(given)):
        run_operations(with_both_signs(operations) if both_signs else operations, values)
    return values


def test_a_gate_and_its_negation_get_their_truth_tables():
    circuit = Circuit()
    a, b, c = (circuit.variable() for _ in range(3))
    root = circuit.choose(a, b, c)
    values = evaluated(circuit, [root, root ^ 1], {a: A, b: B, c: C})
    assert values[root] == A & B | ~A & C
    assert values[root ^ 1] == EVERYONE ^ values[root]


def test_with_both_signs_an_unknown_operand_leaves_a_gate_unknown():
    circuit = Circuit()
    a, unknown = circuit.variable(), circuit.variable()
    root = circuit.conjoin((a, unknown))
    given = {a: A, a ^ 1: EVERYONE ^ A, unknown: 0, unknown ^ 1: 0}
    values = evaluated(circuit, [root], given, both_signs=True)
    assert (values[root], values[root ^ 1]) == (0, EVERYONE ^ A)


def test_a_true_and_needs_all_operands_and_a_false_one_the_cheapest():
    circuit = Circuit()
    a, b = circuit.variable(), circuit.variable()
    root = circuit.conjoin((a, b))
    values = evaluated(circuit, [root, root ^ 1], {a: A, b: B})
    needed = [0] * len(values)
    needed[root], needed[root ^ 1] = values[root], values[root ^ 1]
    Justifier(circuit, [a ^ 1]).pass_back([root >> 1], needed, values)
    assert needed[a] == needed[b] == A & B
    assert (needed[a ^ 1], needed[b ^ 1]) == (B & ~A, EVERYONE ^ B)
