"""Reading the tables that a sweep has stored."""

from os import PathLike
from pathlib import Path

import pandas as pd

from ptas import InputError
from ptas.files.writing import undefused
from ptas_bench.sweep.columns import COLUMNS, NAMES, REFERENCE_COLUMNS, REQUIRED, TEXTS
from ptas_bench.sweep.results.completions import jobs_of
from ptas_bench.sweep.results.old_formats import upgraded_progress, upgraded_runs
from ptas_bench.sweep.results.option_columns import as_numbers
from ptas_bench.sweep.results.primal_integral import PROGRESS_COLUMNS
from ptas_bench.sweep.results.provenance import facts_of, require_readable
from ptas_bench.sweep.results.versus import baselines_of


def load(results: str | PathLike[str]) -> pd.DataFrame:
    """Read the runs of a sweep.

    Args:
        results: The sweep's folder, or its runs.csv, which may be gzipped.

    Returns:
        A row per run, with a column for each option of a family or an algorithm. docs/laboratory.md explains
        the columns.

    Raises:
        InputError: There are no runs there, or a newer release wrote them.

    Example:
        >>> import ptas_bench
        >>> runs = ptas_bench.load("results/published")
        >>> bool(runs.query("algorithm == 'ptas'")["ratio_at_least"].min() >= 1)
        True
    """
    return read_runs(Path(results))


def load_jobs(results: str | PathLike[str]) -> pd.DataFrame:
    """Read when each job ended in each run of a sweep.

    Args:
        results: The sweep's folder.

    Returns:
        A row per run and job, for `pivot` and `plot`. It has the columns of `load`, and then `job`, `p`, `r`,
        `w`, `completion`, `flow`, which is completion − r, and `slowdown`, which is flow / p. On unrelated
        machines p is the job's least time. A run that failed has no times, and one that was skipped no rows.

    Raises:
        InputError: The sweep kept no completion times. The message says how to get them.

    Example:
        >>> import ptas_bench
        >>> jobs = ptas_bench.load_jobs("tests/formats/0.5.0/sweep")
        >>> jobs.groupby("algorithm")["slowdown"].min().round(6).tolist()
        [1.0, 1.0, 1.0]
    """
    runs = load(results)
    jobs = jobs_of(runs, Path(runs.attrs["folder"]))
    rows = pd.concat([runs.loc[jobs.index].reset_index(drop=True), jobs.reset_index(drop=True)], axis=1)
    rows.attrs = runs.attrs
    return rows


def load_progress(results: str | PathLike[str]) -> pd.DataFrame:
    """Read the curves of a sweep: how each run's best cost and bound changed over its time.

    Args:
        results: The sweep's folder, or its progress.csv.

    Returns:
        A row per better schedule or bound. It is empty for a sweep of release 0.2.0 or earlier.

    Raises:
        InputError: The file is not the progress.csv of a sweep.

    Example:
        >>> import ptas_bench
        >>> list(ptas_bench.load_progress("results/published"))
        ['instance', 'algorithm', 'eps', 'seconds', 'cost', 'lower_bound', 'experiment', 'repetition']
    """
    path = _file_in(Path(results), "progress.csv")
    if Path(results).is_dir() and not path.exists():
        return pd.DataFrame(columns=PROGRESS_COLUMNS)
    try:
        texts = [column for column in PROGRESS_COLUMNS if column in TEXTS]
        return upgraded_progress(_read(path, texts))[PROGRESS_COLUMNS]
    except (OSError, ValueError, KeyError) as error:
        raise InputError(f"{path} is not the progress.csv of a sweep: {error}") from None


def read_runs(path: Path) -> pd.DataFrame:
    """From runs.csv, or from the folder that holds it."""
    path = _file_in(path, "runs.csv")
    require_readable(path.parent)
    folder = path.parent.resolve()
    experiments = facts_of(folder).get("config", {}).get("experiments", [])
    baselines = {one["name"]: one["baseline"] for one in experiments if "baseline" in one}
    try:
        header = list(pd.read_csv(path, nrows=0).columns)
        after_ours = header[header.index(NAMES["family"]) :] if NAMES["family"] in header else []
        options = [column for column in after_ours if column not in [*COLUMNS, *NAMES.values()]]
        runs = _read(path, [*TEXTS, *NAMES.values(), *options])
        if "algorithm" in runs:  # a spreadsheet may have added empty rows or totals
            runs = runs.dropna(subset="algorithm")
        runs = runs.assign(**{column: as_numbers(runs[column]) for column in options})
        runs.attrs = {"folder": str(folder), "baselines": baselines}
        runs = completed(runs)
        runs.attrs["baselines"] = baselines_of(runs, baselines)
        return runs
    except (OSError, ValueError, TypeError) as error:
        cause = f"it has {error}" if isinstance(error, MissingColumn) else getattr(error, "strerror", error)
        raise InputError(f"{path} is not the runs.csv of a sweep: {cause}") from None


def read_references(folder: Path) -> pd.DataFrame:
    """Empty for a sweep that has none. Its rows have the algorithm "the reference"."""
    path = folder / "references.csv"
    found = _read(path, TEXTS) if path.exists() else pd.DataFrame()
    return found.reindex(columns=REFERENCE_COLUMNS).assign(algorithm="the reference")


class MissingColumn(ValueError):
    pass


def completed(runs: pd.DataFrame) -> pd.DataFrame:
    """Any rows of runs, with all columns of this release."""
    if missing := [column for column in REQUIRED if column not in runs]:
        raise MissingColumn(f"no column {missing[0]!r}")
    return upgraded_runs(runs)


def _file_in(path: Path, name: str) -> Path:
    """The path itself, unless it is a folder. There the file may be gzipped."""
    if not path.is_dir():
        return path
    zipped = path / f"{name}.gz"
    return zipped if zipped.exists() and not (path / name).exists() else path / name


def _read(path: Path, texts: list[str]) -> pd.DataFrame:
    table = pd.read_csv(path, dtype=dict.fromkeys(texts, object), keep_default_na=False, na_values=[""])
    return table.assign(**{column: table[column].map(undefused) for column in texts if column in table})
