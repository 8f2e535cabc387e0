"""The table `paired`: each algorithm against a baseline."""

import numpy as np
import pandas as pd

from ptas_bench.presentation.grid import Table
from ptas_bench.report.analysis.contests import Contest, contests, outcomes
from ptas_bench.report.analysis.labels import NO_LABELS, Labels
from ptas_bench.report.analysis.notes import joined, on_conditions, on_eps
from ptas_bench.report.analysis.selection import chosen, finest
from ptas_bench.report.analysis.statistics import holm, mean_intervals, signed_rank_p
from ptas_bench.sweep.results.versus import baselines_of

COLUMNS = ["algorithm", "ptas eps", "pairs", "left out", "mean", "low", "high", "cheaper", "tied", "dearer"]
COLUMNS += ["p", "baseline", "failed", "baseline failed", "objective"]


def paired(runs: pd.DataFrame, labels: Labels = NO_LABELS, baseline: str | None = None) -> Table:
    """By default an experiment's baseline is that of its config, or else `ptas`, or else its first."""
    baselines = baselines_of(runs, runs.attrs.get("baselines", {}), baseline)
    tests = [
        _against(str(name), contest, labels)
        for contest in contests(runs)
        if (name := baselines.get(contest.key["experiment"])) in contest.costs and contest.costs.shape[1] > 1
    ]
    if not any(map(len, tests)):
        note = "A paired test needs an instance with runs of the baseline and of another algorithm."
        return Table(pd.DataFrame(columns=["experiment", "problem", *COLUMNS]), note)
    rows = pd.concat(tests, ignore_index=True)
    rows = rows.drop(columns="ptas eps") if rows["ptas eps"].isna().all() else rows
    theirs = labels.of(rows["baseline"].iloc[0]) if rows["baseline"].nunique() == 1 else "the baseline"
    lacking = [f"“{name}”" for name in runs["experiment"].unique() if name not in set(rows["experiment"])]
    note = joined(
        f"The algorithm's cost over that of {theirs} on the same instance, so no bound is involved. low and "
        "high are a 95 % t-interval. p is from Wilcoxon's signed-rank test, Holm-adjusted within an "
        "experiment and problem. Instances of one seed and size are one observation to both.",
        "An instance on which one of the two failed is left out of the mean, and to the test it is that "
        "one's greatest loss."
        if rows["left out"].any()
        else "",
        on_eps(runs),
        on_conditions(chosen(finest(runs)), labels),
        f"There is no pair in {', '.join(lacking)}." if lacking else "",
    )
    return Table(rows, note)


def _against(baseline: str, contest: Contest, labels: Labels) -> pd.DataFrame:
    runs, rated = contest.runs, set(chosen(contest.runs)["algorithm"])
    theirs = contest.costs[baseline]
    ours = contest.costs[[name for name in contest.costs if name in rated and name != baseline]]
    both_ran = ours.notna().mul(theirs.notna(), axis=0)
    both_solved = ours.lt(np.inf).mul(theirs.lt(np.inf), axis=0)
    ratios = ours.div(theirs, axis=0).fillna(1.0).where(both_solved)
    logs = contest.logs[ours.columns].sub(contest.logs[baseline], axis=0).where(both_ran)
    logs_by_draw = contest.by_draw(logs)
    long = ratios.rename_axis(index="instance", columns="algorithm").unstack().reset_index()
    long = long.set_axis(["algorithm", "instance", "ratio"], axis=1)
    rows = pd.DataFrame(
        [outcomes(logs[name][both_solved[name]].to_numpy()) for name in ours], ours.columns
    ).join(mean_intervals(long["ratio"], long["algorithm"], long["instance"].map(contest.draw)))
    eps = runs.loc[runs["algorithm"] == baseline, "eps"].min()
    has_its_eps = baseline != "ptas" and pd.notna(eps)
    columns = contest.key | {
        "algorithm": ours.columns,
        "ptas eps": eps if baseline == "ptas" else np.nan,
        "pairs": both_solved.sum(),
        "left out": both_ran.sum() - both_solved.sum(),
        "mean": ratios.mean(),
        "p": holm(np.array([signed_rank_p(logs_by_draw[name].dropna().to_numpy()) for name in ours])),
        "baseline": f"{labels.of(baseline)} at eps {eps:g}" if has_its_eps else baseline,
        "failed": (both_ran & ours.eq(np.inf)).sum(),
        "baseline failed": both_ran.mul(theirs.eq(np.inf), axis=0).sum(),
        "objective": runs["objective"].iloc[0],
    }
    return rows.assign(**columns).reindex(columns=[*contest.key, *COLUMNS])[both_ran.any()]
