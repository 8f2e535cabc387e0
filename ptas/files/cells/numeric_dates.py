"""Dates that are written as plain numbers: a spreadsheet's day numbers, Unix times, and 20250131."""

import datetime as dt
import re
from typing import NamedTuple

import numpy as np

from ptas.arrays import Floats
from ptas.files.synonyms import SECONDS_PER

DAY_NUMBERS = 32874, 54789
"""The years 1990 to 2049, as a spreadsheet counts days."""
UNIX_TIMES = 1e9, 2.5e9
"""The years 2001 to 2049, in seconds."""
YEAR = 365.25 * SECONDS_PER["days"]
_DATE_IN_HEADER = re.compile(r"(?<!up)date|datum|day", re.IGNORECASE)
_COMPACT = {8: "%Y%m%d", 12: "%Y%m%d%H%M", 14: "%Y%m%d%H%M%S"}
ABSURD_TIME = 1000 * YEAR
TEN_YEARS_IN_DAYS = 3660
YEARS = range(1990, 2050)


class Stamps(NamedTuple):
    kind: str
    numbers: Floats
    unit: str
    """Of these numbers."""


def stamps_in(header: str, numbers: Floats, unit: str | None) -> Stamps | None:
    """What the numbers are, if they are surely dates, and not times in the `unit` of the durations."""
    if _DATE_IN_HEADER.search(header) and may_be_days(numbers):
        return Stamps("a spreadsheet's day numbers", numbers, "days")
    is_absurd = bool(unit and numbers.min() * SECONDS_PER[unit] > ABSURD_TIME)
    if (is_absurd or _DATE_IN_HEADER.search(header)) and (seconds := _compact_dates(numbers)) is not None:
        return Stamps("dates without separators", seconds, "seconds")
    if is_absurd and (own := unix_unit(numbers)):
        return Stamps(f"Unix times in {own}", numbers, own)
    return None


def may_be_days(numbers: Floats) -> bool:
    return bool(
        DAY_NUMBERS[0] <= numbers.min()
        and numbers.max() <= DAY_NUMBERS[1]
        and np.ptp(numbers) < TEN_YEARS_IN_DAYS
    )


def unix_unit(numbers: Floats) -> str | None:
    """The unit in which these would be Unix times."""
    for unit in "seconds", "milliseconds", "microseconds", "nanoseconds":
        seconds = numbers * SECONDS_PER[unit]
        if UNIX_TIMES[0] <= seconds.min() and seconds.max() <= UNIX_TIMES[1]:
            return unit
    return None


def _compact_dates(numbers: Floats) -> Floats | None:
    """In seconds since 1970."""
    digits = len(f"{numbers.min():.0f}")
    if digits not in _COMPACT or (numbers % 1).any():
        return None
    first_year = int(f"{numbers.min():.0f}"[:4])
    if first_year not in YEARS:
        return None
    distinct, place = np.unique(numbers, return_inverse=True)
    try:
        dates = [dt.datetime.strptime(f"{number:.0f}Z", _COMPACT[digits] + "%z") for number in distinct]
    except ValueError:
        return None
    seconds: Floats = np.array([date.timestamp() for date in dates])[place]
    return seconds
