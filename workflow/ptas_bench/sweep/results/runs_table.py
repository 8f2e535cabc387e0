"""runs.csv: a row per run, with the references of each instance and the claims that others refute."""

from pathlib import Path

import pandas as pd

from ptas.arrays import roundoff
from ptas.result import SLACK
from ptas_bench.sweep.columns import COLUMNS, NOISE_MARK


def with_references(runs: pd.DataFrame) -> pd.DataFrame:
    """The optimum lies between `reference` and `best_cost`, so the true ratio lies between the two given.

    In a row whose objective is flow, these four columns are on flow time.
    """
    runs = typed(runs)
    on_flow = runs["objective"] == "flow"
    unchecked = by_plug_in(runs)
    jobs = without_noise(runs["instance"])
    best = runs.groupby(jobs)[["cost", "flow_time"]].transform("min")
    rounding = best["cost"] * roundoff(0)  # what the last bits of the times can add to a flow time
    refuted = runs["lower_bound"] > best["cost"] * SLACK
    refuted |= runs["flow_bound"] > best["flow_time"] * SLACK + rounding
    proven = runs[["lower_bound", "flow_bound"]].mask(refuted | unchecked, axis=0)
    proven = proven.groupby(jobs).transform("max")
    value = objective_value(runs)
    runs["best_cost"] = best["cost"].mask(on_flow, best["flow_time"])
    runs["reference"] = proven["lower_bound"].mask(on_flow, proven["flow_bound"])
    promised = runs["proven_ratio"].fillna(runs["loss"].mask(on_flow)) * runs["best_cost"] * SLACK
    broken = (value > promised + rounding.where(on_flow, 0.0)) & (runs["status"] != "limit")
    runs.loc[refuted, "violation"] = "its lower bound is above the cost of another run"
    runs.loc[broken, "violation"] = "its cost breaks its proven ratio"
    claimed = unchecked & runs["status"].isin(["optimal", "certified"])
    runs["reason"] = runs["reason"].astype(object).mask(claimed, runs["status"] + " only by its own bound")
    runs["status"] = runs["status"].mask(claimed, "feasible")
    runs["reference_is_optimal"] = runs["best_cost"] <= runs["reference"] * SLACK
    for ratio, base in ("ratio", "reference"), ("ratio_at_least", "best_cost"):
        runs[ratio] = (value / runs[base]).mask(value == 0, 1.0).mask(runs["late"])
    return runs


def without_noise(instances: pd.Series) -> pd.Series:
    """The names of the plain instances. Predictions change no optimum."""
    return instances.astype(str).str.replace(rf"{NOISE_MARK}.*(?=\.json$)", "", regex=True)


def on_time(runs: pd.DataFrame) -> pd.DataFrame:
    """For any comparison: a late run counts as one without a schedule."""
    return runs.assign(**{column: runs[column].mask(runs["late"]) for column in ("cost", "flow_time")})


def objective_value(runs: pd.DataFrame) -> pd.Series:
    """The cost, or the flow time in a row whose objective is flow."""
    return runs["cost"].mask(runs["objective"] == "flow", runs["flow_time"])


def by_plug_in(runs: pd.DataFrame) -> pd.Series:
    """The rows whose bound is only a claim: a cheaper schedule can refute it, but nothing proves it."""
    return runs["algorithm"].astype(str).str.match(r"[^(]*:").astype(bool)


def violations(runs: pd.DataFrame, folder: Path) -> list[str]:
    return [
        f"{run['algorithm']} on {folder / run['instance']} ({run['family']}): {run['violation']}"
        for run in runs[runs["violation"].notna()].to_dict("records")
    ]


def typed(runs: pd.DataFrame) -> pd.DataFrame:
    """With every column of runs.csv, in its type, and with its default where a row does not say."""
    given = runs.reindex(columns=list(COLUMNS))
    columns = {}
    for name, (dtype, _, default) in COLUMNS.items():
        values = given[name]
        if default is not None:
            values = values.astype(object).where(values.notna(), default)
        columns[name] = values.astype(dtype)
    complete = pd.concat([pd.DataFrame(columns), runs.drop(columns=list(COLUMNS), errors="ignore")], axis=1)
    complete.attrs = runs.attrs
    return complete
