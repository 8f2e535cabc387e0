"""A stated confidence holds."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import ptas_bench
from ptas_bench.report.analysis.statistics import (
    friedman_p,
    holm,
    rank_biserial,
    rank_correlation,
    signed_rank_p,
)
from ptas_bench.report.sections.findings import _differences
from ptas_bench.sweep.columns import PROPERTIES

TRIALS = 2000


def runs_of(costs, **columns):
    """`costs` has an axis for the trials, one for the seeds and one for the algorithms."""
    trial, seed, algorithm = np.indices(costs.shape).reshape(3, -1)
    runs = pd.DataFrame({"trial": trial, "seed": seed, "algorithm": [f"mine:a{k}" for k in algorithm]})
    runs = runs.assign(cost=costs.ravel(), instance=[f"{t}-{s}" for t, s in zip(trial, seed, strict=True)])
    runs = runs.assign(experiment="a", problem="1|r_j|ΣC_j", family="f", n=5, m=1, status="feasible")
    return runs.assign(**columns)


def coverage(seeds):
    runs = runs_of(np.random.default_rng(seeds).normal(100, 5, (TRIALS, seeds, 1)))
    ends = ptas_bench.pivot(runs, "trial", None, ["low_cost", "high_cost"])
    return ((ends["low_cost"] <= 100) & (ends["high_cost"] >= 100)).mean()


@pytest.mark.parametrize("seeds", [2, 3, 5, 10, 30])
def test_intervals_cover_the_mean_of_normal_data(seeds):
    assert 0.93 <= coverage(seeds) <= 0.97


def test_an_interval_is_students_over_the_means_of_the_seeds():
    costs = np.random.default_rng(0).normal(100, 5, (4, 7, 2))
    found = ptas_bench.pivot(runs_of(costs), "algorithm", None, ["low_cost", "high_cost"]).iloc[0]
    assert found.tolist() == pytest.approx(stats.ttest_1samp(costs[..., 0].mean(0), 0).confidence_interval())
    (row,) = ptas_bench.table("paired", runs_of(costs)).to_dict("records")
    ratios = (costs[..., 1] / costs[..., 0]).mean(0)
    assert (row["low"], row["high"]) == pytest.approx(stats.ttest_1samp(ratios, 0).confidence_interval())


def false_alarms(seeds, values):
    """Between two equally good algorithms, whose costs take so many values."""
    logs = np.log(100 + np.random.default_rng(seeds).integers(values, size=(TRIALS, 2, seeds)))
    return np.mean([signed_rank_p(first - second) < 0.05 for first, second in logs])


@pytest.mark.parametrize(("seeds", "values"), list(product([6, 10, 16, 30], [2, 10**6])))
def test_equally_good_algorithms_seldom_differ(seeds, values):
    assert false_alarms(seeds, values) <= 0.06


@pytest.mark.parametrize(("seeds", "families", "shared"), [(40, 1, 0), (10, 5, 0.3), (6, 10, 0.9)])
def test_random_costs_are_seldom_explained(seeds, families, shared):
    """`shared` is the part of the variance that the instances of a seed have in common."""
    rng, draw = np.random.default_rng(seeds), np.repeat(np.arange(seeds), families)
    shape = (TRIALS // 2, 2)
    noise = shared**0.5 * rng.normal(size=(*shape, seeds))[..., draw]
    noise += (1 - shared) ** 0.5 * rng.normal(size=(*shape, len(draw)))
    assert np.mean([rank_correlation(x, y, draw)[1] < 0.05 for x, y in noise]) <= 0.06


def test_differences_corrects_for_the_whole_table_and_finds_a_planted_cause():
    rng = np.random.default_rng(0)
    properties = {name: np.repeat(rng.random(30), 9) for name in PROPERTIES}
    runs = runs_of(rng.normal(100, 1, (1, 30, 9)), versus=np.nan, **properties)
    rows = ptas_bench.table("differences", runs)
    assert (len(rows), rows["p"].min() > 0.05, rows["correlation"].abs().max() > 0.37) == (48, True, True)
    assert not ptas_bench.figure("differences", runs).axes
    runs["cost"] -= 9 * runs["instance_load"] * (runs["algorithm"] == "mine:a3")
    found = ptas_bench.table("differences", runs).query("p < 0.05")
    assert found[["algorithm", "property"]].to_numpy().tolist() == [["mine:a3", "instance_load"]]
    assert ptas_bench.figure("differences", runs).axes[0].get_xlabel() == "instance load"


@pytest.mark.parametrize("seed", range(5))
def test_the_signed_rank_test_is_exact_also_with_ties(seed):
    rng = np.random.default_rng(seed)
    tied, smooth = rng.integers(-2, 5, 8).astype(float), rng.normal(0.3, 1, 40)
    ranks = stats.rankdata(abs(tied[tied != 0]))
    sums = [abs(ranks @ signs) for signs in product([-1, 1], repeat=len(ranks))]
    exact = np.mean(np.array(sums) >= abs(ranks @ np.sign(tied[tied != 0])))
    assert signed_rank_p(tied) == signed_rank_p(-tied) == pytest.approx(exact)
    assert signed_rank_p(smooth) == pytest.approx(stats.wilcoxon(smooth, method="exact").pvalue)


def test_statistics_worked_by_hand():
    assert holm(np.array([0.04, np.nan, 0.01, 0.03])) == pytest.approx(
        [0.06, np.nan, 0.03, 0.06], nan_ok=True
    )
    assert rank_biserial(np.array([-3.0, -2, 1, 0])) == (3 + 2 - 1) / 6
    assert friedman_p(pd.DataFrame([[2.0, 2, 2]] * 4)) == 1


def test_ranks_agree_with_scipy_and_the_diagram_joins_what_does_not_differ():
    costs = np.random.default_rng(0).normal([100, 100, 130, 130], 3, (1, 12, 4))
    pairs = ptas_bench.table("ranks", runs_of(costs))
    assert pairs["friedman_p"].tolist() == pytest.approx([stats.friedmanchisquare(*costs[0].T).pvalue] * 6)
    first, second = (pairs[side].str[-1].astype(int) for side in ("algorithm", "against"))
    logs = np.log(costs[0])
    assert pairs["p"].tolist() == pytest.approx(holm(stats.wilcoxon(logs[:, first], logs[:, second]).pvalue))
    assert pairs["mean_rank"].tolist() == pytest.approx(stats.rankdata(costs[0], axis=1).mean(0)[first])
    (axis,) = ptas_bench.figure("ranks", runs_of(costs)).axes
    bars = [line.get_xdata() for line in axis.lines if line.get_color() == "black"]
    assert [(np.ceil(bar.min()), np.ceil(bar.max())) for bar in bars] == [(2, 2), (4, 4)]


def test_failing_on_the_hard_instances_wins_no_test():
    costs = np.tile([100.0, 99.0], (1, 20, 1)) + np.arange(20)[:, None]
    costs[0, 12:, 1] = np.nan
    (row,) = ptas_bench.table("paired", runs_of(costs)).to_dict("records")
    assert (row["pairs"], row["cheaper"], row["failed"], row["p"] > 0.05) == (12, 12, 8, True)


@pytest.mark.parametrize(("highest_third", "is_flagged"), [(0.9, False), (1.2, True)])
def test_a_finding_says_if_the_means_go_against_the_correlation(highest_third, is_flagged):
    row = {"experiment": "a", "problem": "1", "algorithm": "x", "baseline": "y", "property": "instance_load"}
    row |= {"correlation": -0.3, "p": 0.001, "lowest third": 1.1, "highest third": highest_third}
    (sentence,) = _differences(pd.DataFrame([row]), pd.DataFrame([row]))
    assert "x does better against y" in sentence
    assert ("do not follow" in sentence) == is_flagged
