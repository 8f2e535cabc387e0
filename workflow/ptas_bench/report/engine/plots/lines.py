"""Any value of the runs against any of their columns, with a line for each value of another."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ptas_bench.algorithms import ALGORITHMS
from ptas_bench.presentation import figure_style as style
from ptas_bench.report.analysis.notes import families_of, instances_of, joined, listed
from ptas_bench.report.analysis.selection import base_name
from ptas_bench.report.engine.narrowing import as_a_number
from ptas_bench.report.engine.plots.layer import GREY, Layer, Setting, is_number
from ptas_bench.report.engine.plots.point_labels import Label
from ptas_bench.report.engine.wording import description_of
from ptas_bench.sweep.columns import Value
from ptas_bench.sweep.planning.views import FigureView

SIZES_IN_A_SLOPE = 3
WIDEST_LEGEND_TEXT = 1.7
"""In inches."""
LEVEL: dict[str, Any] = {
    "linestyle": "--",
    "linewidth": 0.9,
    "markevery": [1],
    "markersize": 4,
    "zorder": 1.5,
}
MARKS_ALONG_A_LEVEL = 7
"""Level lines have one marker each, at so many different places."""
AT_A_LIMIT = "some runs met a limit"
HOLLOW: dict[str, Any] = {
    "linestyle": ":",
    "marker": "^",
    "markerfacecolor": "white",
    "mew": 0.8,
    "linewidth": 1,
}


class Lines(Layer):
    """If `x` is a value and no axis, a line has a point for each eps."""

    def __init__(self, runs: pd.DataFrame, view: FigureView, setting: Setting) -> None:
        self.is_by_value = view.has_a_value_as_x(list(runs.columns))
        super().__init__(runs, view, setting, ["eps" if self.is_by_value else view.x])
        self.value = self.grouped.value_named(view.y)
        self.y_label, self.x_label = self.words(self.value, view.y), self.labels.axis(view.x)
        self.has_bands = view.band != "none" and self.value.statistic == "mean" and not self.is_by_value
        self.has_bands &= view.grey_out or len(self.hues) <= style.MOST_COLOURS
        every = self.cells.join(self._heights()).assign(x=self._places())
        every["at_limit"] = self.grouped.of(Value("tally", "at_limit")).fillna(0).astype(bool)
        self.points = every[np.isfinite(every["y"])]
        self.infinite = np.isinf(every["y"]).sum()
        if self.names or self.is_by_value:
            self.columns = 2

    def _places(self) -> pd.Series:
        grouped, x = self.grouped, self.view.x
        if self.is_by_value:
            self.x_label = self.words(grouped.value_named(x), x)
            return grouped.of(grouped.value_named(x)).astype(float)
        if x in grouped.middles:
            return grouped.cells[x].map(grouped.middles[x].reindex(grouped.levels[x]).reset_index(drop=True))
        numbers = list(map(as_a_number, grouped.levels[x]))
        if not all(map(is_number, numbers)):
            return self.by_name()
        self.has_ticks_at_its_points = True
        return grouped.cells[x].map(dict(enumerate(numbers))).astype(float)

    def _heights(self) -> pd.DataFrame:
        """A point's lower and upper estimate, and the ends of its band."""
        grouped, value = self.grouped, self.value
        top = grouped.of(value).astype(float)
        heights = pd.DataFrame(
            {"y": grouped.at_least(value) if grouped.is_a_range(value) else top, "top": top}
        )
        if self.has_bands:
            lower, upper = ("min", "max") if self.view.band == "range" else ("low", "high")
            least = grouped.at_least(Value("min", value.measure)).astype(float).min()
            floor = 1 if value.measure in ("ratio", "rank") and least >= 1 else 0 if least >= 0 else None
            heights["low"] = grouped.at_least(Value(lower, value.measure)).clip(lower=floor)
            highest = Value(upper, value.measure)
            heights["high"] = grouped.of(highest).fillna(grouped.at_least(highest))
        heights = heights.reindex(columns=["y", "top", "low", "high"]).astype(float)
        return (heights - 1).clip(lower=0) if self.view.y_scale == "excess" else heights

    def draw(self, axis: Axes, points: pd.DataFrame) -> list[Label]:
        ends = []
        for place, look in self.looks(points).items():
            line = points[points["hue"] == place]
            if look is GREY and self.is_by_value:
                axis.plot(line["x"], line["y"], ".", color=look["color"], label=look["label"], zorder=1)
                continue
            self._draw_line(axis, line, place, look)
            last = line.sort_values("x").iloc[-1]
            if text := look["label"] if self.is_by_value else self._slope(line):
                ends.append(Label(text, (last["x"], last["y"]), look["color"]))
        self._mark_limits(axis, points)
        if promising := self._promising(points):
            eps = np.unique(points.loc[points["hue"].isin(promising), "x"])
            names = listed([str(self.name(place)) for place in self._all_promising])
            label = f"1 + eps, promised by\n{style.wrapped(names, WIDEST_LEGEND_TEXT)}"
            marker = "_" if len(eps) == 1 else ""  # a single point makes no line
            axis.plot(eps, eps, color="0.1", linewidth=0.8, label=label, marker=marker)
        return ends

    @property
    def _is_ratio_against_eps(self) -> bool:
        return (self.view.x, self.view.y_scale, self.view.hue) == ("eps", "excess", "algorithm")

    @cached_property
    def _all_promising(self) -> list[int]:
        """Of all panels, so that the legend needs one entry."""
        return sorted({place for _, own in self.points.groupby("panel") for place in self._promising(own)})

    def _promising(self, points: pd.DataFrame) -> list[int]:
        """The hues whose algorithms prove 1 + eps at these points. On flow time only the hybrid does."""
        if not self._is_ratio_against_eps:
            return []
        is_on_flow = (self.grouped.runs_in(points.index)["objective"] == "flow").any()
        certifying = [
            name for name, one in ALGORITHMS.items() if one.certifies and (one.is_hybrid or not is_on_flow)
        ]
        return [
            place
            for place in sorted(points["hue"].unique())
            if base_name(str(self.hues[place])) in certifying
        ]

    def _mark_limits(self, axis: Axes, points: pd.DataFrame) -> None:
        """There an algorithm did not do what its eps asks."""
        if self.view.x == "eps" and len(stopped := points[points["at_limit"]].dropna(subset="x")):
            axis.plot(
                stopped["x"], stopped["y"], "o", color="0.1", mfc="none", ms=8, mew=0.8, label=AT_A_LIMIT
            )

    def _draw_line(self, axis: Axes, points: pd.DataFrame, place: int, look: dict[str, Any]) -> None:
        colour = look["color"]
        for height in points.loc[points["x"].isna(), "y"]:  # runs that lack the option on the x-axis
            marked_at = (place % MARKS_ALONG_A_LEVEL + 0.5) / MARKS_ALONG_A_LEVEL
            axis.plot([0, marked_at, 1], [height] * 3, transform=axis.get_yaxis_transform(), **look | LEVEL)
        points = points.dropna(subset="x")
        across = points["x"].to_numpy()
        if points.empty:
            return
        has_bands = self.has_bands and look is not GREY
        if self.names:
            across, look = self.side_by_side(across, place), look | {"linestyle": ""}
        style.draw_ranges(axis, across, points["y"], points["top"], **look)
        if has_bands and not self.names and points["low"].count() == len(points) > 1:
            axis.fill_between(across, points["low"], points["high"], color=colour, alpha=0.15, lw=0)
        elif has_bands:
            axis.vlines(across, points["low"], points["high"], color=colour, alpha=0.25, lw=5)

    def _slope(self, line: pd.DataFrame) -> str:
        """Of time against n on logarithmic axes, at the greatest sizes at which no run met a limit."""
        if not self.has_slopes:
            return ""
        line = line[~line["at_limit"] & (line["y"] > 0)].tail(SIZES_IN_A_SLOPE)
        return f"{np.polyfit(np.log(line['x']), np.log(line['y']), 1)[0]:.2f}" if len(line) > 1 else ""

    @property
    def has_slopes(self) -> bool:
        view = self.view
        return (view.x, self.value.measure, view.x_scale, view.y_scale) == ("n", "seconds", "log", "log")

    def remarks(self) -> Mapping[str, Any]:
        view, points = self.view, self.points
        bands = (
            "span the best to the worst run" if view.band == "range" else "are 95 % t-intervals over seeds"
        )
        unseen = [self.label(place) for place in self.failed.index.difference(points["hue"].unique())]
        has_level_lines = points["x"].isna().any()
        with_eps = points[points["x"].notna() & self._is_ratio_against_eps]
        others = [str(self.name(place)) for place in sorted(set(with_eps["hue"]) - set(self._all_promising))]
        return {
            f"The {description_of(self.value, self.grouped.sample.knows_all_optima)}.": True,
            "It is (cost − best) / cost, and 1 before the first schedule.": self.value.measure
            == "primal_gap",
            f"Bands {bands}.": points["low"].notna().any(),
            f"A dashed level line is of the runs that have no {self.labels.axis(view.x)}.": has_level_lines,
            f"1 + eps is not promised by {listed(others or [''])}.": others,
            "A point stands at the median of its group.": view.x in self.grouped.middles,
            "An algorithm has one point per eps.": self.is_by_value and len(self.grouped.levels["eps"]) > 2,
            f"Points that are infinite, and so not drawn: {self.infinite}.": self.infinite,
            f"Without any point: {', '.join(map(str, unseen))}.": unseen,
            style.RANGES: (points["top"] > points["y"] + style.LEAST_RANGE).any(),
        }


