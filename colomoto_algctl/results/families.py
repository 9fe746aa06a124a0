"""Families: controls that differ only in interchangeable actions or drugs."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import count, product
from typing import Any

from ..model.actions import Candidate, Control
from ..support.markup import counted, printable
from ..support.tabular import Table
from .checks import MARKS

# Candidates by their index. A product stands for all sets with one candidate from each slot.
Slot = frozenset[int]
Product = frozenset[Slot]
# Verdicts by the parts of a control, since two sets of drugs can be equal as controls.
Cycles = Mapping[tuple[Candidate, ...], bool | None]


def factorise(sets: Iterable[Iterable[int]]) -> list[Product]:
    """Few products that partition the sets, by merging the largest group that differs in one slot.

    The slots of a product stay disjoint, so it gives each of its sets once.
    """
    products: set[Product] = set()
    # For all slots but one, the slots that complete them to a product.
    groups: dict[Product, set[Slot]] = defaultdict(set)
    queue: list[tuple[int, int, Product]] = []
    tickets = count()

    def enqueue(rest: Product) -> None:
        if len(groups[rest]) > 1:
            heapq.heappush(queue, (-len(groups[rest]), next(tickets), rest))

    def add(whole: Product) -> None:
        products.add(whole)
        for slot in sorted(whole, key=min):
            groups[rest := whole - {slot}].add(slot)
            enqueue(rest)

    def remove(whole: Product) -> None:
        products.remove(whole)
        for slot in whole:
            groups[whole - {slot}].remove(slot)

    for members in sets:
        add(frozenset(frozenset([member]) for member in members))
    while queue:
        negated_size, _, rest = heapq.heappop(queue)
        slots = list(groups[rest])
        if len(slots) != -negated_size:
            enqueue(rest)
            continue
        for slot in slots:
            remove(rest | {slot})
        add(rest | {frozenset().union(*slots)})
    return list(products)


class Family(tuple[Control, ...]):
    """The controls that take one action or drug from each of the `slots`.

    slots: tuples of texts such as "A=0", "A->B" or the name of a drug, as `filter` takes them.
    """

    slots: tuple[tuple[str, ...], ...]
    # The slots in the model's labels.
    _shown: tuple[tuple[str, ...], ...]

    def __repr__(self) -> str:
        return f"<family of {counted(len(self), 'control')}: {printable(str(self))}>"

    def _clauses(self) -> list[str]:
        always = ", ".join(slot[0] for slot in self._shown if len(slot) == 1)
        choices = [f"one of {', '.join(slot)}" for slot in self._shown if len(slot) > 1]
        first, *others = [*filter(None, [always, *choices])] or ["(no action)"]
        return [first, *(f"with {other}" for other in others)]

    def _on_cycles(self, cycles: Cycles) -> str:
        tally = Counter(cycles.get(control.parts) for control in self)
        if len(tally) == 1:
            return MARKS[next(iter(tally))]
        return ", ".join(f"{MARKS[v]}: {tally[v]:,}" for v in (False, None) if tally[v])

    def __str__(self) -> str:
        return ", ".join(self._clauses())


class Families(Table[Family]):
    """A result's controls, each in exactly one `Family`. The shortest controls come first."""

    def __init__(
        self,
        controls: Sequence[Control],
        candidates: Sequence[Candidate],
        labels: Mapping[str, str],
        sentences: Sequence[str],
        check_cycles: Callable[[], tuple[list[str], Cycles]],
    ) -> None:
        place = {candidate: index for index, candidate in enumerate(candidates)}
        by_parts = {frozenset(place[part] for part in c.parts): c for c in controls}

        def family(slots: list[list[int]]) -> Family:
            made = Family(by_parts[frozenset(choice)] for choice in product(*slots))
            made.slots, made._shown = (
                tuple(tuple(candidates[index].describe(names) for index in slot) for slot in slots)
                for names in (None, labels)
            )
            return made

        found = sorted(
            sorted(map(sorted, whole), key=lambda slot: (len(slot), slot))
            for whole in factorise(by_parts)
        )
        super().__init__(sorted(map(family, found), key=lambda f: (len(f.slots), -len(f))))
        self._about, self._check_cycles = list(sentences), check_cycles

    @property
    def summary(self) -> str:
        families = "1 family" if len(self) == 1 else f"{len(self):,} families"
        return f"{counted(sum(map(len, self)), 'control')} in {families}, the shortest first:"

    def _sentences(self) -> list[str]:
        said = [*self._about, *self._check_cycles()[0]]
        return [*said, self.summary] if self else said

    def _header(self) -> list[str]:
        return ["size", "controls", "family"]

    def _rows(self) -> Iterator[list[Any]]:
        return ([len(family.slots), len(family), str(family)] for family in self)

    def _shown(self) -> tuple[list[str], Iterator[list[Any]]]:
        """With a column on cycles, if the search left them out."""
        if not (cycles := self._check_cycles()[1]):
            return self._header(), self._rows()
        rows = ([len(f.slots), len(f), f._on_cycles(cycles), str(f)] for f in self)
        return ["size", "controls", "cycles", "family"], rows

    def to_dict(self) -> dict[str, Any]:
        """Plain data, as the command line writes it in JSON."""
        return {
            "families": [
                {"size": len(f.slots), "controls": len(f), "slots": list(map(list, f.slots))}
                for f in self
            ]
        }
