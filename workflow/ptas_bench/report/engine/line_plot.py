"""Any value of the runs against any of their columns, with a line for each value of another."""

from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, NullLocator

from ptas.arrays import Floats
from ptas_bench.drawing.pictures import Picture
from ptas_bench.presentation import figure_style as style
from ptas_bench.presentation.grid import label_text
from ptas_bench.presentation.problem_names import ON_FLOW
from ptas_bench.report.analysis.labels import Labels
from ptas_bench.report.analysis.notes import joined
from ptas_bench.report.analysis.selection import algorithms_in, base_name, chosen, prominent
from ptas_bench.report.engine.aggregation import Aggregation, unpooled
from ptas_bench.report.engine.narrowing import as_a_number, narrowed
from ptas_bench.report.engine.wording import description_of
from ptas_bench.report.rendering.point_labels import Label, have_room, name_points
from ptas_bench.sweep.columns import Value, is_a_value
from ptas_bench.sweep.planning.config import FigureView

LOGARITHMIC_FROM = 30
"""An axis whose greatest value is so many times its least is logarithmic, unless the user says otherwise."""
MOST_TICKS_AT_THE_VALUES = 8
SPREAD_AROUND_A_NAME = 0.6
LONGEST_NAME = 1.6
"""Inches of a name on the x-axis, before it gets another line."""
SIZES_IN_A_SLOPE = 3
HEIGHTS = ["bottom", "top", "low", "high"]
"""A point's lower and upper estimate, and the ends of its band."""


def line_plot(runs: pd.DataFrame, view: FigureView, labels: Labels) -> Picture:
    """Its `caption` says what it shows."""
    with style.themed(view.width):
        own = narrowed(runs, view)
        if own["cost"].isna().all() and (own.empty or view.y != "failed"):
            return style.panels([], "", "")[0]
        return _Plot(own, view, labels, algorithms_in(chosen(runs))).drawn()


