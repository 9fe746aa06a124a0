"""The synchronous run from a state, and the other states that run alike."""

from collections.abc import Iterable, Iterator

from ...algebra.circuit import TRUE
from ...support.deadline import Deadline
from .encoding import SubspaceEncoding
from .sides import FIRST_SIDE, Subspace


class Run:
    """From `entry` on, its steps repeat."""

    def __init__(self, subspaces: SubspaceEncoding, state: Subspace, deadline: Deadline) -> None:
        self._subspaces, self._deadline, self._state = subspaces, deadline, state.copy()
        self._steps: list[list[int]] = []
        times: dict[bytes, int] = {}
        while (key := bytes(self._state[FIRST_SIDE : subspaces.first_switch : 4])) not in times:
            times[key] = len(self._steps)
            self._steps.append(subspaces.possible(self._state))
            self._take(self._state, self._steps[-1])
        self.entry = times[key]

    def _take(self, state: Subspace, sides: list[int]) -> None:
        self._deadline.check()
        self._subspaces.graph.fall(state, [side ^ 2 for side in sides])
        self._subspaces.graph.rise(state, sides.copy())

    def _undo(self, state: Subspace, time: int) -> None:
        self._take(state, [side ^ 2 for side in self._steps[time]])

    def cycle(self) -> Iterator[tuple[int, Subspace]]:
        """Its states with their times. Each box is changed into the next."""
        state = self._state.copy()
        for time in range(self.entry, len(self._steps)):
            yield time, state
            self._take(state, self._steps[time])

    def needs(self, time: int, state: Subspace, target: Iterable[int]) -> tuple[set[int], set[int]]:
        """Why the run comes back to the target for ever, as it does in this state of its cycle.

        Gives the leaves needed at every turn of the cycle, and those needed of the first state.
        """
        state, support = state.copy(), self._subspaces.graph.support
        needed: list[set[int]] = [set() for _ in self._steps]
        pending = {leaf for literal in target for leaf in support(state, literal, ())}
        while fresh := pending - needed[time]:
            needed[time] |= fresh
            time = (time if time > self.entry else len(self._steps)) - 1
            self._undo(state, time)
            pending = self._causes(state, fresh)
        state, pending = self._state.copy(), needed[self.entry]
        for time in reversed(range(self.entry)):
            self._undo(state, time)
            pending = self._causes(state, pending)
        return set.intersection(*needed[self.entry :]), pending

    def _causes(self, state: Subspace, leaves: set[int]) -> set[int]:
        """The leaves of a state that make these hold one step later."""
        subspaces = self._subspaces
        causes = {leaf for leaf in leaves if leaf >= subspaces.first_switch}
        for side in leaves - causes:
            if state[subspaces.wanted[side]] <= 0:
                causes.update(subspaces.graph.support(state, subspaces.wanted[side], causes))
                causes.add(subspaces.adjacent[side])
            else:  # it lies a level beyond, and one step cannot take it all the way back
                causes.add(subspaces.adjacent[side ^ 2] ^ 2)
        return causes - {TRUE}
