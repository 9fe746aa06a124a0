"""The curves of arrows between boxes, which are given by their centres and half their sizes."""

from collections.abc import Sequence
from typing import Any

# How far a curve's handle lies to the side of the straight line, in inches; the best comes first.
_BENDS = (0.0, 0.25, -0.25, 0.5, -0.5, 0.8, -0.8, 1.2, -1.2, 1.7, -1.7)
_POINTS = 48
_GAP = 0.025
# Beyond this many pairs of an arrow and a box, looking for a clear way takes too long.
_MOST_PAIRS = 400_000


def routes(
    centres: Any, halves: Any, pairs: Sequence[tuple[int, int]], spread: float = 1
) -> list[Any]:
    """For each pair, the points of a curve from border to border that passes behind few boxes.

    `spread` multiplies how far a curve bends.
    """
    import numpy as np

    mutual = set(pairs)
    tries = len(_BENDS) if len(pairs) * len(centres) <= _MOST_PAIRS else 2
    t = np.linspace(0, 1, _POINTS)[:, None]
    found = []
    for source, target in pairs:
        start, end = centres[source], centres[target]
        if source == target:
            angle = np.linspace(-0.25, 1.25, _POINTS)[:, None] * np.pi
            top = start + halves[source] * (1, 1) + (-0.14, 0.075)
            found.append(top + 0.09 * np.hstack([np.cos(angle), np.sin(angle)]))
            continue
        length = np.hypot(*(end - start))
        # Arrows in both directions bend to their own sides.
        bends = np.array([b for b in _BENDS if b > 0 or (target, source) not in mutual][:tries])
        across = (end - start)[::-1] * (1, -1) / length
        handles = (start + end) / 2 + spread * bends[:, None] * across
        curves = (1 - t) ** 2 * start + 2 * t * (1 - t) * handles[:, None] + t**2 * end
        near = (centres + halves >= curves.min((0, 1))) & (centres - halves <= curves.max((0, 1)))
        near[[source, target]] = False
        near = near.all(1)
        # To cross a box counts for more than to graze it.
        closest = _clearance(curves, centres[near], halves[near]).min(1)
        hidden = np.clip(0.06 - closest, 0, None).sum(1) / 0.1
        curve = curves[np.argmin(hidden + 0.4 * abs(bends))]
        curve = _from_border(curve, start, halves[source])
        found.append(_from_border(curve[::-1], end, halves[target])[::-1])
    return found


def _clearance(points: Any, centres: Any, halves: Any) -> Any:
    """For each point and box, how far the point lies outside; negative if inside."""
    import numpy as np

    across, down = (abs(points[..., i, None] - centres[:, i]) - halves[:, i] for i in (0, 1))
    return np.maximum(across, down)


def _from_border(curve: Any, centre: Any, half: Any) -> Any:
    """The curve without its first part, which lies within the box."""
    outside = _clearance(curve, centre[None], half[None])[:, 0] - _GAP
    if not (first := int((outside > 0).argmax())):
        return curve
    share = outside[first] / (outside[first] - outside[first - 1])
    rest = curve[first - 1 :].copy()
    rest[0] = curve[first] + share * (curve[first - 1] - curve[first])
    return rest


def mark_spot(path: Any, centres: Any, halves: Any) -> Any:
    """The point nearest the middle of those that are clear of all boxes, or else the clearest."""
    import numpy as np

    room = np.minimum(_clearance(path, centres, halves).min(1), 0.16)
    return path[np.argmax(room - 0.01 * abs(np.linspace(-1, 1, len(path))))]
