import numpy
import pytest
from samples import TOY

import colomoto_algctl as algctl
from colomoto_algctl.support.arguments import whole_number

GOAL = algctl.Avoid("x1")


@pytest.mark.parametrize("value", [True, -1, 2.0, "2"])
@pytest.mark.parametrize(
    "call",
    [
        lambda value: algctl.estimate_basin(TOY, "x1", samples=value),
        lambda value: algctl.estimate_basin(TOY, "x1", seed=value),
        lambda value: algctl.find_controls(TOY, GOAL, max_size=value),
        lambda value: algctl.find_controls(TOY, GOAL, jobs=value),
        lambda value: algctl.find_controls(TOY, GOAL).report("unwritten.html", explained=value),
        lambda value: algctl.screen(TOY, "x1", size=value),
        lambda value: algctl.steady_states(TOY).to_dict(value),
    ],
)
def test_every_count_is_checked_alike(call, value):
    with pytest.raises(algctl.AlgctlError, match="must be a whole number from"):
        call(value)


def test_an_integer_of_numpy_is_a_whole_number():
    assert type(whole_number("size", numpy.int64(3))) is int
