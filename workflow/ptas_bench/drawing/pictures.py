"""Showing a figure in a notebook, and saving it whole or not at all."""

import io
import warnings
from pathlib import Path

from ptas.drawing.printable import PrintableFigure
from ptas.files.writing import write_atomically

SCREEN_DPI = 130


class Picture(PrintableFigure):
    """A figure that a notebook shows, although pyplot does not know of it."""

    caption = ""
    """What the figure shows. It goes beside the picture as text."""

    def _repr_png_(self) -> bytes:
        return encoded(self, "png")


def encoded(figure: Picture, kind: str, dpi: int = SCREEN_DPI) -> bytes:
    content = io.BytesIO()
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # letters that the font lacks
        figure.savefig(content, format=kind, dpi=dpi)
    return content.getvalue()


def save_figure(path: Path, figure: Picture, dpi: int = SCREEN_DPI) -> bytes:
    """Write it in the format of the suffix, and return what was written."""
    content = encoded(figure, path.suffix[1:].lower(), dpi)
    write_atomically(path, content)
    return content
