"""A sweep on the library: its references come from there, and a schedule that beats them is kept."""

import re
from pathlib import Path
from typing import Any

from ptas import Instance, Schedule
from ptas.files.schedules import write_schedule
from ptas.result import SLACK
from ptas_bench.instance_library.entry import Entry
from ptas_bench.instance_library.storage import shipped_entries
from ptas_bench.sweep.planning.cases import FromLibrary
from ptas_bench.sweep.planning.plan import Run

RECORD_COLUMNS = ["name", "algorithm", "eps", "cost", "library_cost", "schedule"]


def keep_if_record(
    folder: Path, run: Run, key: str, instance: Instance, schedule: Schedule, cost: float
) -> str | None:
    """The schedule's file within the sweep's folder, if it beats the library.

    It is held against the shipped value, as a user's own records may be gone when the run is reused.
    """
    case = run.case
    if not isinstance(case, FromLibrary) or cost * SLACK >= shipped_entries()[case.entry.name].best.cost:
        return None
    algorithm = re.sub(r"[^\w.-]+", "-", run.contestant.name)[:60]
    file = f"records/{case.entry.name}-by-{algorithm}-{key[:8]}.csv"
    write_schedule(folder / file, instance, schedule)
    return file


def new_record(folder: Path, run: Run, record: dict[str, Any]) -> dict[str, Any] | None:
    """The row of records.csv for a run that beats the library."""
    case = run.case
    if "schedule" not in record or not isinstance(case, FromLibrary):
        return None
    row = {"name": case.entry.name, "algorithm": run.contestant.label, "eps": run.eps, "cost": record["cost"]}
    row |= {"library_cost": case.entry.best.cost, "schedule": (folder / record["schedule"]).as_posix()}
    return row if record["cost"] * SLACK < case.entry.best.cost else None


def reference_row(entry: Entry, cost_of_releases: float) -> dict[str, Any]:
    """The fields of a run of `optimum`, but from the library."""
    return {
        "algorithm": "optimum",
        "objective": "completion",
        "status": "optimal" if entry.is_solved else "feasible",
        "reason": "from the library",
        "cost": entry.best.cost,
        "lower_bound": entry.bound.value,
        "flow_time": entry.best.cost - cost_of_releases,
        "flow_bound": max(entry.bound.value - cost_of_releases, 0.0),
        "seconds": 0.0,
        "proof": entry.bound.proof,
        "found_by": entry.best.found_by,
    }


def known_columns(reference: dict[str, Any], objective: str) -> dict[str, Any]:
    """The library's best value, for the row of a run on the same instance."""
    value = reference["flow_time" if objective == "flow" else "cost"]
    return {"known_value": value, "known_optimum": value if reference["status"] == "optimal" else None}
