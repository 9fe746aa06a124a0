import pytest
from problems import avoiding

from colomoto_algctl.engines.sieve.lane_program import LaneProgram
from colomoto_algctl.support.deadline import NEVER


def loops(rules):
    """Whether each loop of the program always settles."""
    program = LaneProgram(avoiding(rules, "A", []), NEVER)
    return [component.always_settles for component in program.components[:-1]]


@pytest.mark.parametrize(
    ("downstream", "expected"), [("A & B", [True]), ("A & !B", [True, False])], ids=["no", "yes"]
)
def test_a_loop_that_the_goal_does_not_read_stays_only_if_it_may_not_settle(downstream, expected):
    assert loops({"A": "A", "B": downstream}) == expected


def test_two_inhibitions_make_a_loop_that_settles():
    assert loops({"A": "!B", "B": "!A"}) == [True]
    assert loops({"A": "!B", "B": "A"}) == [False]
