"""Notes on the columns that were not used, and refusals where one of them may be the releases or weights."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import filterfalse, islice
from typing import Any

import numpy as np

from ptas.errors import InputError
from ptas.files.cells.dates_and_durations import is_moment, seconds_of
from ptas.files.cells.numeric_dates import may_be_days, unix_unit
from ptas.files.header.other_problems import is_about_another_problem
from ptas.files.messages import WARNING, ignore_flag
from ptas.files.options import Options
from ptas.files.synonyms import field_of, nearest_name, plain
from ptas.files.table import Columns, Table, id_text, is_blank, is_value
from ptas.instance import FIELD_NAMES

MOST_NAMES = 30
CELLS_LOOKED_AT = 100
_SOUNDS_LIKE_A_RELEASE = re.compile(
    r"(?i)submi|arriv|releas|creat|queue|ready|timestamp|eligible|qtime|qdate"
)
_DUE_DATE = re.compile(r"(?:job|task)?due.*|.*duedates?|softdeadlines?")
_DOUBTFUL_LENGTHS = {
    "walltime": "p is the wall time, which in many logs is the time requested and not the time used",
    "cputime": "p is the CPU time, which for a job on several processors is more than its run time",
}


def notes_on_unused(table: Table, used: Collection[int]) -> list[str]:
    """One note for all unused columns."""
    unused = _unused(table, used)
    if not unused:
        return []
    shown = unused[:MOST_NAMES]
    listed = ", ".join(table.quoted([k]) if table.header[k] else f"number {k + 1}" for k in shown)
    if len(unused) > MOST_NAMES:
        listed += f" and {len(unused) - MOST_NAMES} more"
    note = f"the column {listed} was not used" if len(unused) == 1 else f"the columns {listed} were not used"
    unknown = [table.header[k] for k in shown if not is_about_another_problem(table.header[k])]
    if close := [repr(near) for near in map(nearest_name, unknown) if near]:
        note += f"; did you mean {' or '.join(close)}?"
    return [note]


def doubts_on_p(table: Table, p: int, used: Collection[int], is_parallel: bool) -> Iterator[str]:
    """For a column that was taken for p by a name that also has another meaning."""
    name = plain(table.header[p])
    others = [
        k for k in _unused(table, used) if field_of(table.header[k]) == "p" and _is_time(table.columns[k][0])
    ]
    if name == "length" and others:  # in a log it may be a size in bytes
        yield (
            f"{WARNING}p is the length, and not {table.quoted(others)}; if the length is no time, "
            "add p=NAME to --columns"
        )
    elif name == "walltime" or (name == "cputime" and is_parallel):
        yield f"{WARNING}{_DOUBTFUL_LENGTHS[name]}; naming it in --columns confirms it"


def check_missing_releases(table: Table, used: Collection[int], notes: list[str]) -> None:
    """Refuse a table without r in which an unused column may hold the releases. A log only gets a warning."""
    unused = _unused(table, used)
    dated = [k for k in unused if _may_hold_releases(table.header[k], table.columns[k])][:MOST_NAMES]
    if not dated:
        if named := [k for k in unused if field_of(table.header[k]) == "r"]:
            notes.append(f"{WARNING}all jobs are released at 0, as {table.quoted(named[:1])} holds no times")
        return
    names = [table.header[k] for k in dated]
    if "" in names and not table.is_log:
        raise InputError(
            f"there are no release dates, but the unnamed column {dated[names.index('')] + 1} holds times; "
            "name it r to use it, or _ to release all jobs at 0"
        )
    doubt = (
        f"there are times in {table.quoted(dated)}; to use a column as release dates, add r=NAME to --columns"
    )
    if table.is_log:
        notes.append(f"{WARNING}all jobs are released at 0, though {doubt}")
        return
    doubt += f". To release all jobs at 0, give --columns r= or {ignore_flag(names)}"
    if any(re.search(r"(?i)inter.?arriv", name) for name in names):
        doubt += ". Times between arrivals are no release dates: add them up in a column r"
    raise InputError(f"no column is named for the release dates, but {doubt}")


def refuse_unused_keys(beside: Mapping[str, Any], columns: Columns, options: Options) -> None:
    """For releases or weights that JSON holds in another shape than its times."""
    for field, column, default in ("r", columns.r, 0), ("w", columns.w, 1):
        keys = [
            key for key in beside if field_of(key) == field and beside[key] not in (default, None, [], {})
        ]
        if keys and column is None and field not in options.mapped:
            raise InputError(
                f"the key {keys[0]!r} seems to hold {FIELD_NAMES[field]}s, but not in the shape of the "
                f"processing times; give each job its own, or leave them out with {ignore_flag(keys)}"
            )


def _is_time(cell: object) -> bool:
    return is_value(cell) or seconds_of(cell) is not None


def _may_hold_releases(name: str, cells: Sequence[Any]) -> bool:
    cells = list(islice(filterfalse(is_blank, cells), CELLS_LOOKED_AT))
    if _DUE_DATE.fullmatch(plain(name)) or set(map(id_text, cells)) <= {"0"}:
        return False
    has_telling_name = bool(_SOUNDS_LIKE_A_RELEASE.search(name))
    times = [cell for cell in cells if is_moment(cell) or (has_telling_name and _is_time(cell))]
    if 2 * len(times) >= len(cells):
        return True
    return bool(name) and not field_of(name) and _are_numeric_dates(cells)


def _are_numeric_dates(cells: Sequence[Any]) -> bool:
    try:
        numbers = np.array(list(map(id_text, cells)), float)
    except ValueError:
        return False
    return may_be_days(numbers) or bool(unix_unit(numbers))


def _unused(table: Table, used: Collection[int]) -> list[int]:
    return [
        k
        for k, name in enumerate(table.header)
        if k not in used and name != "_" and (name or not all(map(is_blank, table.columns[k])))
    ]
