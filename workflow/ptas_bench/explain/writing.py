"""The sections as one offline page, or their pictures as one figure."""

import base64
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2
import matplotlib

from ptas.files.writing import write_atomically
from ptas_bench.drawing.pictures import Picture, encoded, save_figure
from ptas_bench.explain.story import Section

WIDTH = 8.0
WIDTH_IN_A_POSTER = 6.0
STYLE: Any = {
    "font.size": 9,
    "text.parse_math": False,
    "svg.fonttype": "none",  # so that the browser draws the ids, in any script
    "axes.spines.top": False,
    "axes.spines.right": False,
}


def write_explanation(path: Path, title: str, sections: Sequence[Section]) -> None:
    with matplotlib.rc_context(STYLE):
        if path.suffix.lower() == ".html":
            write_atomically(path, _page(title, sections))
        else:
            save_figure(path, _poster(sections))


def _page(title: str, sections: Sequence[Section]) -> str:
    template = (files("ptas_bench.explain") / "page.html").read_text(encoding="utf-8")
    page: jinja2.Template = jinja2.Template(template, autoescape=True)
    return page.render(title=title, sections=[(section, _picture(section)) for section in sections])


def _picture(section: Section) -> str | None:
    """As SVG in base 64."""
    if not section.draw:
        return None
    figure = Picture((WIDTH, section.height), layout="constrained")
    section.draw(figure.add_subplot())
    return base64.b64encode(encoded(figure, "svg")).decode()


def _poster(sections: Sequence[Section]) -> Picture:
    """Two pictures to a row, numbered in their order."""
    drawn = [(section, section.draw) for section in sections if section.draw]
    rows = [drawn[first : first + 2] for first in range(0, len(drawn), 2)]
    heights = [max(section.height for section, _ in row) for row in rows]
    figure = Picture((2 * WIDTH_IN_A_POSTER, sum(heights)), layout="constrained")
    grid = figure.add_gridspec(len(rows), 2, height_ratios=heights, hspace=0.06)
    for place, (section, draw) in enumerate(drawn):
        axis = figure.add_subplot(grid[place])
        draw(axis)
        axis.set_title(f"{place + 1}. {section.title}", loc="left", fontweight="bold")
    return figure
