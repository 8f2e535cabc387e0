"""Any value of the runs against any of their columns, with a line for each value of another."""

from collections.abc import Sequence
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, NullLocator

from ptas_bench.drawing.pictures import Picture
from ptas_bench.presentation import figure_style as style
from ptas_bench.presentation.grid import AT_LEAST, label_text
from ptas_bench.registry import require_known
from ptas_bench.report.analysis.aggregation import Aggregation
from ptas_bench.report.own.wording import axis_name, description_of
from ptas_bench.sweep.columns import require_a_shape

LOGARITHMIC_FROM = 30
"""An axis whose greatest value is so many times its least is logarithmic, unless the user says otherwise."""
MOST_TICKS_AT_THE_VALUES = 8
SPREAD_AROUND_A_NAME = 0.6
LONGEST_NAME = 1.6
"""Inches of a name on the x-axis, before it gets another line."""


def line_plot(
    runs: pd.DataFrame,
    x: str,
    y: str,
    hue: str | None,
    panels: Sequence[str],
    x_scale: str | None = None,
    y_scale: str | None = None,
    width: float | None = None,
) -> Picture:
    """Its `caption` says what it shows."""
    axes = [*panels, *filter(None, [hue]), x]
    require_a_shape(axes, [], [y])
    for scale in filter(None, [x_scale, y_scale]):
        require_known("scale", scale, ["linear", "log"])
    with style.themed(width):
        return _Plot(Aggregation(runs, axes), x, y, hue, list(panels)).drawn(x_scale, y_scale)


class _Plot:
    def __init__(self, grouped: Aggregation, x: str, y: str, hue: str | None, panels: list[str]) -> None:
        self.grouped, self.x, self.hue, self.panels = grouped, x, hue, panels
        self.value = grouped.value_named(y)
        self.hues = grouped.levels[hue] if hue else [None]
        self.has_bands = self.value.statistic == "mean" and len(self.hues) <= style.MOST_COLOURS
        values = grouped.values([y]).astype(float)
        self.points = pd.DataFrame({"top": values[y], "bottom": values.get(y + AT_LEAST, values[y])})
        if self.has_bands and len(values):
            self.points = self.points.join(grouped.intervals(self.value.measure))
        self.points = self.points[np.isfinite(self.points["bottom"])]
        self.names = grouped.levels[x]
        self.is_numeric = all(_is_number(name) for name in self.names)
        self.places = np.array(self.names if self.is_numeric else range(len(self.names)), float)

    def drawn(self, x_scale: str | None, y_scale: str | None) -> Picture:
        groups = list(_split(self.points, self.panels)) if len(self.points) else []
        titles = ["\n".join(map(self._label, self.panels, codes)) for codes, _ in groups]
        columns = 3 if self.is_numeric else 2
        figure, axes = style.panels(titles, axis_name(self.x), description_of(self.value), columns)
        for axis, (_, points) in zip(axes, groups, strict=True):
            for codes, line in _split(points, [self.hue] if self.hue else []):
                self._draw_line(axis, line, codes[0] if codes else 0)
            self._scale_x(axis, x_scale)
        for axis in figure.axes[1:]:
            axis.sharey(figure.axes[0])
        if groups:
            _scale_y(figure.axes[0], self.points, y_scale, is_count=self.value.statistic == "count")
        if not self.is_numeric and groups:
            _make_room_for_names(figure)
        return style.finish(figure, self._caption())

    def _draw_line(self, axis: Axes, points: pd.DataFrame, place: int) -> None:
        look = self._look(place)
        label = self._label(self.hue, place) if self.hue else None
        across = self.places[points.index.get_level_values(self.x)]
        for height in points.loc[np.isnan(across), "bottom"]:  # runs that lack the option on the x-axis
            axis.axhline(height, color=look["color"], linestyle="--", linewidth=1, label=label)
        points, across = points[~np.isnan(across)], across[~np.isnan(across)]
        if points.empty:
            return
        if not self.is_numeric:
            across = across + SPREAD_AROUND_A_NAME * ((place + 0.5) / len(self.hues) - 0.5)
            look["linestyle"] = ""
        style.draw_ranges(axis, across, points["bottom"], points["top"], label=label, **look)
        if self.has_bands and self.is_numeric and len(points) > 1:
            axis.fill_between(across, points["low"], points["high"], color=look["color"], alpha=0.15, lw=0)
        elif self.has_bands:
            axis.vlines(across, points["low"], points["high"], color=look["color"], alpha=0.25, lw=5)

    def _look(self, place: int) -> dict[str, Any]:
        names = list(map(str, self.hues))
        look = style.look(names[place], names)
        if all(map(_is_number, self.hues)):
            look["color"] = sns.color_palette("viridis", len(names))[place]
        return look

    def _label(self, axis: str, code: int) -> str:
        value = self.grouped.levels[axis][code]
        if isinstance(value, str):
            return value if axis in self.panels else style.in_small_print(value)
        return f"no {axis_name(axis)}" if pd.isna(value) else f"{axis_name(axis)} = {label_text(value)}"

    def _scale_x(self, axis: Axes, scale: str | None) -> None:
        if not self.is_numeric:
            names = [style.in_small_print(label_text(name)) or "none" for name in self.names]
            axis.set_xticks(
                self.places, [style.wrapped(name, LONGEST_NAME) for name in names], parse_math=False
            )
            axis.set_xlim(-0.5, len(names) - 0.5)
            axis.grid(False, axis="x")
            return
        places = self.places[np.isfinite(self.places)]
        if _is_logarithmic(places[places != 0], scale):  # a level of 0 need not crowd all small ones
            _logarithmic(axis, "x", places)
            if len(places) <= MOST_TICKS_AT_THE_VALUES:
                axis.set_xticks(places, list(map(label_text, places)))
        elif len(places) <= MOST_TICKS_AT_THE_VALUES and _are_well_apart(places):
            axis.set_xticks(places, list(map(label_text, places)))
        elif (places == np.floor(places)).all():
            axis.xaxis.set_major_locator(MaxNLocator("auto", integer=True))

    def _caption(self) -> str:
        sentences = [f"The {description_of(self.value)}."]
        if self.has_bands and self.points.get("low", pd.Series()).notna().any():
            sentences.append("Bands are 95 % bootstrap intervals, which resample seeds.")
        if np.isnan(self.places).any():
            sentences.append(f"A dashed line is of the runs that have no {axis_name(self.x)}.")
        sentences.append(self.grouped.note)
        if (self.points["top"] > self.points["bottom"]).any():
            sentences.append(style.RANGES)
        return " ".join(sentences)


