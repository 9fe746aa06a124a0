"""Random asynchronous walks, one per lane, and the trap spaces that they lead into."""

import random
from collections.abc import Sequence

from ..algebra.formula import Formula, Possible
from ..algebra.lanes import from_flags
from ..support.deadline import Deadline
from .stepping import Stepper, Subspace, evaluate

_LANES = 1024


class Walks:
    """Starts from each state several times over: lane k starts from state k modulo their number."""

    def __init__(
        self, stepper: Stepper, starts: Sequence[Sequence[int]], deadline: Deadline
    ) -> None:
        import numpy as np

        self._updates, self._deadline = stepper.updates, deadline
        self._random = random.Random(0)
        self._count, copies = len(starts), max(1, _LANES // len(starts))
        self._firsts = sum(1 << self._count * copy for copy in range(copies))
        self.everyone = (1 << self._count * copies) - 1
        self._state = [self._firsts * from_flags(bits) for bits in np.array(starts, bool).T]

    def starts_missing(self, lanes: int) -> list[int]:
        """The starts that have no walk among these lanes."""
        return [start for start in range(self._count) if not lanes >> start & self._firsts]

    def sweep(self, watched: Formula[int]) -> int:
        """Updates each bit, in random order, in most lanes. Returns those where `watched` held."""
        self._deadline.check()
        state, everyone, width = self._state, self.everyone, self.everyone.bit_length()
        held = evaluate(watched, state, everyone)[0]
        for index in self._random.sample(range(len(state)), len(state)):
            if change := state[index] ^ evaluate(self._updates[index], state, everyone)[0]:
                chosen = self._random.getrandbits(width) | self._random.getrandbits(width)
                state[index] ^= change & chosen
                if index in watched.variables:
                    held |= evaluate(watched, state, everyone)[0]
        return held

    def trap_spaces(self) -> list[Possible]:
        """For each bit, its values in a small trap space around each lane's present state."""
        can_be = [(lanes ^ self.everyone, lanes) for lanes in self._state]
        before = None
        while can_be != before:
            self._deadline.check()
            before = can_be.copy()
            for index, update in enumerate(self._updates):
                off, on = possible_values(update, can_be, self.everyone)
                can_be[index] = can_be[index][0] | off, can_be[index][1] | on
        return can_be


def subspace_in_lane(can_be: Sequence[Possible], lane: int) -> Subspace:
    return {i: on >> lane & 1 for i, (off, on) in enumerate(can_be) if not (off & on) >> lane & 1}


def possible_values(formula: Formula[int], can_be: Sequence[Possible], everyone: int) -> Possible:
    return formula.possible([can_be[index] for index in formula.variables], everyone)[0]
