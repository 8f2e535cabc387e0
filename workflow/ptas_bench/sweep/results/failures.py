"""The algorithms that a sweep never got a schedule from."""

from collections.abc import Iterator

import pandas as pd


def failures(runs: pd.DataFrame) -> Iterator[str]:
    """A sentence for each, with the first reason."""
    for name, own in runs.groupby("algorithm", observed=True, sort=False):
        if own["cost"].isna().all():
            tried = own[own["status"] != "skipped"]
            shown, outcome = (tried, "failed") if len(tried) else (own, "was skipped")
            reason = " ".join(str(shown["reason"].iloc[0]).split())
            yield f"Every run of {name} {outcome} ({len(shown):,} in all). The first reason: {reason}"
