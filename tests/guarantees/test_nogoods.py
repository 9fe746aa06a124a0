"""Each verdict of one checker, and all that its nogood claims of other controls."""

from shortcuts import problem_of

import colomoto_algctl as algctl
from colomoto_algctl.guarantees.checker import AttractorChecker
from colomoto_algctl.support.deadline import NEVER


def test_every_switch_that_would_overwrite_a_needed_side_must_be_off():
    model = algctl.load({"A": "A", "B": "B"})
    offered = [{"A": 0}, {"A": 0, "B": 0}, {"B": 1}]
    problem = problem_of(model, offered, "A", duration="instant", start="A")
    assert AttractorChecker(problem, NEVER)(()) == ([], [0, 1])


def test_the_switch_that_wrote_a_needed_side_must_be_on():
    model = algctl.load({"A": "A", "B": "B"})
    problem = problem_of(model, [{"B": 1}, {"A": 1}], "A", duration="instant", start="!A")
    checker = AttractorChecker(problem, NEVER)
    assert checker((0,)) is None
    assert checker((0, 1)) == ([1], [])
