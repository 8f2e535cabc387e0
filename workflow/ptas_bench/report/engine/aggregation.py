"""Any values of the runs by any of their columns. Tables and plots are both made of this."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ptas.problems import Problem
from ptas.wording import counted
from ptas_bench.report.analysis.labels import Labels
from ptas_bench.report.analysis.notes import joined, listed
from ptas_bench.report.analysis.selection import (
    METHOD,
    base_name,
    distinct,
    draws,
    natural_key,
    noise_axes,
    option_axes,
)
from ptas_bench.report.analysis.statistics import mean_intervals
from ptas_bench.report.engine.bins import binned
from ptas_bench.report.engine.measures import OF_ALL_RUNS, PER_RUN
from ptas_bench.report.engine.narrowing import as_a_number, require_an_axis
from ptas_bench.report.engine.sample import Sample
from ptas_bench.sweep.columns import (
    AXES,
    COLUMNS,
    COUNT,
    DERIVED_AXES,
    MEASURES,
    NAMES,
    PERCENTILES,
    TALLIES,
    TIMES_TO_REACH,
    Value,
    single_value,
    value_named,
)
from ptas_bench.sweep.planning.config import Choice
from ptas_bench.sweep.planning.views import FigureView, TableView, View
from ptas_bench.sweep.results.option_columns import parts_of
from ptas_bench.sweep.results.runs_table import objective_value

AGAINST_THE_OPTIMUM = "ratio", "deviation", "harm"
ORDER_KEEPING = "mean", "sgm", "median", "min", "max", "sum", "weighted", *PERCENTILES
"""The statistics that lie between those of the lower and the upper estimates."""
SHIFT = 1
"""Of the shifted geometric mean."""
Details = Callable[[pd.DataFrame], pd.DataFrame]
"""From runs to the rows that they consist of, such as their moments. Each row has the index of its run."""


def no_details(runs: pd.DataFrame) -> pd.DataFrame:
    return runs[[]]


def unpooled(runs: pd.DataFrame, axes: Sequence[str], view: View) -> list[str]:
    """The further axes without which levels of noise would be averaged."""
    own = [axis for axis in axes if axis in runs]
    groups = runs.groupby(own or (lambda _: 0), dropna=False, observed=True)
    return [axis for axis in noise_axes(runs) if not view.pooled and groups[axis].nunique().max() > 1]


class Aggregation:
    """The rows of the runs in cells, one for each combination of `axes` that has any.

    A run is one row, unless it has details. `run` and `cell` give each row's run and cell. `levels[axis]`
    lists an axis's values in the order to show them, and `cells` has each cell's positions in those lists.
    So a missing value is a level like any other.
    """

    def __init__(
        self,
        runs: pd.DataFrame,
        axes: Sequence[str],
        view: TableView | FigureView,
        labels: Labels,
        details: Details,
    ) -> None:
        self.axes, self._labels = list(axes), labels
        self._baselines: dict[str, str] = runs.attrs.get("baselines", {})
        self.middles: dict[str, pd.Series] = {}
        """For each axis that is in bins, the median of each."""
        self._bins: dict[str, pd.Series] = {}
        continuous = _continuous(view, runs)
        self._put_in_bins(runs, continuous, view.bins)
        self.sample = Sample(runs, [axis for axis in axes if axis in runs], view, self._bins)
        rows = details(self.sample.entered)
        self.run, self._details = pd.Series(rows.index), rows.reset_index(drop=True)
        self._put_in_bins(self._details, continuous, view.bins)
        self._options = [str(name) for name in runs.select_dtypes("number") if name not in COLUMNS]

        is_tried = self.run.isin(self.sample.tried.index)
        self.levels: dict[str, list[Any]] = {}
        self.ordered: set[str] = set()
        """The axes whose levels are no numbers, but have an order."""
        codes = pd.DataFrame(index=self.run.index)
        for axis in axes:
            self.levels[axis], codes[axis] = self._coded(axis, is_tried)
        self.cell = codes.groupby(self.axes).ngroup() if axes else pd.Series(0, codes.index)
        self.cells = codes[is_tried].groupby(self.cell).first()
        self._once_per_cell = self.run[~pd.concat([self.run, self.cell], axis=1).duplicated()]
        self._instance = self._by_row(pd.Series(pd.factorize(distinct(runs))[0], runs.index), self.run)

    def value_named(self, name: str) -> Value:
        return value_named(name, [*self._options, *self._details.select_dtypes("number")])

    def single_value(self, name: str) -> Value:
        return single_value(name, [*self._options, *self._details.select_dtypes("number")])

    def of(self, value: Value) -> pd.Series:
        """For each cell. Where an optimum is unknown, a ratio or a deviation is the upper estimate."""
        if value.statistic == "low":
            return self.at_least(value)
        result = self._aggregated(value, self._measured(value.measure))
        if value.measure in AGAINST_THE_OPTIMUM and value.statistic != "count":
            runs = self.sample.compared
            lacks_a_bound = self._by_row(runs["cost"].notna() & runs["ratio"].isna()).groupby(self.cell).any()
            return result.mask(lacks_a_bound.reindex(result.index, fill_value=False))
        return result

    def at_least(self, value: Value) -> pd.Series:
        """For each cell, the lower estimate."""
        return self._aggregated(value, self._measured(_lower_estimate(value.measure)))

    def is_a_range(self, value: Value) -> bool:
        return value.measure in AGAINST_THE_OPTIMUM and value.statistic in ORDER_KEEPING

    def observations(self, measure: str) -> pd.Series:
        """The lower estimate for each row that is compared, without those on copies of an instance."""
        measured = self._measured(_lower_estimate(measure), self.run)
        return measured[self.run[measured.index].isin(self._originals(self.sample.compared))]

    @property
    def has_a_schedule(self) -> pd.Series:
        return self._by_row(self.sample.entered["cost"].notna(), self.run)

    def unsolved(self) -> pd.Series:
        """For each cell, its rows whose run failed or was skipped, without those on copies."""
        is_unsolved = ~self.has_a_schedule & self.run.isin(self._originals(self.sample.entered))
        return is_unsolved.groupby(self.cell).sum().reindex(self.cells.index)

    def runs_in(self, cells: pd.Index) -> pd.DataFrame:
        runs = self.sample.compared
        return runs[runs.index.isin(self._once_per_cell[self.cell.isin(cells)])]

    def failures_by(self, axis: str | None) -> pd.Series:
        """The number of runs without a schedule, for each level of the axis."""
        failed = self._once_per_cell[self._measured("failed")]
        levels = self.cells[axis] if axis else pd.Series(0, self.cells.index)
        counts = failed.groupby(self.cell[failed.index].map(levels)).nunique()
        return counts.reindex(sorted(levels.unique()), fill_value=0)

    def note(self, values: Sequence[Value]) -> str:
        """Where the runs are from, and all that was pooled or left out."""
        is_against_optima = any(value.measure in [*AGAINST_THE_OPTIMUM, "optimal"] for value in values)
        pooled, axis = ", ".join(self._pooled()), self._labels.axis
        return joined(
            self._on_baselines() if any(value.measure == "versus" for value in values) else "",
            *(
                f"The values of {axis(name)} are in {len(middles)} groups of about equal size."
                for name, middles in self.middles.items()
            ),
            self.sample.note(self._labels, is_against_optima),
            pooled and f"Pooled: {pooled}.",
        )

    def _on_baselines(self) -> str:
        names = self.sample.compared["experiment"].drop_duplicates().map(self._baselines).dropna().unique()
        shown = [self._labels.of(name) for name in names]
        return f"The {'baselines are' if shown[1:] else 'baseline is'} {listed(shown)}." if shown else ""

    def _put_in_bins(self, rows: pd.DataFrame, axes: Sequence[str], bins: int | None) -> None:
        for axis in axes:
            if bins and axis in rows and rows[axis].nunique() > bins:
                self._bins[axis], self.middles[axis] = binned(rows[axis], bins)

    def _coded(self, axis: str, is_tried: pd.Series) -> tuple[list[Any], pd.Series]:
        """The levels of an axis, and the position among them of each row's."""
        runs = self.sample.entered
        if axis in self._details and axis not in runs:
            keys = self._bins.get(axis, self._details[axis])
        else:
            require_an_axis(runs, axis)
            keys = self._by_row(self._keys(axis), self.run)
        if isinstance(keys.dtype, pd.CategoricalDtype) and keys.cat.ordered:
            self.ordered.add(axis)
        codes, present = pd.factorize(keys, use_na_sentinel=False)
        levels = _in_order(axis, pd.Series(present[np.unique(codes[is_tried])]))
        places = pd.Index(levels, dtype=object).get_indexer(pd.Index(_with_one_kind_of_gap(present)))
        return levels, pd.Series(places[codes])

    def _keys(self, axis: str) -> pd.Series:
        """An option that is an axis of its own is not repeated in the labels, which joins their lines."""
        runs = self.sample.entered
        options = option_axes(runs, axis) if axis in NAMES else {}
        if apart := {key for column, key in options.items() if column in self.axes}:
            return runs[axis].map({label: _without(label, apart) for label in runs[axis].unique()})
        return self._bins.get(axis, runs[axis])

    def _by_row(self, per_run: pd.Series, rows: pd.Series | None = None) -> pd.Series:
        """For the rows of those runs that it has. By default a run stands once in each cell of its rows."""
        rows = self._once_per_cell if rows is None else rows
        rows = rows[rows.isin(per_run.index)]
        return per_run.loc[rows.to_numpy()].set_axis(rows.index)

    def _measured(self, measure: str, rows: pd.Series | None = None) -> pd.Series:
        """By row."""
        runs = self.sample.entered if measure in OF_ALL_RUNS else self.sample.compared
        if measure in self._options and measure not in [*MEASURES, *TALLIES]:
            return self._by_row(self.sample.compared[measure].astype(float), rows)
        if measure in self._details:
            return self._details.loc[self.run.isin(runs.index), measure].astype(float)
        if measure == "instance":
            measure = "ratio_at_least"
        return self._by_row(
            PER_RUN[measure](runs) if measure in PER_RUN else runs[measure].astype(float), rows
        )

    def _aggregated(self, value: Value, measured: pd.Series) -> pd.Series:
        in_cells = measured.groupby(self.cell[measured.index])
        match value.statistic:
            case "tally":
                result = (in_cells.sum() if measured.dtype == bool else in_cells.nunique()).astype("Int64")
            case "count":
                result = measured.lt(np.inf).groupby(self.cell).sum().astype("Int64")
            case "worst":
                worst_last = self.run[measured.dropna().sort_values(kind="stable").index]
                result = worst_last.groupby(self.cell).last().map(self.sample.compared["instance"])
            case "weighted":
                cost = self._by_row(objective_value(self.sample.compared))
                result = cost.groupby(self.cell).sum() / (cost / measured).groupby(self.cell).sum()
            case "mean":
                result = self._per_instance(measured).groupby(level=0).mean()
            case "sgm":
                shifted = self._per_instance(measured) + SHIFT
                logs = shifted.where(shifted > 0).apply(np.log)
                result = logs.groupby(level=0).mean().apply(np.exp) - SHIFT
            case "low" | "high":
                means = self._per_instance(measured)
                cell, instance = (
                    means.index.get_level_values(level).to_series(means.index) for level in (0, 1)
                )
                result = mean_intervals(means, cell, instance.map(self._draw))[value.statistic]
            case percentile if percentile in PERCENTILES:
                result = in_cells.quantile(PERCENTILES[percentile])
            case "min" | "max" if value.measure in COLUMNS and COLUMNS[value.measure].dtype == COUNT:
                result = in_cells.agg(value.statistic).astype("Int64")
            case _:
                result = in_cells.agg(value.statistic)
        if value.measure in TIMES_TO_REACH and value.statistic != "count":
            result = result.where(result < np.inf)
        return result.reindex(self.cells.index)

    def _per_instance(self, measured: pd.Series) -> pd.Series:
        """By cell and distinct instance, so that repetitions and copies are averaged."""
        return measured.groupby([self.cell[measured.index], self._instance[measured.index]]).mean()

    @cached_property
    def _draw(self) -> pd.Series:
        return self._by_row(draws(self.sample.entered)).groupby(self._instance).first()

    def _originals(self, runs: pd.DataFrame) -> pd.Index:
        """Those that do not repeat another on a copy of its instance."""
        runs = runs.assign(instance=distinct(runs))
        own_axes = [axis for axis in self.axes if axis in runs]
        return runs.index[~runs.duplicated(["experiment", "instance", *METHOD, "repetition", *own_axes])]

    def _pooled(self) -> Iterator[str]:
        runs = self.sample.compared
        for column in (
            "experiment",
            "objective",
            "problem",
            "family_name",
            "n",
            "m",
            *option_axes(runs, "family"),
            "algorithm",
        ):
            if runs[column].nunique(dropna=False) > 1:
                codes = self._by_row(pd.Series(pd.factorize(runs[column])[0], runs.index))
                if (most := codes.groupby(self.cell).nunique().max()) > 1:
                    yield f"{counted(int(most), 'value')} of {self._labels.of(column.removesuffix('_name'))}"


