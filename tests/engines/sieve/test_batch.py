from problems import rows

from colomoto_algctl.engines.interface import Nogood
from colomoto_algctl.engines.sieve.batch import Batch


def test_a_nogood_matches_the_lanes_with_all_of_on_and_none_of_off():
    batch = Batch(rows((0, 1), (0, 2), (0, 3), (1, 3)), 4)
    assert batch.matching(Nogood([0], [2]), batch.everyone) == 0b0101
    assert batch.matching(Nogood([0], [2]), 0b1110) == 0b0100
    assert batch.matching(Nogood([], [0, 2]), batch.everyone) == 0b1000


def test_the_largest_family_may_vary_any_switch_of_the_control():
    batch = Batch(rows((0, 1), (0, 2), (3, 1), (1, 4)), 5)
    assert batch.largest_family((0, 1), batch.everyone) == ((1,), [4, 3, 0], 0b1101)
    assert batch.largest_family((0, 1), 0b0011) == ((0,), [2, 1], 0b0011)
