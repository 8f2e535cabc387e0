"""The table `break_even`: from which eps down a scheme beats each algorithm that has no eps."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from ptas.result import SLACK
from ptas_bench.algorithms import ALGORITHMS
from ptas_bench.presentation.grid import Table
from ptas_bench.report.analysis import notes
from ptas_bench.report.analysis.labels import Labels
from ptas_bench.report.analysis.selection import ablated, chosen, distinct, from_elsewhere, noise_axes

COLUMNS = ["algorithm", "against", "instances", "eps", "times as long", "mean", "against mean", "least eps"]
COLUMNS += ["at limit", "objective"]
HYBRIDS = [name for name, algorithm in ALGORITHMS.items() if algorithm.is_hybrid]


def break_even(runs: pd.DataFrame, labels: Labels) -> Table:
    """Of each experiment that varies eps, or else of those with one eps, on its ordinary families."""
    runs = chosen(
        runs[(runs["status"] != "skipped") & (~runs["adversarial"] | bool(runs["adversarial"].all()))]
    )
    runs = runs[ablated(runs).isna() & ~(runs["algorithm_name"].isin(HYBRIDS) & runs["eps"].notna())]
    runs = runs[runs["cost"].groupby(runs["algorithm"], observed=True).transform("count") > 0]
    values_of_eps = runs.groupby("experiment", observed=True)["eps"].transform("nunique")
    keys = ["experiment", "problem", *noise_axes(runs)]
    rows, used = [], [runs[:0]]
    for key, own in runs[values_of_eps >= min(values_of_eps.max(), 2)].groupby(
        keys, observed=True, dropna=False
    ):
        own = pd.concat([own, from_elsewhere(own, runs, "eps")])
        if found := [dict(zip(keys, key, strict=True)) | row for row in _comparisons(own)]:
            rows += found
            used.append(own)
    table, shown = pd.DataFrame(rows, columns=[*keys, *COLUMNS]), pd.concat(used)
    table = table.sort_values(
        "algorithm", key=lambda names: names != "ptas", kind="stable", ignore_index=True
    )
    table.attrs["idle"] = [name for name in ("experiment", "least eps") if table[name].nunique() == 1]
    table.attrs["idle"] += [] if table["at limit"].any() else ["at limit"]
    least = notes.listed([f"{eps:g}" for eps in sorted(set(table["least eps"]))] or ["none"])
    note = notes.joined(
        "eps is the greatest at which, and at every smaller one tried, the algorithm has a lower mean ratio",
        f"than the other. It is empty if the algorithm does not lead at the least eps ({least}), and the",
        "means are then those at that eps. Ratios are to the best cost found, and a failure makes a mean",
        "infinite. The times compare by their means.",
        notes.experiments_of(shown),
        notes.families_of(shown, labels),
        notes.instances_of(shown),
    )
    return Table(table, note)


def _comparisons(runs: pd.DataFrame) -> Iterator[dict[str, Any]]:
    runs = runs.assign(jobs=distinct(runs), ratio=runs["ratio_at_least"].fillna(np.inf))
    runs = runs.assign(has_failed=runs["ratio"] == np.inf, at_limit=runs["status"] == "limit")
    per_instance = runs.groupby(["algorithm", "eps", "jobs"], observed=True, dropna=False).agg(
        {"ratio": "mean", "seconds": "mean", "has_failed": "any", "at_limit": "sum"}
    )
    per_instance = per_instance.assign(ratio=per_instance["ratio"].mask(per_instance["has_failed"], np.inf))
    algorithms = {name: own.reset_index() for name, own in per_instance.groupby("algorithm", observed=True)}
    schemes = [name for name, own in algorithms.items() if own["eps"].notna().all()]
    for scheme, opponent in product(schemes, [name for name in algorithms if name not in schemes]):
        pairs = algorithms[scheme].merge(algorithms[opponent], on="jobs", suffixes=("", "_against"))
        if len(pairs):
            names = {"algorithm": scheme, "against": opponent, "objective": runs["objective"].iloc[0]}
            yield names | _turning_point(pairs)


def _turning_point(pairs: pd.DataFrame) -> dict[str, Any]:
    by_rising_eps = [own for _, own in pairs.groupby("eps")]
    leads = [
        own["ratio"].to_numpy().mean() * SLACK < own["ratio_against"].to_numpy().mean()
        for own in by_rising_eps
    ]
    in_the_lead = by_rising_eps[: [*leads, False].index(False)]
    there = (in_the_lead or by_rising_eps[:1])[-1]
    their_seconds = there["seconds_against"].sum()
    return {
        "instances": len(there),
        "eps": there["eps"].iloc[0] if in_the_lead else np.nan,
        "times as long": there["seconds"].sum() / their_seconds if in_the_lead and their_seconds else np.nan,
        "mean": there["ratio"].to_numpy().mean(),
        "against mean": there["ratio_against"].to_numpy().mean(),
        "least eps": pairs["eps"].min(),
        "at limit": there["at_limit"].sum() + there["at_limit_against"].sum(),
    }
