"""Each experiment's baseline, and the column `versus`: a run's cost over the baseline's."""

from collections.abc import Mapping

import pandas as pd

from ptas import InputError
from ptas_bench.registry import require_known
from ptas_bench.sweep.results.runs_table import objective_value, on_time


def baselines_of(
    runs: pd.DataFrame, configured: Mapping[str, str], wanted: str | None = None
) -> dict[str, str]:
    """By experiment: the `wanted` one, or else that of its config, or else `ptas`, or else its first."""
    if wanted:
        require_known("baseline", wanted, {*runs["algorithm"], *runs["algorithm_name"]})
    found = {}
    for name, own in runs[runs["status"] != "skipped"].groupby("experiment", observed=True):
        label = _variant_of(wanted or configured.get(str(name)), own)
        working = list(_chosen(own).dropna(subset="cost")["algorithm"])
        if label or (working and not wanted):
            found[str(name)] = label or ("ptas" if "ptas" in working else working[0])
    return found


def versus(runs: pd.DataFrame, baselines: Mapping[str, str]) -> pd.Series:
    """The baseline is at its least eps, with its repetitions averaged. It is empty if one of them failed."""
    cost, experiment = objective_value(on_time(runs)), runs["experiment"].astype(str)
    is_baseline = runs["algorithm"].astype(str) == experiment.map(baselines)
    least_eps = runs["eps"].where(is_baseline).groupby(experiment).transform("min")
    is_baseline &= runs["eps"].isna() | (runs["eps"] == least_eps)
    instance = [experiment, runs["instance"]]
    has_failed = (is_baseline & cost.isna()).groupby(instance).transform("any")
    theirs = cost.where(is_baseline).groupby(instance).transform("mean").mask(has_failed)
    return (cost / theirs).mask(cost == theirs, 1.0)


def _variant_of(name: str | None, runs: pd.DataFrame) -> str | None:
    """A name without options stands for the algorithm's only variant, or for the one that training chose."""
    if name in set(runs["algorithm"]):
        return name
    variants = list(_chosen(runs[runs["algorithm_name"] == name])["algorithm"].unique())
    if len(variants) > 1:
        raise InputError(f"the baseline {name} has several variants; name one of {', '.join(variants)}")
    return variants[0] if variants else None


def _chosen(runs: pd.DataFrame) -> pd.DataFrame:
    return runs[runs["chosen"]] if runs["chosen"].any() else runs
