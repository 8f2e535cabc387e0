"""The Gantt chart of a schedule."""

from collections.abc import Sequence

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.ticker import MaxNLocator

from ptas.arrays import Floats, Ints
from ptas.drawing.printable import PrintableFigure
from ptas.errors import InputError

MANY_PIECES = 2000
LETTERS_PER_INCH = 15
LINES_PER_INCH = 9
BAR = 0.8
"""The share of its row that a whole machine fills."""


def size_for(machine: Ints) -> tuple[float, float]:
    return 11, min(2 + 0.5 * int(machine.max(initial=0)), 14)


def gantt(
    job: Ints,
    machine: Ints,
    start: Floats,
    end: Floats,
    axis: Axes | None,
    ids: Sequence[str] | None,
    band: Floats | None = None,
) -> Axes:
    """A row per machine. A piece shows its job's id where that fits, and a job of no length is a tick.

    `band` says from where to where in its row each piece lies, from 0 to 1, if jobs share a machine.
    """
    if ids is not None and len(ids) <= job.max(initial=-1):
        raise InputError(f"the schedule has {job.max() + 1} jobs, but there are {len(ids)} ids")
    if axis is None:
        from matplotlib import pyplot  # so that a notebook shows it

        figure = pyplot.figure(figsize=size_for(machine), layout="constrained", FigureClass=PrintableFigure)
        axis = figure.add_subplot()
    row = machine + 1
    axis.set(xlabel="time", ylabel="machine", ylim=(row.max(initial=1) + 0.6, 0.4))
    axis.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    if not len(row):
        return axis
    few = len(row) <= MANY_PIECES
    top, bottom = row + BAR * ((np.array([[0.0], [1.0]]) if band is None else band.T) - 0.5)
    corners = np.array([[start, top], [end, top], [end, bottom], [start, bottom]])
    boxes = PolyCollection(list(corners.transpose(2, 0, 1)), edgecolors="0.25", linewidths=0.5 * few)
    boxes.set(facecolor=matplotlib.colormaps["Set3"](job % 12), rasterized=not few)
    axis.add_collection(boxes)
    is_whole = np.isclose(bottom - top, BAR)
    is_tick = (start == end) & is_whole
    axis.plot(start[is_tick], row[is_tick], "k|", markersize=16)
    span = float(end.max() - start.min()) or 1.0
    axis.set_xlim(start.min() - span / 100, start.min() + 1.01 * span)
    room = (end - start) / span * LETTERS_PER_INCH * axis.bbox.width / axis.figure.dpi
    lines = (bottom - top) / row.max() * LINES_PER_INCH * axis.bbox.height / axis.figure.dpi
    for k in np.flatnonzero((room >= 1.3) & (is_whole | (lines >= 1))):
        name = str(job[k] + 1 if ids is None else ids[job[k]])
        fits = len(name) + 0.3 <= room[k]
        axis.text(
            (start[k] + end[k]) / 2,
            (top[k] + bottom[k]) / 2,
            name if fits or len(name) <= 6 else name[:5] + "…",
            ha="center",
            va="center",
            fontsize=8,
            rotation=0 if fits else 90,
            parse_math=False,
        )
    return axis
