"""What differs between a sweep and its repeat."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from ptas.result import OPTIMALITY_TOLERANCE
from ptas.wording import counted
from ptas_bench.sweep.repeating.manifest import Manifest
from ptas_bench.sweep.results.pairing import paired, sweep_at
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
    before, after = sweep_at(first), sweep_at(again)
    originals = {one.name: one.original for one in manifest.inputs if one.role == "jobs"}
    labels = after.runs["family"]
    after.runs["family"] = labels.map({label: _as_before(label, originals) for label in labels.unique()})
    pairs, missing, _, doubts = paired(before, after, is_a_repeat=True)
    same_cost = np.isclose(pairs["cost_before"], pairs["cost_after"], OPTIMALITY_TOLERANCE, 0, equal_nan=True)
    differing = pairs[~same_cost | (pairs["status_before"] != pairs["status_after"])]
    found = []
    if missing:
        found.append("\n  ".join([f"Missing: {counted(len(before.runs) - len(pairs), 'run')}.", *missing]))
    if len(differing):
        found.append(_described(differing))
    agreeing = len(pairs) - len(differing)
    same = f"{agreeing:,} of {counted(len(before.runs), 'run')} have the same cost and status."
    return "\n".join([same, *doubts]), found


def _as_before(label: str, originals: dict[str, str]) -> str:
    """A file from outside the working folder is kept under another name, which is part of its label."""
    if label in originals:
        return originals[label]
    for name, original in originals.items():
        if f"file={name}" in label and f"file={original}" not in label:
            return label.replace(f"file={name}", f"file={original}")
    return label


def _described(differing: pd.DataFrame) -> str:
    was_cut = differing[["status_before", "status_after"]].isin(["limit", "killed"]).any(axis=1).sum()
    why = f" {was_cut:,} of them met a limit, so they depend on the machine's speed." if was_cut else ""
    examples = [
        f"  {run['algorithm_before']} on {run['instance_before']}: {run['status_before']} at "
        f"{run['cost_before']:.10g} became {run['status_after']} at {run['cost_after']:.10g}"
        for run in differing.head(MOST_SHOWN).to_dict("records")
    ]
    return "\n".join([f"Another cost or status: {counted(len(differing), 'run')}.{why}", *examples])
