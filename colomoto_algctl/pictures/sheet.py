"""A sheet of labelled boxes and the signed arrows between them. The unit is the inch."""

import math
import textwrap
import warnings
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from .layout import Point
from .picture import Picture, new_figure, shortened
from .routes import mark_spot, routes


class Look(NamedTuple):
    """How a box is drawn, and what the legend calls that."""

    meaning: str = ""
    fill: str = "white"
    ink: str = "black"
    outline: str = "#666666"
    is_bold: bool = False


PLAIN = Look()
FIXED = Look("fixed", "#d4d4d4")
MUTATED = Look("mutated", "#e3c8ef")
# The last two are by whether the level is above 0.
HELD = (
    Look("held off", "#1f3b73", "white", "black", True),
    Look("held on", "#ffc933", "black", "black", True),
)
FORCED = Look("forced off", "#d3e2fa"), Look("forced on", "#fff1bf")
FORCED_ANYWAY = Look("forced without the control", "#f1f1f1", "#808080", "#cccccc")


class NodeShape(NamedTuple):
    """The labelled box of a node."""

    text: str
    look: Look = PLAIN
    is_goal: bool = False

    @property
    def size(self) -> Point:
        width = text_width(self.text, "bold" if self.look.is_bold else "normal")
        return width + 0.16, 0.28 if self.look.is_bold else 0.24


class Arrow(NamedTuple):
    """A signed edge. `strength` is from 0 to 1. One with a `mark` is cut or held."""

    source: Hashable
    target: Hashable
    sign: str
    strength: float = 1.0
    mark: str = ""


_FONT = 9
# The heads differ too, for readers who cannot tell the colours apart.
_SIGNS = {
    "positive": ("#1b8a4c", "activates"),
    "negative": ("#c8382f", "inhibits"),
    "dual": ("#5b5bb5", "both"),
}
# Back along the arrow from its tip, and across it.
_HEADS = {
    "positive": ((0, 0), (0.085, 0.032), (0.085, -0.032)),
    "negative": ((0, 0.05), (0.016, 0.05), (0.016, -0.05), (0, -0.05)),
    "dual": ((0, 0), (0.045, 0.032), (0.09, 0), (0.045, -0.032)),
}
_MARGIN = 0.25
_NARROWEST = 6.0


def text_width(text: str, weight: str = "normal") -> float:
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import text_to_path

    font = FontProperties(size=_FONT, weight=weight)
    with warnings.catch_warnings(action="ignore"):  # drawing reports a missing glyph
        return text_to_path.get_text_width_height_descent(text, font, False)[0] / 72


def wrapped(text: str, width: float) -> list[str]:
    letters = int(width * 16)
    while any(text_width(line) > width for line in textwrap.wrap(text, letters)):
        letters = letters * 9 // 10
    return textwrap.wrap(text, letters)


def draw_sheet(
    title: Sequence[str],
    boxes: Mapping[Any, NodeShape],
    spots: Mapping[Any, Point],
    arrows: Sequence[Arrow],
    captions: Sequence[tuple[Point, Point, str]] = (),
) -> Picture:
    """Boxes lie over everything else. A caption has the top left and bottom right of its frame."""
    import numpy as np
    from matplotlib.patches import Rectangle

    sizes = {key: box.size for key, box in boxes.items()}
    place = {key: index for index, key in enumerate(boxes)}
    centres = np.array([spots[key] for key in boxes]).reshape(-1, 2)
    halves = np.array([*sizes.values()]).reshape(-1, 2) / 2
    arrows = sorted(arrows, key=lambda arrow: (bool(arrow.mark), arrow.strength))
    paths = routes(centres, halves, [(place[a.source], place[a.target]) for a in arrows])
    drawn = np.vstack([centres - halves, centres + halves, *paths, *(c[:2] for c in captions)])
    axes = new_sheet(title, drawn if len(drawn) else [(0, 0)], _legend(boxes.values(), arrows))
    for (left, top), (right, bottom), text in captions:
        frame = Rectangle((left, bottom), right - left, top - bottom, fc="#f7f7f7", ec="#dddddd")
        axes.add_artist(frame).set_zorder(0)
        if text:
            axes.text(left + 0.1, top - 0.08, text, va="top", fontsize=_FONT, parse_math=False)
    for key, box in boxes.items():
        _draw_box(axes, box, spots[key], sizes[key])
    if arrows:
        _draw_arrows(axes, arrows, paths, centres, halves)
    return Picture(axes.figure)


