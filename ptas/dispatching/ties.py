"""What coincides as the user wrote it, for the built-in rules and the simulator alike.

Decimals are counted in whole *ticks*, in which sums are exact at any time of the clock. Where times are
divided, as on a shared machine, a slack covers the rounding. It goes by lengths, and never by the clock.
"""

from typing import NamedTuple

import numpy as np

from ptas.arrays import Flags, Floats
from ptas.jobs import Jobs
from ptas.runtime.kernel import inlined, kernel
from ptas.schedule import Schedule

MOST_TICKS = 2.0**51
"""Up to here a float tells which decimal it stands for. That is enough for Unix times in microseconds."""
FINEST = 1e22
"""The greatest power of ten that a float holds exactly."""
ROUNDING = 2.0**-44
"""The share of a length or a key that rounding may have taken."""
LAST_BITS = 2.0**-51
WIDEST_TIE = 1e-7
"""Keys that are further apart tie only in their last bits, as a key may be a time of the clock."""


class Ticks(NamedTuple):
    jobs: Jobs
    """With `p` and `r` in ticks."""
    per_unit: float

    def in_time(self, schedule: Schedule) -> Schedule:
        if self.per_unit == 1:
            return schedule
        start, end = schedule.start / self.per_unit, schedule.end / self.per_unit
        return Schedule(schedule.job, schedule.machine, start, end)


def in_ticks(jobs: Jobs) -> Ticks:
    """The jobs in whole numbers if all their times are decimals, and else as they are."""
    per_unit = _ticks_per_unit(np.append(jobs.p, jobs.r))
    if per_unit > 1:
        jobs = jobs._replace(p=np.rint(jobs.p * per_unit), r=np.rint(jobs.r * per_unit))
    return Ticks(jobs, per_unit)


def whole_weights(w: Floats) -> Floats:
    """In the same proportions. Equal quotients and products of whole numbers are equal floats."""
    per_unit = _ticks_per_unit(w)
    return np.rint(w * per_unit) if per_unit > 1 else w


@kernel
def _ticks_per_unit(numbers: Floats) -> float:
    """The least power of ten that makes all numbers whole, or 1 if there is none."""
    per_unit, greatest = 1.0, 0.0
    for number in numbers:
        if number == np.inf:
            continue
        greatest = max(greatest, number)
        while per_unit <= FINEST and np.rint(number * per_unit) / per_unit != number:
            per_unit *= 10
        if per_unit > FINEST or greatest * per_unit > MOST_TICKS:
            return 1.0
    return per_unit


@inlined
def slack(length: float, since_release: float) -> float:
    """Within this time of a job's end, another event is the same event. The job takes `length` in all."""
    return ROUNDING * length + 2 * LAST_BITS * since_release


def are_tied(keys: Floats, others: Floats | float) -> Flags:
    size = np.abs(others)
    width = np.maximum(np.minimum(ROUNDING * size, WIDEST_TIE), LAST_BITS * size)
    with np.errstate(invalid="ignore"):  # an infinite key ties only with its equal
        tie: Flags = (keys == others) | (np.abs(keys - others) < width)
    return tie


def tied(keys: Floats) -> Floats:
    """The keys, with those that tie made equal."""
    ordered = np.sort(keys, axis=None)
    is_tied = are_tied(ordered[1:], ordered[:-1])
    if not (is_tied & (ordered[1:] != ordered[:-1])).any():
        return keys
    distinct = ordered[np.append(True, ~is_tied)]
    equalled: Floats = distinct[np.searchsorted(distinct, keys, "right") - 1]
    return equalled
