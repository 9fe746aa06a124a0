"""Cell types, and the labelled arrows between them. The unit is the inch.

They stand in a ring that grows until every label has a clear place on its arrow. If there are too
many arrows for that, they are drawn in one group for each target.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from .layout import Point
from .picture import Picture, shortened
from .routes import routes
from .sheet import new_sheet, text_width

_MOST_ARROWS_IN_A_RING = 20
_MOST_LINES = 4
_LINE_HEIGHT, _GAP = 0.15, 0.05
_GROUPS_IN_A_ROW = 3
# Dark enough to read. An arrow and its label have the colour of their target.
_COLOURS = (
    "#1f5fa8", "#c8382f", "#1b8a4c", "#7b3fa0", "#b35f00", "#00838f",
    "#b0306f", "#5f6b00", "#6d4c41", "#37474f", "#3f3fbf", "#8a6d00",
)  # fmt: skip

# The actions or drugs of the control from one type to another.
Arrows = Mapping[tuple[str, str], Sequence[str]]


class _Tag(NamedTuple):
    """A box with a cell type's name, or with the control of an arrow."""

    text: str
    colour: str
    is_cell_type: bool
    centre: Point = (0, 0)

    @property
    def half_size(self) -> Point:
        lines = self.text.split("\n")
        width = max(text_width(line, "bold" if self.is_cell_type else "normal") for line in lines)
        if self.is_cell_type:
            return max(width / 2 + 0.12, 0.3), 0.18
        return width / 2 + 0.04, _LINE_HEIGHT * len(lines) / 2 + 0.02


# The boxes, and each curve with its colour.
_Drawing = tuple[list[_Tag], list[tuple[Any, str]]]


def draw_map(title: str, cell_types: Sequence[str], arrows: Arrows) -> Picture:
    types = {
        name: _Tag(shortened(name, 28), _COLOURS[index % len(_COLOURS)], True)
        for index, name in enumerate(cell_types)
    }
    drawing = _ring(types, arrows) if len(arrows) <= _MOST_ARROWS_IN_A_RING else None
    return _paint(title, *(drawing or _groups(types, arrows)))


def _label(control: Sequence[str], colour: str, joint: str) -> _Tag:
    parts = list(control) or ["(no action)"]
    if len(parts) > _MOST_LINES:
        parts[_MOST_LINES - 1 :] = [f"and {len(parts) - _MOST_LINES + 1} more"]
    return _Tag(joint.join(shortened(part, 28) for part in parts), colour, False)


def _ring(types: Mapping[str, _Tag], arrows: Arrows) -> _Drawing | None:
    import numpy as np

    place = {name: index for index, name in enumerate(types)}
    halves = np.array([tag.half_size for tag in types.values()])
    angles = np.pi - 2 * np.pi * np.arange(len(types)) / len(types)
    labels = [_label(parts, types[target].colour, "\n") for (_, target), parts in arrows.items()]
    smallest = max(1.8, len(types) * (halves[:, 0].max() + 0.3) / math.pi)
    for radius in smallest * 1.15 ** np.arange(8):
        centres = radius * np.column_stack([np.cos(angles), np.sin(angles)])
        curves = routes(centres, halves, [(place[a], place[b]) for a, b in arrows], spread=2)
        tags = [
            tag._replace(centre=tuple(at)) for tag, at in zip(types.values(), centres, strict=True)
        ]
        if _add_labels(tags, labels, curves):
            return tags, [
                (curve, label.colour) for curve, label in zip(curves, labels, strict=True)
            ]
    return None


