"""Drawing a report's figures and saving them, on several cores. That is most of the time of a report."""

import base64
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from functools import cache
from typing import NamedTuple

from ptas.problems import Problem
from ptas_bench.drawing.pictures import Picture, encoded
from ptas_bench.presentation.figure_style import panels, themed
from ptas_bench.presentation.typesetting import latex_figure
from ptas_bench.report.analysis.notes import joined
from ptas_bench.report.rendering.parts import Part, SavedParts
from ptas_bench.runner.processes import usable_cores

MOST_WORKERS = 4
"""More would wait for the slowest figure anyway."""
PRINT_DPI = 200


class Drawing(NamedTuple):
    title: str
    draw: Callable[[], Picture]
    recipe: object
    """All of the config that goes into it."""
    caption: str | None = None
    is_promised: bool = False
    """The rule has declared its files, so they are written even if it shows nothing."""


@cache
def load_fonts() -> None:
    """Load what the first figure of a process would, so that the workers need not each do so."""
    with themed():
        figure, _ = panels([Problem.SINGLE], "x", "y")
        figure.set_layout_engine(None)
        encoded(figure, "pdf")


@contextmanager
def drawing(drawings: Mapping[str, Drawing], saved: SavedParts) -> Iterator[dict[str, Part]]:
    """Draw those that are not saved while the block runs. After it, the dict has each figure's part."""
    parts = {name: part for name, one in drawings.items() if (part := saved.get([name, one.recipe]))}
    waiting = {name: one for name, one in drawings.items() if name not in parts}
    with ProcessPoolExecutor(max(min(usable_cores(), MOST_WORKERS, len(waiting)), 1)) as pool:
        pending = {name: pool.submit(_drawn, name, one) for name, one in waiting.items()}
        yield parts
        for name, future in pending.items():
            parts[name] = saved.put([name, drawings[name].recipe], future.result())


def _drawn(stem: str, drawing: Drawing) -> Part:
    """Its content is its section of the page, which is empty if it shows nothing."""
    figure, name = drawing.draw(), stem.removeprefix("figures/")
    if not (figure.axes or drawing.is_promised):
        return Part({}, {})
    with themed():
        pdf = encoded(figure, "pdf")
        figure.set_layout_engine(None)  # laying out once is enough, and with "none" it is drawn twice
        png = encoded(figure, "png", PRINT_DPI)
    note = figure.caption if figure.axes else "There are no runs for it."
    caption = drawing.caption or f"{drawing.title.rstrip('.')}. {note}"
    files = {
        "pdf": pdf,
        "png": png,
        "txt": f"{caption}\n".encode(),
        "tex": latex_figure(name, caption).encode(),
    }
    section = {"title": drawing.title, "note": joined(drawing.caption or "", note)}
    section["image"] = base64.b64encode(png).decode()
    return Part(
        {f"{stem}.{kind}": content for kind, content in files.items()}, section if figure.axes else {}
    )
