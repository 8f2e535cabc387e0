"""Reading jobs from a file or a data frame."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ptas.errors import InputError, InputNote
from ptas.files.cells.common_time_unit import Times, times_in
from ptas.files.cells.dates_and_durations import holds_times
from ptas.files.cells.numbers import decimal_mark, numbers_in
from ptas.files.cells.predictions import predictions_in
from ptas.files.cells.total_rows import without_totals
from ptas.files.cluster_logs.slurm import is_sacct, slurm_jobs
from ptas.files.formats.json_and_frames import frame_table
from ptas.files.formats.table_layout import laid_out
from ptas.files.header.column_roles import header_test, job_columns
from ptas.files.header.other_problems import (
    kind_named,
    refuse_other_problems,
    require_a_machine_per_speed,
    several_processors,
)
from ptas.files.header.unused_columns import (
    check_missing_releases,
    doubts_on_p,
    notes_on_unused,
    refuse_unused_keys,
)
from ptas.files.messages import WARNING
from ptas.files.options import Options
from ptas.files.sources import naming, require_results, table_in
from ptas.files.table import ABSENT, Columns, Table, id_text
from ptas.instance import FIELD_NAMES, Instance, JobError

if TYPE_CHECKING:
    import pandas as pd

    Source = str | os.PathLike[str] | pd.DataFrame

LATE_START = 5
"""A first release after this many times the length of a schedule gets a note."""


class Reading(NamedTuple):
    instance: Instance
    how: str
    """Which column became which field, in which unit, and which took its default."""
    notes: list[str]
    stated: dict[str, Any]
    """`machines` and `preemptive`, as far as the file itself gives them."""

    @property
    def warnings(self) -> list[str]:
        """The notes that may change what the result means."""
        return [note.removeprefix(WARNING) for note in self.notes if note.startswith(WARNING)]


def read(
    source: str | os.PathLike[str] | pd.DataFrame,
    machines: int | None = None,
    preemptive: bool | None = None,
    *,
    unit: str | None = None,
    from_first_release: bool = False,
    decimal: str | None = None,
    day_first: bool | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    columns: str | Sequence[str] | Mapping[str, str] | None = None,
    first_line: str | Sequence[str] | None = None,
    transposed: bool = False,
    ignore: str | Sequence[str] | None = None,
) -> Instance:
    """Read jobs from a table, a workbook, JSON or a cluster log, gzipped or not, or from a data frame.

    A table needs a column `p`, and may have `id`, `r`, `w` and `predicted`, under these or other names.
    Whatever the reader had to decide is issued as a warning. docs/files.md has all rules.

    Args:
        source: A path, or a pandas DataFrame.
        machines: Their number. By default what the file says, or else 1.
        preemptive: Whether jobs may be interrupted. By default what the file says, or else no.
        unit: The unit of all times: "seconds", "minutes", "hours" or "days". It is needed where plain numbers
            stand beside dates or clock times.
        from_first_release: Whether to count time from the first release.
        decimal: "." or ",", for a file in which every number reads both ways, as 1,234 does.
        day_first: Whether 03/04/2025 is the third of April, if the file leaves that open.
        encoding: That of a text file which is not Unicode.
        sheet: The one sheet of a workbook to read.
        columns: Other names, as in "p=Elapsed,r=Submit" or a dict. For a file with no header it is the fields
            in order, as in "p,r,w".
        first_line: The fields of a line above the jobs, as in "n,m". Other words than n and m skip a field.
        transposed: Whether the table has a row per field, with no labels.
        ignore: Columns, keys or sheets to leave out, as in ["deadline"]. A file with dependencies, deadlines,
            set-up times, machine speeds or several instances is refused unless they are named here.

    Returns:
        The instance.

    Raises:
        InputError: The file is missing, unclear or wrong. The message names the cause, its line, and any
            option that settles it.

    Example:
        >>> read("config/examples/jobs.csv", machines=2)
        <Instance of P|r_j|Σw_jC_j: 12 jobs on 2 machines>
    """
    options = Options(
        unit, decimal, day_first, encoding, sheet, columns, first_line, transposed, from_first_release, ignore
    )
    return reading_of(source, machines, preemptive, options).instance


def reading_of(source: Source, machines: int | None, preemptive: bool | None, options: Options) -> Reading:
    name = os.fspath(source) if isinstance(source, str | os.PathLike) else "the data frame"
    with naming(name):
        reading = _read(source, machines, preemptive, options)
    for note in reading.notes:
        warnings.warn(f"{name}: {note}", InputNote, stacklevel=3)
    return reading


def _read(source: Source, machines: int | None, preemptive: bool | None, options: Options) -> Reading:
    notes: list[str] = []
    table, beside = _table(source, options, notes)
    table, implied = slurm_jobs(table, notes)
    table, beside, ignored = _without_ignored(table, beside, options)
    columns = job_columns(table, options, implied)
    ids = [] if columns.id is None else table.columns[columns.id]
    refuse_other_problems(table, columns.used, beside, ids, notes)
    refuse_unused_keys(beside, columns, options)
    stated = {
        key: value for key in ("machines", "preemptive", "n") if (value := _setting(beside, key)) is not None
    }
    numeric = [k for k in columns.used if k != columns.id and k not in columns.predicted]
    table = without_totals(table, numeric, columns.id, notes)
    if not table.lines:
        raise InputError("; ".join(["there are no jobs", *notes]))
    if (count := stated.pop("n", len(table.lines))) != len(table.lines):
        raise InputError(f"it announces {count:,} jobs, but holds {len(table.lines):,}")
    require_results(table, columns.used, notes)
    if columns.r is None and "r" not in options.mapped:
        check_missing_releases(table, columns.used, notes)
    plain = [k for k in (*numeric, *columns.predicted) if not holds_times(table.columns[k])]
    mark = options.decimal or decimal_mark(table, plain)
    times = times_in(table, columns, mark, options, notes)
    if (
        options.from_first_release
        and times.r is not None
        and np.isfinite(times.r).all()
        and times.r.min() > 0
    ):
        times = times._replace(r=times.r - times.r.min(), from_earliest=True)
    w = None if columns.w is None else numbers_in(table, columns.w, FIELD_NAMES["w"], mark, default=1.0)
    machines = stated.get("machines") if machines is None else machines
    preemptive = stated.get("preemptive") if preemptive is None else preemptive
    predicted = predictions_in(table, columns, mark, times.unit, options, notes)
    try:
        instance = Instance(
            times.p, times.r, w, machines, bool(preemptive), _ids(table, columns.id), predicted
        )
    except JobError as error:
        raise table.error(error.position, f"{error.cause} (job {error.job_id})") from None
    require_a_machine_per_speed(beside, instance.machines)
    notes += _notes_on_the_rest(instance, table, columns, beside, options)
    how = _described(table, columns, times, predicted is not None)
    if ignored:
        how += f"; without {', '.join(map(repr, ignored))}"
    return Reading(instance, how, notes, stated)


def _without_ignored(
    table: Table, beside: dict[str, Any], options: Options
) -> tuple[Table, dict[str, Any], list[str]]:
    """What is left of the table and of what stands beside it, and the names that were given."""
    names = [name for name in (*table.header, *beside) if name not in ("", "_")]
    found = options.ignored_among(names)
    if unknown := [given for given, matches in found.items() if not matches]:
        raise InputError(
            f"there is no column, key or sheet {unknown[0]!r}, which --ignore names; "
            f"the header is {table.quoted()}"
        )
    ignored = {name for matches in found.values() for name in matches}
    header = ["_" if name in ignored else name for name in table.header]
    kept = {key: value for key, value in beside.items() if key not in ignored}
    return replace(table, header=header), kept, list(found)


def _notes_on_the_rest(
    instance: Instance, table: Table, columns: Columns, beside: dict[str, Any], options: Options
) -> Iterator[str]:
    """On all that the file holds and the instance does not."""
    yield from (f"the key {key!r} was not used" for key in beside if not kind_named(key))
    if parallel := several_processors(table):
        yield parallel
    yield from notes_on_unused(table, columns.used)
    if columns.p and columns.per is None and "p" not in options.mapped:
        may_be_parallel = bool(parallel) or is_sacct(table.header)
        yield from doubts_on_p(table, columns.p[0], columns.used, may_be_parallel)
    if _starts_late(instance):
        yield (
            f"the first release is at {instance.r.min():.15g}, so far from 0 that every schedule is nearly "
            "optimal; --from-first-release measures time from there"
        )


def _table(source: Source, options: Options, notes: list[str]) -> tuple[Table, dict[str, Any]]:
    if isinstance(source, str | os.PathLike):
        return table_in(Path(source), "jobs", header_test(options), options, notes)
    table = frame_table(source)
    if not (options.fields or options.transposed or options.first_fields):
        return table, {}
    rows = [list(row) for row in zip(*table.columns, strict=True)]
    if not options.fields:
        rows.insert(0, table.header)
    return laid_out(rows, range(1, len(rows) + 1), "row", header_test(options), options, notes)


def _setting(settings: dict[str, Any], key: str) -> Any:
    stored = settings.pop(key, None)
    if stored is not None and (
        isinstance(stored, bool) != (key == "preemptive") or (key == "n" and type(stored) is not int)
    ):
        wanted = "true or false" if key == "preemptive" else "a whole number"
        raise InputError(f"{key} is {stored!r}; it must be {wanted}")
    return stored


def _described(table: Table, columns: Columns, times: Times, has_predictions: bool) -> str:
    p = table.quoted(columns.p if len(columns.p) < 4 else columns.p[:1])
    if len(columns.p) > 3:
        p += f" … {table.quoted(columns.p[-1:])}"
    if columns.start is not None and columns.end is not None:
        p = f"{table.quoted([columns.end])} − {table.quoted([columns.start])}"
    if columns.suspended is not None:
        p += f" − {table.quoted([columns.suspended])}"
    if columns.per is not None:
        p += f" / {table.quoted([columns.per])}"
    r = "0 by default" if columns.r is None else table.quoted([columns.r])
    if columns.r is not None and times.from_earliest:
        r += " from the earliest"
    w = "1 by default" if columns.w is None else table.quoted([columns.w])
    unit = f"times in {times.unit}" if times.unit else "times in the file's own unit"
    predicted = f", predicted = {table.quoted(columns.predicted)}" if has_predictions else ""
    return f"p = {p}, r = {r}, w = {w}{predicted}; {unit}"


def _ids(table: Table, position: int | None) -> list[str] | None:
    if position is None:
        return None
    ids = [
        str(row) if cell is ABSENT else id_text(cell) for row, cell in enumerate(table.columns[position], 1)
    ]
    if "" in ids:
        raise table.error(ids.index(""), "the id is missing")
    return ids


def _starts_late(instance: Instance) -> bool:
    work = instance.p.reshape(instance.n, -1).min(axis=1)
    span = np.ptp(instance.r) + max(work.sum() / instance.machines, work.max())
    return bool(instance.r.min() > LATE_START * span)
