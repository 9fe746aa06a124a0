import itertools

from colomoto_algctl.algebra.cover import irredundant_cover
from colomoto_algctl.algebra.diagrams import threshold_diagrams
from colomoto_algctl.algebra.truth_tables import TruthTable
from colomoto_algctl.model.rule import Builder

STATES = list(itertools.product((0, 1), repeat=3))


def sum_of_states(true_states):
    builder = Builder()
    variables = [builder.named((name, 1)) for name in "abc"]
    products = [builder.conjoin(map(int.__xor__, variables, state)) for state in true_states]
    return builder.finish([builder.disjoin(products)])


def values(formula):
    inputs = ([state["abc".index(name)] for name, _ in formula.variables] for state in STATES)
    return list(map(formula.evaluate, inputs))


def test_every_nested_canalizing_function_of_three_variables_is_found():
    counts = [0] * 4
    for chosen in itertools.product((0, 1), repeat=8):
        formula = sum_of_states(itertools.compress(STATES, chosen))
        if (nested := TruthTable(formula).nested_canalizing_form()) is not None:
            assert values(nested) == values(formula)
            reads = [operand >> 1 for gate in nested.gates for operand in gate]
            assert len(reads) == len(set(reads))
            counts[len(nested.variables)] += 1
    # There are 2, 8 and 64 on one, two and three given variables (Jarrah et al. 2007).
    assert counts == [0, 3 * 2, 3 * 8, 64]


def test_a_cover_is_the_one_that_a_diagram_gives():
    for chosen in itertools.product((0, 1), repeat=8):
        formula = sum_of_states(itertools.compress(STATES, chosen))
        _, [function], _ = threshold_diagrams(formula)
        for negated, wanted in enumerate([function, ~function]):
            cubes = TruthTable(formula).irredundant_cover(negated, 8)
            assert cubes == irredundant_cover(wanted, wanted, 8)
