"""Controls against the members that escape them, as a grid."""

from collections import Counter
from collections.abc import Sequence

from ..support.markup import counted
from .picture import Picture, new_figure, shortened
from .sheet import text_width

# A control's name, its score in words, and its escapes.
EscapeRow = tuple[str, str, Sequence[str]]

_MOST_CONTROLS, _MOST_ESCAPES = 40, 50
# In inches.
_CELL = 0.24
_COMMON, _OWN = "#777777", "#c0392b"


def plot_escapes(rows: Sequence[EscapeRow], notes: Sequence[str]) -> Picture:
    """The members that defeat the most controls come first."""
    notes, shown = list(notes), rows[:_MOST_CONTROLS]
    defeats = Counter(name for _, _, escapes in shown for name in escapes)
    columns = {name: place for place, (name, _) in enumerate(defeats.most_common(_MOST_ESCAPES))}
    if len(rows) > len(shown):
        notes.append(f"Left out: {counted(len(rows) - len(shown), 'less robust control')}.")
    if len(defeats) > len(columns):
        notes.append(f"Left out: {counted(len(defeats) - len(columns), 'rarer escape')}.")
    if len(shown) > 1 and len(shown) in defeats.values():
        notes.append("Grey: a member that escapes every control shown.")
    labels = [f"{shortened(name, 50)}  ({score})" for name, score, _ in shown]
    headings = [shortened(name, 60) for name in columns]
    width = max(map(text_width, labels), default=0) + max(_CELL * len(columns), 3) + 0.8
    height = max(map(text_width, headings), default=0) + _CELL * (len(shown) + len(notes)) + 1
    axes = new_figure(width, height, layout="constrained").subplots()
    for place, (_, _, escapes) in enumerate(shown):
        drawn = [name for name in escapes if name in columns]
        colours = [_COMMON if 1 < len(shown) == defeats[name] else _OWN for name in drawn]
        across = [columns[name] for name in drawn]
        axes.scatter(across, [place] * len(drawn), s=90, c=colours, marker="s")
    axes.set_xticks(range(len(columns)), headings, rotation=90, parse_math=False, fontsize=9)
    axes.set_yticks(range(len(shown)), labels, parse_math=False, fontsize=9)
    axes.set(xlim=(-0.6, max(len(columns), 1) - 0.4), ylim=(max(len(shown), 1) - 0.4, -0.6))
    axes.grid(color="#e5e5e5")
    axes.set_axisbelow(True)
    axes.set_title("Members in which a control fails" if columns else "No escapes", fontsize=11)
    if notes:
        axes.figure.supxlabel("\n".join(notes), fontsize=8, color="#555555")
    return Picture(axes.figure)
