"""What each algorithm's schedules cost on the same instances. Tests, ranks and profiles start from this."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from ptas.arrays import Floats
from ptas_bench.report.analysis.selection import distinct, draws, finest, noise_axes
from ptas_bench.report.analysis.statistics import DIGITS_THAT_COUNT

Costs = TypeVar("Costs", pd.Series, pd.DataFrame)
EXTREME_COST = 1e150
"""Stands in for the lack of a schedule, and its inverse for a cost of 0, so that both have logarithms."""


class Contest:
    """The `labelled` runs of one experiment, problem and level of noise, which `key` names.

    `costs` has a row per distinct instance and a column per algorithm. Repetitions and copies are averaged.
    A cost is infinite if one of those runs failed, and missing if they were skipped.
    """

    def __init__(self, key: dict[str, Any], runs: pd.DataFrame) -> None:
        self.key, self.runs = key, runs
        self.instance = instance = distinct(runs)
        by_algorithm = runs["cost"].fillna(np.inf).groupby([instance, runs["algorithm"]], observed=True)
        costs = by_algorithm.mean().mask(by_algorithm.max() == np.inf, np.inf).unstack()
        self.costs = costs[[name for name in runs["algorithm"].cat.categories if name in costs]]
        self.costs.columns = self.costs.columns.astype(str)
        self.draw = draws(runs).groupby(instance).first()

    @cached_property
    def ranks(self) -> pd.DataFrame:
        """On each instance. Those without a schedule share the last ranks."""
        logs = self.logs.sub(self.logs.min(axis=1), axis=0)
        return logs.round(DIGITS_THAT_COUNT).rank(axis=1)

    @cached_property
    def logs(self) -> pd.DataFrame:
        return logarithms(self.costs)

    def by_draw(self, values: pd.DataFrame) -> pd.DataFrame:
        return values.groupby(self.draw).mean()

    def failures(self, algorithm: str) -> int:
        """The number of instances on which it has no schedule."""
        return int(np.count_nonzero(~np.isfinite(self.costs[algorithm].to_numpy())))


def contests(runs: pd.DataFrame) -> Iterator[Contest]:
    """Each algorithm is at its least eps. One that skipped all instances of a contest takes no part."""
    runs = finest(runs[runs["status"] != "skipped"])
    keys = ["experiment", "problem", *noise_axes(runs)]
    for key, own in runs.groupby(keys, observed=True, dropna=False):
        yield Contest(dict(zip(keys, key, strict=True)), own)


def logarithms(costs: Costs) -> Costs:
    return costs.fillna(np.inf).clip(1 / EXTREME_COST, EXTREME_COST).apply(np.log)


def outcomes(log_ratios: Floats) -> dict[str, int]:
    signs = np.sign(log_ratios.round(DIGITS_THAT_COUNT))
    return {"cheaper": (signs < 0).sum(), "tied": (signs == 0).sum(), "dearer": (signs > 0).sum()}
