import pytest
from problems import avoiding

from colomoto_algctl.engines.sieve.tree import Sieve
from colomoto_algctl.support.deadline import NEVER

NODES = "ABCDEF"


def sieve(out, holds=None):
    rules = {node: node for node in NODES} | {"Out": out}
    return Sieve([avoiding(rules, "Out", holds or [(node, 0) for node in NODES])], NEVER)


def test_a_control_with_several_parents_comes_once():
    assert sorted(sieve("A & B | C | D").search(3, [])) == [(0, 2, 3), (1, 2, 3)]


def test_no_control_holds_a_smaller_solution():
    assert list(sieve("A & (B | C)").search(2, [(0,)])) == [(1, 2)]


def test_no_control_holds_a_node_at_two_levels():
    assert list(sieve("A | B", [("A", 0), ("A", 1), ("B", 0)]).search(3, [(0, 2)])) == []


@pytest.mark.parametrize("parts", [1, 2, 5])
def test_the_parts_of_a_split_give_each_solution_once(parts):
    engine = sieve("A & B & C | D & E & F")
    found = [c for part in engine.split(2, [], parts) for c in engine.search(2, [], part)]
    assert sorted(found) == [(i, j) for i in range(3) for j in range(3, 6)]
