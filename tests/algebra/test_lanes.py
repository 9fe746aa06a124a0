import numpy as np
import pytest

from colomoto_algctl.algebra import lanes


@pytest.mark.parametrize(("fewest", "most_flags"), [(10**9, 0), (0, 10**9), (0, 0)])
def test_each_way_to_fill_lanes_gives_the_rows_that_hold_a_number(fewest, most_flags, monkeypatch):
    monkeypatch.setattr(lanes, "_FEWEST_FOR_NUMPY", fewest)
    monkeypatch.setattr(lanes, "_MOST_FLAGS", most_flags)
    sets = np.random.default_rng(0).integers(0, 9, (21, 3))
    expected = [sum(1 << k for k, row in enumerate(sets) if number in row) for number in range(10)]
    assert lanes.membership(sets, 10) == expected


def test_the_ones_of_rows_come_with_their_row_and_lane():
    rows, places = lanes.ones_of([0b101, 0, 1 << 70], 71)
    assert (rows.tolist(), places.tolist()) == ([0, 0, 2], [0, 2, 70])
