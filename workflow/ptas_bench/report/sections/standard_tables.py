"""The content of each table."""

import numpy as np
import pandas as pd

from ptas.problems import Problem
from ptas.result import SLACK
from ptas_bench.algorithms import ALGORITHMS, PREVIOUS_BEST
from ptas_bench.families import FAMILIES
from ptas_bench.presentation.grid import Table
from ptas_bench.report.analysis.paired_tests import paired_tests
from ptas_bench.report.analysis.selection import base_name, common, experiments_of, finest, on_least_eps
from ptas_bench.report.analysis.statistics import summary
from ptas_bench.sweep.results.runs_table import by_plug_in
from ptas_bench.sweep.results.training import ranking

STATUSES = ["optimal", "certified", "feasible", "limit", "skipped", "killed", "error"]
LEGEND = (
    "low and high are a 95 % bootstrap interval of the mean ratio, which resamples seeds, and seconds is the "
    "median CPU time."
)
HEADINGS = {"exact": "optimum known"}
"""Printed in place of a column's name, which programs rely on."""


def table1(runs: pd.DataFrame) -> Table:
    """Each problem's previous best beside `ptas`, at the least eps of those at which they meet most often."""
    runs = runs[runs["objective"] != "flow"]
    previous = runs["algorithm"].astype(str) == runs["problem"].astype(str).map(
        {p.value: a for p, a in PREVIOUS_BEST.items()}
    )
    ours = runs[
        (runs["algorithm"] == "ptas")
        & runs["instance"].isin(runs.loc[previous & ~runs["adversarial"], "instance"])
    ]
    meetings = ours.groupby(["problem", "eps"], observed=True)["instance"].transform("nunique")
    ours = ours[meetings == meetings.groupby(ours["problem"], observed=True).transform("max")]
    ours = ours[ours["eps"] == ours.groupby("problem", observed=True)["eps"].transform("min")]
    selection = common(
        pd.concat([runs[previous & runs["instance"].isin(ours["instance"])], ours]), ["problem"]
    )
    rows = []
    for name, group in selection.runs.groupby("problem", observed=True):
        problem = Problem(str(name))
        theirs, ptas = group[group["algorithm"] != "ptas"], group[group["algorithm"] == "ptas"]
        if len(theirs) and len(ptas):
            proven = ALGORITHMS[PREVIOUS_BEST[problem]].ratio(problem, None)
            rows.append(
                (
                    name,
                    len(ptas),
                    PREVIOUS_BEST[problem],
                    proven,
                    *_observed(theirs),
                    1 + ptas["eps"].min(),
                    *_observed(ptas),
                    *(own["ratio_at_least"].agg(how) for own in (theirs, ptas) for how in ("mean", "max")),
                )
            )
    columns = ["problem", "instances", "previous best", "proven", "mean", "worst", "seconds"]
    columns += ["ptas promised", "ptas mean", "ptas worst", "ptas seconds"]
    columns += ["mean_at_least", "worst_at_least", "ptas mean_at_least", "ptas worst_at_least"]
    table = pd.DataFrame(rows, columns=columns)
    table.attrs["source"] = experiments_of(selection.runs)
    return Table(
        table,
        f"Without adversarial families. Seconds are median CPU time. {selection.note}",
    )


def _observed(runs: pd.DataFrame) -> tuple[float, float, float]:
    return runs["ratio"].mean(), runs["ratio"].max(), runs["seconds"].median()


def _with_objective(rows: pd.DataFrame, runs: pd.DataFrame) -> pd.DataFrame:
    """One more column, if any experiment is on flow time. File names are long, so they go last."""
    objectives = dict(zip(runs["experiment"], runs["objective"], strict=True))
    if "flow" in objectives.values():
        rows = rows.assign(objective=rows["experiment"].map(objectives))
    rows = rows[sorted(rows, key=lambda column: column == "worst_instance")]
    rows.attrs = {"headings": HEADINGS}
    return rows


