"""Any values of the runs by any of their columns. The user's own tables and plots are both made of this."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ptas.problems import Problem
from ptas.result import SLACK
from ptas.wording import counted
from ptas_bench.presentation.grid import AT_LEAST
from ptas_bench.registry import require_known
from ptas_bench.report.analysis.selection import (
    Selection,
    base_name,
    chosen,
    common,
    draws,
    finest,
    natural_key,
    on_least_eps,
)
from ptas_bench.report.analysis.statistics import mean_interval
from ptas_bench.sweep.columns import AXES, COLUMNS, MEASURES, NAMES, Value, value_named
from ptas_bench.sweep.planning.config import Choice
from ptas_bench.sweep.results.option_columns import parts_of
from ptas_bench.sweep.results.runs_table import by_plug_in, objective_value, on_time

ORDER_KEEPING = "mean", "median", "min", "max", "sum", "weighted"
"""The statistics that lie between those of the lower and the upper estimates."""


class Aggregation:
    """The runs, grouped by `axes`. An instance counts only if all algorithms of its problem solved it.

    `levels[axis]` lists an axis's values in the order to show them, and the tables here are indexed by
    positions in those lists. So a missing value is a level like any other.
    """

    def __init__(self, runs: pd.DataFrame, axes: Sequence[str]) -> None:
        for axis in axes:
            if axis not in runs:
                require_known("axis", axis, [*AXES, *(str(name) for name in runs if name not in COLUMNS)])
        self.axes = list(axes)
        self._remarks = ""
        self._tried = self._narrowed(on_time(runs).reset_index(drop=True))
        of_instances = [axis for axis in axes if _is_about_instances(self._tried, axis)]
        self.selection = Selection(self._tried, 0)
        if "status" not in axes:
            within = list(dict.fromkeys(["experiment", "problem", *of_instances]))
            self.selection = common(self._tried, within, "cost")
        if not _are_on_the_same_instances(self.selection.runs, of_instances):
            self._remarks += "Not all algorithms ran on all that is pooled, so their instances differ. "
        keys = {axis: self._labels(axis) for axis in axes}
        self.levels = {axis: _in_order(axis, labels) for axis, labels in keys.items()}
        self._codes = [
            pd.Series(pd.Index(self.levels[axis], dtype=object).get_indexer(labels), labels.index, name=axis)
            for axis, labels in keys.items()
        ]

    def values(self, names: Sequence[str]) -> pd.DataFrame:
        """A row per group. A value that is only known as a range has its lower end in NAME_at_least."""
        columns = {}
        for name in names:
            value = self.value_named(name)
            columns[name] = self._aggregated(value, self._measured(value.measure))
            if (
                value.measure in ("ratio", "deviation")
                and value.statistic in ORDER_KEEPING
                and self.has_ranges
            ):
                columns[name + AT_LEAST] = self._aggregated(value, self._measured(value.measure + AT_LEAST))
        return pd.DataFrame(columns).reindex(self._tried.groupby(self._codes).size().index)

    def intervals(self, measure: str) -> pd.DataFrame:
        """Per group, `low` and `high` enclose the mean with 95 % confidence."""
        upper = self._measured(measure)
        lower = self._measured(measure + AT_LEAST) if measure in ("ratio", "deviation") else upper
        draw = draws(self.selection.runs)

        def end(values: pd.Series, which: int) -> pd.Series:
            return values.groupby(self._codes).agg(
                lambda own: mean_interval(own.to_numpy(float), draw[own.index])[which]
            )

        return pd.DataFrame({"low": end(lower, 0), "high": end(upper, 1)})

    def value_named(self, name: str) -> Value:
        added = [str(column) for column in self._tried.select_dtypes("number") if column not in COLUMNS]
        return value_named(name, [*MEASURES, *added])

    @property
    def has_ranges(self) -> bool:
        return not self.selection.runs["reference_is_optimal"].all()

    @property
    def note(self) -> str:
        """Where the runs are from, and all that was pooled or left out."""
        runs = self.selection.runs
        pooled = "".join(f" Pooled: {words}." for words in [", ".join(self._pooled())] if words)
        unbounded = runs.loc[runs["reference"].isna(), "instance"].nunique()
        lacking = f" {unbounded:,} have no bound, and so only the lower estimate." if unbounded else ""
        repeated = "".join(
            f" {name} ran {count} times on each instance." for name, count in self.repeated.items()
        )
        return f"{self._remarks}{self.selection.note}{lacking}{repeated}{pooled}"

    @property
    def repeated(self) -> dict[str, int]:
        """The number of repetitions of each algorithm that has several."""
        counts = self.selection.runs.groupby("algorithm_name", sort=False)["repetition"].nunique()
        return {str(name): count for name, count in counts.items() if count > 1}

    def options_of(self, owner: str) -> dict[str, str]:
        """The options of "family" or "algorithm" that the runs have, by their columns."""
        return option_axes(self._tried, owner)

    def _narrowed(self, runs: pd.DataFrame) -> pd.DataFrame:
        """Runs at other eps, and variants that lost in training, stay only if an axis tells them apart."""
        if "status" not in self.axes:
            runs = runs[runs["status"] != "skipped"]
        if "eps" not in self.axes:
            self._remarks += on_least_eps(runs)
            runs = finest(runs)
        is_by_variant = bool({"chosen", *option_axes(runs, "algorithm")} & set(self.axes))
        if not is_by_variant and len(winners := chosen(runs)) < len(runs):
            self._remarks += "Only the variants that the training instances chose are shown. "
            runs = winners
        return runs

    def _labels(self, axis: str) -> pd.Series:
        """An option that is an axis of its own is not repeated in the labels, which joins their lines."""
        labels = self._tried[axis].astype(object)
        if axis in NAMES and (
            apart := {key for one, key in self.options_of(axis).items() if one in self.axes}
        ):
            return labels.map({label: _without(label, apart) for label in labels.unique()})
        return labels.where(labels.notna(), np.nan)

    def _measured(self, measure: str) -> pd.Series:
        """One number per run."""
        runs = self.selection.runs
        on_flow = runs["objective"] == "flow"
        match measure:
            case "deviation" | "deviation_at_least":
                ratio = runs[measure.replace("deviation", "ratio")]
                return (100 * (ratio - 1)).mask(ratio <= SLACK, 0.0)
            case "gap":
                value = objective_value(runs)
                bound = runs["lower_bound"].mask(on_flow, runs["flow_bound"]).mask(by_plug_in(runs))
                return (value / bound - 1).mask(value == bound, 0.0)
            case "optimal":
                return runs["reference_is_optimal"] & (runs["ratio_at_least"] <= SLACK)
            case "best":
                return runs["ratio_at_least"] <= SLACK
            case "at_limit":
                return runs["status"] == "limit"
            case "failed":
                return self._tried["cost"].isna() & (self._tried["status"] != "skipped")
            case "runs":
                return pd.Series(True, runs.index)
            case "instances":
                return ~pd.concat([*self._codes, runs["instance"]], axis=1, join="inner").duplicated()
        return runs[measure].astype(float)

    def _aggregated(self, value: Value, measured: pd.Series) -> pd.Series:
        if value.statistic == "count":
            return measured.groupby(self._codes).sum().astype("Int64")
        if value.statistic == "mean":  # of the instances, so repetitions are averaged first
            by_instance = measured.groupby([*self._codes, self._tried["instance"]]).mean()
            result = by_instance.groupby(level=list(range(len(self.axes)))).mean()
        elif value.statistic == "weighted":
            cost = objective_value(self.selection.runs)
            result = cost.groupby(self._codes).sum() / (cost / measured).groupby(self._codes).sum()
        else:
            result = measured.groupby(self._codes).agg(value.statistic)
        if value.measure in ("ratio", "deviation"):  # without a bound for each instance there is no upper end
            return result.mask(measured.isna().groupby(self._codes).any())
        return result

    def _pooled(self) -> Iterator[str]:
        runs = self.selection.runs
        columns = ["experiment", "objective", "problem", "family_name", "n", "m", *self.options_of("family")]
        for column in [*columns, "algorithm"]:
            most = runs[column].groupby(self._codes).nunique(dropna=False).max()
            if most > 1:
                yield f"{counted(int(most), 'value')} of {column.removesuffix('_name')}"


def option_axes(runs: pd.DataFrame, owner: str) -> dict[str, str]:
    """From the column of each option of "family" or "algorithm" to that option's name."""
    options = sorted({key for label in runs[owner].unique() for key in parts_of(str(label))[1]})
    columns = {f"{owner}_{key}" if f"{owner}_{key}" in runs else key: key for key in options}
    return {column: key for column, key in columns.items() if column in runs}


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
        if not isinstance(value, str):
            return 0, value
        name = base_name(value)
        return 1, leading.index(name) if name in leading else len(leading), natural_key(value)

    missing = [np.nan] if labels.isna().any() else []
    return [*missing, *sorted(present, key=place)]
