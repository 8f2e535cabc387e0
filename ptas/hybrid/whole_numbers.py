"""Jobs in whole numbers of a common unit, where a bound above cost − 1 proves an optimum.

Times such as 0.25 or 1.5 hours become whole in a finer unit. Whole numbers also make the slots and endings
finite, on which routes and whole completion times rest. docs/proofs.md has the proof, under "Whole numbers".
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ptas.arrays import UNIT_ROUNDOFF, Floats
from ptas.jobs import Jobs

NOISE = 1e-11
"""Decimals are never whole multiples in binary. Any value this close to one counts, and the bound pays."""
LARGEST_EXACT = 2.0**53
"""Floats hold every whole number up to this."""
LARGEST_DENOMINATOR = 10**6
ERRORS_OF_A_QUOTIENT = 4


class Whole(NamedTuple):
    """Each original number lies within a share `noise` of its whole number times its unit."""

    jobs: Jobs
    time_unit: float
    weight_unit: float
    noise: float


def has_whole_optimum(jobs: Jobs) -> bool:
    """Whether whole data have a whole optimum. Only with preemption on unrelated machines they need not."""
    return not jobs.preemptive or jobs.kinds == 1


def in_whole_numbers(jobs: Jobs) -> Whole | None:
    """Scale the jobs to whole numbers. None if there are no units in which all costs stay exact."""
    horizon, weight = float(jobs.r.max() + jobs.slowest.sum()), float(jobs.w.sum())
    times = np.append(jobs.p, jobs.r)
    time_unit = common_unit(times, horizon / LARGEST_EXACT, NOISE) if has_whole_optimum(jobs) else None
    if not time_unit:
        return None
    weight_unit = common_unit(jobs.w, weight / LARGEST_EXACT * (horizon / time_unit), NOISE)
    if not weight_unit:
        return None
    whole = jobs._replace(
        p=np.rint(jobs.p / time_unit), r=np.rint(jobs.r / time_unit), w=np.rint(jobs.w / weight_unit)
    )
    return Whole(whole, time_unit, weight_unit, max(_noise(times, time_unit), _noise(jobs.w, weight_unit)))


def common_unit(values: Floats, finest: float, noise: float) -> float | None:
    """Find a unit of at least `finest` that divides all finite values, up to a share `noise` of each."""
    positive = np.unique(values[(values > 0) & np.isfinite(values)])
    if not positive.size:
        return 1.0
    if are_integers(positive):
        divisor = float(np.gcd.reduce(positive.astype(np.int64)))
        return divisor if divisor >= finest else None
    # Cut the least value into ever more parts, until every other value is a whole number of them.
    least = float(positive[0])
    ratios = positive / least
    parts = 1
    while least / parts >= finest:
        off = ratios[np.abs(np.rint(ratios * parts) / parts - ratios) > noise * ratios]
        if not off.size:
            return least / parts
        finer = math.lcm(parts, Fraction(off[0]).limit_denominator(LARGEST_DENOMINATOR).denominator)
        if finer == parts:
            return None
        parts = finer
    return None


def are_integers(values: Floats) -> bool:
    """Whether all finite values are whole and exact."""
    return bool(((values == np.rint(values)) & ((values < LARGEST_EXACT) | np.isinf(values))).all())


def _noise(values: Floats, unit: float) -> float:
    """The greatest share by which a value differs from its nearest multiple of the unit."""
    values = values[(values > 0) & np.isfinite(values)]
    if are_integers(values):
        return 0.0
    return (
        float(np.abs(np.rint(values / unit) * unit / values - 1).max()) + ERRORS_OF_A_QUOTIENT * UNIT_ROUNDOFF
    )
