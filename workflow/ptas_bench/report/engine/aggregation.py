"""Any values of the runs by any of their columns. Tables and plots are both made of this."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ptas.problems import Problem
from ptas.wording import counted
from ptas_bench.report.analysis import notes
from ptas_bench.report.analysis.labels import Labels
from ptas_bench.report.analysis.selection import (
    base_name,
    chosen,
    common,
    distinct,
    draws,
    finest,
    natural_key,
    noise_axes,
    option_axes,
)
from ptas_bench.report.analysis.statistics import mean_intervals
from ptas_bench.report.engine.measures import OF_ALL_RUNS, PER_RUN
from ptas_bench.report.engine.narrowing import as_a_number, require_an_axis
from ptas_bench.sweep.columns import COLUMNS, MEASURES, NAMES, TALLIES, TIMES_TO_REACH, Value, value_named
from ptas_bench.sweep.planning.config import Choice, View
from ptas_bench.sweep.results.option_columns import parts_of
from ptas_bench.sweep.results.runs_table import objective_value, on_time

AGAINST_THE_OPTIMUM = "ratio", "deviation"
ORDER_KEEPING = "mean", "sgm", "median", "min", "max", "sum", "weighted"
"""The statistics that lie between those of the lower and the upper estimates."""
SHIFT = 1
"""Of the shifted geometric mean."""


def unpooled(runs: pd.DataFrame, axes: Sequence[str]) -> list[str]:
    """The further axes without which levels of noise would be averaged."""
    for axis in axes:
        require_an_axis(runs, axis)
    groups = runs.groupby(list(axes), dropna=False)
    return [axis for axis in noise_axes(runs) if groups[axis].nunique().max() > 1]


class Aggregation:
    """The runs in cells, one for each combination of `axes` that has any.

    `levels[axis]` lists an axis's values in the order to show them, and `cells` has each cell's positions in
    those lists. So a missing value is a level like any other. `compared` are the runs that count: as a rule,
    those on the instances that all algorithms of their problem solved.
    """

    def __init__(self, runs: pd.DataFrame, axes: Sequence[str], view: View, labels: Labels) -> None:
        self.axes, self._view, self._labels = list(axes), view, labels
        self._given = on_time(runs).reset_index(drop=True)
        self._given.attrs = {}
        self._options = [str(name) for name in self._given.select_dtypes("number") if name not in COLUMNS]
        # Runs at other eps, and variants that lost in training, stay only if an axis tells them apart.
        self._entered = self._given if "eps" in axes else finest(self._given)
        if not {"chosen", *option_axes(runs, "algorithm")} & set(axes):
            self._entered = chosen(self._entered)
        is_by_status = "status" in axes
        self.tried = self._entered[is_by_status | (self._entered["status"] != "skipped")]
        self._of_instances = [axis for axis in axes if _is_about_instances(self.tried, axis)]
        within = list(dict.fromkeys(["experiment", "problem", *self._of_instances]))
        self.compared = self.tried if is_by_status or view.all_runs else common(self.tried, within, "cost")

        keys = {axis: self._keys(axis) for axis in axes}
        self.levels = {axis: _in_order(axis, keys[axis][self.tried.index]) for axis in axes}
        codes = pd.DataFrame(
            {axis: pd.Index(self.levels[axis], dtype=object).get_indexer(keys[axis]) for axis in axes},
            self._entered.index,
        )
        self.cell = codes.groupby(self.axes).ngroup()
        of_tried = codes.loc[self.tried.index].set_axis(self.cell[self.tried.index].to_numpy())
        self.cells = of_tried.drop_duplicates().sort_index()
        self._instance = distinct(self._entered)

    def value_named(self, name: str) -> Value:
        return value_named(name, self._options)

    def of(self, value: Value) -> pd.Series:
        """For each cell. Where an optimum is unknown, a ratio or a deviation is the upper estimate."""
        if value.statistic == "low":
            return self.at_least(value)
        result = self._aggregated(value, self._measured(value.measure))
        if value.measure in AGAINST_THE_OPTIMUM and value.statistic != "count":
            lacks_a_bound = self.compared["cost"].notna() & self.compared["ratio"].isna()
            return result.mask(lacks_a_bound.groupby(self.cell).any().reindex(result.index, fill_value=False))
        return result

    def at_least(self, value: Value) -> pd.Series:
        """For each cell, the lower estimate."""
        ending = "_at_least" if value.measure in AGAINST_THE_OPTIMUM else ""
        return self._aggregated(value, self._measured(value.measure + ending))

    def is_a_range(self, value: Value) -> bool:
        return value.measure in AGAINST_THE_OPTIMUM and value.statistic in ORDER_KEEPING

    @property
    def knows_all_optima(self) -> bool:
        return bool(self.compared["reference_is_optimal"].all())

    def note(self, values: Sequence[Value]) -> str:
        """Where the runs are from, and all that was pooled or left out."""
        runs, measures = self.compared, {value.measure for value in values}
        pooled = ", ".join(self._pooled())
        has_losers = self._entered["algorithm"].nunique() < self._given["algorithm"].nunique()
        failed = PER_RUN["failed"](self.tried).sum()
        return notes.joined(
            notes.experiments_by_panel(runs) if self._view.broadest else notes.experiments_of(self.tried),
            notes.instances_of(runs, self.tried),
            notes.on_optima(runs) if measures & {*AGAINST_THE_OPTIMUM, "optimal"} else "",
            f"{failed:,} of {counted(len(self.tried), 'run')} gave no schedule." if failed else "",
            "" if "eps" in self.axes else notes.on_eps(self._given),
            notes.on_conditions(runs, self._labels),
            "Only the variants that the training instances chose are shown." if has_losers else "",
            ""
            if _are_on_the_same_instances(runs, self._of_instances)
            else "Not all algorithms ran on all that is pooled, so their instances differ.",
            f"Pooled: {pooled}." if pooled else "",
        )

    def _keys(self, axis: str) -> pd.Series:
        """An option that is an axis of its own is not repeated in the labels, which joins their lines."""
        keys = self._entered[axis].astype(object)
        options = option_axes(self._entered, axis) if axis in NAMES else {}
        if apart := {key for column, key in options.items() if column in self.axes}:
            return keys.map({label: _without(label, apart) for label in keys.unique()})
        return keys.where(keys.notna(), np.nan)

    def _measured(self, measure: str) -> pd.Series:
        """One entry per run."""
        if measure in self._options and measure not in [*MEASURES, *TALLIES]:
            return self.compared[measure].astype(float)
        runs = self._entered if measure in OF_ALL_RUNS else self.compared
        if measure == "instance":
            return runs["instance"].loc[runs["ratio_at_least"].dropna().sort_values(kind="stable").index]
        return PER_RUN[measure](runs) if measure in PER_RUN else runs[measure].astype(float)

    def _aggregated(self, value: Value, measured: pd.Series) -> pd.Series:
        in_cells = measured.groupby(self.cell[measured.index])
        match value.statistic:
            case "tally":
                result = (in_cells.sum() if measured.dtype == bool else in_cells.nunique()).astype("Int64")
            case "count":
                result = measured.lt(np.inf).groupby(self.cell).sum().astype("Int64")
            case "worst":
                result = in_cells.last()
            case "weighted":
                cost = objective_value(self.compared)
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
        return draws(self._entered).groupby(self._instance).first()

    def _pooled(self) -> Iterator[str]:
        columns = ["experiment", "objective", "problem", "family_name", "n", "m"]
        columns += [*option_axes(self.compared, "family"), "algorithm"]
        for column, most in self.compared[columns].groupby(self.cell).nunique(dropna=False).max().items():
            if most > 1:
                yield f"{counted(int(most), 'value')} of {self._labels.of(str(column).removesuffix('_name'))}"


def _is_about_instances(runs: pd.DataFrame, axis: str) -> bool:
    values = runs[axis].groupby([runs["experiment"], runs["instance"]], observed=True)
    return bool((values.nunique(dropna=False) == 1).all())


def _are_on_the_same_instances(runs: pd.DataFrame, within: list[str]) -> bool:
    def instances(keys: list[str]) -> pd.Series | int:
        unit = runs.groupby(["experiment", "instance"]).ngroup()
        groups = unit.groupby([runs[key] for key in keys], dropna=False) if keys else None
        return unit.nunique() if groups is None else groups.transform("nunique")

    return bool(np.all(instances([*within, "algorithm"]) == instances(within)))


def _without(label: str, keys: set[str]) -> str:
    name, options = parts_of(label)
    return Choice(name=name, options={key: value for key, value in options.items() if key not in keys}).label


def _in_order(axis: str, labels: pd.Series) -> list[Any]:
    """Problems as in the paper, experiments and algorithms as in the config, and numbers as numbers."""
    present = list(labels.dropna().unique())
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

    missing = [np.nan] if labels.isna().any() else []
    return [*missing, *sorted(present, key=place)]
