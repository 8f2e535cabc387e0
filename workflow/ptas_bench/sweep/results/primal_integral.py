"""progress.csv, and what its curves add to runs.csv: the primal integral, and the time to come near the best.

The primal gap of a value v is (v − best)/v, and 1 while a run has no schedule. The primal integral is the
area under it from 0 to the time limit (Berthold, Oper. Res. Lett. 41, 2013). `best` is the `best_cost` of
the instance.
"""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ptas.arrays import Floats
from ptas.result import SLACK
from ptas_bench.runner.curves import Point
from ptas_bench.sweep.columns import TIMES_TO_REACH

RUN_KEYS = ["experiment", "instance", "algorithm", "eps", "repetition"]
PROGRESS_COLUMNS = [
    "instance",
    "algorithm",
    "eps",
    "seconds",
    "cost",
    "lower_bound",
    "experiment",
    "repetition",
]


def progress_table(runs: pd.DataFrame, curves: Sequence[Sequence[Point]]) -> pd.DataFrame:
    """A row per point of each run's curve."""
    points = pd.DataFrame(
        [point for curve in curves for point in curve], columns=["seconds", "cost", "lower_bound"]
    )
    owners = runs[RUN_KEYS].iloc[np.repeat(np.arange(len(runs)), list(map(len, curves)))]
    table = pd.concat([owners.reset_index(drop=True), points.astype(float)], axis=1)
    bounds = table["lower_bound"].where(table["lower_bound"] > 0)
    return table.assign(seconds=table["seconds"].round(6), lower_bound=bounds)[PROGRESS_COLUMNS]


def with_primal_figures(runs: pd.DataFrame, curves: Sequence[Sequence[Point]]) -> pd.DataFrame:
    rows = []
    for run, curve in zip(runs.to_dict("records"), curves, strict=True):
        if run["status"] == "skipped":
            rows.append([math.nan] * (1 + len(TIMES_TO_REACH)))
            continue
        seconds, costs, _ = np.array(curve, float).reshape(-1, 3).T
        values = on_objective(costs, run["objective"], run["cost"] - run["flow_time"])
        best = run["best_cost"]
        reached = [seconds[values <= (1 + gap) * best * SLACK] for gap in TIMES_TO_REACH.values()]
        firsts = [times[0] if len(times) else math.nan for times in reached]
        rows.append([primal_integral(seconds, primal_gaps(values, best), run["time_limit"]), *firsts])
    figures = pd.DataFrame(rows, index=runs.index, columns=["primal_integral", *TIMES_TO_REACH], dtype=float)
    return runs.assign(**{column: figures[column] for column in figures.columns})


def on_objective(costs: Floats, objective: str, released: float) -> Floats:
    """`released` is Σ w·r."""
    return np.maximum(costs - released, 0.0) if objective == "flow" else costs


def primal_gaps(values: Floats, best: float) -> Floats:
    gaps: Floats = np.divide(values - best, values, out=np.zeros(len(values)), where=values > best * SLACK)
    return gaps


def primal_integral(seconds: Floats, gaps: Floats, time_limit: float) -> float:
    """A run that ends early keeps its last gap until the limit."""
    edges = np.concatenate([[0.0], np.minimum(seconds, time_limit), [time_limit]])
    return float(np.diff(edges) @ np.append(1.0, gaps))
