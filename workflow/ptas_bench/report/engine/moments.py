"""The rows of `of: progress`: each run's gap at the same moments."""

import numpy as np
import pandas as pd

from ptas.result import SLACK
from ptas_bench.sweep.results.old_formats import upgraded_progress
from ptas_bench.sweep.results.primal_integral import RUN_KEYS

MOMENTS_PER_DECADE = 6
EARLIEST_SECONDS = 1e-5


def moments_of(runs: pd.DataFrame, progress: pd.DataFrame) -> pd.DataFrame:
    """From before the first schedule of any run until after the end of all. A late run has no schedule."""
    owners = runs[RUN_KEYS].astype({"repetition": int}).assign(run=np.arange(len(runs)))
    points = upgraded_progress(progress).merge(owners[runs["cost"].notna()], on=RUN_KEYS)
    if points.empty:
        return pd.DataFrame({"moment": [], "primal_gap": []}, runs.index[:0])
    first = np.floor(MOMENTS_PER_DECADE * np.log10(max(points["seconds"].min(), EARLIEST_SECONDS))) - 1
    last = np.ceil(
        MOMENTS_PER_DECADE
        * np.log10(max(points["seconds"].max(), runs["seconds"].max(), 10 * EARLIEST_SECONDS))
    )
    moments = 10 ** (np.arange(first, last + 1) / MOMENTS_PER_DECADE)

    costs = np.full((len(runs), len(moments)), np.inf)
    np.minimum.at(costs, (points["run"], np.searchsorted(moments, points["seconds"])), points["cost"])
    released = (runs["cost"] - runs["flow_time"]).where(runs["objective"] == "flow").fillna(0)
    values = np.minimum.accumulate(costs, axis=1) - released.to_numpy()[:, None]
    best = runs["best_cost"].fillna(0).to_numpy()[:, None]
    gaps = 1 - np.divide(best, values, out=np.ones(values.shape), where=values > best * SLACK)
    columns = {"moment": np.tile(moments, len(runs)), "primal_gap": gaps.ravel()}
    return pd.DataFrame(columns, runs.index.repeat(len(moments)))
