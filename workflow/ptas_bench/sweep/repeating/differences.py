"""What differs between a sweep and its repeat."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from ptas.result import OPTIMALITY_TOLERANCE
from ptas.wording import counted
from ptas_bench.sweep.columns import RUN_IDENTITY
from ptas_bench.sweep.repeating.manifest import Manifest
from ptas_bench.sweep.results.loading import read_runs
from ptas_bench.sweep.results.provenance import facts_of

MOST_SHOWN = 10


def of_the_machine(first: Path, again: Path) -> Iterator[str]:
    before, after = (
        {key: facts.get(key) for key in ("cpu", "system", "commit")} | facts.get("versions", {})
        for facts in map(facts_of, (first, again))
    )
    for key, value in before.items():
        if value != after.get(key):
            yield f"{key} was {value or 'unknown'}, and is {after.get(key) or 'unknown'}."


def of_the_runs(first: Path, again: Path, manifest: Manifest) -> tuple[str, list[str]]:
    """A sentence on what is the same, and one for each kind of difference. Times are not compared."""
    before, after = read_runs(first), read_runs(again)
    originals = {one.name: one.original for one in manifest.inputs if one.role == "jobs"}
    after["family"] = after["family"].map(
        {label: _as_before(label, originals) for label in after["family"].unique()}
    )
    keys = ["experiment", *RUN_IDENTITY]
    pairs = before.merge(after, "left", keys, suffixes=("", "_again"), indicator=True)
    lacking, pairs = pairs[pairs["_merge"] == "left_only"], pairs[pairs["_merge"] == "both"]
    same_cost = np.isclose(pairs["cost"], pairs["cost_again"], OPTIMALITY_TOLERANCE, 0, equal_nan=True)
    differing = pairs[~same_cost | (pairs["status"] != pairs["status_again"])]
    found = []
    if len(lacking):
        names = ", ".join(lacking["algorithm"].unique()[:MOST_SHOWN])
        found.append(f"Missing: {counted(len(lacking), 'run')}, of {names}.")
    if changed := _changed_instances(pairs, first, again):
        found.append(f"Other jobs: {counted(len(changed), 'instance')}, such as {changed[0]}.")
    if len(differing):
        found.append(_described(differing))
    return (
        f"{len(pairs) - len(differing):,} of {counted(len(before), 'run')} have the same cost and status.",
        found,
    )


def _as_before(label: str, originals: dict[str, str]) -> str:
    """A file from outside the working folder is kept under another name, which is part of its label."""
    if label in originals:
        return originals[label]
    for name, original in originals.items():
        if f"file={name}" in label and f"file={original}" not in label:
            return label.replace(f"file={name}", f"file={original}")
    return label


def _changed_instances(pairs: pd.DataFrame, first: Path, again: Path) -> list[str]:
    """A family may draw other numbers under another version of numpy."""
    files = pairs[["instance", "instance_again"]].drop_duplicates().to_numpy()
    return [
        old
        for old, new in files
        if (first / old).is_file() and (first / old).read_bytes() != (again / new).read_bytes()
    ]


def _described(differing: pd.DataFrame) -> str:
    was_cut = differing[["status", "status_again"]].isin(["limit", "killed"]).any(axis=1).sum()
    why = f" {was_cut:,} of them met a limit, so they depend on the machine's speed." if was_cut else ""
    examples = [
        f"  {run['algorithm']} on {run['instance']}: {run['status']} at {run['cost']:.10g} "
        f"became {run['status_again']} at {run['cost_again']:.10g}"
        for run in differing.head(MOST_SHOWN).to_dict("records")
    ]
    return "\n".join([f"Another cost or status: {counted(len(differing), 'run')}.{why}", *examples])
