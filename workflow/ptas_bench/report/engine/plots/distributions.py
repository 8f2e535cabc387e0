"""Plots of how the runs are spread, and not of one number for each group of them."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes

from ptas.result import SLACK
from ptas_bench.presentation.figure_style import MARKERS_ON_A_LONG_LINE
from ptas_bench.report.engine.plots.layer import SPREAD_AROUND_A_NAME, Layer, Setting
from ptas_bench.report.engine.plots.point_labels import Label
from ptas_bench.sweep.columns import Value
from ptas_bench.sweep.planning.views import FigureView

MOST_STEPS = 1000
"""More could not be told apart on a page."""
PAST_THE_LAST_STEP = 1.5
SHORTEST_PROFILE = 1e-3
MOST_VECTOR_POINTS = 5000
"""More are drawn as a picture, which keeps a PDF small."""
BOX_SHARE = 0.85
BARS = {"multiple": "fill", "discrete": True, "shrink": 0.8, "alpha": 1, "linewidth": 0, "legend": False}


class Ecdf(Layer):
    """The share of runs whose value is at most x. Of the ratio, that is a performance profile."""

    def __init__(self, runs: pd.DataFrame, view: FigureView, setting: Setting) -> None:
        super().__init__(runs, view.model_copy(update={"all_runs": True}), setting, [])
        self.value = self.grouped.single_value(view.x)
        self.x_label, self.y_label = self.words(self.value, view.x), f"share of {view.of}"
        values = self.grouped.observations(self.value.measure)
        values = values[self.grouped.has_a_schedule[values.index]].dropna()
        if view.x_scale == "excess":
            values = (values - 1).mask(values <= SLACK, 0.0)
        self._unsolved = self.grouped.unsolved()
        by_cell = dict(list(values.groupby(self.grouped.cell)))
        steps = {
            cell: self._steps(by_cell.get(cell, values[:0]), self._unsolved[cell])
            for cell in self.cells.index
        }
        self.points = pd.concat(steps).droplevel(1).join(self.cells)

    def label(self, place: int) -> str | None:
        """Its failures show in the line itself."""
        return self.name(place)

    @staticmethod
    def _steps(values: pd.Series, unsolved: int) -> pd.DataFrame:
        finite = np.sort(values[np.isfinite(values)])
        x = np.unique(
            finite[np.linspace(0, len(finite) - 1, min(len(finite), MOST_STEPS)).round().astype(int)]
        )
        return pd.DataFrame(
            {"x": x, "y": np.searchsorted(finite, x, "right") / max(len(values) + unsolved, 1)}
        )

    def draw(self, axis: Axes, points: pd.DataFrame) -> list[Label]:
        first, last = points["x"].min(), points["x"].max()
        if self.view.x_scale == "excess":
            first, last = 0, PAST_THE_LAST_STEP * max(last, SHORTEST_PROFILE)
        for place, look in self.looks(points).items():
            own = points[points["hue"] == place]
            x, y = np.r_[first, own["x"], last], np.r_[0, own["y"], own["y"].iloc[-1]]
            marks = {
                "markevery": slice(1, -1, max(1, len(own) // MARKERS_ON_A_LONG_LINE)),
                "markersize": 4,
                "mew": 0,
            }
            sns.lineplot(
                x=x,
                y=y,
                ax=axis,
                estimator=None,
                sort=False,
                drawstyle="steps-post",
                legend=False,
                **marks,
                **look,
            )
        return []

    def remarks(self) -> Mapping[str, Any]:
        unseen = [self.label(place) for place in self.failed.index.difference(self.points["hue"].unique())]
        return {
            f"The share of {self.view.of} whose {self.x_label} is at most the value on the x-axis.": True,
            "A run without a schedule stays unsolved, so that line ends below 1.": self._unsolved.any(),
            f"Without any point: {', '.join(map(str, unseen))}.": unseen,
        }


class Scatter(Layer):
    """A point for each run."""

    columns = 2

    def __init__(self, runs: pd.DataFrame, view: FigureView, setting: Setting) -> None:
        super().__init__(runs, view, setting, [])
        across, self.value = map(self.grouped.single_value, (view.x, view.y))
        self.x_label, self.y_label = self.words(across, view.x), self.words(self.value, view.y)
        self.points = _observed(self, x=view.x, y=view.y)

    def draw(self, axis: Axes, points: pd.DataFrame) -> list[Label]:
        if self.view.y == "versus":
            axis.axhline(1, color="0.2", linewidth=0.8, zorder=1)
        is_crowded = len(points) > MOST_VECTOR_POINTS
        dots = {"s": 4 if is_crowded else 16, "alpha": 0.7, "linewidth": 0, "rasterized": is_crowded}
        for place, look in self.looks(points).items():
            own, mark = (
                points[points["hue"] == place],
                {"color": look["color"], "marker": look["marker"] or "."},
            )
            sns.scatterplot(
                x=own["x"].to_numpy(), y=own["y"].to_numpy(), ax=axis, legend=False, **mark, **dots
            )
            axis.plot([], [], linestyle="", markersize=4, label=look["label"], **mark)
        return []

    def remarks(self) -> Mapping[str, Any]:
        return {f"Each point is one of {len(self.points):,} {self.view.of}.": True} | _on_the_unseen(self)


class Boxes(Layer):
    """For each level of x and each hue, the quartiles of the runs."""

    columns = 2

    def __init__(self, runs: pd.DataFrame, view: FigureView, setting: Setting) -> None:
        super().__init__(runs, view, setting, [view.x])
        self.value = self.grouped.single_value(view.y)
        self.x_label, self.y_label = self.labels.axis(view.x), self.words(self.value, view.y)
        points = _observed(self, y=view.y)
        self.points = points.assign(x=self.by_name()[points.index].to_numpy())

    def draw(self, axis: Axes, points: pd.DataFrame) -> list[Label]:
        """With matplotlib, since seaborn's boxplot passes it an argument that it is about to remove."""
        has_a_legend = self.view.hue != self.view.x
        width = SPREAD_AROUND_A_NAME * BOX_SHARE / (len(self.hues) if has_a_legend else 1)
        for place, look in self.looks(points).items():
            groups = points[points["hue"] == place].groupby("x")["y"]
            line = {"color": look["color"], "linewidth": 0.9}
            axis.boxplot(
                [own for _, own in groups],
                positions=self.side_by_side(np.array(list(groups.groups), float), place),
                widths=width,
                patch_artist=True,
                manage_ticks=False,
                boxprops={"facecolor": (look["color"], 0.3), "edgecolor": look["color"]},
                whiskerprops=line,
                capprops=line,
                medianprops=line | {"linewidth": 1.8},
                flierprops={
                    "markersize": 2,
                    "mec": look["color"],
                    "rasterized": len(points) > MOST_VECTOR_POINTS,
                },
            )
            axis.plot([], [], "s", color=look["color"], label=look["label"] if has_a_legend else None)
        return []

    def remarks(self) -> Mapping[str, Any]:
        boxes = f"A box has the median and the quartiles of the {self.view.of}"
        whiskers = "its whiskers reach the farthest within 1.5 times its height"
        return {f"The {self.y_label}. {boxes}, and {whiskers}.": True} | _on_the_unseen(self)


