"""Which proof to give: one that covers cycles if possible, and never one that proves nothing."""

from collections.abc import Sequence
from typing import NamedTuple

from ..control_equations.reduction import upstream
from ..dynamics.steady import steady_state_in
from ..dynamics.subspaces.percolation import Levels, Percolation
from ..model.model import Model
from ..model.regions import Region
from ..question.criterion import Guarantee
from ..support.deadline import Deadline
from .level_regions import intersection, level_region
from .proof import Case, is_readable, prove, prove_for_attractors


class Conditions(NamedTuple):
    """A model, and the levels at which its inputs are known to be."""

    model: Model
    inputs: Levels


class Proof(NamedTuple):
    """Cases, with the inputs that all of them assume."""

    cases: Sequence[Case]
    premises: Levels
    covers_cycles: bool


def choose_proof(
    treated: Conditions,
    untreated: Conditions | None,
    forbidden: Region,
    guarantee: Guarantee,
    deadline: Deadline,
) -> Proof | None:
    """One that would not hold in the `untreated` conditions, if those are given."""
    proof, is_synchronous = None, guarantee is Guarantee.SYNCHRONOUS
    cases = prove_for_attractors(treated.model, forbidden, treated.inputs, is_synchronous, deadline)
    if cases:
        proof = _with_premises(cases, treated.inputs, covers_cycles=True)
        if untreated is not None and _holds_in(proof, untreated):
            return None
        if is_readable(cases):
            return proof
    # An oscillator contradicts every steady state. That says nothing of the goal, or the control.
    treated = _upstream_part(treated, forbidden)
    inputs = level_region(*treated)
    if steady_state_in(treated.model, inputs, deadline) is None:
        return proof
    if untreated is not None:
        untreated = _upstream_part(untreated, forbidden)
        if not has_bad_steady_state(untreated, forbidden, deadline):
            return proof
    other = steady_state_proof(treated, forbidden, deadline)
    if proof is None or (other is not None and is_readable(other.cases)):
        return other
    return proof


def steady_state_proof(treated: Conditions, forbidden: Region, deadline: Deadline) -> Proof | None:
    if cases := prove(treated.model, forbidden, treated.inputs, deadline):
        return _with_premises(cases, treated.inputs, covers_cycles=False)
    return None


def has_bad_steady_state(conditions: Conditions, forbidden: Region, deadline: Deadline) -> bool:
    region = intersection(forbidden, level_region(*conditions))
    return steady_state_in(conditions.model, region, deadline) is not None


def _with_premises(cases: Sequence[Case], inputs: Levels, covers_cycles: bool) -> Proof:
    """Without the inputs that no case uses."""
    idle = set()
    if all(case.ending != "open" for case in cases):
        idle = set(inputs).difference(*(case.used for case in cases))
    premises = {node: level for node, level in inputs.items() if node not in idle}
    return Proof([case.without(idle) for case in cases], premises, covers_cycles)


def _holds_in(proof: Proof, conditions: Conditions) -> bool:
    """Whether every premise and step of the proof is right there too."""
    percolation = Percolation(conditions.model)
    sure = percolation.assume(percolation.constants, conditions.inputs)
    return proof.premises.items() <= conditions.inputs.items() and all(
        level in (sure.get(node), percolation.target(node, because))
        for case in proof.cases
        for node, level, because in (*case.steps, *case.self_sustaining)
    )


def _upstream_part(conditions: Conditions, region: Region) -> Conditions:
    model, inputs = conditions
    # A model needs a node, even if the region reads none.
    nodes = upstream(model, region.nodes or model.nodes[:1])
    part = Model({node: model.rules[node] for node in nodes})
    return Conditions(part, {node: inputs[node] for node in inputs if node in nodes})
