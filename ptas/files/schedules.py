"""Schedule files: a row per piece, with job ids and machines from 1."""

import json
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any
from unicodedata import normalize

import numpy as np

from ptas.arrays import Ints
from ptas.dispatching.earliest_starts import left_shifted
from ptas.errors import InputError, InputNote
from ptas.files.cells.numbers import decimal_mark, numbers_in
from ptas.files.formats.json_and_frames import FORMAT_VERSION
from ptas.files.header.unused_columns import notes_on_unused
from ptas.files.job_orders import LISTS, as_pieces, is_rank
from ptas.files.messages import WARNING
from ptas.files.options import Options
from ptas.files.sources import naming, require_results, table_in
from ptas.files.synonyms import field_of, machine_number, plain
from ptas.files.table import Row, Table, id_text, is_blank, is_value
from ptas.files.writing import TABLE_SUFFIXES, require_suffix, undefused, write_atomically, write_rows
from ptas.instance import Instance
from ptas.schedule import Schedule

_NAMES = {
    "job": ("job", "id", "jobid", "j", "name", "task"),
    "machine": ("machine", "m", "processor"),
    "start": (
        "start",
        "starttime",
        "begin",
        "s",
        "sj",
        "begintime",
        "beginat",
        "startat",
        "startsat",
        "started",
    ),
    "end": ("end", "endtime", "finish", "completion", "completiontime", "c", "cj"),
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
        write_rows(path, list(_NAMES), (list(record.values()) for record in records))


def read_schedule(path: Path, instance: Instance, options: Options) -> Schedule:
    """`machine` may be left out on one machine, and `start` or `end` if each job is in one piece.

    Without both it is a plan: on each machine the jobs start in the given order, as early as they can.
    """
    notes: list[str] = []
    with naming(str(path)):
        table, _ = table_in(path, "schedule", _names_pieces, options, notes)
        names = list(map(plain, table.header))
        at = {
            role: names.index(found[0])
            for role in _NAMES
            if (found := [n for n in _NAMES[role] if n in names])
        }
        require_results(table, at.values(), notes)
        is_plan = not {"start", "end"} & set(at)
        whole = table
        used = set(at.values())
        if (
            instance.machines > 1
            and "machine" not in at
            and not (is_plan and any(map(machine_number, names)))
        ):
            raise InputError("there is no column 'machine'; a schedule has job, machine, start and end")
        if is_plan:
            table, used = as_pieces(table, at, set(instance.ids))
            at = {"job": 0, "machine": 1}
            notes.append("it has no times, so each job starts as early as its machine's order allows")
            notes += [
                f"{WARNING}if {name!r} holds times or an order, name it start, end or position"
                for k, (name, cells) in enumerate(zip(whole.header, whole.columns, strict=True))
                if k not in used and not field_of(name) and cells and all(map(is_value, cells))
            ]
        elif "job" not in at:
            raise InputError("there is no column 'job'; a schedule has job, machine, start and end")
        notes += notes_on_unused(whole, used)
        timed = {role: at[role] for role in ("start", "end") if role in at}
        mark = options.decimal or decimal_mark(table, list(timed.values()))
        values = {role: numbers_in(table, k, role, mark) for role, k in timed.items()}
        job = _positions(table, at["job"], instance)
        machine = _machines(table, at.get("machine"), instance, mark)
    for note in notes:
        warnings.warn(f"{path}: {note}", InputNote, stacklevel=2)
    size = instance.time_on(job, machine)
    size = np.where(np.isfinite(size), size, 0.0)  # the checker names a forbidden machine
    if is_plan:
        values["start"] = (
            left_shifted(size, instance.r[job], np.unique(machine, return_inverse=True)[1])
            if len(job)
            else size
        )
    start = values["start"] if "start" in values else values["end"] - size
    return Schedule(job, machine, start, values.get("end", start + size))


def is_name_of_a_column(text: str) -> bool:
    """Whether a schedule or a plan may have it in its header."""
    name = plain(text)
    known = (*LISTS, *(synonym for synonyms in _NAMES.values() for synonym in synonyms))
    return name in known or is_rank(name) or machine_number(name) is not None


def _names_pieces(row: Row) -> bool:
    names = {plain(cell) for cell in row if not is_blank(cell)}
    if names & {*_NAMES["start"]}:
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
