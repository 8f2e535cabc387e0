"""runs.csv: a row per run, with the references of each instance and the claims that others refute."""

from pathlib import Path

import numpy as np
import pandas as pd

from ptas import InputError
from ptas.arrays import roundoff
from ptas.files.writing import undefused
from ptas.result import SLACK
from ptas_bench.algorithms import ALGORITHMS
from ptas_bench.csv_files import write_csv as write_csv
from ptas_bench.sweep.columns import ADDED as ADDED
from ptas_bench.sweep.columns import CERTIFIED as CERTIFIED
from ptas_bench.sweep.columns import COLUMNS as COLUMNS
from ptas_bench.sweep.columns import COUNTS, FLAGS, NAMES, NOISE_MARK, TEXTS
from ptas_bench.sweep.columns import REFERENCE_COLUMNS as REFERENCE_COLUMNS
from ptas_bench.sweep.columns import TIMES_TO_REACH as TIMES_TO_REACH
from ptas_bench.sweep.results.option_columns import as_numbers, with_options
from ptas_bench.sweep.results.provenance import facts_of, require_readable


def with_references(runs: pd.DataFrame) -> pd.DataFrame:
    """The optimum lies between `reference` and `best_cost`, so the true ratio lies between the two given.

    In a row whose objective is flow, these four columns are on flow time.
    """
    runs = runs.copy()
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
        runs[ratio] = (value / runs[base]).mask(value == 0, 1.0).mask(with_defaults(runs)["late"])
    return runs


def without_noise(instances: pd.Series) -> pd.Series:
    """The names of the plain instances. Predictions change no optimum."""
    return instances.astype(str).str.replace(rf"{NOISE_MARK}.*(?=\.json$)", "", regex=True)


def on_time(runs: pd.DataFrame) -> pd.DataFrame:
    """For any comparison: a late run counts as one without a schedule."""
    runs = with_defaults(runs)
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


def load_runs(path: Path) -> pd.DataFrame:
    """As `read_runs`, with the sweep's `folder` and the `baselines` of its experiments in `attrs`."""
    runs = read_runs(path)
    folder = (path if path.is_dir() else path.parent).resolve()
    experiments = facts_of(folder).get("config", {}).get("experiments", [])
    baselines = {one["name"]: one["baseline"] for one in experiments if "baseline" in one}
    runs.attrs = {"folder": str(folder), "baselines": baselines}
    return runs


def read_runs(path: Path) -> pd.DataFrame:
    """From runs.csv, or from the folder that holds it."""
    if path.is_dir():
        zipped = not (path / "runs.csv").exists() and (path / "runs.csv.gz").exists()
        path /= "runs.csv.gz" if zipped else "runs.csv"
    require_readable(path.parent)
    try:
        header = list(pd.read_csv(path, nrows=0))
        own = header[header.index(NAMES["family"]) :] if NAMES["family"] in header else []
        texts = [*TEXTS, *(column for column in own if column not in COLUMNS)]
        runs = pd.read_csv(path, dtype=dict.fromkeys(texts, object), keep_default_na=False, na_values=[""])
        if missing := [column for column in COLUMNS if column not in [*runs, *ADDED]]:
            raise ValueError(f"it has no column {missing[0]!r}")
        is_old = "objective" not in runs
        runs = runs.assign(
            **{name: "completion" if name == "objective" else np.nan for name in ADDED if name not in runs}
        )
        runs = runs.dropna(subset="algorithm")  # a spreadsheet may have added empty rows or totals
        for column in texts:
            runs[column] = runs[column].map(undefused)
            if column not in [*TEXTS, *NAMES.values()]:
                runs[column] = as_numbers(runs[column])
        runs = typed(runs) if own else with_options(typed(runs))
        # Release 0.1.0 stored references and statuses that rest on a plug-in's bound.
        return (
            with_references(runs)
            if is_old and (by_plug_in(runs) & runs["lower_bound"].notna()).any()
            else runs
        )
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"{path} is not the runs.csv of a sweep: {getattr(error, 'strerror', error)}"
        ) from None


def read_references(folder: Path) -> pd.DataFrame:
    """Empty for a sweep that has none. Its rows have the algorithm "the reference"."""
    path = folder / "references.csv"
    found = pd.read_csv(path, keep_default_na=False, na_values=[""]) if path.exists() else pd.DataFrame()
    return found.reindex(columns=REFERENCE_COLUMNS).assign(algorithm="the reference")


def typed(runs: pd.DataFrame) -> pd.DataFrame:
    kinds = dict.fromkeys(COLUMNS, "float") | dict.fromkeys(TEXTS, "object") | dict.fromkeys(COUNTS, "Int64")
    return with_defaults(runs).astype(kinds | dict.fromkeys(FLAGS, "bool"))


def with_defaults(runs: pd.DataFrame) -> pd.DataFrame:
    """Where the runs do not say otherwise, each is on time, the only repetition, and chosen."""
    given = runs.reindex(columns=["repetition", "chosen", "late", "online"])
    built_in = [name for name, algorithm in ALGORITHMS.items() if algorithm.is_online]
    return runs.assign(
        repetition=given["repetition"].fillna(0).astype("Int64"),
        chosen=given["chosen"].ne(False),
        late=given["late"].eq(True),
        online=given["online"].eq(True) | runs["algorithm"].isin(built_in),
    )
