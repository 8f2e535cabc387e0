"""Standard tables that are no pivot of the runs."""

import numpy as np
import pandas as pd

from ptas.problems import Problem
from ptas_bench.algorithms import ALGORITHMS, PREVIOUS_BEST
from ptas_bench.families import FAMILIES
from ptas_bench.presentation.grid import Table
from ptas_bench.report.analysis.labels import Labels
from ptas_bench.report.analysis.notes import experiments_of, instances_of, joined, on_conditions, on_optima
from ptas_bench.report.analysis.selection import METHOD, base_name, common, distinct, finest
from ptas_bench.sweep.results.training import ranking

STATUSES = ["optimal", "certified", "feasible", "limit", "skipped", "killed", "error"]


def table1(runs: pd.DataFrame, labels: Labels) -> Table:
    """Each problem's previous best beside `ptas`, at the least eps of those at which they meet most often."""
    runs = runs[runs["objective"] != "flow"]
    # Copies of an instance count once, and so do its levels of noise, which these algorithms do not see.
    runs = runs[~runs.assign(instance=distinct(runs)).duplicated(["experiment", "instance", *METHOD])]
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
    tried = pd.concat([runs[previous & runs["instance"].isin(ours["instance"])], ours])
    compared = common(tried, ["problem"])
    rows = []
    for name, group in compared.groupby("problem", observed=True):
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
    table.attrs["source"] = experiments_of(compared)
    note = f"Without adversarial families. Seconds are median CPU time. {experiments_of(compared)}"
    return Table(
        table,
        joined(note, instances_of(compared, tried), on_optima(compared), on_conditions(compared, labels)),
    )


def _observed(runs: pd.DataFrame) -> tuple[float, float, float]:
    return runs["ratio"].mean(), runs["ratio"].max(), runs["seconds"].median()


def coverage(runs: pd.DataFrame, _: Labels) -> Table:
    counts = pd.crosstab(runs["algorithm"], runs["status"]).reindex(columns=STATUSES, fill_value=0)
    note = "Skipped runs do not apply to their problem or are too large. runs.csv has the reasons. "
    note += experiments_of(runs)
    return Table(counts.rename_axis(columns=None).reset_index(), note)


def training(runs: pd.DataFrame, _: Labels) -> Table:
    """Of the rows of training.csv."""
    note = "mean is that of the cost over the best variant's. These instances only choose a variant of each "
    note += "algorithm. No other table or figure uses them."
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


def limits(runs: pd.DataFrame, _: Labels) -> Table:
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


def ledger(losses: pd.DataFrame, _: Labels) -> Table:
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
