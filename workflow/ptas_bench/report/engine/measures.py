"""What each measure or tally is for a single run. Any other is a column of the runs."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from ptas.result import SLACK
from ptas_bench.report.analysis.contests import logarithms
from ptas_bench.report.analysis.selection import METHOD, distinct, grouped, noise_axes
from ptas_bench.report.analysis.statistics import DIGITS_THAT_COUNT
from ptas_bench.report.engine.derived_axes import hurts_the_bound, known_limit
from ptas_bench.sweep.columns import STATUSES
from ptas_bench.sweep.results.runs_table import by_plug_in, objective_value


def _deviation(ratio: pd.Series) -> pd.Series:
    return (100 * (ratio - 1)).mask(ratio <= SLACK, 0.0)


def _gap(runs: pd.DataFrame) -> pd.Series:
    value = objective_value(runs)
    bound = runs["lower_bound"].mask(runs["objective"] == "flow", runs["flow_bound"]).mask(by_plug_in(runs))
    return (value / bound - 1).mask(value <= bound * SLACK, 0.0)


def _known_ratio(runs: pd.DataFrame) -> pd.Series:
    value = objective_value(runs)
    return (value / runs["known_value"]).mask(value == runs["known_value"], 1.0)


def _meets_the_known(runs: pd.DataFrame) -> pd.Series:
    is_within_its_digits = (objective_value(runs) - runs["known_value"]).abs() <= runs["known_rounding"]
    return is_within_its_digits | _known_ratio(runs).between(1 / SLACK, SLACK)


def _has_the_status(status: str, runs: pd.DataFrame) -> pd.Series:
    return runs["status"] == status


def _rank(runs: pd.DataFrame) -> pd.Series:
    """That of the run's method on its instance. A method that skips only some instances is last on those."""
    contest = ["experiment", "problem", *noise_axes(runs)]
    runs = runs.assign(instance=distinct(runs))
    runs = runs[grouped(runs, runs["status"] != "skipped", [*contest, *METHOD]).transform("any")]
    value, entry = objective_value(runs), [*contest, "instance", *METHOD]
    has_failed = grouped(runs, value.isna(), entry).transform("any")
    logs = logarithms(grouped(runs, value, entry).transform("mean").mask(has_failed))
    behind = (logs - grouped(runs, logs, [*contest, "instance"]).transform("min")).round(DIGITS_THAT_COUNT)
    ranks = grouped(runs, behind.mask(runs.duplicated(entry)), [*contest, "instance"]).rank()
    return grouped(runs, ranks, entry).transform("first")


PER_RUN: dict[str, Callable[[pd.DataFrame], pd.Series]] = {
    "deviation": lambda runs: _deviation(runs["ratio"]),
    "deviation_at_least": lambda runs: _deviation(runs["ratio_at_least"]),
    "gap": _gap,
    "rank": _rank,
    "harm": lambda runs: runs["ratio"].mask(hurts_the_bound(runs), runs["best_cost"] / runs["lower_bound"]),
    "harm_at_least": lambda runs: runs["ratio_at_least"].mask(
        hurts_the_bound(runs), runs["reference"] / runs["lower_bound"]
    ),
    "known_limit": known_limit,
    "known_ratio": _known_ratio,
    "seconds_to_prove": lambda runs: runs["seconds"].where((runs["status"] == "optimal") & ~runs["late"]),
    # A run that never got there is slower than all that did.
    "seconds_to_1_percent": lambda runs: runs["seconds_to_1_percent"].fillna(np.inf),
    "seconds_to_0_1_percent": lambda runs: runs["seconds_to_0_1_percent"].fillna(np.inf),
    "runs": lambda runs: pd.Series(True, runs.index),
    "optimum_known": lambda runs: runs["reference_is_optimal"],
    "optimal": lambda runs: runs["reference_is_optimal"] & (runs["ratio_at_least"] <= SLACK),
    "best": lambda runs: runs["ratio_at_least"] <= SLACK,
    "met": lambda runs: _meets_the_known(runs),
    "beaten": lambda runs: (_known_ratio(runs) < 1) & ~_meets_the_known(runs),
    "at_limit": lambda runs: runs["status"] == "limit",
    "failed": lambda runs: runs["cost"].isna() & (runs["status"] != "skipped"),
    "proven": lambda runs: runs["status"].isin(["certified", "optimal"]),
    "searched": lambda runs: runs["states"].astype(float) > 0,
    **{f"status_{status}": partial(_has_the_status, status) for status in STATUSES},
    # These two are names, of which the different ones are counted.
    "instances": distinct,
    "known_instances": lambda runs: distinct(runs).where(runs["known_value"].notna()),
}
OF_ALL_RUNS = "failed", "rank", "primal_integral"
"""They say what a failure costs, so they leave out no instance."""
OUT_OF = {"optimal": "optimum_known", "best": "runs"}
"""The denominators of counts."""
