"""The times of a job table in one unit, whether they are numbers, durations, dates or day numbers."""

import re
from typing import NamedTuple

import numpy as np

from ptas.arrays import Floats
from ptas.files.cells.dates_and_durations import (
    CLOCK_CHANGE,
    are_offsets,
    counts_minutes,
    durations_in,
    holds_times,
    moments_in,
)
from ptas.files.cells.numbers import numbers_in
from ptas.files.cells.numeric_dates import YEAR, may_be_days, stamps_in, unix_unit
from ptas.files.messages import WARNING
from ptas.files.options import SECONDS_IN, Options
from ptas.files.synonyms import SECONDS_PER, stated_unit
from ptas.files.table import Columns, Table
from ptas.instance import FIELD_NAMES

_GIVE_A_UNIT = f"give --unit {'|'.join(SECONDS_IN)}"
CELLS_LOOKED_AT = 10_000
NEARLY_A_YEAR = 0.9 * YEAR


class Times(NamedTuple):
    p: Floats
    r: Floats | None
    unit: str | None
    from_earliest: bool


def times_in(table: Table, columns: Columns, mark: str, options: Options, notes: list[str]) -> Times:
    moments = {
        k: meaning
        for k, meaning in ((columns.end, "end"), (columns.start, "start"), (columns.r, FIELD_NAMES["r"]))
        if k is not None
    }
    durations = dict.fromkeys(columns.p, FIELD_NAMES["p"])
    if columns.suspended is not None:
        durations[columns.suspended] = "time suspended"
    meanings = durations | moments
    numbers = {
        k: numbers_in(table, k, meaning, mark, default=0.0 if k == columns.r else None)
        for k, meaning in meanings.items()
        if not holds_times(table.columns[k])
    }
    own = {k: stated_unit(table.header[k]) for k in meanings}
    lengths = columns.p or [k for k in moments if k == columns.end]
    unit = options.unit or next((own[k] for k in lengths if own.get(k)), None)
    if len(numbers) < len(meanings) and not unit:
        if any(
            not own[k] and not (k in moments and stamps_in(table.header[k], numbers[k], None))
            for k in numbers
        ):
            k = next(k for k in meanings if k not in numbers)
            cause = (
                f"{meanings[k]} is {str(table.columns[k][0])!r}, so the plain numbers beside it need a unit"
            )
            raise table.error(0, f"{cause}; {_GIVE_A_UNIT}")
        unit = next(filter(None, own.values()), "seconds")
    undeclared = {k: numbers[k] for k in moments if k in numbers and not own[k]}
    stamped = {k: found for k in undeclared if (found := stamps_in(table.header[k], numbers[k], unit))}
    for k in undeclared:
        if unit and k not in stamped:
            _doubt_numbers(table, k, numbers[k], unit, notes)
        elif not unit and k in stamped:
            cause = f"{table.header[k]!r} looks like {stamped[k].kind}, and the durations have no unit"
            raise table.error(0, f"{cause}; {_GIVE_A_UNIT}, or rename the column to r if it is in their unit")
    scale = SECONDS_PER[unit] if unit else 1.0
    values = {
        k: numbers[k] * SECONDS_PER[name] / scale
        if (name := own[k]) and unit and name != unit
        else numbers[k]
        for k in numbers
    }
    values |= {k: durations_in(table, k, meanings[k]) / scale for k in durations if k not in numbers}
    dated = {k: meaning for k, meaning in moments.items() if k not in numbers}
    kinds = {stamps.kind for stamps in stamped.values()}
    if len(kinds) > 1 or ((dated or stamped) and len(moments) not in (len(dated), len(stamped))):
        raise table.error(0, f"the columns {table.quoted(moments)} must all hold dates, or all hold numbers")
    if dated:
        values |= {k: seconds / scale for k, seconds in moments_in(table, dated, options.day_first).items()}
    for k, stamps in stamped.items():
        seconds = (stamps.numbers - stamped[list(moments)[-1]].numbers.min()) * SECONDS_PER[stamps.unit]
        # A day number has about a millisecond's worth of digits.
        values[k] = (np.round(seconds, 3) if stamps.unit == "days" else seconds) / scale
        notes.append(f"the column {table.header[k]!r} was read as {stamps.kind}")
    for k in set(meanings) - set(numbers):
        _doubt_text(table, k, values[k] * scale, k in durations, notes)
    p = [values[k] for k in columns.p]
    if columns.start is not None and columns.end is not None:
        p = [values[columns.end] - values[columns.start]]
        if columns.end in dated:
            _refuse_ends_before_starts(table, p[0] * scale)
        if columns.suspended is not None:
            p[0] -= values[columns.suspended]
    if columns.per is not None:
        p[0] = p[0] / np.maximum(numbers_in(table, columns.per, "the number of CPUs", mark), 1)
    from_earliest = bool(stamped) or (columns.r in dated and not are_offsets(table.columns[columns.r or 0]))
    r = None if columns.r is None else values[columns.r]
    return Times(np.column_stack(p) if len(p) > 1 else p[0], r, unit, from_earliest)


def _refuse_ends_before_starts(table: Table, seconds: Floats) -> None:
    row = int(seconds.argmin())
    if seconds[row] < 0:
        cause = f"it ends {-seconds[row]:,.15g} seconds before it starts"
        is_within_an_hour = seconds[row] >= -SECONDS_PER["hours"]
        raise table.error(row, f"{cause}; {CLOCK_CHANGE}" if is_within_an_hour else cause)


def _doubt_numbers(table: Table, position: int, numbers: Floats, unit: str, notes: list[str]) -> None:
    """For numbers that are taken to be in the unit of the durations, but look like dates."""
    title = table.header[position]
    advice = f"give its unit in the header, as in '{title} ({unit})' or"
    if len(title) > 3 and may_be_days(numbers) and (numbers % 1).any():
        raise table.error(0, f"{title!r} may hold a spreadsheet's day numbers; {advice} '{title} (days)'")
    if (own := unix_unit(numbers)) not in (None, unit):
        notes.append(
            f"{WARNING}{title!r} was read in {unit}, but may hold Unix times; {advice} '{title} ({own})'"
        )


def _doubt_text(table: Table, position: int, seconds: Floats, is_duration: bool, notes: list[str]) -> None:
    """For times that have a second reading: 5:30 as minutes and seconds, or 25/01/31 with the year first."""
    title = table.header[position]
    cells = [str(cell).strip() for cell in table.columns[position][:CELLS_LOOKED_AT]]
    short = next((cell for cell in cells if re.fullmatch(r"\d+:\d\d", cell)), None)
    if is_duration and short and not counts_minutes(title):
        remedy = "for minutes and seconds, write (mm:ss) in the header"
        if (unit := stated_unit(title)) in ("minutes", "seconds"):
            cause = f"{title!r} is in {unit}, but {short!r} would be read as hours and minutes"
            raise table.error(cells.index(short), f"{cause}; {remedy}, and otherwise (h:mm)")
        if any(cell.count(":") > 1 for cell in cells):
            notes.append(f"{WARNING}{short!r} under {title!r} was read as hours and minutes; {remedy}")
    if re.match(r"\d\d([./-])\d\d\1\d\d\b", cells[0]) and np.ptp(seconds) > NEARLY_A_YEAR:
        notes.append(
            f"{WARNING}dates such as {cells[0]!r} were read with the year last, and span "
            f"{np.ptp(seconds) / YEAR:.0f} years; if the year comes first, write it with four digits"
        )
