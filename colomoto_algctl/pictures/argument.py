"""The nodes of an argument alone: the cases of a proof, or the levels that keep a witness."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from ..dynamics.subspaces.percolation import Percolation, reason
from ..explanation.evidence import Evidence, exact_levels
from ..explanation.proof import MOST_READABLE, Case
from ..explanation.stable_motifs import driver_set
from ..model.actions import Control
from ..model.model import Model
from ..model.signs import regulator_signs
from ..question.criterion import Duration
from .layout import Point, layered
from .picture import Picture
from .sheet import FORCED, Arrow, Look, NodeShape, draw_sheet, wrapped
from .wiring import edge_mark, held_looks, label

_ASSUMED = Look("assumed", "white", is_bold=True)
_INPUT = Look("input", "white", is_bold=True)
_DENIED = Look("contradiction", "#c8382f", "white", "#c8382f", True)
_RESTING = FORCED[0]._replace(meaning="stays off"), FORCED[1]._replace(meaning="stays on")
_ENDINGS = {"goal": "the goal is met", "contradiction": "impossible", "open": "not worked out"}
_PAGE_WIDTH = 12.0


class _Panel(NamedTuple):
    caption: str
    boxes: dict[Any, NodeShape]
    spots: dict[Any, Point]
    arrows: list[Arrow]


def draw_evidence(evidence: Evidence, subject: str, duration: Duration) -> Picture:
    where = f" in {evidence.scenario.name}" if evidence.scenario.name else ""
    title = [f"{subject} {'works' if evidence.holds else 'fails'}{where}"]
    painter, cases = _Painter(evidence, duration), evidence.cases
    panels = [painter.case(case) for case in cases[:MOST_READABLE]]
    if len(cases) > MOST_READABLE or any(case.ending == "open" for case in cases):
        title.append(f"The first {len(panels)} cases for steady states: not the whole proof")
    elif len(cases) > 1:
        title.append(f"The {len(cases)} cases for a steady state")
    if evidence.stable_motif:
        panels.append(
            painter.trap("Left to itself, the model settles with:", evidence.stable_motif)
        )
    if evidence.witness:
        panels.append(
            painter.trap("Throughout an attractor that breaks the goal:", evidence.witness)
        )
    if not panels:
        title.append("The verdict rests on the search: no short argument can be drawn")
    return _side_by_side(title, panels)


class _Painter:
    def __init__(self, evidence: Evidence, duration: Duration) -> None:
        self._evidence, self._model = evidence, evidence.scenario.model
        self._watched = evidence.constraints.watched
        self._held_looks = held_looks(evidence.scenario.effective_control(Control(())))
        self._held = self._held_looks if duration.is_instant else held_looks(evidence.control)
        self._is_permanent = duration.is_permanent

    def _box(self, node: str, levels: Any, look: Look) -> NodeShape:
        return NodeShape(label(self._model, node, levels), look, node in self._watched)

    def case(self, case: Case) -> _Panel:
        """Boxes go by node and level, so that a contradiction shows its node twice."""
        boxes: dict[Any, NodeShape] = {
            pair: self._box(*pair, _ASSUMED)
            for pair in case.assumed.items()
            if pair[0] in case.used
        }
        arrows = []
        for node, level, because in case.steps:
            look = _DENIED if node in case.assumed else self._held.get(node, FORCED[level > 0])
            boxes[node, level] = self._box(node, level, look)
            signs = _signs(self._evidence.model.rules[node])
            arrows += [Arrow(pair, (node, level), signs[pair[0]]) for pair in because.items()]
        for node, level, reader, *_ in self._evidence.control.in_force:
            for key in [
                key for key in boxes if key[0] == reader and key not in case.assumed.items()
            ]:
                boxes = {(node, None): self._box(node, None, Look())} | boxes
                sign = _signs(self._model.rules[key[0]])[node]
                arrows.append(Arrow((node, None), key, sign, mark=edge_mark(level)))
        spots = layered({key: box.size for key, box in boxes.items()}, [a[:2] for a in arrows])
        assumed = ", ".join(label(self._model, *pair) for pair in case.assumed.items())
        return _Panel(assumed and f"If {assumed}: {_ENDINGS[case.ending]}", boxes, spots, arrows)

    def trap(self, caption: str, levels: Mapping[str, Any]) -> _Panel:
        model: Model = (
            self._evidence.model if self._is_permanent else self._evidence.scenario.untreated
        )
        held = self._held if self._is_permanent else self._held_looks
        exact, percolation = exact_levels(levels), Percolation(model)
        core, steps = driver_set(percolation, exact)
        boxes = {}
        for node in dict.fromkeys([*core, *(step.node for step in steps), *levels]):
            look = held.get(node, _RESTING[exact[node] > 0] if node in exact else Look())
            boxes[node] = self._box(node, levels[node], _INPUT if node in model.inputs else look)
        onwards = [(source, step.node) for step in steps for source in step.because]
        back = [
            (source, node)
            for node, level in core.items()
            if node not in model.inputs and percolation.target(node, exact) == level
            for source in reason(model.rules[node].formula, exact)
        ]
        arrows = [Arrow(s, node, _signs(model.rules[node])[s]) for s, node in onwards]
        arrows += [Arrow(s, node, _signs(model.rules[node])[s], 0.5) for s, node in back]
        spots = layered({key: box.size for key, box in boxes.items()}, onwards)
        return _Panel(caption, boxes, spots, arrows)


_signs = lru_cache(256)(regulator_signs)


def _side_by_side(title: Sequence[str], panels: Sequence[_Panel]) -> Picture:
    """In rows, each in a frame under its caption."""
    boxes, spots, arrows, captions = {}, {}, [], []
    left = top = bottom = 0.0
    for number, panel in enumerate(panels):
        edges = [
            x + side * panel.boxes[key].size[0] / 2
            for key, (x, _) in panel.spots.items()
            for side in (-1, 1)
        ] or [0]
        heights = [y for _, y in panel.spots.values()] or [0]
        width = max(max(edges) - min(edges) + 0.7, 2.2)
        lines = wrapped(panel.caption, width - 0.2)
        if left and left + width > _PAGE_WIDTH:
            left, top = 0.0, bottom - 0.15
        dx = left + (width - min(edges) - max(edges)) / 2
        dy = top - 0.45 - 0.15 * len(lines) - max(heights)
        for key, (x, y) in panel.spots.items():
            boxes[number, key], spots[number, key] = panel.boxes[key], (x + dx, y + dy)
        arrows += [
            a._replace(source=(number, a.source), target=(number, a.target)) for a in panel.arrows
        ]
        foot = min(heights) + dy - 0.35
        captions.append(((left, top), (left + width, foot), "\n".join(lines)))
        left, bottom = left + width + 0.15, min(bottom, foot)
    return draw_sheet(title, boxes, spots, arrows, captions)
