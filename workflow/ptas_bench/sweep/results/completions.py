"""completions.npz: when each job ended in each run. From it comes the table with a row per run and job.

The arrays RUN_KEYS name each run's row in runs.csv, and the array `jobs` has its number of jobs. The array
`times` holds their completion times, run after run. Likewise `instances` and `sizes` name the instances, and
`ids`, `p`, `r` and `w` hold their jobs. On unrelated machines p is a job's least time.
"""

import base64
import io
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np
import pandas as pd

from ptas import InputError, Instance
from ptas.arrays import Ints
from ptas.files.writing import write_atomically
from ptas.wording import counted
from ptas_bench.sweep.columns import MOST_JOBS_WITH_COMPLETIONS, TEXTS, free_name
from ptas_bench.sweep.layout import COMPLETIONS
from ptas_bench.sweep.results.primal_integral import RUN_KEYS

COMPLETIONS_FORMAT = 1


def write_completions(path: Path, rows: Sequence[dict[str, Any]], read: Callable[[str], Instance]) -> None:
    """`read` gives the instance in a file."""
    kept = [row for row in rows if "completions" in row]
    arrays: dict[str, Any] = {
        key: np.array([row[key] for row in kept], str if key in TEXTS else float) for key in RUN_KEYS
    }
    instances = {file: read(file) for file in dict.fromkeys(row["instance"] for row in kept)}
    jobs = instances.values()
    arrays |= {
        "jobs": np.array([row["n"] for row in kept], int),
        "times": np.frombuffer(b"".join(base64.b64decode(row["completions"]) for row in kept), "<f8"),
        "instances": np.array(list(instances), str),
        "sizes": np.array([one.n for one in jobs], int),
        "ids": np.array([name for one in jobs for name in one.ids], str),
        "p": np.concatenate([[], *(one.p.reshape(one.n, -1).min(axis=1) for one in jobs)]),
        "r": np.concatenate([[], *(one.r for one in jobs)]),
        "w": np.concatenate([[], *(one.w for one in jobs)]),
    }
    content = io.BytesIO()
    np.savez_compressed(content, format=COMPLETIONS_FORMAT, **arrays)
    write_atomically(path, content.getvalue())


def jobs_of(runs: pd.DataFrame, folder: Path) -> pd.DataFrame:
    """The columns of the jobs. Each row has the index of its run, and a run that failed has no times."""
    stored = _read(folder)
    runs = runs[runs["status"] != "skipped"]
    first_job = runs["instance"].map(pd.Series(_starts(stored["sizes"]), stored["instances"]))
    timed = pd.DataFrame({key: stored[key] for key in RUN_KEYS}).assign(start=_starts(stored["jobs"]))
    keys = runs[RUN_KEYS].astype(timed[RUN_KEYS].dtypes.to_dict())
    first_time = keys.merge(timed, "left", RUN_KEYS)["start"].set_axis(runs.index).where(runs["cost"].notna())
    is_lost = runs["cost"].notna() & first_time.isna()
    _report_the_lost(is_lost.sum(), first_time.count(), folder)

    sizes = runs["n"].where(first_job.notna() & ~is_lost, 0).to_numpy(int)
    place = np.arange(sizes.sum()) - _starts(sizes).repeat(sizes)
    job = first_job.fillna(0).to_numpy(int).repeat(sizes) + place
    is_timed = first_time.notna().to_numpy().repeat(sizes)
    completion = np.full(len(job), np.nan)
    completion[is_timed] = stored["times"][
        (first_time.fillna(0).to_numpy(int).repeat(sizes) + place)[is_timed]
    ]
    p, r, w = (stored[field][job] for field in "prw")
    flow = completion - r
    columns = {"job": stored["ids"].astype(object)[job], "p": p, "r": r, "w": w, "completion": completion}
    columns |= {"flow": flow, "slowdown": np.divide(flow, p, out=np.full(len(p), np.nan), where=p > 0)}
    named = {free_name(name, list(runs.columns), "job"): values for name, values in columns.items()}
    return pd.DataFrame(named, runs.index.repeat(sizes))


def _starts(sizes: Ints) -> Ints:
    return np.cumsum(sizes) - sizes


def _read(folder: Path) -> dict[str, Any]:
    try:
        with np.load(folder / COMPLETIONS) as stored:
            arrays = dict(stored)
        is_newer = arrays["format"] > COMPLETIONS_FORMAT
    except FileNotFoundError:
        raise InputError(
            f"{folder} has no {COMPLETIONS} with the completion times. Releases up to 0.4.0 kept none. "
            f"To get them, run its config again with `ptas sweep`, or run `ptas repeat {folder}`."
        ) from None
    except (OSError, ValueError, KeyError, EOFError, BadZipFile) as error:
        raise InputError(f"{folder / COMPLETIONS} is damaged ({error}); start the sweep again") from None
    if is_newer:
        raise InputError(f"a newer release wrote {folder / COMPLETIONS}; upgrade to read it")
    return arrays


def _report_the_lost(lost: int, kept: int, folder: Path) -> None:
    message = (
        f"{folder} has no completion times for {counted(lost, 'run')}. Above {MOST_JOBS_WITH_COMPLETIONS:,} "
        "jobs they are kept only if the config has a table or a figure with `of: jobs`. Add one, and start "
        "the sweep again."
    )
    if lost and not kept:
        raise InputError(message)
    if lost:
        warnings.warn(message, stacklevel=4)