def _split(points: pd.DataFrame, axes: list[str]) -> list[tuple[Any, pd.DataFrame]]:
    return (
        list(points.groupby([points.index.get_level_values(axis) for axis in axes]))
        if axes
        else [((), points)]
    )


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool | np.bool_) and not np.isinf(float(value))


def _are_well_apart(places: np.ndarray) -> bool:
    return len(places) < 2 or bool(np.diff(places).min() * MOST_TICKS_AT_THE_VALUES >= np.ptp(places))


def _is_logarithmic(values: np.ndarray, scale: str | None) -> bool:
    if scale:
        return scale == "log" and bool((values > 0).any())
    return len(values) > 0 and bool(0 < LOGARITHMIC_FROM * values.min() <= values.max())


def _logarithmic(axis: Axes, which: str, values: np.ndarray) -> None:
    """Where there is a 0 to show, the axis is linear up to the least value above it."""
    if values.min() > 0:
        style.log_scale(axis, which)
        return
    linear_up_to = 10 ** np.floor(np.log10(values[values > 0].min()))
    getattr(axis, f"set_{which}scale")("symlog", linthresh=linear_up_to)
    getattr(axis, f"set_{which}lim")(min(values.min(), 0) - linear_up_to / 4, 2 * values.max())
    ruler = getattr(axis, f"{which}axis")
    ruler.set_major_formatter("{x:g}")
    ruler.set_minor_locator(NullLocator())


def _scale_y(axis: Axes, points: pd.DataFrame, scale: str | None, is_count: bool) -> None:
    heights = points["bottom"].to_numpy()
    if _is_logarithmic(heights, scale or ("linear" if is_count else None)):
        _logarithmic(axis, "y", heights)
    elif is_count:
        axis.yaxis.set_major_locator(MaxNLocator("auto", integer=True))
    else:
        axis.ticklabel_format(axis="y", useOffset=False)


def _make_room_for_names(figure: Picture) -> None:
    """Names that do not fit side by side stand upright, and the figure grows by their length."""
    place = figure.axes[0].get_subplotspec()
    assert place
    rows = place.get_gridspec().nrows
    names = [label.get_text() for label in figure.axes[0].get_xticklabels()]
    longest = max(style.inches_wide(f"{line}  ") for name in names for line in name.split("\n"))
    if longest * len(names) > style.panel_inches(figure.axes[0])[0]:
        for axis in figure.axes:
            axis.tick_params("x", labelrotation=90)
        figure.set_figheight(figure.get_figheight() + rows * longest)
