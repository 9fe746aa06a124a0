from shortcuts import problem_of

import colomoto_algctl as algctl
from colomoto_algctl.guarantees.checker import AttractorChecker
from colomoto_algctl.support.deadline import NEVER


def test_a_relapse_that_one_state_cannot_reach_may_be_reached_from_its_closure():
    # B rises only after A has fallen. So from A & !B they are never on together, though the
    # smallest trap space around that state has them so.
    model = algctl.load({"A": "0", "B": "!A", "Bad": "Bad | A & B"})
    problem = problem_of(
        model, [{"A": 1}, {"B": 1}], "Bad", duration="temporary", start="!B & !Bad"
    )
    checker = AttractorChecker(problem, NEVER)
    assert checker((0,)) is None
    assert checker((0, 1)) is not None
