"""The library as a table, and as a folder of plain files."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from ptas import Instance
from ptas.files.schedules import write_schedule
from ptas.files.writing import write_atomically, write_jobs
from ptas_bench.csv_files import write_csv
from ptas_bench.instance_library.entry import Entry
from ptas_bench.instance_library.storage import entry_named, selected
from ptas_bench.registry import problem_named

COLUMNS = [
    *("name", "problem", "n", "m", "tier", "best_cost", "lower_bound", "gap", "verified"),
    *("found_by", "proof", "proven_by", "family", "options", "seed", "preemptive", "digest"),
]
ABOUT_THE_EXPORT = """\
# The ptas-bench library

The objective is the sum over all jobs of weight times completion time.

- `library.csv` has a row per instance. No schedule costs less than `lower_bound`, and the best one known
  costs `best_cost`. `m` is the number of machines, and `preemptive` says whether a job may be interrupted and
  moved. `verified` says whether a certificate has proven the optimum in exact arithmetic.
- `jobs/NAME.csv` has a row per job: its `id`, processing time `p`, release date `r` and weight `w`. On
  unrelated machines it has a time `p1`, `p2` and so on for each machine, with `inf` where the job cannot run.
- `jobs/NAME.json` has the same jobs, with `null` for `inf`, and also the machines and the rule on preemption.
- `schedules/NAME.csv` has a row per piece of the best schedule: `job`, `machine`, `start` and `end`. Machines
  count from 1.

To hand in a better schedule, write it in the same form and run `ptas library --submit NAME FILE`.
"""


def library() -> pd.DataFrame:
    """List the library: a frozen set of instances for all eight problems, with the best results known.

    Returns:
        A row per instance, with its `name`, `problem`, `n`, `m`, `tier`, `best_cost` and `lower_bound`.
        `verified` says whether a certificate has proven the optimum, and `found_by` and `proven_by` say
        whose the schedule and the bound are. Records from `ptas library --submit` count.

    Raises:
        InputError: One of those records is damaged.

    Example:
        >>> import ptas_bench
        >>> sorted(set(ptas_bench.library()["tier"]))
        ['easy', 'hard', 'open']
    """
    return table_of(selected())


def library_instance(name: str) -> Instance:
    """Build one instance of the library.

    Args:
        name: A name from `library()`.

    Returns:
        The instance, with its machines and its rule on preemption.

    Raises:
        InputError: There is no such name.

    Example:
        >>> import ptas_bench
        >>> ptas_bench.library_instance("identical-hariri-potts-n50-m4-rho60")
        <Instance of P|r_j|Σw_jC_j: 50 jobs on 4 machines>
    """
    return entry_named(name).instance()


def table_of(entries: Sequence[Entry]) -> pd.DataFrame:
    return pd.DataFrame([_row(entry) for entry in entries], columns=COLUMNS)


def export(entries: Sequence[Entry], folder: Path) -> None:
    for entry in entries:
        instance = entry.instance()
        write_jobs(folder / "jobs" / f"{entry.name}.csv", instance)
        write_jobs(folder / "jobs" / f"{entry.name}.json", instance)
        write_schedule(folder / "schedules" / f"{entry.name}.csv", instance, entry.schedule())
    write_csv(folder / "library.csv", table_of(entries))
    write_atomically(folder / "library.md", ABOUT_THE_EXPORT)


def _row(entry: Entry) -> dict[str, object]:
    problem = problem_named(entry.problem)
    return {
        "name": entry.name,
        "problem": problem.value,
        "n": entry.n,
        "m": entry.m,
        "tier": entry.tier,
        "best_cost": float(entry.best.cost),
        "lower_bound": float(entry.bound.value),
        "gap": 0.0 if entry.is_solved else entry.best.cost / entry.bound.value - 1,
        "verified": entry.is_solved and entry.bound.is_verified,
        "found_by": entry.best.found_by,
        "proof": entry.bound.proof,
        "proven_by": entry.bound.found_by,
        "family": entry.family,
        "options": " ".join(f"{key}={value}" for key, value in entry.options.items()),
        "seed": entry.seed,
        "preemptive": problem.preemptive,
        "digest": entry.digest,
    }
