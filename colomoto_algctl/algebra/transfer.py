"""Moves a decision diagram to another manager, or into a circuit."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from .circuit import FALSE, TRUE, Circuit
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


def build_diagram(
    function: "BDDFunction", variables: Mapping[int, int] | Sequence[int], circuit: Circuit
) -> int:
    """Its literal in a circuit. `variables` has the literal of each that it reads, by number."""
    literals = {function.manager.false(): FALSE, function.manager.true(): TRUE}
    for node, variable, high, low in inner_nodes([function]):
        literals[node] = circuit.choose(variables[variable], literals[high], literals[low])
    return literals[function]
