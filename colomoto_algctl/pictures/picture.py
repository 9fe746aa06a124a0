"""A finished picture."""

import io
from pathlib import Path
from typing import Any

from ..formats.transfer import PathLike, as_path, write_file
from ..support.errors import AlgctlError
from ..support.markup import printable

FORMATS = ("svg", "png", "pdf")
_MOST_PIXELS = 5000


def picture_format(path: PathLike) -> str:
    extension = as_path(path).suffix.lower().lstrip(".")
    if extension not in FORMATS:
        raise AlgctlError(f"{path}: a picture is saved as .svg, .png or .pdf.")
    return extension


def new_figure(width: float, height: float, **options: Any) -> Any:
    """Not through pyplot, whose figures and settings are global."""
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), facecolor="white", **options)


def shortened(text: str, most: int) -> str:
    """For a label, which must also be drawn with parse_math=False."""
    return printable(text if len(text) <= most else text[: most - 1] + "…")


class Picture:
    """A drawing that shows in a notebook. `figure` is Matplotlib's, for further changes."""

    def __init__(self, figure: Any) -> None:
        self.figure = figure

    def _render(self, extension: str, dpi: float) -> bytes:
        stream = io.BytesIO()
        dpi = min(dpi, _MOST_PIXELS / max(self.figure.get_size_inches()))
        self.figure.savefig(stream, format=extension, dpi=dpi)
        return stream.getvalue()

    def save(self, path: PathLike) -> Path:
        """As SVG, PNG or PDF, by the extension."""
        write_file(as_path(path), self._render(picture_format(path), 150))
        return as_path(path)

    def saved(self, path: PathLike | None) -> "Picture":
        if path is not None:
            self.save(path)
        return self

    def _repr_png_(self) -> bytes:
        return self._render("png", 90)

    def __repr__(self) -> str:
        return "<picture; save it with .save(path)>"
