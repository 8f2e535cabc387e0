"""Which run of one sweep is which run of another: the one on the same jobs, with the same settings."""

import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import pandas as pd

import ptas
from ptas.errors import InputNote
from ptas.wording import counted
from ptas_bench.families import FAMILIES
from ptas_bench.sweep.columns import NOISE_MARK
from ptas_bench.sweep.freshness.fingerprints import digest_of_jobs
from ptas_bench.sweep.results.loading import load
from ptas_bench.sweep.results.provenance import facts_of

SETTINGS = {
    "other options": ["algorithm"],
    "another eps": ["eps"],
    "another time limit": ["time_limit"],
    "another memory limit": ["memory_limit"],
    "another objective": ["objective"],
    "other noise": ["noise_level"],
    "another repetition or seed": ["repetition", "run_seed"],
}
"""Their columns, by the words for a difference in them."""
NOT_ALWAYS_RECORDED = "time_limit", "memory_limit", "run_seed"
MOST_NAMED = 5


class Sweep(NamedTuple):
    name: str
    runs: pd.DataFrame
    """Each has `instance_digest`, unless its release wrote none and its instance's file is gone."""


class Pairing(NamedTuple):
    pairs: pd.DataFrame
    """The columns of both runs, ending in `_before` and `_after`."""
    only_before: list[str]
    only_after: list[str]
    """A sentence for each reason why runs of that sweep have no partner."""
    doubts: list[str]
    """A sentence for each sweep whose jobs could not be checked."""


def sweep_at(path: Path) -> Sweep:
    """From its folder or its runs.csv."""
    runs = load(path)
    folder = Path(runs.attrs["folder"])
    files = runs.loc[runs["instance_digest"].isna(), "instance"].dropna().unique()
    with warnings.catch_warnings(action="ignore", category=InputNote):  # the sweep has shown them
        kept = [file for file in files if (folder / file).is_file()]
        digests = {file: digest_of_jobs(ptas.read(folder / file)) for file in kept}
    experiments = facts_of(folder).get("config", {}).get("experiments", [])
    runs = runs.assign(
        instance_digest=runs["instance_digest"].fillna(runs["instance"].map(digests)),
        memory_limit=runs["experiment"].map({one["name"]: one.get("memory_limit") for one in experiments}),
        noise_level=runs["instance"].astype(str).str.partition(NOISE_MARK)[2],
    )
    return Sweep(str(path), runs.reset_index(drop=True))


def paired(before: Sweep, after: Sweep, is_a_repeat: bool = False) -> Pairing:
    """Experiments and job files may have been renamed. Among copies of a run, equal names go together."""
    first, second = _keys(before.runs, after.runs, is_a_repeat)
    same = ["jobs", *(column for columns in SETTINGS.values() for column in columns)]
    left, right, places = first, second, []
    for names in ["experiment", "origin"], ["origin"], []:
        places.append(found := _one_to_one(left, right, [*same, *names]))
        left, right = left.drop(found["before"]), right.drop(found["after"])
    place = pd.concat(places).sort_values("before")
    sides = [
        sweep.runs.loc[place[side]].reset_index(drop=True).add_suffix(f"_{side}")
        for side, sweep in {"before": before, "after": after}.items()
    ]
    pairs = pd.concat(sides, axis=1)
    doubts = [
        f"The jobs of {counted(count, 'pair')} could not be checked, as {sweep.name} is of an earlier "
        "release and lacks their files in instances/. They were paired by their names."
        for side, sweep in {"before": before, "after": after}.items()
        if (count := int(pairs[f"instance_digest_{side}"].isna().sum()))
    ]
    only_before = _unpaired(before, _reasons(left, second, same, after.name))
    only_after = _unpaired(after, _reasons(right, first, same, before.name))
    return Pairing(pairs, list(only_before), list(only_after), doubts)


def _keys(before: pd.DataFrame, after: pd.DataFrame, is_a_repeat: bool) -> tuple[pd.DataFrame, pd.DataFrame]:
    """What the runs of each sweep are known by. A fact counts only if both sweeps have it."""
    runs = pd.concat([before, after], keys=["before", "after"])
    settings = [column for columns in SETTINGS.values() for column in columns]
    keys = runs[["experiment", "algorithm_name", *settings]].copy()
    for column in NOT_ALWAYS_RECORDED:
        if before[column].isna().all() or after[column].isna().all():
            keys[column] = None
    is_drawn = runs["seed"].notna()
    recipe = runs[["family", "m", "seed"]].join(runs[["problem", "n"]].where(is_drawn, axis=0))
    keys["origin"] = recipe.groupby(list(recipe), dropna=False).ngroup()
    # Our families give the same jobs in every release. Any other file's name has a hash of its source.
    is_ours = is_drawn & runs["family_name"].isin(FAMILIES) & ~runs["family"].str.contains("file=")
    name = keys["origin"].astype(str).where(is_ours | is_a_repeat, runs["instance"])
    keys["is_unknown"] = runs["instance_digest"].isna()
    keys["jobs"] = name.where(name.isin(name[keys["is_unknown"]]), runs["instance_digest"])
    coded = keys.apply(lambda column: pd.factorize(column)[0]).assign(is_unknown=keys["is_unknown"])
    return coded[: len(before)].droplevel(0), coded[len(before) :].droplevel(0)


def _one_to_one(first: pd.DataFrame, second: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    """The places `before` and `after` of rows that agree in these columns. No row is used twice."""

    def numbered(keys: pd.DataFrame, side: str) -> pd.DataFrame:
        return keys[columns].assign(copy=keys.groupby(columns).cumcount()).reset_index(names=side)

    both = numbered(first, "before").merge(numbered(second, "after"), on=[*columns, "copy"])
    return both[["before", "after"]]


def _reasons(alone: pd.DataFrame, others: pd.DataFrame, same: list[str], other: str) -> pd.Series:
    """For each run the closest thing that the other sweep has."""

    def has(columns: list[str], among: pd.DataFrame = others) -> pd.Series:
        found = pd.MultiIndex.from_frame(alone[columns]).isin(pd.MultiIndex.from_frame(among[columns]))
        return pd.Series(found, alone.index)

    has_its_name = has(["origin"]) & ~has(["jobs"])
    is_unknown = alone["is_unknown"] | has(["origin"], others[others["is_unknown"]])
    reasons = {
        f"{other} has fewer copies of the same run": has(same),
        "their jobs may differ: a sweep of an earlier release lacks instances/": has_its_name & is_unknown,
        f"they are not the same jobs as those of that name in {other}": has_its_name,
    }
    for difference, columns in SETTINGS.items():
        rest = [column for column in same if column not in columns]
        reasons[f"{other} ran them with {difference}"] = has(["algorithm_name", *rest])
    reasons |= {
        f"{other} ran them with several other settings": has(["algorithm_name", "jobs"]),
        f"{other} did not run the algorithm on these jobs": has(["jobs"]),
        f"{other} does not have these jobs": pd.Series(True, alone.index),
    }
    return pd.DataFrame(reasons).idxmax(axis=1)


def _unpaired(sweep: Sweep, reasons: pd.Series) -> Iterator[str]:
    for reason, runs in sweep.runs.loc[reasons.index].groupby(reasons, sort=False):
        names = runs["algorithm"].unique()
        listed = ", ".join(names[:MOST_NAMED]) + (" and others" if len(names) > MOST_NAMED else "")
        yield f"{counted(len(runs), 'run')} of {listed}, as on {runs['family'].iloc[0]}: {reason}."
