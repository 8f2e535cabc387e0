"""From the saved runs of a plan to its tables, with each run held against the known values."""

import hashlib
import json
from typing import Any, NamedTuple

import pandas as pd

from ptas.result import SLACK
from ptas_bench.sweep.columns import CERTIFIED, COLUMNS, REFERENCE_COLUMNS
from ptas_bench.sweep.planning.cases import FromFile, saved_as
from ptas_bench.sweep.planning.known_values import Known
from ptas_bench.sweep.planning.plan import Plan, Run
from ptas_bench.sweep.results.library_records import known_columns, reference_row
from ptas_bench.sweep.results.option_columns import with_options
from ptas_bench.sweep.results.primal_integral import progress_table, with_primal_figures
from ptas_bench.sweep.results.runs_table import (
    with_references,
    without_noise,
)
from ptas_bench.sweep.results.training import is_chosen


class Collected(NamedTuple):
    runs: pd.DataFrame
    references: pd.DataFrame
    progress: pd.DataFrame
    training: pd.DataFrame


def collect_all(plan: Plan) -> Collected:
    """All runs are judged together, as each may refute another."""
    from_library = {case.key: reference_row(case) for case in plan.library_cases if not case.noise}
    rated, training = (
        [_row_of(plan, run, from_library) for run in own] for own in (plan.runs, plan.training)
    )
    references = [*(_row_of(plan, run, from_library) for run in plan.references), *from_library.values()]
    rows = rated + training
    judged = with_references(pd.DataFrame(rows + references, columns=[*COLUMNS, *CERTIFIED]))
    curves: list[Any] = [[] if row.get("late") else row.get("curve", []) for row in rows]
    labels = {
        owner: {label: (choice.name, choice.options) for label, choice in choices.items()}
        for owner, choices in plan.choices().items()
    }
    runs = with_options(with_primal_figures(judged[: len(rows)][list(COLUMNS)], curves), labels)
    runs["chosen"] = is_chosen(runs, runs[len(rated) :])
    return Collected(
        runs[: len(rated)],
        judged[len(rows) :][REFERENCE_COLUMNS],
        progress_table(runs[: len(rated)], curves[: len(rated)]),
        runs[len(rated) :],
    )


def _row_of(plan: Plan, run: Run, from_library: dict[str, dict[str, Any]]) -> dict[str, Any]:
    case = plan.cases[run.case]
    row: dict[str, Any] = (
        {"experiment": run.experiment, "algorithm": run.algorithm.label, "eps": run.eps}
        | {"time_limit": run.time_limit, "objective": run.objective, "repetition": run.repetition}
        | {"family": case.label, "instance": saved_as(case)}
        | json.loads((plan.saved(run.key) or plan.record_of(run.key)).read_text())
    )
    if case.plain_key in from_library:
        row |= known_columns(from_library[case.plain_key], run.objective)
    for known in plan.known[run.experiment]:
        if isinstance(case, FromFile) and known.is_about(case.path) and known.machines in (None, row["m"]):
            row |= _against(known, row)
    return row


def files_table(plan: Plan, runs: pd.DataFrame) -> pd.DataFrame:
    """What the sweep knows about each job file, in a form that can be published without the files."""
    files = {saved_as(case): case for case in plan.cases.values() if isinstance(case, FromFile)}
    rows = runs.assign(instance=without_noise(runs["instance"])).drop_duplicates(["instance", "objective"])
    rows = rows[rows["instance"].isin(files)]
    own = [files[name] for name in rows["instance"]]
    rows = rows.assign(
        family=[case.name for case in own],
        sha256=[hashlib.sha256(case.path.read_bytes()).hexdigest() for case in own],
    )
    names = {"family": "file", "reference": "lower_bound", "reference_is_optimal": "is_optimal"}
    columns = ["family", "sha256", "n", "m", "objective", "best_cost", "reference", "reference_is_optimal"]
    return rows[[*columns, "known_value"]].rename(columns=names)


def _against(known: Known, row: dict[str, Any]) -> dict[str, Any]:
    """A known value is someone else's claim. It sets no reference, but no run may contradict it."""
    if row["objective"] == "flow":
        value, bound = row.get("flow_time"), row.get("flow_bound")
    else:
        value, bound = row.get("cost"), row.get("lower_bound")
    found: dict[str, Any] = {
        "known_value": known.value,
        "known_optimum": known.value if known.is_optimal else None,
        "known_seconds": known.seconds,
    }
    if bound is not None and bound > known.value * SLACK + known.rounding:
        found["violation"] = f"its lower bound {bound:.12g} is above the known value {known.value:.12g}"
    elif known.is_optimal and value is not None and value * SLACK < known.value - known.rounding:
        found["violation"] = f"its schedule, at {value:.12g}, is below the known optimum {known.value:.12g}"
    return found
