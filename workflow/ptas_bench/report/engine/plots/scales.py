"""Scaling a panel's axes so that all its points are in view."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullLocator

from ptas.arrays import Floats
from ptas_bench.presentation import figure_style as style
from ptas_bench.presentation.grid import label_text

LOGARITHMIC_FROM = 30
"""An axis whose greatest value is so many times its least is logarithmic, unless the user says otherwise."""
MOST_SPAN_ABOVE_ZERO = 1e4
"""Where a logarithmic axis also shows 0, values so far below the greatest lie in its linear part."""
MOST_TICKS_AT_THE_VALUES = 8
INCHES_PER_TICK = 0.6
LONGEST_NAME = 1.6
"""Inches of a name on the x-axis, before it gets another line."""
HEIGHTS = ["y", "top", "low", "high"]


def scale_x(axis: Axes, places: Floats, scale: str | None, has_ticks_at_the_places: bool) -> None:
    places = np.unique(places[np.isfinite(places)])
    has_few = has_ticks_at_the_places and len(places) <= MOST_TICKS_AT_THE_VALUES
    axis.update_datalim(np.column_stack([places, places]), updatey=False)
    axis.autoscale(axis="x")
    if scale == "excess":
        style.ratio_scale(axis, "x")
    elif _is_logarithmic(places[places != 0], scale):  # a level of 0 need not crowd all small ones
        _logarithmic(axis, "x", places, np.inf if has_few else MOST_SPAN_ABOVE_ZERO)
        if has_few:
            axis.set_xticks(places, list(map(style.tick_text, places)))
    elif has_few and _are_well_apart(places):
        axis.set_xticks(places, list(map(label_text, places)))
    else:
        room = int(style.panel_inches(axis)[0] / INCHES_PER_TICK) + 1
        axis.xaxis.set_major_locator(MaxNLocator(room, steps=[1, 2, 5], integer=(places % 1 == 0).all()))


def scale_y(axis: Axes, points: pd.DataFrame, scale: str | None, is_count: bool) -> None:
    """With the bars and bands of the points."""
    heights, shown = points["y"].to_numpy(), points.reindex(columns=HEIGHTS).to_numpy(float).ravel()
    shown = shown[np.isfinite(shown)]
    axis.update_datalim(np.column_stack([shown, shown]), updatex=False)
    axis.autoscale(axis="y")
    if scale == "excess":
        style.ratio_scale(axis, "y")
    elif _is_logarithmic(heights, scale or ("linear" if is_count else None)):
        _logarithmic(axis, "y", np.append(heights, shown.max()), MOST_SPAN_ABOVE_ZERO)
    elif is_count:
        axis.yaxis.set_major_locator(MaxNLocator("auto", integer=True))
    else:
        axis.ticklabel_format(axis="y", useOffset=False)


def name_the_places(figure: Figure, names: Sequence[str]) -> None:
    """Names that do not fit side by side stand upright, and the figure grows by their length."""
    names = [style.wrapped(name, LONGEST_NAME) for name in names]
    longest = max(style.inches_wide(f"{line}  ") for name in names for line in name.split("\n"))
    is_crowded = longest * len(names) > style.panel_inches(figure.axes[0])[0]
    for axis in figure.axes:
        axis.set_xticks(range(len(names)), names, parse_math=False, rotation=90 if is_crowded else 0)
        axis.set_xlim(-0.5, len(names) - 0.5)
        axis.grid(False, axis="x")
    if is_crowded and (place := figure.axes[0].get_subplotspec()):
        figure.set_figheight(figure.get_figheight() + place.get_gridspec().nrows * longest)


def _are_well_apart(places: Floats) -> bool:
    return len(places) < 2 or bool(np.diff(places).min() * MOST_TICKS_AT_THE_VALUES >= np.ptp(places))


def _is_logarithmic(values: Floats, scale: str | None) -> bool:
    if scale:
        return scale == "log" and bool((values > 0).any())
    return len(values) > 0 and bool(0 < LOGARITHMIC_FROM * values.min() <= values.max())


def _logarithmic(axis: Axes, which: str, values: Floats, most_span: float) -> None:
    """Where there is a 0 to show, the axis is linear up to the least value above it."""
    if values.min() > 0:
        style.log_scale(axis, which)
        return
    linear_up_to = 10 ** np.floor(np.log10(max(values[values > 0].min(), values.max() / most_span)))
    getattr(axis, f"set_{which}scale")("symlog", linthresh=linear_up_to)
    getattr(axis, f"set_{which}lim")(min(values.min(), 0) - linear_up_to / 4, 2 * values.max())
    ruler = getattr(axis, f"{which}axis")
    ruler.set_major_formatter("{x:g}")
    ruler.set_minor_locator(NullLocator())
