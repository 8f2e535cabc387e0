"""From the DataFrame that a user passes, which is of `load` or of `load_jobs`, to what the engine takes."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from ptas import InputError
from ptas_bench.registry import require_known
from ptas_bench.report.analysis.selection import option_axes
from ptas_bench.report.engine.aggregation import Details, no_details
from ptas_bench.report.engine.narrowing import matching
from ptas_bench.sweep.columns import COLUMNS, DETAILS, FURTHER_COLUMNS, NAMES
from ptas_bench.sweep.results.loading import MissingColumn, completed
from ptas_bench.sweep.results.primal_integral import RUN_KEYS


class Selected(NamedTuple):
    runs: pd.DataFrame
    of: str
    details: Details


def selected_from(rows: pd.DataFrame, where: Mapping[str, Sequence[Any]]) -> Selected:
    runs, jobs = _runs_and_jobs(rows.reset_index(drop=True))
    try:
        runs = completed(runs)
    except MissingColumn as error:
        raise InputError(f"the runs have {error}; pass rows of ptas_bench.load") from None
    for axis in where.keys() & {"experiment", *NAMES, *NAMES.values()}:
        for name in where[axis]:
            require_known(axis, str(name), {*runs[axis], *runs[NAMES.get(axis, axis)]})
    runs = matching(runs, {axis: wanted for axis, wanted in where.items() if axis not in jobs})
    jobs = matching(jobs, {axis: wanted for axis, wanted in where.items() if axis in jobs})
    if runs.empty or not len(jobs):
        raise InputError(f"there are no runs{f' with {dict(where)}' if where else ''}")
    if jobs.columns.empty:
        return Selected(runs, "runs", no_details)
    return Selected(runs[runs.index.isin(jobs.index)], "jobs", lambda own: jobs[jobs.index.isin(own.index)])


def _runs_and_jobs(rows: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each job has the index of its run. A column that the user has added goes with the jobs."""
    if not all(name in rows for name in [*RUN_KEYS, *DETAILS["jobs"], *NAMES]):
        return rows, rows[[]]
    run = rows.groupby(RUN_KEYS, dropna=False, sort=False).ngroup()
    runs = rows[~run.duplicated()].reset_index(drop=True)
    of_runs = [*COLUMNS, *NAMES.values(), *FURTHER_COLUMNS, *(f"run_{name}" for name in FURTHER_COLUMNS)]
    of_runs += [column for owner in NAMES for column in option_axes(runs, owner)]
    of_jobs = [name for name in rows if name not in of_runs]
    return runs.drop(columns=of_jobs), rows[of_jobs].set_axis(run.to_numpy())
