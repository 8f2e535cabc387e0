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
from ptas_bench.report.rendering.parts import Part, SavedParts
from ptas_bench.runner.processes import usable_cores

MOST_WORKERS = 4
"""More would wait for the slowest figure anyway."""
PRINT_DPI = 200


class Drawing(NamedTuple):
    title: str
    draw: Callable[[], Picture]
    recipe: object = None
    """Its entry in the config, if it has one."""


@cache
def load_fonts() -> None:
    """Load what the first figure of a process would, so that the workers need not each do so."""
    with themed():
        figure, _ = panels([Problem.SINGLE], "x", "y")
        figure.set_layout_engine("none")
        encoded(figure, "pdf")
    _blank_files()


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


def _drawn(name: str, drawing: Drawing) -> Part:
    """Its content is its section of the page, which is empty if it shows nothing."""
    with themed():
        figure = drawing.draw()
        pictures = _files_of(figure) if figure.axes else _blank_files()
    caption = f"{drawing.title.rstrip('.')}. {figure.caption if figure.axes else 'There are no runs for it.'}"
    files = {**pictures, "txt": f"{caption}\n".encode(), "tex": latex_figure(name, caption).encode()}
    section = {}
    if figure.axes:
        image = base64.b64encode(pictures["png"]).decode()
        section = {"name": name, "title": drawing.title, "note": figure.caption, "image": image}
    return Part({f"figures/{name}.{kind}": content for kind, content in files.items()}, section)


def _files_of(figure: Picture) -> dict[str, bytes]:
    pdf = encoded(figure, "pdf")
    figure.set_layout_engine("none")  # laying out once is enough
    return {"pdf": pdf, "png": encoded(figure, "png", PRINT_DPI)}


@cache
def _blank_files() -> dict[str, bytes]:
    """All figures without data look the same."""
    with themed():
        return _files_of(panels([], "", "")[0])
