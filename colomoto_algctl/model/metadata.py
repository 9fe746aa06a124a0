"""What a model file says besides the dynamics."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TypeVar

Value = TypeVar("Value")


@dataclass(frozen=True)
class Box:
    """Where a node is drawn: its top left corner, with y growing downwards, and its size."""

    x: float
    y: float
    width: float = 45.0
    height: float = 25.0


@dataclass(frozen=True)
class Annotation:
    """Free text, and links to databases or papers."""

    notes: str = ""
    # Pairs of a qualifier, such as "bqbiol:is", and an address.
    links: tuple[tuple[str, str], ...] = ()
    # The notes as the XHTML that an SBML file gave, for writing them back unchanged.
    markup: str = ""

    def __bool__(self) -> bool:
        return bool(self.notes or self.links)

    def __add__(self, other: "Annotation") -> "Annotation":
        if not self or not other:
            return self or other
        notes = "\n\n".join(text for text in dict.fromkeys((self.notes, other.notes)) if text)
        return Annotation(notes, tuple(dict.fromkeys(self.links + other.links)))


@dataclass(frozen=True)
class Metadata:
    """All mappings are keyed by node id unless they say otherwise, and are never changed."""

    name: str = ""
    labels: Mapping[str, str] = field(default_factory=dict)
    layout: Mapping[str, Box] = field(default_factory=dict)
    annotation: Annotation = field(default_factory=Annotation)
    node_annotations: Mapping[str, Annotation] = field(default_factory=dict)
    rule_annotations: Mapping[str, Annotation] = field(default_factory=dict)
    edge_annotations: Mapping[tuple[str, str], Annotation] = field(default_factory=dict)
    initial_levels: Mapping[str, int] = field(default_factory=dict)
    # Name of a state -> node -> the levels it may have. Other nodes are free.
    named_states: Mapping[str, Mapping[str, tuple[int, ...]]] = field(default_factory=dict)
    # Name of a perturbation -> "A" or "A->B" -> its lowest and highest level.
    perturbations: Mapping[str, Mapping[str, tuple[int, int]]] = field(default_factory=dict)
    # The actions that made this model from the one first loaded: "A" or "A->B" -> level.
    applied: Mapping[str, int] = field(default_factory=dict)
    # How to use a control that is not permanent, in a sentence.
    instructions: str = ""

    def stored_state(self, text: str) -> Mapping[str, tuple[int, ...]] | None:
        """The state with this name. The prefix "state:" sets it apart from a node's name."""
        name = text.strip()
        return self.named_states.get(name, self.named_states.get(name.removeprefix("state:")))

    def renamed(self, names: Mapping[str, str]) -> "Metadata":
        """The same facts under new ids. A node that had no label gets its old id as one."""

        def rekey(facts: Mapping[str, Value]) -> dict[str, Value]:
            return {
                "->".join(names.get(node, node) for node in site.split("->")): fact
                for site, fact in facts.items()
            }

        old_ids = {new: old for old, new in names.items() if new != old}
        return replace(
            self,
            labels=old_ids | rekey(self.labels),
            layout=rekey(self.layout),
            node_annotations=rekey(self.node_annotations),
            rule_annotations=rekey(self.rule_annotations),
            edge_annotations={
                (names[source], names[reader]): note
                for (source, reader), note in self.edge_annotations.items()
            },
            initial_levels=rekey(self.initial_levels),
            named_states={name: rekey(state) for name, state in self.named_states.items()},
            perturbations={name: rekey(changes) for name, changes in self.perturbations.items()},
            applied=rekey(self.applied),
        )

    @property
    def applied_text(self) -> str:
        """The line by which exports record the applied control; empty if there is none."""
        actions = (
            site if "->" in site and not level else f"{site}={level}"
            for site, level in self.applied.items()
        )
        record = f"Control applied by colomoto_algctl: {', '.join(actions)}" if self.applied else ""
        return ". ".join(filter(None, [record, self.instructions]))
