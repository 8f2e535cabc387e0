"""What all kinds of plot share: the cells of the runs, the titles of the panels, and each hue's look."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes

from ptas.arrays import Floats
from ptas_bench.presentation import figure_style as style
from ptas_bench.presentation.grid import label_text
from ptas_bench.presentation.problem_names import ON_FLOW
from ptas_bench.report.analysis.labels import Labels
from ptas_bench.report.analysis.selection import base_name, prominent
from ptas_bench.report.engine.aggregation import Aggregation, Details, unpooled
from ptas_bench.report.engine.narrowing import as_a_number
from ptas_bench.report.engine.plots.point_labels import Label
from ptas_bench.report.engine.wording import description_of
from ptas_bench.sweep.columns import Value
from ptas_bench.sweep.planning.views import FigureView

GREY = {"color": "0.8", "marker": "", "label": style.OTHERS, "linewidth": 0.8, "zorder": 1}
SPREAD_AROUND_A_NAME = 0.6


class Setting(NamedTuple):
    labels: Labels
    details: Details
    algorithms: list[str]
    """All of the sweep, so that each looks the same in all its figures."""


class Layer:
    """A kind of plot says what its `points` are, and draws those of one panel."""

    columns = 3
    """The most panels in a row."""
    names: Sequence[str] = ()
    """On an x-axis that is not numeric, those of the places 0, 1 and so on."""
    has_ticks_at_its_points = False
    value: Value
    x_label: str
    y_label: str
    points: pd.DataFrame
    """With the columns `panel`, `hue`, `x` and `y`. It may have the further heights of `scales.HEIGHTS`."""

    def __init__(self, runs: pd.DataFrame, view: FigureView, setting: Setting, across: Sequence[str]) -> None:
        """`across` are the axes that it needs beside the panels and the hue."""
        self.view, self.labels, self._algorithms = view, setting.labels, setting.algorithms
        axes = list(dict.fromkeys([*view.panels, *filter(None, [view.hue]), *across]))
        self._noise = noise = unpooled(runs, axes, view)
        self._panels = [*view.panels, *noise]
        self.grouped = Aggregation(runs, [*noise, *axes], view, self.labels, setting.details)
        self.hues = self.grouped.levels[view.hue] if view.hue else [None]
        self.failed = self.grouped.failures_by(view.hue)

    def draw(self, axis: Axes, points: pd.DataFrame) -> list[Label]:
        """Returns what may be written at the ends of its lines."""
        raise NotImplementedError

    def remarks(self) -> Mapping[str, Any]:
        """Sentences for the caption, each with whether it applies."""
        return {}

    @cached_property
    def cells(self) -> pd.DataFrame:
        """The title of each cell's panel, and the place of its hue."""
        cells = self.grouped.cells
        panel = cells.groupby(self._panels).ngroup() if self._panels else pd.Series(0, cells.index)
        titles = {number: self._title(cell) for cell, number in panel.drop_duplicates().items()}
        return pd.DataFrame({"panel": panel.map(titles), "hue": cells[self.view.hue] if self.view.hue else 0})

    def looks(self, points: pd.DataFrame) -> dict[int, dict[str, Any]]:
        """Of the hues in a panel, with their labels."""
        looks = {place: self.look(place) for place in sorted(points["hue"].unique())}
        if self.view.grey_out and self.view.hue == "algorithm":
            cells = self.cells.index[self.cells["panel"] == points["panel"].iloc[0]]
            in_colour = prominent(self.grouped.runs_in(cells))
            looks |= {place: GREY for place in looks if self.hues[place] not in in_colour}
        return looks

    def look(self, place: int) -> dict[str, Any]:
        """An algorithm looks the same in all figures of a sweep, also where an axis takes its options."""
        names = list(map(str, self.hues))
        name, among = names[place], [*self._algorithms, *names] if self.view.hue == "algorithm" else names
        variants = [one for one in self._algorithms if base_name(one) == base_name(name)]
        namesakes = [one for one in names if base_name(one) == base_name(name)]
        if len(variants) == 1 and len(namesakes) == 1:
            name = variants[0]
        look = style.look(name, dict.fromkeys(among))
        if self.view.hue in self.grouped.ordered or all(is_number(as_a_number(hue)) for hue in self.hues):
            look["color"] = sns.color_palette("viridis", len(names))[place]
        return look | {"label": self.label(place)}

    def name(self, place: int) -> str | None:
        return style.in_small_print(self._level(self.view.hue, place)) if self.view.hue else None

    def label(self, place: int) -> str | None:
        return (name := self.name(place)) and style.with_failures(name, self.failed.get(place, 0))

    def words(self, value: Value, name: str) -> str:
        return self.labels.given.get(name) or description_of(value, self.grouped.sample.knows_all_optima)

    def by_name(self) -> pd.Series:
        """Puts the names of the axis x on the plot, and returns each cell's place."""
        x = self.view.x
        levels = self.labels.of_all(self.grouped.levels[x])
        self.names = [style.in_small_print(label_text(name)) or "none" for name in levels]
        if x == "algorithm":
            self.names = list(map(style.with_failures, self.names, self.grouped.failures_by(x)))
        return self.grouped.cells[x].astype(float)

    def side_by_side(self, places: Floats, hue: int) -> Floats:
        """Where a hue stands among the others around a name."""
        if self.view.hue == self.view.x:
            return places
        return places + SPREAD_AROUND_A_NAME * ((hue + 0.5) / len(self.hues) - 0.5)

    def _title(self, cell: Any) -> str:
        """The objective is said only if it is flow time."""
        lines = {axis: self._level(axis, self.grouped.cells[axis][cell]) for axis in self._panels}
        if "problem" in lines and lines.pop("objective", None) == "flow":
            lines["problem"] += ON_FLOW
        has_noise = {
            axis: pd.notna(self.grouped.levels[axis][self.grouped.cells[axis][cell]]) for axis in self._noise
        }
        return "\n".join(line for axis, line in lines.items() if has_noise.get(axis, True))

    def _level(self, axis: str, code: int) -> str:
        value = self.grouped.levels[axis][code]
        if axis in self.grouped.middles and pd.notna(value):
            return f"{self.labels.axis(axis)} = {value}"
        if isinstance(as_a_number(value), str):
            return str(self.labels.of_all(self.grouped.levels[axis])[code])
        name = self.labels.axis(axis)
        return f"no {name}" if pd.isna(value) else f"{name} = {label_text(value)}"


def is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool | np.bool_) and not np.isinf(float(value))
