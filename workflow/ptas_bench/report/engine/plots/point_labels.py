"""Names beside a panel's points, which a reader finds sooner than markers in a legend."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FixedLocator

from ptas.arrays import Floats
from ptas_bench.presentation.figure_style import (
    POINTS_PER_INCH,
    SMALLEST_TYPE,
    inches_wide,
    log_scale,
    panel_inches,
)

# Shares of the panel's width or height.
LINE_HEIGHT = 0.06
LEAST_ROOM_FOR_POINTS = 0.5
SPACE_BEFORE_NAMES = 0.04
LINE_SPACING = 1.1


class Label(NamedTuple):
    text: str
    point: tuple[float, float]
    colour: str


def have_room(axis: Axes, labels: Sequence[Label]) -> bool:
    return _names_begin(axis, labels) >= LEAST_ROOM_FOR_POINTS and len(labels) * _line_height(axis) <= 1


def name_points(axis: Axes, labels: Sequence[Label]) -> None:
    """List the labels at the right of a logarithmic x-axis, each with a line to its point."""
    begin = _names_begin(axis, labels)
    left, right = axis.get_xlim()
    axis.set_xlim(left, left * (right / left) ** (1 / (begin - SPACE_BEFORE_NAMES)))
    if not isinstance(axis.xaxis.get_major_locator(), FixedLocator):
        log_scale(axis, "x")  # again, for ticks that suit the narrower room
        axis.set_xticks([tick for tick in axis.get_xticks() if left <= tick <= right])
    to_shares = axis.transScale + axis.transLimits
    labels = sorted(labels, key=lambda label: label.point[1])
    heights = np.array([to_shares.transform(label.point)[1] for label in labels])
    for (text, point, colour), height in zip(labels, spread_out(heights, _line_height(axis)), strict=True):
        axis.annotate(
            text,
            point,
            xytext=(begin, height),
            textcoords="axes fraction",
            color=colour,
            fontsize=SMALLEST_TYPE,
            va="center",
            arrowprops={"arrowstyle": "-", "color": colour, "alpha": 0.4, "lw": 0.6, "relpos": (0, 0.5)},
        )


def spread_out(heights: Floats, line_height: float = LINE_HEIGHT) -> Floats:
    """Move rising heights apart until each has a line to itself, within the panel."""
    line = min(line_height, 1 / max(len(heights), 1))
    lines_below = line * np.arange(len(heights))
    lowest_line = np.maximum.accumulate(heights - lines_below)
    within_panel: Floats = np.clip(lowest_line, line / 2, 1 - line * (len(heights) - 0.5))
    return within_panel + lines_below


def _names_begin(axis: Axes, labels: Sequence[Label]) -> float:
    return 1 - max((inches_wide(f"{label.text} ") for label in labels), default=0) / panel_inches(axis)[0]


def _line_height(axis: Axes) -> float:
    return max(LINE_HEIGHT, LINE_SPACING * SMALLEST_TYPE / POINTS_PER_INCH / panel_inches(axis)[1])
