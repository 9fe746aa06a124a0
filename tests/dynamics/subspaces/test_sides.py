import pytest

import colomoto_algctl as algctl
from colomoto_algctl.dynamics.subspaces import sides
from colomoto_algctl.dynamics.subspaces.encoding import SubspaceEncoding
from colomoto_algctl.dynamics.subspaces.trap_spaces import intervals
from colomoto_algctl.dynamics.subspaces.walks import cube_of, sides_of
from colomoto_algctl.model.actions import Action


@pytest.fixture
def subspaces():
    model = algctl.load({"A": "!B", "B": "!A"})
    return SubspaceEncoding(model, model.nodes, [[Action("A", 1)]])


@pytest.mark.parametrize("level", [0, 1])
def test_a_fact_keeps_one_side_and_loses_the_opposite(subspaces, level):
    bit = subspaces.at_least["A", 1]
    side = sides.side_at(bit, level == 1)
    fact = sides.everywhere(side)
    assert intervals(subspaces, subspaces.subspace([fact])) == {"A": (level, level), "B": (0, 1)}
    assert fact == sides.nowhere(sides.opposite(side))
    assert (sides.kept_side(fact), sides.lost_side(fact)) == (side, sides.opposite(side))
    assert sides.bit_of(fact) == sides.bit_of(side) == bit
    assert sides.is_upper(side) == (level == 1)


def test_what_can_hold_in_a_subspace(subspaces):
    a, b = subspaces.at_least.values()
    space = subspaces.subspace([sides.nowhere(a)])
    assert (sides.can_hold(space, a), sides.can_hold(space, b)) == (False, True)
    assert (sides.is_free(space, a), sides.is_free(space, b)) == (False, True)
    assert sides.side_in(space, a) == sides.opposite(a)
    assert sides.each_can_hold(space, [b, sides.opposite(b)]) and sides.each_can_hold(space, [])
    assert sides.none_can_hold(space, [a]) and sides.none_can_hold(space, [])
    assert not sides.each_can_hold(space, [a, b]) and not sides.none_can_hold(space, [a, b])


def test_a_cube_has_the_facts_of_its_sides_and_keeps_its_switches(subspaces):
    a, b = subspaces.at_least.values()
    [switch] = subspaces.switches
    cube = cube_of(subspaces, [a, sides.opposite(b), switch])
    assert cube == {*subspaces.state_facts([True, False]), switch}
    assert sorted(sides_of(subspaces, cube)) == [a, sides.opposite(b)]
    assert subspaces.switches_among(cube) == [switch]
