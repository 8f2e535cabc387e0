"""The algorithms that a sweep never got a schedule from."""

import sys
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from ptas_bench.sweep.results.loading import read_runs


def failures(runs: pd.DataFrame) -> Iterator[str]:
    """A sentence for each, with the first reason."""
    for name, own in runs.groupby("algorithm", observed=True, sort=False):
        if own["cost"].isna().all():
            tried = own[own["status"] != "skipped"]
            shown, outcome = (tried, "failed") if len(tried) else (own, "was skipped")
            reason = " ".join(str(shown["reason"].iloc[0]).split())
            yield f"Every run of {name} {outcome} ({len(shown):,} in all). The first reason: {reason}"


def warn_of_failures(folder: Path) -> None:
    """A failed run is only a row, so Snakemake's own last words are those of success."""
    if (folder / "sweep.json").exists() and (folder / "runs.csv").exists():
        for sentence in failures(read_runs(folder)):
            print(f"warning: {sentence}", file=sys.stderr)
