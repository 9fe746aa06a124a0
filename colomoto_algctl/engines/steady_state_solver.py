"""The exact questions about one control, put to a SAT solver."""

from collections.abc import Sequence
from itertools import compress

from ..algebra.circuit import TRUE
from ..dynamics.encodings.cut_network import CutNetwork
from ..support.deadline import Deadline
from .interface import Choice, Nogood

# The values of the feedback variables, which decide a whole state.
FeedbackValues = tuple[bool, ...]


class SteadyStateSolver:
    """A SAT solver of the steady states of one network, under any control."""

    def __init__(self, network: CutNetwork, deadline: Deadline) -> None:
        self._network = network
        self._solver = network.solver(deadline)
        self._all_off = self._solver.encode([switch ^ 1 for switch in network.switches])
        # For each region, the assumptions of a steady state there with every switch off.
        self._untreated_in: dict[int, list[int]] = {}
        # Each switch's index, by the assumption that it is off, and by that it is on.
        self._by_off = {number: index for index, number in enumerate(self._all_off)}
        self._by_on = {-number: index for number, index in self._by_off.items()}

    def steady_state(self, choice: Choice, region: int = TRUE) -> FeedbackValues | None:
        """A steady state under the control that lies in the region, if there is one."""
        if not self._solver.solve_encoded(self._assumptions(choice, region)):
            return None
        return tuple(self._solver.values(self._network.feedback))

    def steady_state_with_any(
        self, common: Choice, options: Sequence[int], region: int
    ) -> tuple[FeedbackValues, list[int]] | None:
        """A steady state in the region once some of these switches join a control, and which do.

        Each call adds a variable to the network's circuit.
        """
        assumptions = self._assumptions((), region)
        for index in sorted((*common, *options), reverse=True):
            del assumptions[index + 1]
        assumptions += [-self._all_off[index] for index in common]
        self._solver.prefer_encoded([self._all_off[index] for index in options])
        if not self._solver.solve_with_any(assumptions, [-self._all_off[i] for i in options]):
            return None
        are_on = self._solver.values([self._network.switches[index] for index in options])
        return tuple(self._solver.values(self._network.feedback)), list(compress(options, are_on))

    def _assumptions(self, choice: Choice, region: int) -> list[int]:
        # The region first and the control last: the reasons for a failure then come out general.
        if region not in self._untreated_in:
            self._untreated_in[region] = self._solver.encode([region]) + self._all_off
        assumptions = self._untreated_in[region].copy()
        for index in reversed(choice):
            assumptions.append(-assumptions.pop(index + 1))
        return assumptions

    def why_none(self, region: int) -> Nogood:
        """The controls that have no state in the region either, as the last one had not."""
        # The region may have simplified to a switch, but it is asked of every control.
        asked = self._untreated_in[region][0]
        core = self._solver.core_encoded()
        if asked in core:
            core.remove(asked)
        on, off = self._by_on, self._by_off
        return Nogood([on[n] for n in core if n in on], [off[n] for n in core if n in off])
