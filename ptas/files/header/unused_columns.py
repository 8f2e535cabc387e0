"""Notes on the columns that were not used, and warnings where one of them changes what the result means."""

import re
from collections.abc import Collection, Iterator, Sequence
from typing import Any

import numpy as np

from ptas.files.cells.dates_and_durations import holds_moments, seconds_of
from ptas.files.cells.numeric_dates import may_be_days, unix_unit
from ptas.files.header.other_problems import is_about_another_problem
from ptas.files.messages import WARNING
from ptas.files.synonyms import field_of, nearest_name, plain
from ptas.files.table import Table, id_text, is_blank, is_value

MOST_NAMES = 30
CELLS_LOOKED_AT = 100
_SOUNDS_LIKE_A_RELEASE = re.compile(
    r"(?i)submi|arriv|releas|creat|queue|ready|timestamp|eligible|qtime|qdate"
)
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


def doubts_on_missing_releases(table: Table, used: Collection[int]) -> Iterator[str]:
    """For a table without r, in which an unused column may hold the releases."""
    unused = _unused(table, used)
    if named := [k for k in unused if field_of(table.header[k]) == "r"]:
        yield f"{WARNING}all jobs are released at 0, as {table.quoted(named[:1])} holds no times"
        return
    dated = [k for k in unused if _may_hold_releases(table.header[k], table.columns[k])]
    if not dated:
        return
    warning = (
        f"{WARNING}all jobs are released at 0, though there are times in {table.quoted(dated[:MOST_NAMES])}; "
        "to use a column as release dates, add r=NAME to --columns"
    )
    if any(re.search(r"(?i)inter.?arriv", table.header[k]) for k in dated):
        warning += ". Times between arrivals are no release dates: add them up in a column r"
    yield warning


def _is_time(cell: object) -> bool:
    return is_value(cell) or seconds_of(cell) is not None


def _may_hold_releases(name: str, cells: Sequence[Any]) -> bool:
    cells = [cell for cell in cells[:CELLS_LOOKED_AT] if not is_blank(cell)]
    if not name or not cells:
        return False
    if holds_moments(cells) or (_SOUNDS_LIKE_A_RELEASE.search(name) and is_value(cells[0])):
        return True
    return not field_of(name) and _are_numeric_dates(cells)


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
