"""The states that `Settled(region)` stands for, as a region."""

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import islice

from ..algebra.circuit import FALSE
from ..algebra.transfer import build_diagram
from ..control_equations.reduction import upstream
from ..dynamics.encodings.stepping import Stepper
from ..dynamics.steady import each_steady_state
from ..dynamics.subspaces.reach import Reach
from ..dynamics.subspaces.sides import (
    Cube,
    Subspace,
    bit_of,
    can_hold,
    is_free,
    is_upper,
    kept_side,
    opposite,
    side_in,
)
from ..dynamics.synchronous import cycles_meeting
from ..engines.interface import Choice
from ..model.model import Model
from ..model.regions import Region
from ..model.rule import Builder, level_is, node_bits
from ..question.criterion import Guarantee
from ..question.scenarios import ResolvedScenario, errors_in_scenario
from ..question.starts import OTHER_MEDIUM
from ..support.deadline import Deadline
from ..support.errors import AlgctlError
from .asynchronous import AsynchronousFinder
from .goals import HeldGoal
from .query import AttractorEncoding, ControlQuery
from .trap_spaces import TrapSpaceFinder

# Up to this many steady states are listed. More are described by their equations.
_MOST_LISTED = 32
# Of the diagram of one attractor. Every solver that reads the start gets a gate for each.
_MOST_NODES = 200_000


class NoSettledState(AlgctlError):
    """The refusal of a `Settled` start that no attractor of the untreated model meets."""


def start_region(
    scenario: ResolvedScenario,
    guarantee: Guarantee,
    deadline: Deadline,
    nodes: Sequence[str] | None = None,
) -> Region | None:
    """The scenario's start; None for every state. It may leave free what is not among `nodes`."""
    start, model = scenario.start, scenario.untreated
    if start is None or not start.is_settled:
        return None if start is None else start.region
    kept = upstream(model, [*(nodes or model.nodes), *start.region.nodes])
    model = Model({node: model.rules[node] for node in kept})
    with errors_in_scenario(scenario.name):
        try:
            region = deadline.wait_for(partial(_attractor_states, model, start.region, guarantee))
        except MemoryError:
            raise AlgctlError(
                f"The attractors that meet the start {start.words} are too large to list exactly. "
                "Hold more inputs with fix, or give the start as a region."
            ) from None
        if region is None:
            message = (
                f"No attractor of the untreated model meets the start {start.words}. See "
                "algctl.attractors, or give the start without Settled (--start)."
            )
            raise NoSettledState(f"{message} {OTHER_MEDIUM}" if scenario.fixed else message)
    return region


def _attractor_states(
    model: Model, region: Region, guarantee: Guarantee, deadline: Deadline
) -> Region | None:
    """Those of the attractors that meet the region; None if there are none."""
    builder = Builder()
    bits = {node: node_bits(builder, node, top) for node, top in model.max_levels.items()}
    parts = [_steady_states(model, region, builder, bits, deadline)]
    parts += _other_attractors(model, region, guarantee, builder, bits, deadline)
    states = builder.disjoin(parts)
    return None if states == FALSE else Region(builder.finish([states]))


def _steady_states(
    model: Model,
    region: Region,
    builder: Builder,
    bits: Mapping[str, list[int]],
    deadline: Deadline,
) -> int:
    listed = list(islice(each_steady_state(model, deadline, region), _MOST_LISTED + 1))
    if len(listed) <= _MOST_LISTED:
        return builder.disjoin(
            builder.conjoin(level_is(builder, bits[node], level) for node, level in state.items())
            for state in listed
        )
    equations = [
        builder.equal(bit, target)
        for node, rule in model.rules.items()
        for bit, target in zip(bits[node], rule.build(builder, bits), strict=True)
    ]
    return builder.conjoin([region.build(builder, bits), *equations])


def _state(builder: Builder, bits: Mapping[str, list[int]], values: Sequence[int]) -> int:
    flat = (bit for own in bits.values() for bit in own)
    return builder.conjoin(bit ^ (not on) for bit, on in zip(flat, values, strict=True))


def _other_attractors(
    model: Model,
    region: Region,
    guarantee: Guarantee,
    builder: Builder,
    bits: Mapping[str, list[int]],
    deadline: Deadline,
) -> list[int]:
    if guarantee is Guarantee.SYNCHRONOUS:
        stepper = Stepper(model)
        circuit = stepper.circuit
        moving = circuit.conjoin(map(circuit.equal, stepper.bits, stepper.next)) ^ 1
        cycles = cycles_meeting(
            stepper, circuit.conjoin((moving, stepper.membership(region))), deadline
        )
        return [_state(builder, bits, state) for cycle in cycles for state in cycle]
    encoding = AttractorEncoding(model, model.nodes, (), region, guarantee, deadline)
    collector = _AttractorCollector(encoding, builder)
    finder = TrapSpaceFinder if guarantee is Guarantee.TRAP_SPACES else AsynchronousFinder
    finder(collector).find_counterexample(ControlQuery(encoding, (), None))
    return collector.found


class _AttractorCollector(HeldGoal):
    """A goal to which nothing is bad, so that a finder visits every attractor of the region."""

    needs_settling = True

    def __init__(self, encoding: AttractorEncoding, builder: Builder) -> None:
        super().__init__(encoding)
        self.sought, self.found, self._builder = [], list[int](), builder
        self._bits = {side: builder.named(key) for key, side in encoding.subspaces.at_least.items()}

    def classify(self, choice: Choice, space: Subspace) -> Cube:
        encoding, subspaces = self.encoding, self.encoding.subspaces
        if not can_hold(space, encoding.bad):
            return subspaces.trap_space_reason(space, [encoding.bad])
        # With no negative cycle left, every attractor is a steady state (Richard 2010).
        if not any(is_free(space, bit) for bit in subspaces.negative_feedback_set):
            lacking = [opposite(side_in(space, bit)) for bit in subspaces.negative_feedback_set]
            return subspaces.trap_space_reason(space, lacking)
        facts = subspaces.facts(space)
        inside = [self._bits[bit_of(fact)] ^ (not is_upper(kept_side(fact))) for fact in facts]
        if encoding.guarantee is Guarantee.ASYNCHRONOUS:
            inside.append(
                encoding.explore(space, subspaces.sides, partial(self._attractors_within, space))
            )
        self.found.append(self._builder.conjoin(inside))
        return frozenset(facts)

    def _attractors_within(self, space: Subspace, reach: Reach) -> int:
        states = reach.in_attractors(self.bad_states(reach, space, reach.everything()))
        if states.node_count() > _MOST_NODES:
            raise MemoryError
        bits = {number: self._bits[side] for side, number in self.encoding.diagrams.number.items()}
        return build_diagram(states, bits, self._builder)