def ratios(runs: pd.DataFrame) -> Table:
    group = ["experiment", "problem", "family", "n", "m"]
    selection = common(finest(runs), group)
    rows = summary(selection.runs, [*group, "algorithm", "eps"])
    return Table(_with_objective(rows, runs), f"{on_least_eps(runs)}The columns {LEGEND} {selection.note}")


def eps(runs: pd.DataFrame) -> Table:
    group = ["experiment", "problem", "algorithm", "eps"]
    selection = common(runs[runs["eps"].notna()], group[:2])
    gap = (selection.runs["cost"] / selection.runs["lower_bound"] - 1).mask(selection.runs["cost"] == 0, 0.0)
    gaps = (
        selection.runs.assign(gap=gap)
        .groupby(group, observed=True)["gap"]
        .agg(mean_gap="mean", worst_gap="max")
    )
    note = "The gap is what the run itself proved, cost / lower bound − 1. "
    note += f"The columns {LEGEND} {selection.note}"
    if by_plug_in(selection.runs).any():
        note += " A plug-in has no gap, as its bound is not proven."
    return Table(
        _with_objective(summary(selection.runs, group).merge(gaps.reset_index(), on=group), runs), note
    )


def known(runs: pd.DataFrame) -> Table:
    runs = finest(runs[runs["known_value"].notna() & runs["cost"].notna()])
    ratio = (runs["cost"] / runs["known_value"]).fillna(1.0)
    groups = runs.assign(distance=ratio, met=(ratio - 1).abs() <= 1e-9, beaten=ratio < 1 - 1e-9)
    rows = groups.groupby(["experiment", "algorithm"], observed=True).agg(
        runs=("distance", "size"),
        optima=("known_optimum", "count"),
        mean=("distance", "mean"),
        worst=("distance", "max"),
        met=("met", "sum"),
        beaten=("beaten", "sum"),
    )
    note = "Cost over the value in the experiment's table; optima counts the values that it calls optimal."
    return Table(rows.reset_index(), note)


def sizes(runs: pd.DataFrame) -> Table:
    """The usual table of a paper on exact methods, for the experiments that have known values."""
    has_values = runs.groupby("experiment", observed=True)["known_value"].transform("count") > 0
    runs = finest(runs[has_values & (runs["status"] != "skipped")])
    is_optimal = (runs["status"] == "optimal") & ~runs["late"]
    distance = runs["cost"] / runs["known_value"]
    runs = runs.assign(
        is_optimal=is_optimal,
        known_instance=runs["instance"].where(runs["known_value"].notna()),
        seconds_if_optimal=runs["seconds"].where(is_optimal),
        met=(distance <= SLACK) & (distance * SLACK >= 1),
        beaten=distance * SLACK < 1,
        gap=(runs["cost"] / runs["lower_bound"] - 1).mask(is_optimal, 0.0),
    )
    rows = runs.groupby(["experiment", "algorithm", "m", "n"], observed=True).agg(
        instances=("instance", "nunique"),
        known=("known_instance", "nunique"),
        known_seconds=("known_seconds", "mean"),
        optimal=("is_optimal", "sum"),
        mean_seconds=("seconds_if_optimal", "mean"),
        most_seconds=("seconds_if_optimal", "max"),
        met=("met", "sum"),
        beaten=("beaten", "sum"),
        worst_gap=("gap", "max"),
    )
    note = (
        "known counts the instances with a known value, and known seconds is the mean time that its table "
        "gives, from another machine. The other times are CPU times of the runs that proved the optimum."
    )
    return Table(rows.reset_index(), note)


def coverage(runs: pd.DataFrame) -> Table:
    counts = pd.crosstab(runs["algorithm"], runs["status"]).reindex(columns=STATUSES, fill_value=0)
    note = "Skipped runs do not apply to their problem or are too large. runs.csv has the reasons. "
    note += experiments_of(runs)
    return Table(counts.rename_axis(columns=None).reset_index(), note)


