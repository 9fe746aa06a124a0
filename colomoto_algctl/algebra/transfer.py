"""Moves a decision diagram from one manager to another."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from .diagrams import inner_nodes

if TYPE_CHECKING:
    from oxidd.bdd import BDDFunction, BDDManager


def copy_diagram(
    function: "BDDFunction", variables: "Mapping[int, BDDFunction]", into: "BDDManager"
) -> "BDDFunction":
    """`variables` has the new function of each variable that it reads, by number."""
    copies = {function.manager.false(): into.false(), function.manager.true(): into.true()}
    for node, variable, high, low in inner_nodes([function]):
        copies[node] = variables[variable].ite(copies[high], copies[low])
    return copies[function]
