"""Drawing a report's figures and saving them, on several cores. That is most of the time of a report."""

import base64
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import NamedTuple

from ptas.files.writing import write_atomically
from ptas.problems import Problem
from ptas_bench.drawing.pictures import Picture, encoded
from ptas_bench.presentation.figure_style import panels, themed
from ptas_bench.presentation.typesetting import latex_figure
from ptas_bench.runner.processes import usable_cores

MOST_WORKERS = 4
"""More would wait for the slowest figure anyway."""
PRINT_DPI = 200


class Drawing(NamedTuple):
    title: str
    draw: Callable[[], Picture]


def load_fonts() -> None:
    """Load what the first figure of a process would, so that the workers need not each do so."""
    with themed():
        figure, _ = panels([Problem.SINGLE], "x", "y")
        figure.set_layout_engine("none")
        encoded(figure, "pdf")
    _blank_files()


@contextmanager
def saving_figures(folder: Path, drawings: Mapping[str, Drawing]) -> Iterator[dict[str, dict[str, str]]]:
    """Write each figure with its caption, while the block runs.

    After the block, the dict has the page's section for each figure that shows anything.
    """
    sections: dict[str, dict[str, str]] = {}
    with ProcessPoolExecutor(min(usable_cores(), MOST_WORKERS)) as pool:
        pending = {name: pool.submit(_save, folder, name, drawing) for name, drawing in drawings.items()}
        yield sections
        sections |= {name: section for name, saving in pending.items() if (section := saving.result())}


def _save(folder: Path, name: str, drawing: Drawing) -> dict[str, str]:
    with themed():
        figure = drawing.draw()
        files = _files_of(figure) if figure.axes else _blank_files()
    for kind, content in files.items():
        write_atomically(folder / f"{name}.{kind}", content)
    caption = f"{drawing.title.rstrip('.')}. {figure.caption if figure.axes else 'There are no runs for it.'}"
    write_atomically(folder / f"{name}.txt", f"{caption}\n")
    write_atomically(folder / f"{name}.tex", latex_figure(name, caption))
    if not figure.axes:
        return {}
    return {
        "name": name,
        "title": drawing.title,
        "note": figure.caption,
        "image": base64.b64encode(files["png"]).decode(),
    }


def _files_of(figure: Picture) -> dict[str, bytes]:
    pdf = encoded(figure, "pdf")
    figure.set_layout_engine("none")  # laying out once is enough
    return {"pdf": pdf, "png": encoded(figure, "png", PRINT_DPI)}


@cache
def _blank_files() -> dict[str, bytes]:
    """All figures without data look the same."""
    with themed():
        return _files_of(panels([], "", "")[0])
