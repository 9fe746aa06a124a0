"""Bar charts of actions and of basins."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from ..dynamics.basins import BasinEstimate
from ..support.markup import counted
from .picture import Picture, new_figure, shortened

_MOST_BARS = 30
_BLUE = "#3b75af"


def _bar_axes(labels: Sequence[str], title: str, measure: str) -> Any:
    texts = [shortened(label, 70) for label in labels]
    width = 6 + 0.075 * max(map(len, texts), default=0)
    axes = new_figure(width, 1.6 + 0.25 * len(texts), layout="constrained").subplots()
    axes.set_yticks(range(len(texts)), texts, parse_math=False, fontsize=9)
    axes.set_ylim(max(len(texts), 1) - 0.4, -0.6)
    axes.set_title(title, fontsize=11)
    axes.set_xlabel(measure)
    axes.spines[["top", "right"]].set_visible(False)
    return axes


def plot_action_counts(
    counts: Mapping[tuple[str, int], int], controls: int, complete: bool
) -> Picture:
    """`counts` are by action and by the size of the control that holds it."""
    from matplotlib import colormaps

    totals: Counter[str] = Counter()
    for (action, _), count in counts.items():
        totals[action] += count
    actions = [action for action, _ in totals.most_common(_MOST_BARS)]
    subject = (
        "Actions" if len(actions) == len(totals) else f"Top {len(actions)} of {len(totals)} actions"
    )
    title = f"{subject} in {counted(controls, 'minimal control')}"
    if not complete:
        title += " (incomplete)"
    axes = _bar_axes(actions, title, "controls with the action")
    sizes = sorted({size for action, size in counts if action in actions})
    starts = [0] * len(actions)
    for index, size in enumerate(sizes):
        widths = [counts.get((action, size), 0) for action in actions]
        colour = colormaps["viridis"](0.15 + 0.7 * index / max(len(sizes) - 1, 1))
        axes.barh(range(len(actions)), widths, left=starts, color=colour, label=f"size {size}")
        starts = [start + width for start, width in zip(starts, widths, strict=True)]
    axes.xaxis.get_major_locator().set_params(integer=True)
    if sizes:
        axes.figure.legend(loc="outside right center", frameon=False)
    return Picture(axes.figure)


def plot_basins(bars: Sequence[tuple[str, float, BasinEstimate | None]], measure: str) -> Picture:
    """Each bar is a control, its share, and the estimate if it is one; best first."""
    shown = list(bars)
    is_estimate = any(estimate for _, _, estimate in bars)
    title = "Estimated basins, with 95% intervals" if is_estimate else "Exact basins"
    if len(bars) > _MOST_BARS:
        shown = [
            *bars[: _MOST_BARS - 6],
            (f"({len(bars) - _MOST_BARS + 1:,} more)", 0, None),
            *bars[-5:],
        ]
    axes = _bar_axes([bar[0] for bar in shown], title, measure)
    for place, bar in enumerate(shown):
        _, fraction, estimate = bar
        if len(bars) > _MOST_BARS and place == _MOST_BARS - 6:
            continue
        axes.barh(place, 100 * fraction, color=_BLUE)
        if estimate:
            axes.plot([100 * estimate.low, 100 * estimate.high], [place, place], color="black")
        end = estimate.high if estimate else fraction
        axes.text(100 * end + 1, place, f"{100 * fraction:.4g}", va="center", fontsize=8)
    axes.set_xlim(0, 108)
    return Picture(axes.figure)
