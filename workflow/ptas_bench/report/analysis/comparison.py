"""What got better or worse between two sweeps."""

from enum import IntEnum

import numpy as np
import pandas as pd

from ptas import InputError
from ptas.result import SLACK
from ptas.wording import counted
from ptas_bench.sweep.results.pairing import Sweep, paired
from ptas_bench.sweep.results.runs_table import objective_value, on_time

MOST_SHOWN = 10


class Standing(IntEnum):
    """How a run ended, from worst to best."""

    FAILED = 0
    WITHOUT_A_SCHEDULE = 1
    AT_A_LIMIT = 2
    ENDED = 3


def compared(before: Sweep, after: Sweep) -> tuple[str, bool]:
    """The text for the terminal, and whether a run got worse."""
    pairs, only_before, only_after, doubts = paired(_rated(before), _rated(after))
    remarks = [*doubts]
    for sweep, sentences in (before, only_before), (after, only_after):
        if sentences:
            remarks.append("\n  ".join([f"Not paired, in {sweep.name}:", *sentences]))
    if pairs.empty:
        raise InputError("\n".join(["the sweeps share no run with the same jobs and settings.", *remarks]))
    pairs = _with_changes(pairs)
    worse = pairs[pairs["costlier"] | pairs["worse status"]]
    sizes = f"The sweeps have {len(before.runs):,} and {len(after.runs):,} runs."
    opening = f"{counted(len(pairs), 'pair')} of runs, {len(worse):,} of them worse. {sizes}"
    table = _by_algorithm(pairs).to_string(index=False)
    closing = _worst(worse) if len(worse) else "No cost or status got worse in these pairs."
    return "\n\n".join([opening, table, *remarks, closing]), len(worse) > 0


def _rated(sweep: Sweep) -> Sweep:
    runs = sweep.runs
    value = objective_value(on_time(runs))
    is_refuted = runs["violation"].notna()
    standing = np.select(
        [runs["status"].isin(["killed", "error"]) | is_refuted, value.isna(), runs["status"] == "limit"],
        [Standing.FAILED, Standing.WITHOUT_A_SCHEDULE, Standing.AT_A_LIMIT],
        Standing.ENDED,
    )
    outcome = runs["status"] + value.map(" at {:.10g}".format).where(value.notna(), "")
    outcome = outcome.mask(runs["late"], "late").mask(is_refuted, "a false claim")
    return sweep._replace(runs=runs.assign(value=value, standing=standing, outcome=outcome))


def _with_changes(pairs: pd.DataFrame) -> pd.DataFrame:
    """The time of a run that failed or was cut short says nothing of its speed."""
    before, after = pairs["value_before"], pairs["value_after"]
    standing = pairs["standing_after"] - pairs["standing_before"]
    both_ended = (pairs[["standing_before", "standing_after"]] == Standing.ENDED).all(axis=1)
    is_timed = both_ended & (pairs["seconds_before"] > 0)
    changes = {
        "cheaper": after * SLACK < before,
        "costlier": after > before * SLACK,
        "cost change": (after / before - 1).mask(after == before, 0.0),
        "better status": standing > 0,
        "worse status": standing < 0,
        "time": (pairs["seconds_after"] / pairs["seconds_before"]).where(is_timed),
    }
    return pairs.assign(**changes)


def _by_algorithm(pairs: pd.DataFrame) -> pd.DataFrame:
    groups = pairs.groupby(pairs["algorithm_before"].rename("algorithm"), sort=False)
    columns = {
        "pairs": groups.size(),
        "cheaper": groups["cheaper"].sum(),
        "costlier": groups["costlier"].sum(),
        "mean cost change": groups["cost change"].mean().map("{:+z.3%}".format, na_action="ignore"),
        "better status": groups["better status"].sum(),
        "worse status": groups["worse status"].sum(),
        "ended in both": groups["time"].count(),
        "median time": groups["time"].median().map("× {:.2f}".format, na_action="ignore"),
    }
    return pd.DataFrame(columns).astype(object).fillna("").reset_index()


def _worst(worse: pd.DataFrame) -> str:
    in_order = worse.sort_values(["worse status", "cost change"], ascending=False, kind="stable")
    lines = [
        f"{run['algorithm_after']} in {run['experiment_after']}, on {run['instance_after']}: "
        f"{run['outcome_before']} became {run['outcome_after']}"
        for run in in_order.head(MOST_SHOWN).to_dict("records")
    ]
    return "\n  ".join(["The worst changes:", *lines])