def _continuous(view: TableView | FigureView, runs: pd.DataFrame) -> list[str]:
    """The axes for `bins`: those that are measured and no setting, or else the first."""
    settings = [*AXES, *DERIVED_AXES, "job", *option_axes(runs, "family"), *option_axes(runs, "algorithm")]
    measured = [axis for axis in view.axes if axis not in settings]
    is_text = runs.columns.difference(list(runs.select_dtypes("number").columns))
    return [axis for axis in measured if axis not in is_text] or view.axes[:1]


def _lower_estimate(measure: str) -> str:
    return f"{measure}_at_least" if measure in AGAINST_THE_OPTIMUM else measure


def _without(label: str, keys: set[str]) -> str:
    name, options = parts_of(label)
    return Choice(name=name, options={key: value for key, value in options.items() if key not in keys}).label


def _with_one_kind_of_gap(values: Any) -> np.ndarray:
    return np.array([np.nan if pd.isna(value) else value for value in values], object)


def _in_order(axis: str, labels: pd.Series) -> list[Any]:
    """Problems as in the paper, experiments and algorithms as in the config, and numbers as numbers."""
    missing = [np.nan] if labels.isna().any() else []
    present = list(labels.dropna().astype(object))
    if isinstance(labels.dtype, pd.CategoricalDtype):
        return [*missing, *(one for one in labels.cat.categories if labels.cat.ordered or one in present)]
    leading: list[str] = []
    if axis == "problem":
        leading = list(Problem)
    elif axis in ("experiment", "algorithm", "algorithm_name"):
        leading = list(dict.fromkeys(map(base_name, present)))

    def place(value: Any) -> tuple[Any, ...]:
        if not isinstance(number := as_a_number(value), str):
            return 0, number
        name = base_name(value)
        return 1, leading.index(name) if name in leading else len(leading), natural_key(value)

    return [*missing, *sorted(present, key=place)]