class _Plot:
    """If `x` is a value and no axis, a line has a point for each eps."""

    def __init__(self, runs: pd.DataFrame, view: FigureView, labels: Labels, algorithms: list[str]) -> None:
        self.view, self.labels, self.algorithms = view, labels, algorithms
        self.is_by_value = view.x not in runs and is_a_value(view.x)
        axes = [*view.panels, *filter(None, [view.hue])]
        axes += [axis for axis in ["eps" if self.is_by_value else view.x] if axis not in axes]
        noise = unpooled(runs, axes)
        self.panels = [*view.panels, *noise]
        self.grouped = grouped = Aggregation(runs, [*noise, *axes], view, labels)
        self.value = grouped.value_named(view.y)
        self.hues = grouped.levels[view.hue] if view.hue else [None]
        self.names = [] if self.is_by_value else list(map(as_a_number, grouped.levels[view.x]))
        self.is_numeric = all(map(_is_number, self.names))
        self.places = np.array(self.names if self.is_numeric else range(len(self.names)), float)
        self.has_bands = (
            self.value.statistic == "mean" and len(self.hues) <= style.MOST_COLOURS and not self.is_by_value
        )
        every = self._points()
        self.points = every[np.isfinite(every["bottom"])]
        self.infinite = np.isinf(every["bottom"]).sum()
        self.failed = grouped.of(Value("tally", "failed")).groupby(every["hue"]).sum()

    def _points(self) -> pd.DataFrame:
        grouped, value, view = self.grouped, self.value, self.view
        points = pd.DataFrame({"top": grouped.of(value)}).reindex(columns=HEIGHTS).astype(float)
        points["bottom"] = grouped.at_least(value) if grouped.is_a_range(value) else points["top"]
        if self.has_bands:
            lower, upper = ("min", "max") if view.band == "range" else ("low", "high")
            least = grouped.at_least(Value("min", value.measure)).min()
            floor = 1 if value.measure in ("ratio", "rank") and least >= 1 else 0 if least >= 0 else None
            points["low"] = grouped.at_least(Value(lower, value.measure)).clip(lower=floor)
            points["high"] = grouped.of(Value(upper, value.measure)).fillna(
                grouped.at_least(Value(upper, value.measure))
            )
        if view.y_scale == "excess":
            points = (points - 1).clip(lower=0)
        points["x"] = (
            grouped.of(grouped.value_named(view.x)).astype(float)
            if self.is_by_value
            else self.places[grouped.cells[view.x]]
        )
        points["hue"] = grouped.cells[view.hue] if view.hue else 0
        points["panel"] = grouped.cells.groupby(self.panels).ngroup() if self.panels else 0
        return points

    def drawn(self) -> Picture:
        view, grouped = self.view, self.grouped
        groups = [points for _, points in self.points.groupby("panel")]
        x_label = (
            self._words(grouped.value_named(view.x), view.x) if self.is_by_value else self.labels.axis(view.x)
        )
        has_room_for_three = self.is_numeric and not self.is_by_value
        figure, _ = style.panels(
            [self._title(points.index[0]) for points in groups],
            x_label,
            self._words(self.value, view.y),
            3 if has_room_for_three or len(groups) > style.MOST_PANELS_IN_PAIRS else 2,
        )
        if not groups:
            return figure
        for axis in figure.axes[1:] if view.share_y else ():
            axis.sharey(figure.axes[0])
        ends = {
            axis: self._draw_panel(axis, points) for axis, points in zip(figure.axes, groups, strict=True)
        }
        for axis, points in (
            [(figure.axes[0], self.points)] if view.share_y else zip(ends, groups, strict=True)
        ):
            _scale_y(axis, points, view.y_scale, is_count=self.value.statistic in ("tally", "count"))
        if not self.is_numeric:
            _make_room_for_names(figure)
        is_annotated = any(ends.values()) and all(have_room(axis, own) for axis, own in ends.items())
        for axis, own in ends.items() if is_annotated else ():
            name_points(axis, own)
        has_legend = not (is_annotated and self.is_by_value)
        return style.finish(figure, self._caption(figure, is_annotated), has_legend)

    def _draw_panel(self, axis: Axes, points: pd.DataFrame) -> list[Label]:
        """Returns what may be written at the ends of its lines."""
        view, ends = self.view, []
        runs = self.grouped.compared[self.grouped.cell[self.grouped.compared.index].isin(points.index)]
        in_colour = prominent(runs) if self.is_by_value and view.hue == "algorithm" else self.hues
        for place in sorted(points["hue"].unique()):
            line = points[points["hue"] == place]
            if isinstance(in_colour, set) and self.hues[place] not in in_colour:
                axis.plot(line["x"], line["bottom"], ".", color="0.75", label=style.OTHERS, zorder=1)
                continue
            look, label = self._look(place), self._label(place)
            self._draw_line(axis, line, place, look | {"label": label})
            last = line.sort_values("x").iloc[-1]
            if text := label if self.is_by_value else self._slope(line):
                ends.append(Label(text, (last["x"], last["bottom"]), look["color"]))
        if view.x == "eps" and view.y_scale == "excess":
            eps = points["x"].dropna().sort_values().unique()
            axis.plot(eps, eps, "--", color="0.2", linewidth=1, label="1 + eps", marker="_" * (len(eps) == 1))
        self._scale_x(axis, points["x"].to_numpy() if self.is_by_value else self.places, view.x_scale)
        return ends if axis.get_xscale() == "log" else []

    def _draw_line(self, axis: Axes, points: pd.DataFrame, place: int, look: dict[str, Any]) -> None:
        colour = look["color"]
        for height in points.loc[points["x"].isna(), "bottom"]:  # runs that lack the option on the x-axis
            axis.axhline(height, color=colour, linestyle="--", linewidth=1, label=look["label"])
        points = points.dropna(subset="x")
        across = points["x"]
        if points.empty:
            return
        if not self.is_numeric:
            across = across + SPREAD_AROUND_A_NAME * ((place + 0.5) / len(self.hues) - 0.5)
            look["linestyle"] = ""
        style.draw_ranges(axis, across, points["bottom"], points["top"], **look)
        if self.has_bands and self.is_numeric and points["low"].count() == len(points) > 1:
            axis.fill_between(across, points["low"], points["high"], color=colour, alpha=0.15, lw=0)
        elif self.has_bands:
            axis.vlines(across, points["low"], points["high"], color=colour, alpha=0.25, lw=5)

    def _slope(self, line: pd.DataFrame) -> str:
        """Of time against n on logarithmic axes, at the greatest sizes at which no run met a limit."""
        view = self.view
        if (view.x, self.value.measure, view.x_scale, view.y_scale) != ("n", "seconds", "log", "log"):
            return ""
        was_stopped = self.grouped.of(Value("tally", "at_limit"))[line.index] > 0
        line = line[~was_stopped & (line["bottom"] > 0)].tail(SIZES_IN_A_SLOPE)
        return f"{np.polyfit(np.log(line['x']), np.log(line['bottom']), 1)[0]:.2f}" if len(line) > 1 else ""

    def _look(self, place: int) -> dict[str, Any]:
        """An algorithm looks the same in all figures of a sweep, also where an axis takes its options."""
        names = list(map(str, self.hues))
        name, among = names[place], [*self.algorithms, *names] if self.view.hue == "algorithm" else names
        variants = [one for one in self.algorithms if base_name(one) == base_name(name)]
        if len(variants) == 1 == list(map(base_name, names)).count(base_name(name)):
            name = variants[0]
        look = style.look(name, dict.fromkeys(among))
        if all(_is_number(as_a_number(hue)) for hue in self.hues):
            look["color"] = sns.color_palette("viridis", len(names))[place]
        return look

    def _label(self, place: int) -> str | None:
        if not self.view.hue:
            return None
        text = style.in_small_print(self._level(self.view.hue, place))
        return style.with_failures(text, self.failed[place])

    def _title(self, cell: int) -> str:
        """The objective is said only if it is flow time."""
        lines = {axis: self._level(axis, self.grouped.cells[axis][cell]) for axis in self.panels}
        if "problem" in lines and lines.pop("objective", None) == "flow":
            lines["problem"] += ON_FLOW
        return "\n".join(lines.values())

    def _level(self, axis: str, code: int) -> str:
        value = self.grouped.levels[axis][code]
        if isinstance(as_a_number(value), str):
            return str(self.labels.of_all(self.grouped.levels[axis])[code])
        name = self.labels.axis(axis)
        return f"no {name}" if pd.isna(value) else f"{name} = {label_text(value)}"

    def _words(self, value: Value, name: str) -> str:
        return self.labels.given.get(name) or description_of(value, self.grouped.knows_all_optima)

    def _scale_x(self, axis: Axes, places: Floats, scale: str | None) -> None:
        if not self.is_numeric:
            levels = self.labels.of_all(self.grouped.levels[self.view.x])
            names = [style.in_small_print(label_text(name)) or "none" for name in levels]
            if self.view.x == "algorithm":
                failed = (
                    self.grouped.of(Value("tally", "failed")).groupby(self.grouped.cells["algorithm"]).sum()
                )
                names = list(map(style.with_failures, names, failed))
            axis.set_xticks(
                self.places, [style.wrapped(name, LONGEST_NAME) for name in names], parse_math=False
            )
            axis.set_xlim(-0.5, len(names) - 0.5)
            axis.grid(False, axis="x")
            return
        places = places[np.isfinite(places)]
        has_few = len(places) <= MOST_TICKS_AT_THE_VALUES and not self.is_by_value
        if _is_logarithmic(places[places != 0], scale):  # a level of 0 need not crowd all small ones
            _logarithmic(axis, "x", places)
            if has_few:
                axis.set_xticks(places, list(map(style.tick_text, places)))
        elif has_few and _are_well_apart(places):
            axis.set_xticks(places, list(map(label_text, places)))
        elif (places == np.floor(places)).all():
            axis.xaxis.set_major_locator(MaxNLocator("auto", integer=True))

    def _caption(self, figure: Picture, is_annotated: bool) -> str:
        view, points = self.view, self.points
        bands = (
            "span the best to the worst run" if view.band == "range" else "are 95 % t-intervals over seeds"
        )
        unseen = [self._label(place) for place in self.failed.index.difference(points["hue"].unique())]
        remarks = {
            "The axis is logarithmic in ratio − 1.": view.y_scale == "excess",
            f"Bands {bands}.": points["low"].notna().any(),
            f"A dashed line is of the runs that have no {self.labels.axis(view.x)}.": points["x"]
            .isna()
            .any(),
            "An algorithm has one point per eps.": self.is_by_value and len(self.grouped.levels["eps"]) > 2,
            "The numbers are log–log slopes, fitted to the three greatest n without runs at a limit.": (
                is_annotated and not self.is_by_value
            ),
            f"Points that are infinite, and so not drawn: {self.infinite}.": self.infinite,
            f"Without any point: {', '.join(map(str, unseen))}.": unseen,
            style.RANGES: (points["top"] > points["bottom"] + style.LEAST_RANGE).any(),
        }
        return joined(
            f"The {description_of(self.value, self.grouped.knows_all_optima)}.",
            *(sentence for sentence, applies in remarks.items() if applies),
            style.on_grey(figure),
            self.grouped.note([self.value]),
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
    """So that all these points are in view, with their bars and bands."""
    heights, shown = points["bottom"].to_numpy(), points[HEIGHTS].to_numpy().ravel()
    shown = shown[np.isfinite(shown)]
    axis.update_datalim(np.column_stack([shown, shown]), updatex=False)
    axis.autoscale(axis="y")
    if scale == "excess":
        style.ratio_scale(axis, "y")
    elif _is_logarithmic(heights, scale or ("linear" if is_count else None)):
        _logarithmic(axis, "y", np.append(heights, shown.max()))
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