class Overlaid(Lines):
    """A second value, dotted and with hollow markers. The legend has one entry for all its lines."""

    def __init__(self, runs: pd.DataFrame, view: FigureView, setting: Setting, label: str) -> None:
        super().__init__(runs, view, setting)
        self.points, self._label = self.points.dropna(subset="x"), label

    def draw(self, axis: Axes, points: pd.DataFrame) -> list[Label]:
        hollow = HOLLOW if self.view.hue else HOLLOW | {"linestyle": "--", "marker": "_"}
        named = {line.get_label() for panel in axis.figure.axes for line in panel.lines}
        for place, look in self.looks(points).items():
            line, colour = points[points["hue"] == place], look["color"] if self.view.hue else "0.2"
            own = hollow | {"color": colour, "label": None if look["label"] in named else look["label"]}
            style.draw_ranges(axis, line["x"], line["y"], line["top"], **own)
        self._mark_limits(axis, points)
        axis.plot([], [], color="0.2", markersize=4, label=self._label, **hollow)
        return []

    def remarks(self) -> Mapping[str, Any]:
        sample = self.grouped.sample
        shown = (
            f"Dotted lines show the {description_of(self.value, sample.knows_all_optima)} ({self._label})."
        )
        return {
            joined(
                shown, families_of(sample.compared, self.labels), instances_of(sample.compared)
            ): self.view.hue
        }