def _add_labels(tags: list[_Tag], labels: Sequence[_Tag], curves: Sequence[Any]) -> bool:
    """Puts each label on its curve, clear of all boxes. False if one finds no room."""
    import numpy as np

    taken: list[Any] = [(tag.centre, tag.half_size) for tag in tags]
    for index, (label, curve) in enumerate(zip(labels, curves, strict=True)):
        half = np.array(label.half_size)
        centres, halves = (np.array(column) for column in zip(*taken, strict=True))
        is_clear = (abs(curve[:, None] - centres) > halves + half + _GAP).any(2).all(1)
        is_clear &= (abs(curve - curve[-1]) > half + 0.15).any(1)
        # A label that other arrows pass behind could be taken for theirs.
        crossings = np.zeros(len(curve))
        for other in (*curves[:index], *curves[index + 1 :]):
            crossings += (abs(curve[:, None] - other) < half).all(2).any(1)
        is_clear &= crossings <= 1
        if not is_clear.any():
            return False
        off_centre = abs(np.linspace(-0.5, 0.5, len(curve)))
        spot = curve[np.argmin(np.where(is_clear, crossings + off_centre, np.inf))]
        tags.append(label._replace(centre=tuple(spot)))
        taken.append((spot, half))
    return True


def _groups(types: Mapping[str, _Tag], arrows: Arrows) -> _Drawing:
    """For each target, its sources in a column, each with its label beside it."""
    import numpy as np

    labels = {pair: _label(parts, types[pair[1]].colour, ", ") for pair, parts in arrows.items()}
    type_half = max(tag.half_size[0] for tag in types.values())
    label_half = max(tag.half_size[0] for tag in labels.values())
    to_label = type_half + 0.15 + label_half
    to_target = to_label + label_half + 0.8 + type_half
    tags, curves = [], []
    tops = [0.0] * min(_GROUPS_IN_A_ROW, math.ceil(len(types) / 3))
    for target, own in types.items():
        sources = [source for source, other in arrows if other == target]
        column = tops.index(max(tops))
        left, top = column * (to_target + 2 * type_half + 0.5), tops[column]
        heights = top - 0.42 * np.arange(max(len(sources), 1))
        end = np.array([left + to_target - own.half_size[0], heights.mean()])
        tags.append(own._replace(centre=(left + to_target, heights.mean())))
        for source, y in zip(sources, heights, strict=False):
            tags.append(types[source]._replace(centre=(left, y)))
            tags.append(labels[source, target]._replace(centre=(left + to_label, y)))
            bend = (left + to_label + label_half + 0.1, y)
            curves.append((np.array([(left, y), bend, end - (0.2, 0), end]), own.colour))
        tops[column] = heights[-1] - 0.8
    return tags, curves


def _paint(title: str, tags: Sequence[_Tag], curves: Sequence[tuple[Any, str]]) -> Picture:
    import numpy as np
    from matplotlib.patches import FancyBboxPatch, Polygon

    centres = np.array([tag.centre for tag in tags])
    halves = np.array([tag.half_size for tag in tags])
    points = np.vstack([centres - halves, centres + halves, *(curve for curve, _ in curves)])
    axes = new_sheet([title], points, {})
    for curve, colour in curves:
        back = (curve[-2] - curve[-1]) / np.hypot(*(curve[-2] - curve[-1]))
        head = np.array([(0, 0), (0.13, 0.045), (0.13, -0.045)]) @ [back, (-back[1], back[0])]
        axes.plot(*curve.T, color=colour, linewidth=1.1, zorder=1, scalex=False, scaley=False)
        axes.add_artist(Polygon(curve[-1] + head, color=colour, linewidth=0, zorder=2))
    for tag, centre, half in zip(tags, centres, halves, strict=True):
        fill, ink = (tag.colour, "white") if tag.is_cell_type else ("white", tag.colour)
        shape = "round,pad=0,rounding_size=0.05"
        box = FancyBboxPatch(centre - half, 2 * half[0], 2 * half[1], boxstyle=shape)
        box.set(facecolor=fill, edgecolor=tag.colour, linewidth=0.5, zorder=3)
        axes.add_artist(box)
        text = axes.text(*centre, tag.text, ha="center", va="center", parse_math=False, zorder=4)
        text.set(color=ink, fontsize=9, fontweight="bold" if tag.is_cell_type else "normal")
    return Picture(axes.figure)
