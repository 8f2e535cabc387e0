"""Choosing each algorithm's best variant on the training instances, which rate nothing."""

import pandas as pd

from ptas_bench.sweep.results.runs_table import objective_value, on_time

VARIANT = ["experiment", "algorithm_name", "algorithm"]


def ranking(training: pd.DataFrame) -> pd.DataFrame:
    """A row per variant, each algorithm's best first: by fewest runs without a schedule, then by mean ratio.

    The ratio is to the best cost of that algorithm's variants, so it needs no bound. Ties keep their order.
    """
    training = on_time(training)
    cost = objective_value(training)
    least = cost.groupby([training[key] for key in [*VARIANT[:2], "instance"]]).transform("min")
    scored = training[[*VARIANT, "instance"]].assign(
        ratio=(cost / least).mask(cost == 0, 1), failed=cost.isna()
    )
    rows = scored.groupby(VARIANT, sort=False).agg(
        instances=("instance", "nunique"), failed=("failed", "sum"), mean=("ratio", "mean")
    )
    rows = rows.reset_index().sort_values([*VARIANT[:2], "failed", "mean"], ignore_index=True)
    return rows.assign(chosen=~rows.duplicated(VARIANT[:2]))


def is_chosen(runs: pd.DataFrame, training: pd.DataFrame) -> pd.Series:
    """False for the runs of a variant that lost in training."""
    losers = ranking(training).query("not chosen")
    has_lost = pd.MultiIndex.from_frame(runs[VARIANT]).isin(pd.MultiIndex.from_frame(losers[VARIANT]))
    return pd.Series(~has_lost, runs.index)
