"""When the pieces of a schedule start and end, by all the columns that say so."""

import re
from collections.abc import Collection, Sequence
from functools import reduce
from typing import Any

import numpy as np

from ptas.arrays import Flags, Floats, Ints
from ptas.checker import WORK_TOLERANCE
from ptas.errors import InputError
from ptas.files.cells.dates_and_durations import seconds_of
from ptas.files.synonyms import field_of, machine_number, plain, without_unit
from ptas.files.table import Table, is_value

_AT = r"(?:times?|dates?|at|on|timestamp)?"
_NAMES = {
    "start": rf"(?:start|begin)(?:s|ed|n?ing)?{_AT}|s|sj|from|tstart",
    "end": rf"(?:end|finish|stop|complet(?:e|ion))(?:e?s|e?d|ing)?{_AT}|c|cj|ct|to|until|tend",
    "duration": r"dur|len",
    "flow": r"(?:flow|turnaround)(?:time)?|tat",
}
_SOUNDS_LIKE_AN_END = re.compile(r"finish|complet|durat|stop|^end|end(?:s|ed|time|date)?$")
_SAYS_NO_TIME = re.compile(
    r"(?:weighted|predict|due|soft|deadline|priorit|cost|objective|unnamed|index|position|piece).*"
    r"|w[jx]?[cf]j?|d|dj|size|no|nr|seq|order|rank|row"
)
LAST_PLACES = 16
"""Two columns may differ by so many units in a time's last place, and by the checker's share of a job."""


def time_named(name: str) -> str | None:
    """Whether a column is the start, end or duration of a piece, or the flow time of its job."""
    text = plain(without_unit(name))
    if field_of(name) == "p" and text != "size":
        return "duration"
    return next((role for role, names in _NAMES.items() if re.fullmatch(names, text)), None)


def time_columns(table: Table) -> dict[int, str]:
    """What each says, by its position. A column such as `finished` may also hold yes and no."""
    return {
        k: role
        for k, name in enumerate(table.header)
        if (role := time_named(name))
        and (not plain(name).endswith(("ed", "complete")) or _holds_numbers(table.columns[k]))
    }


def _holds_numbers(cells: Sequence[Any]) -> bool:
    return any(is_value(cell) or isinstance(cell, dict) or seconds_of(cell) is not None for cell in cells)


def refuse_unknown_times(table: Table, used: Collection[int], has_both_ends: bool) -> None:
    """Where a start or an end is worked out from the job, an unknown column may be the one that gives it."""
    for k, name in enumerate(table.header):
        text = plain(name)
        is_index = k == 0 and not name
        is_of_the_job = field_of(name) in ("id", "r", "w") or machine_number(name) is not None
        if k in used or is_index or is_of_the_job or _SAYS_NO_TIME.fullmatch(text):
            continue
        if (not has_both_ends or _SOUNDS_LIKE_AN_END.search(text)) and _holds_numbers(table.columns[k]):
            raise InputError(
                f"the column {table.quoted([k]) if name else k + 1} may say when a job runs, and was not "
                "understood; with a row per piece, name it start, end, duration or position, or delete it"
            )


@np.errstate(invalid="ignore")  # the checker names a time of inf
def starts_and_ends(
    table: Table, values: dict[int, Floats], job: Ints, size: Floats, release: Floats
) -> tuple[Floats, Floats]:
    """From the `values` of each column of times, which must all agree. The other arrays are by piece.

    Beside the times of a piece, a column may give the completion or the processing time of its whole job.
    Those are never less, so the piece ends at the earliest time that any column gives.
    """

    def said(role: str) -> dict[int, Floats]:
        return {k: times for k, times in values.items() if time_named(table.header[k]) == role}

    def differ(one: Floats, other: Floats) -> Flags:
        last_bits = LAST_PLACES * np.spacing(np.maximum(np.abs(one), np.abs(other)))
        return np.asarray(np.abs(one - other) > WORK_TOLERANCE * size + last_bits)

    def least(claims: list[Floats]) -> Floats:
        return reduce(lambda one, other: np.where((other < one) & differ(one, other), other, one), claims)

    def require(k: int, claim: Floats, of_piece: Floats, of_job: Floats) -> None:
        if differ(claim, of_piece).any() and differ(claim, of_job).any():
            row = int(differ(claim, of_piece).argmax())
            piece = f"the piece runs from {start[row]:.15g} to {end[row]:.15g}"
            cause = f"{table.quoted([k])} is {values[k][row]:.15g}, but by the other columns {piece}"
            raise table.error(row, cause)

    starts, durations = said("start"), said("duration")
    ends = said("end") | {k: release + flow for k, flow in said("flow").items()}
    length = least([*durations.values()] or [size])
    if starts:
        start = next(iter(starts.values()))
        end = least([*ends.values(), *(start + own for own in durations.values())] or [start + size])
    else:
        end = least([*ends.values()])
        start = end - length
    completion = np.full(job.max(initial=0) + 1, -np.inf)
    np.maximum.at(completion, job, end)
    for k, times in starts.items():
        require(k, times, start, start)
    for k, times in ends.items():
        require(k, times, end, completion[job])
    for k, times in durations.items():
        require(k, start + times, end, start + size)
    return start, end
