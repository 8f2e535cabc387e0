"""Schedule files: a row per piece, with job ids and machines from 1."""

import json
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any
from unicodedata import normalize

import numpy as np

from ptas.arrays import Floats, Ints
from ptas.dispatching.earliest_starts import left_shifted
from ptas.errors import InputError, InputNote
from ptas.files.cells.numbers import decimal_mark, numbers_in
from ptas.files.formats.json_and_frames import FORMAT_VERSION
from ptas.files.header.unused_columns import notes_on_unused
from ptas.files.job_orders import LISTS, as_pieces, is_rank
from ptas.files.options import Options
from ptas.files.piece_times import refuse_unknown_times, starts_and_ends, time_columns, time_named
from ptas.files.sources import naming, require_results, table_in
from ptas.files.synonyms import machine_number, plain
from ptas.files.table import Row, Table, id_text, is_blank, is_value
from ptas.files.writing import TABLE_SUFFIXES, require_suffix, undefused, write_atomically, write_rows
from ptas.instance import Instance
from ptas.schedule import Schedule

_NAMES = {
    "job": ("job", "id", "jobid", "j", "name", "task"),
    "machine": ("machine", "m", "processor"),
}


def schedule_records(instance: Instance, schedule: Schedule) -> list[dict[str, Any]]:
    order = np.lexsort((schedule.machine, schedule.end, schedule.start))
    pieces = zip(*(column[order].tolist() for column in vars(schedule).values()), strict=True)
    return [
        {"job": instance.ids[job], "machine": machine + 1, "start": start, "end": end}
        for job, machine, start, end in pieces
    ]


def write_schedule(path: Path, instance: Instance, schedule: Schedule) -> None:
    records = schedule_records(instance, schedule)
    if require_suffix(path, TABLE_SUFFIXES) == ".json":
        write_atomically(path, json.dumps({"format": FORMAT_VERSION, "schedule": records}) + "\n")
    else:
        write_rows(path, ["job", "machine", "start", "end"], (list(record.values()) for record in records))


def read_schedule(path: Path, instance: Instance, options: Options) -> Schedule:
    """One machine needs no `machine`, and jobs in one piece need only a start or an end.

    Without either it is a plan: on each machine the jobs start in the given order, as early as they can.
    """
    notes: list[str] = []
    with naming(str(path)):
        table, beside = table_in(path, "schedule", _names_pieces, options, notes)
        if apart := [key for key in beside if time_named(key) and isinstance(beside[key], list | dict)]:
            raise InputError(f"the key {apart[0]!r} stands apart from the pieces; give each piece its times")
        names = list(map(plain, table.header))
        at = {
            role: names.index(found[0])
            for role in _NAMES
            if (found := [n for n in _NAMES[role] if n in names])
        }
        roles = time_columns(table)
        require_results(table, [*at.values(), *roles], notes)
        is_plan = set(roles.values()) <= {"duration"}
        whole = table
        used = set(at.values())
        if (
            instance.machines > 1
            and "machine" not in at
            and not (is_plan and any(map(machine_number, names)))
        ):
            raise InputError("there is no column 'machine'; a schedule has job, machine, start and end")
        if is_plan:
            roles = roles if "job" in at else {}  # or they are those of a machine
            table, used = as_pieces(table, at, set(instance.ids))
            at = {"job": 0, "machine": 1}
            notes.append("it has no times, so each job starts as early as its machine's order allows")
        elif "job" not in at:
            raise InputError("there is no column 'job'; a schedule has job, machine, start and end")
        used |= set(roles)
        says = {"end" if role == "flow" else role for role in roles.values()}
        refuse_unknown_times(whole, used, has_both_ends=len(says) > 1)
        notes += notes_on_unused(whole, used)
        mark = options.decimal or decimal_mark(whole, list(roles))
        values = {k: numbers_in(whole, k, role, mark) for k, role in roles.items()}
        job = _positions(table, at["job"], instance)
        machine = _machines(table, at.get("machine"), instance, mark)
        size = instance.time_on(job, machine)
        size = np.where(np.isfinite(size), size, 0.0)  # the checker names a forbidden machine
        if is_plan:
            lengths = _planned_lengths(whole, table, values, size)
            lanes = np.unique(machine, return_inverse=True)[1]
            start = left_shifted(lengths, instance.r[job], lanes) if len(job) else size
            end = start + lengths
        else:
            start, end = starts_and_ends(table, values, job, size, instance.r[job])
    for note in notes:
        warnings.warn(f"{path}: {note}", InputNote, stacklevel=2)
    return Schedule(job, machine, start, end)


def _planned_lengths(whole: Table, pieces: Table, durations: dict[int, Floats], size: Floats) -> Floats:
    """How long the pieces of a plan run, in their order, which need not be that of the file's rows."""
    row_of = {line: row for row, line in enumerate(whole.lines)}
    rows = [row_of[line] for line in pieces.lines]
    lengths = [column[rows] for column in durations.values()] or [size]
    if any((other != lengths[0]).any() for other in lengths):
        raise InputError(f"the columns {whole.quoted(durations)} give different durations")
    return lengths[0]


def is_name_of_a_column(text: str) -> bool:
    """Whether a schedule or a plan may have it in its header."""
    name = plain(text)
    known = (*LISTS, *(synonym for synonyms in _NAMES.values() for synonym in synonyms))
    is_talk = name.endswith(("ed", "ing", "complete"))  # as in "job finished"
    is_time = bool(time_named(text)) and not is_talk
    return name in (*known, "started") or is_time or is_rank(name) or machine_number(name) is not None


def _names_pieces(row: Row) -> bool:
    names = {plain(cell) for cell in row if not is_blank(cell)}
    if "start" in map(time_named, names - {"from"}):  # which may also begin a title
        return True
    is_named = names & {*_NAMES["job"], *LISTS, "machine"} or all(
        (name[:1] == "m" and machine_number(name)) or is_rank(name) for name in names
    )
    return bool(names and is_named) and not any(map(is_value, row))


def _positions(table: Table, column: int, instance: Instance) -> Ints:
    known = {job: position for position, job in enumerate(instance.ids)}
    known = {normalize("NFC", job): position for job, position in known.items()} | known
    positions = np.empty(len(table.lines), np.int64)
    for row, job in enumerate(map(id_text, table.columns[column])):
        readings = [undefused(job), job] if table.line_word == "line" else [job]
        readings.append(normalize("NFC", job))  # accents may be composed in one file and not in the other
        found = [known[reading] for reading in readings if reading in known]
        if not found:
            raise table.error(row, f"there is no job {job!r} in the job file")
        positions[row] = found[0]
    return positions


def _machines(table: Table, column: int | None, instance: Instance, mark: str) -> Ints:
    if column is None:
        return np.zeros(len(table.lines), np.int64)
    named = {cell: machine_number(cell) for cell in set(map(str, table.columns[column]))}  # as in M2
    cells = [cell if named[str(cell)] is None else named[str(cell)] for cell in table.columns[column]]
    numbers = numbers_in(replace(table, columns=[cells]), 0, "machine", mark)
    wrong = (numbers < 1) | (numbers > instance.machines) | (numbers != np.floor(numbers))
    if wrong.any():
        row = int(wrong.argmax())
        cause = f"machine is {numbers[row]:g}; machines count from 1 to {instance.machines} (see --machines)"
        raise table.error(row, cause)
    return numbers.astype(np.int64) - 1