class Shares(Layer):
    """For each level of x, a bar that the hues share by their numbers of runs."""

    def __init__(self, runs: pd.DataFrame, view: FigureView, setting: Setting) -> None:
        super().__init__(runs, view, setting, [view.x])
        self.value = Value("tally", "runs")
        self.x_label, self.y_label = self.labels.axis(view.x), "share of runs"
        points = self.cells.assign(x=self.by_name(), runs=self.grouped.of(self.value).astype(float)).dropna()
        self.points = points.assign(
            y=points["runs"] / points.groupby(["panel", "x"])["runs"].transform("sum")
        )

    def draw(self, axis: Axes, points: pd.DataFrame) -> list[Label]:
        palette = {place: self.look(place)["color"] for place in range(len(self.hues))}
        absent = pd.DataFrame({"hue": list(palette), "x": points["x"].iloc[0], "runs": 0})  # for the legend
        labels = {"xlabel": axis.get_xlabel(), "ylabel": axis.get_ylabel()}
        sns.histplot(
            pd.concat([points, absent], ignore_index=True),
            x="x",
            weights="runs",
            hue="hue",
            hue_order=list(palette)[::-1],
            palette=palette,
            ax=axis,
            **BARS,
        )
        axis.set(**labels)
        for place, bars in zip(palette, axis.containers, strict=True):
            bars.set_label(self.label(place))
        axis.grid(False)
        return []

    def remarks(self) -> Mapping[str, Any]:
        return {f"The share of runs by {self.labels.axis(self.view.hue)}.": self.view.hue}


def _observed(layer: Layer, **measures: str) -> pd.DataFrame:
    """The rows that have a finite value for each of these coordinates, by their cell."""
    grouped, scales = layer.grouped, {"x": layer.view.x_scale, "y": layer.view.y_scale}
    points = pd.DataFrame({key: grouped.observations(measure) for key, measure in measures.items()})
    points = points[points.abs().lt(np.inf).all(axis=1) & grouped.has_a_schedule[points.index]]
    points = points.assign(
        **{key: (points[key] - 1).clip(lower=0) for key in measures if scales[key] == "excess"}
    )
    return points.set_axis(grouped.cell[points.index].to_numpy()).join(layer.cells)


def _on_the_unseen(layer: Layer) -> dict[str, Any]:
    missing = len(layer.grouped.observations(layer.view.y)) - len(layer.points)
    return {f"{missing:,} {layer.view.of} lack a finite value, and are not drawn.": missing}
