"""Intervals and tests. Their observations are draws: sets of instances that share their random numbers."""

import numpy as np
import pandas as pd
from scipy import special, stats

from ptas.arrays import Floats, Ints

CONFIDENCE = 0.95
LEVEL = 0.05
DIGITS_THAT_COUNT = 9
"""Logarithms of ratios tie if they agree to so many decimals."""
MOST_FOR_AN_EXACT_TEST = 200
FEWEST_DRAWS_FOR_A_CORRELATION = 3


def mean_intervals(values: pd.Series, group: pd.Series, draw: pd.Series) -> pd.DataFrame:
    """For each group, `low` and `high` are Student's t interval of its mean. That takes two draws.

    The standard error is the jackknife's, which is that of the draws' means if they have equally many values.
    """
    per_draw = values.dropna().groupby([group, draw], observed=True).agg(["sum", "count"])
    others = per_draw.groupby(level=0, observed=True).transform("sum") - per_draw
    means_without_one = (others["sum"] / others["count"]).groupby(level=0, observed=True)
    freedom = means_without_one.size() - 1
    error = (freedom * means_without_one.var(ddof=0)) ** 0.5
    margin = error * stats.t.ppf((1 + CONFIDENCE) / 2, freedom)
    mean = values.groupby(group, observed=True).mean()
    return pd.DataFrame({"low": mean - margin, "high": mean + margin})


def signed_ranks(log_ratios: Floats) -> Floats:
    """Without the ties at 0. Equal sizes share their rank."""
    rounded = log_ratios.round(DIGITS_THAT_COUNT)
    differing = rounded[rounded != 0]
    ranks: Floats = np.sign(differing) * stats.rankdata(np.abs(differing))
    return ranks


def signed_rank_p(log_ratios: Floats) -> float:
    """Wilcoxon's two-sided test that paired costs do not differ.

    With ties SciPy's is not exact, and too bold. So this counts the ways to give signs to the ranks.
    """
    ranks = signed_ranks(log_ratios)
    if len(log_ratios) < 2:
        return np.nan
    if len(ranks) > MOST_FOR_AN_EXACT_TEST:
        return float(stats.wilcoxon(ranks, method="asymptotic").pvalue)
    doubled = np.rint(2 * ranks).astype(int)  # a shared rank may end in a half
    lesser_sum = min(doubled[doubled > 0].sum(), -doubled[doubled < 0].sum())
    chance_of_sum = np.zeros(lesser_sum + 1)
    chance_of_sum[0] = 1
    for rank in np.abs(doubled):
        with_this_rank = np.concatenate([np.zeros(rank), chance_of_sum])[: lesser_sum + 1]
        chance_of_sum = (chance_of_sum + with_this_rank) / 2
    return min(1.0, 2 * float(chance_of_sum.sum()))


def rank_biserial(log_ratios: Floats) -> float:
    """The effect size of Wilcoxon's test: 1 if the first costs less wherever they differ, and −1 if more."""
    ranks = signed_ranks(log_ratios)
    return float(np.sum(-ranks) / np.abs(ranks).sum()) if len(ranks) else 0.0


def friedman_p(ranks: pd.DataFrame) -> float:
    """Of a row per draw and a column per algorithm. For two algorithms it is the sign test."""
    ranks = ranks.round(DIGITS_THAT_COUNT)
    if ranks.shape[1] == 2:
        return signed_rank_p(np.sign(np.diff(ranks.to_numpy()).ravel()))
    if len(ranks) < 2:
        return np.nan
    if (ranks.nunique(axis=1) == 1).all():
        return 1.0
    return float(stats.friedmanchisquare(*ranks.to_numpy().T).pvalue)


def rank_correlation(x: Floats, y: Floats, draw: Ints) -> tuple[float, float]:
    """Spearman's correlation, and the two-sided p that it is 0. Both are missing if there is nothing to test.

    Instances of one draw count for less the more alike they are in both x and y (Kish's design effect).
    """
    if len(np.unique(draw)) < FEWEST_DRAWS_FOR_A_CORRELATION or (x == x[0]).all() or (y == y[0]).all():
        return np.nan, np.nan
    first, second = (stats.zscore(stats.rankdata(values)) for values in (x, y))
    correlation = float(np.mean(first * second))
    sizes = np.bincount(draw)
    pairs_within_draws = float(sizes @ (sizes - 1))

    def likeness(scores: Floats) -> float:
        """The mean product of the scores of two instances of one draw."""
        products = np.sum(np.bincount(draw, scores) ** 2) - len(scores)
        return float(np.clip(products / max(pairs_within_draws, 1), 0, 1))

    independent = len(x) / (1 + pairs_within_draws / len(x) * likeness(first) * likeness(second))
    return correlation, float(2 * special.ndtr(-abs(correlation) * np.sqrt(independent - 1)))


def holm(p: Floats) -> Floats:
    """p-values adjusted for the number of tests. A missing one is no test."""
    order = np.argsort(p)[: np.count_nonzero(~np.isnan(p))]
    adjusted = np.full(len(p), np.nan)
    adjusted[order] = np.minimum(np.maximum.accumulate(p[order] * np.arange(len(order), 0, -1)), 1.0)
    return adjusted
