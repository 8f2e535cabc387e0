"""Dates, clock times and durations such as 1:30, as seconds."""

import datetime as dt
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from ptas.arrays import Floats
from ptas.files.synonyms import SECONDS_PER, UNIT_OF
from ptas.files.table import Table, is_blank

_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?\s*([ap]m)?", re.IGNORECASE)
_MINUTES_AND_SECONDS = re.compile(r"(\d+):([0-5]\d(\.\d+)?)")
_SAYS_MINUTES_AND_SECONDS = re.compile(r"(?<![a-z:])(?:m+|min\w*) ?: ?s", re.IGNORECASE)
_DAY_AND_MONTH = re.compile(r"(\d{1,2})([./-])(\d{1,2})\2(?:\d{4}|\d{2})(?!\d)")
_DATE = re.compile(r"\d{4}[./-]\d{1,2}[./-]\d{1,2}|.*[A-Za-z]{3}.*\d{4}|\d{1,2}-[A-Za-z]{3}-\d\d")
_DAYS_AND_CLOCK = re.compile(r"(\d{1,3}(?=-)|\d+(?!-))\s*(?:-|days?,?\s*|d\s*)(\d+:[\d:.]+)", re.IGNORECASE)
_ISO = re.compile(r"P(?=\d+D|T\d)(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?)?")
_AMOUNT = r"(\d+(?:\.\d+|,\d\d?)?)\s*([a-zμ]+)"
_IN_WORDS = re.compile(rf"(?:{_AMOUNT}(?![a-zμ])\.?(?:,? and |,?\s*))+")
_NAMED_OFFSET = re.compile(
    r"\s*\(?(?:UTC|GMT|UT)\s*([+-])\s*(\d\d?):?(\d\d)?\)?(?:\s*\(.*\))?$", re.IGNORECASE
)
_CLOCK_WITH_POINTS = re.compile(r"(?<=\d)(?:,? +|T)\d\d?\.\d\d(?:\.\d\d)?(?![\d.])")
_ZONES = {"WET": 0, "WEST": 1, "BST": 1, "CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2, "EET": 2, "EEST": 3}
_ZONES |= {"EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7}
"""Only differences matter, so a name with several meanings does no harm beside its own summer time."""
CLOCK_CHANGE = (
    "if the clocks changed for daylight saving time, export the log again in UTC (for sacct, with TZ=UTC)"
)
_FIRST_DAYS = {
    1899: dt.datetime(1899, 12, 31),
    1900: dt.datetime(1899, 12, 31),
    1904: dt.datetime(1904, 1, 1),
}
"""A spreadsheet hands over 30 hours in a clock's format as a date just after the day that it counts from."""


def holds_times(cells: Sequence[Any]) -> bool:
    first = next((cell for cell in cells[:100] if cell not in ("0", 0)), None)
    return holds_moments([first]) or seconds_of(first) is not None


def holds_moments(cells: Sequence[Any]) -> bool:
    """Whether they begin with a date or a clock time."""
    if isinstance(cells[0], str):
        return any(pattern.match(cells[0].strip()) for pattern in (_CLOCK, _DAY_AND_MONTH, _DATE))
    return isinstance(cells[0], dt.date | dt.time)


def is_moment(cell: Any) -> bool:
    """Stricter than `holds_moments`, to which a text such as "Invoice 2024" may be a date."""
    if not holds_moments([cell]):
        return False
    if not isinstance(cell, str) or cell.strip()[0].isdigit():
        return True
    try:
        _moment(cell, False, set())
    except (ValueError, OverflowError):
        return False
    return True


def are_offsets(cells: Sequence[Any]) -> bool:
    """Durations in words, such as 30 min, count from 0. Dates and clock times count from the earliest."""
    first = next((cell for cell in cells[:100] if cell not in ("0", 0)), None)
    return isinstance(first, str) and not _CLOCK.fullmatch(first.strip()) and seconds_of(first) is not None


def seconds_of(cell: Any, without_hours: bool = False) -> float | None:
    """A duration in seconds, or None if the cell holds none. `without_hours` makes 1:30 ninety seconds."""
    if isinstance(cell, dt.timedelta):
        return cell.total_seconds()
    if isinstance(cell, dt.date) and cell.year in _FIRST_DAYS:
        return _seconds_from_the_first_day(cell)
    text = str(cell).strip()
    if (match := _MINUTES_AND_SECONDS.fullmatch(text)) and (without_hours or match[3]):
        return 60 * int(match[1]) + float(match[2])
    if match := _CLOCK.fullmatch(text):
        hours = int(match[1])
        if match[4]:
            hours = hours % 12 + {"am": 0, "pm": 12}[match[4].lower()]
        return 3600 * hours + 60 * int(match[2]) + float(match[3] or 0)
    if match := _DAYS_AND_CLOCK.fullmatch(text):
        clock = seconds_of(match[2])
        return None if clock is None else SECONDS_PER["days"] * int(match[1]) + clock
    if match := _ISO.fullmatch(text):
        return sum(
            float(amount or 0) * size
            for amount, size in zip(match.groups(), (86400, 3600, 60, 1), strict=True)
        )
    if len(text) > 100 or not _IN_WORDS.fullmatch(text := text.casefold()):
        return None
    parts = [(amount, (UNIT_OF | {"m": "minutes"}).get(word)) for amount, word in re.findall(_AMOUNT, text)]
    if not all(unit for _, unit in parts):
        return None
    return sum(float(amount.replace(",", ".")) * SECONDS_PER[unit] for amount, unit in parts if unit)


def _seconds_from_the_first_day(date: dt.date) -> float:
    moment = date if isinstance(date, dt.datetime) else dt.datetime.combine(date, dt.time())
    span = moment.replace(tzinfo=None) - _FIRST_DAYS[date.year]
    if date.year == 1900 and date.month > 2:  # spreadsheets count a 29 February 1900
        span += dt.timedelta(days=1)
    return span.total_seconds()


def counts_minutes(header: str) -> bool:
    return bool(_SAYS_MINUTES_AND_SECONDS.search(header))


def durations_in(table: Table, position: int, meaning: str) -> Floats:
    """In seconds. A bare 0 needs no unit."""
    cells = table.columns[position]
    without_hours = counts_minutes(table.header[position])
    known = {cell: seconds_of(cell, without_hours) for cell in set(map(_hashable, cells))} | {
        "0": 0.0,
        0: 0.0,
    }
    seconds = [known[_hashable(cell)] for cell in cells]
    if None in seconds:
        row = seconds.index(None)
        raise table.error(
            row, f"{meaning} is {_shown(cells[row])}; write a duration as 1:30, 1-00:00:00 or 30 min"
        )
    return np.array(seconds, float)


def moments_in(table: Table, meanings: dict[int, str], day_first: bool | None) -> dict[int, Floats]:
    """For columns of dates or clock times, the seconds since the earliest in the last column."""
    last = table.columns[list(meanings)[-1]]
    if are_offsets(last) or seconds_of(last[0]) is not None:
        clocks = {k: durations_in(table, k, meaning) for k, meaning in meanings.items()}
        earliest = 0.0 if are_offsets(last) else float(clocks[list(meanings)[-1]].min())
        return {k: clock - earliest for k, clock in clocks.items()}
    if day_first is None:
        day_first = _days_come_first(table, [cell for k in meanings for cell in table.columns[k]])
    known: dict[Any, dt.datetime] = {}
    unknown_zones: set[str] = set()
    for k, meaning in meanings.items():
        for row, cell in enumerate(map(_hashable, table.columns[k])):
            if cell in known:
                continue
            try:
                known[cell] = _moment(cell, day_first, unknown_zones)
            except (ValueError, OverflowError):
                advice = "others are dates" if known else "write a date as 2025-01-31 14:30 +01:00"
                raise table.error(row, f"{meaning} is {_shown(cell)}; {advice}") from None
            if (known[cell].tzinfo is None) != (next(iter(known.values())).tzinfo is None):
                raise table.error(row, f"{meaning} is {_shown(cell)}; give a time zone for all or for none")
            if len(unknown_zones) > 1:
                zones = " and ".join(sorted(unknown_zones))
                raise table.error(row, f"the time zones {zones} are not known; write offsets, as in +01:00")
    origin = min(known[cell] for cell in last)
    return {
        k: np.array([(known[cell] - origin).total_seconds() for cell in table.columns[k]]) for k in meanings
    }


def _hashable(cell: Any) -> Any:
    return str(cell) if isinstance(cell, list | dict) else cell


def _shown(cell: Any) -> str:
    return "missing" if is_blank(cell) else repr(str(cell)[:60])


def _days_come_first(table: Table, cells: Sequence[Any]) -> bool:
    doubtful = None
    for row, cell in enumerate(cells):
        if isinstance(cell, str) and (match := _DAY_AND_MONTH.match(cell.strip())):
            first, second = int(match[1]), int(match[3])
            if first > 12 or second > 12 or match[2] == ".":
                return second <= 12
            if first != second and doubtful is None:
                doubtful = row
    if doubtful is not None:
        cause = f"{cells[doubtful]!r} may start with the day or the month; give --day-first or --month-first"
        raise table.error(doubtful % len(table.lines), cause)
    return False


def _moment(cell: Any, day_first: bool, unknown_zones: set[str]) -> dt.datetime:
    from dateutil import parser

    def zone(name: str | None, offset: int | None) -> int | None:
        if offset is None and name and name not in _ZONES:
            unknown_zones.add(name)
        return 3600 * _ZONES[name] if offset is None and name in _ZONES else offset

    # To dateutil, as to POSIX, UTC+1 lies west of Greenwich.
    text = _NAMED_OFFSET.sub(
        lambda m: f" {m[1]}{int(m[2]):02}:{m[3] or '00'}", str(cell).strip().replace("−", "-")
    )
    text = _CLOCK_WITH_POINTS.sub(lambda clock: clock[0].replace(".", ":"), text)
    text = re.sub(r"(/\d{4}):", r"\1 ", text)  # as in a web server's log
    numeric = _DAY_AND_MONTH.match(text)
    if not (numeric or _DATE.match(text)) or (numeric and int(numeric[3 if day_first else 1]) > 12):
        raise ValueError(text)
    try:
        return dt.datetime.fromisoformat(text)
    except ValueError:
        return parser.parse(
            text, dayfirst=day_first and bool(numeric), default=dt.datetime(2000, 1, 1), tzinfos=zone
        )