def paired(runs: pd.DataFrame, baseline: str | None = None) -> Table:
    rows, baselines = paired_tests(runs, baseline)
    if rows.empty:
        return Table(
            rows, "A paired test needs an instance with schedules of the baseline and of another algorithm."
        )
    note = (
        f"The algorithm's cost over that of {baselines[0] if len(baselines) == 1 else 'the baseline'} on the "
        "same instance, so no bound is involved. Repetitions are averaged. low and high are a 95 % bootstrap "
        "interval. p is from Wilcoxon's signed-rank test, Holm-adjusted within an experiment and problem. "
        "Instances of one seed and size share their random numbers, so both count them as one observation."
    )
    if lacking := [
        f"“{name}”" for name in runs["experiment"].unique() if name not in set(rows["experiment"])
    ]:
        note += f" There is no pair in {', '.join(lacking)}."
    return Table(_with_objective(rows, runs), note)


def training(runs: pd.DataFrame) -> Table:
    """Of the rows of training.csv."""
    note = "These instances only choose a variant of each algorithm. No other table or figure uses them."
    return Table(ranking(runs).drop(columns="algorithm_name"), note)


def harm(runs: pd.DataFrame) -> pd.DataFrame:
    """Runs on families with a known limit, with `harm` measured so that a weak bound cannot inflate it."""
    known = {name: family for name, family in FAMILIES.items() if family.limit}
    runs = runs[runs["objective"] != "flow"]
    runs = finest(runs[runs["family"].astype(str).map(base_name).isin(known) & runs["cost"].notna()])
    family = runs["family"].astype(str).map(base_name)
    of_bound = family.map(lambda name: known[name].hurts_bound).astype(bool)
    runs = runs.assign(
        limit=family.map(lambda name: known[name].limit).astype(float),
        measure=np.where(of_bound, "optimum / LP bound", "cost / optimum"),
        harm=(runs["reference"] / runs["lower_bound"]).where(of_bound, runs["ratio_at_least"]),
        most_harm=(runs["best_cost"] / runs["lower_bound"]).where(of_bound, runs["ratio"]),
    )
    return runs[~of_bound | runs["algorithm"].isin(["common-alpha", "alpha-per-job"])]


def limits(runs: pd.DataFrame) -> Table:
    group = ["family", "problem", "m", "algorithm", "measure", "limit"]
    hurt = harm(runs).dropna(subset="harm")
    worst = (
        hurt.sort_values(["n", "harm"])
        .groupby(group, observed=True)[["n", "harm", "most_harm", "instance"]]
        .last()
    )
    note = (
        "At the greatest n. The optimum lies between the best bound and the best cost found, "
        f"so each ratio lies between the two given. {experiments_of(hurt)}"
    )
    return Table(worst.rename(columns={"harm": "at least", "most_harm": "at most"}).reset_index(), note)


def ledger(losses: pd.DataFrame) -> Table:
    losses = losses.assign(
        felt=losses["measured_at_least"] > 1 + 1e-9,
        total=losses["step"].astype(str).str.contains("all |with ").astype(bool),
        large_n=losses["large_n"].fillna(0),
    ).sort_values(["large_n", "delta", "total"], ascending=[True, False, True], kind="stable")
    groups = losses.groupby(["large_n", "delta", "step"], sort=False)
    rows = groups.agg(
        instances=("measured", "size"),
        felt=("felt", "sum"),
        proven=("proven", "max"),
        mean=("measured", "mean"),
        worst=("measured", "max"),
        mean_at_least=("measured_at_least", "mean"),
        worst_at_least=("measured_at_least", "max"),
        jobs=("large_n", lambda n: f"{n.max():.0f}" if n.max() else "4 to 9"),
        mean_items=("items", "mean"),
    )
    note = (
        "The optimum after a step over that before it. It is exact on instances of 4 to 9 jobs. "
        "On larger ones it is a range, between the bounds and the costs of the hybrid."
    )
    return Table(rows.reset_index().drop(columns="large_n"), note)
