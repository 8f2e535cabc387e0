"""The standard entries on the published study, against plain pandas."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ptas_bench
from figures import assert_in_view

STUDY = Path(__file__).parents[3] / "results/published"


@pytest.fixture(scope="module")
def runs():
    return ptas_bench.load(STUDY)


@pytest.fixture(scope="module")
def contest(runs):
    return runs.query("experiment == 'solver' and problem == '1|r_j|Σw_jC_j'")


def lines_of(figure):
    (axis,) = figure.axes
    return {line.get_label(): line.get_xydata() for line in axis.lines}


@pytest.mark.parametrize("folder", [STUDY, STUDY / "table1"])
def test_table_1_is_one_float_that_names_its_sizes(folder):
    runs = ptas_bench.load(folder)
    text = ptas_bench.latex(ptas_bench.table("table1", runs))
    assert text.count(r"\begin{table}") == 1
    assert r"\multicolumn{5}{c}{previous best} & \multicolumn{3}{c}{ptas}" in text
    assert ("with n = 1,000, and m = 3 on" in text) == (folder != STUDY)


def test_coverage_counts_every_run(runs):
    runs = runs.assign(status=runs["status"].mask(runs["algorithm"] == "lp", "skipped"))
    expected = pd.crosstab(runs["algorithm"], runs["status"])
    found = ptas_bench.table("coverage", runs).set_index("algorithm")
    assert (found.loc[expected.index, expected.columns] == expected).all(axis=None)


def test_limits_are_at_the_greatest_n_and_on_the_ratio_that_the_family_raises(runs):
    rows = ptas_bench.table("limits", runs, where={"experiment": "traps"})
    rows = rows.set_index(["family", "problem", "algorithm"])
    largest = runs.query("experiment == 'traps' and n == 1000").set_index(["family", "problem", "algorithm"])
    trap, gap = ("long-job", "1|r_j|Σw_jC_j", "smith"), ("lp-gap", "1|r_j|Σw_jC_j", "common-alpha")
    assert rows.loc[trap, "at least"] == largest.loc[trap, "cost"] / largest.loc[trap, "best_cost"]
    assert rows.loc[gap, "at least"] == largest.loc[gap, "reference"] / largest.loc[gap, "lower_bound"]
    assert rows.loc["lp-gap"].index.tolist() == [gap[1:]]
    assert set(rows["n"]) == {1000}


def test_the_adversarial_figure_has_only_panels_in_which_n_varies(runs):
    for axis in ptas_bench.figure("adversarial", runs).axes:
        assert max(len(line.get_xdata()) for line in axis.lines) == 5, axis.get_title()


@pytest.mark.parametrize(("y", "y_scale"), [("deviation", "log"), ("ratio", "excess"), ("cost", "log")])
@pytest.mark.parametrize("x", ["seed", "algorithm"])
def test_panels_share_a_scale_that_is_not_linear(contest, x, y, y_scale):
    assert_in_view(ptas_bench.plot(contest, x, y, panels="n", y_scale=y_scale))


def test_progress_is_the_mean_gap_at_each_moment(contest):
    points = ptas_bench.load_progress(STUDY).merge(
        contest[["experiment", "instance", "algorithm", "best_cost"]]
    )
    for name, line in lines_of(ptas_bench.figure("progress", contest)).items():
        own = points[points["algorithm"] == name]
        for moment, gap in line:
            so_far = own[own["seconds"] <= moment].groupby("instance")[["cost", "best_cost"]].min()
            shares = so_far["best_cost"] / so_far["cost"]
            assert gap == pytest.approx(1 - shares.sum() / own["instance"].nunique(), abs=1e-8)
        assert line[0, 1] == 1
        assert line[-1, 0] >= own["seconds"].max()


def test_a_profile_leaves_a_skipped_instance_unsolved(contest):
    is_skipped = (contest["algorithm"] == "cpsat") & (contest["n"] == 50)
    runs = contest.assign(
        status=contest["status"].mask(is_skipped, "skipped"), cost=contest["cost"].mask(is_skipped)
    )
    lines = lines_of(ptas_bench.figure("profiles", runs))
    assert lines["cpsat"][-1, 1] == 0.5
    ratios = runs.loc[runs["algorithm"] == "local-search", "ratio_at_least"]
    for excess, share in lines["local-search"][1:]:
        assert share == np.mean(ratios <= 1 + excess + 1e-9)
