"""The sections as one offline page, or their pictures as one figure."""

import base64
import textwrap
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2
import matplotlib
import pandas as pd

from ptas.files.writing import write_atomically
from ptas_bench.drawing.pictures import Picture, encoded, save_figure
from ptas_bench.explain.section import Section
from ptas_bench.presentation.grid import Table
from ptas_bench.presentation.typesetting import plain_text

WIDTH = 8.0
LETTERS_PER_LINE = 80
INCHES_PER_LINE = 0.16
INCHES_PER_LETTER = 0.078
TITLE_PAD = 18
"""In points. It leaves room for a legend below the title."""
INCHES_PER_TITLE = 0.3
WIDTH_IN_A_POSTER = 6.0
STYLE: Any = {
    "font.size": 9,
    "text.parse_math": False,
    "svg.fonttype": "none",  # so that the browser draws the ids, in any script
    "axes.spines.top": False,
    "axes.spines.right": False,
}


def write_explanation(
    path: Path, title: str, sections: Sequence[Section], summary: Section | None = None
) -> None:
    """The summary is a table that comes first, also where the pictures otherwise stand alone."""
    with matplotlib.rc_context(STYLE):
        if path.suffix.lower() == ".html":
            write_atomically(path, _page(title, [summary, *sections] if summary else sections))
        else:
            save_figure(path, _poster(sections, as_plain_text(summary) if summary else ""))


def as_plain_text(section: Section) -> str:
    header, *rows = section.table
    table = plain_text(Table(pd.DataFrame(rows, columns=list(header)), ""))
    return f"{table}\n\n{textwrap.fill(section.text, LETTERS_PER_LINE)}"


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


def _poster(sections: Sequence[Section], text: str) -> Picture:
    """The text in letters of equal width, and then two pictures to a row, numbered in their order."""
    drawn = [(section, section.draw) for section in sections if section.draw]
    rows = [drawn[first : first + 2] for first in range(0, len(drawn), 2)]
    heights = [INCHES_PER_TITLE + max(section.height for section, _ in row) for row in rows]
    lines = text.splitlines()
    width = max([2 * WIDTH_IN_A_POSTER, *(INCHES_PER_LETTER * len(line) for line in lines)])
    height = sum(heights) + INCHES_PER_LINE * len(lines)
    figure = Picture((width, height), layout="constrained")
    if text:
        figure.suptitle(f"\n{text}\n", family="monospace", size="medium", multialignment="left")
    grid = figure.add_gridspec(len(rows), 2, height_ratios=heights, hspace=0.06)
    for place, (section, draw) in enumerate(drawn):
        axis = figure.add_subplot(grid[place])
        draw(axis)
        axis.set_title(f"{place + 1}. {section.title}", loc="left", fontweight="bold", pad=TITLE_PAD)
    return figure
