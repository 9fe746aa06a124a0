from fractions import Fraction

import pytest

from colomoto_algctl.question.robustness import members_needed
from colomoto_algctl.question.wording import percent


@pytest.mark.parametrize("size", [1, 7, 10, 133, 1024])
def test_a_share_from_a_table_needs_just_the_members_that_gave_it(size):
    for works in range(1, size + 1):
        assert (
            members_needed(works / size, size)
            == members_needed(Fraction(works, size), size)
            == works
        )


def test_no_share_allows_no_member_and_the_whole_needs_all():
    assert (members_needed(0.0, 10), members_needed(1.0, 10**30)) == (1, 10**30)


def test_a_share_below_1_never_reads_as_all():
    assert [percent(share) for share in (0.9, 1, 0.99999)] == ["90%", "100%", "99.999%"]