def new_sheet(title: Sequence[str], points: Any, legend: dict[str, Any]) -> Any:
    """The axes of a figure with room for these points, its title and its legend."""
    xs, ys = zip(*points, strict=True)
    width = max(max(xs) - min(xs) + 2 * _MARGIN, _NARROWEST)
    # The title and the legend grow with the sheet, so that they show when it is shrunk to a page.
    zoom = max(1.0, width / 11)
    room = (width - 2 * _MARGIN) / zoom * _FONT / 11
    lines = [line for text in title for line in wrapped(shortened(text, 300), room)]
    columns = int(width / zoom / 1.25)
    top = max(ys) + _MARGIN + (0.1 + 0.19 * len(lines)) * zoom
    bottom = min(ys) - _MARGIN - 0.2 * math.ceil(len(legend) / columns) * zoom
    axes = new_figure(width, top - bottom).add_axes((0, 0, 1, 1))
    middle = (min(xs) + max(xs)) / 2
    axes.set(xlim=(middle - width / 2, middle + width / 2), ylim=(bottom, top))
    axes.set_axis_off()
    axes.text(
        middle, top - 0.12 * zoom, "\n".join(lines), ha="center", va="top", fontsize=11 * zoom,
        parse_math=False,
    )  # fmt: skip
    if legend:
        axes.figure.legend(
            legend.values(), legend, loc="lower center", ncols=columns, frameon=False,
            fontsize=8 * zoom, columnspacing=1.2,
        )  # fmt: skip
    return axes


def _legend(boxes: Iterable[NodeShape], arrows: Sequence[Arrow]) -> dict[str, Any]:
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    entries: dict[str, Any] = {}
    for box in sorted(boxes, key=lambda box: (box.is_goal, box.look.meaning)):
        if box.look.meaning:
            entries[box.look.meaning] = Patch(fc=box.look.fill, ec=box.look.outline)
        if box.is_goal:
            entries["in the goal"] = Patch(fc="white", ec="black", linewidth=2)
    signs = {arrow.sign for arrow in arrows}
    entries |= {
        word: Line2D([], [], color=c) for sign, (c, word) in _SIGNS.items() if sign in signs
    }
    if any(arrow.mark for arrow in arrows):
        entries["cut or held edge"] = Line2D([], [], color="black", linestyle="--", linewidth=2)
    return entries


def _draw_box(axes: Any, box: NodeShape, spot: Point, size: Point) -> None:
    from matplotlib.patches import FancyBboxPatch

    look, corner = box.look, (spot[0] - size[0] / 2, spot[1] - size[1] / 2)
    axes.add_artist(
        FancyBboxPatch(
            corner, *size, boxstyle="round,pad=0,rounding_size=0.06", fc=look.fill, zorder=5,
            ec="black" if box.is_goal else look.outline, linewidth=2.2 if box.is_goal else 0.8,
        )
    )  # fmt: skip
    axes.text(
        *spot, box.text, ha="center", va="center_baseline", color=look.ink, fontsize=_FONT,
        fontweight="bold" if look.is_bold else "normal", parse_math=False, zorder=6,
    )  # fmt: skip


def _draw_arrows(
    axes: Any, arrows: Sequence[Arrow], paths: Sequence[Any], centres: Any, halves: Any
) -> None:
    import numpy as np
    from matplotlib.collections import LineCollection, PolyCollection
    from matplotlib.colors import to_rgba

    heads = []
    for arrow, path in zip(arrows, paths, strict=True):
        back = (path[-2] - path[-1]) / (np.hypot(*(path[-2] - path[-1])) or 1)
        heads.append(path[-1] + np.array(_HEADS[arrow.sign]) @ [back, (-back[1], back[0])])
        if arrow.mark:
            axes.text(
                *mark_spot(path, centres, halves), arrow.mark, ha="center", va="center",
                fontsize=_FONT, fontweight="bold", zorder=4,
                bbox={"boxstyle": "circle,pad=0.15", "fc": "white", "ec": "black"},
            )  # fmt: skip
    colours = [
        to_rgba("black") if a.mark else to_rgba(_SIGNS[a.sign][0], a.strength) for a in arrows
    ]
    lines = LineCollection(
        paths,
        colors=colours,
        linewidths=[2.0 if arrow.mark else 0.5 + 0.8 * arrow.strength for arrow in arrows],
        linestyles=["--" if arrow.mark else "-" for arrow in arrows],
    )
    axes.add_collection(lines, autolim=False)
    axes.add_collection(PolyCollection(heads, fc=colours, linewidths=0, zorder=3), autolim=False)
