"""Geometric rounding (Lemma 2.1). Level x is the time R_x = (1 + δ)^x, where interval x begins.

Times and releases are rounded up to powers of 1 + δ, so that there are few distinct ones. Stretching a
schedule by 1 + δ makes room for that. docs/proofs.md has the proof, under "Rounding".
"""

import numpy as np

from ptas.arrays import Floats, Ints
from ptas.jobs import Jobs
from ptas.simplify.step import Step

ROUNDING_OF_LEVELS = 1e-9
"""A generous share for the error of a power of 1 + δ."""


def round_geometrically(jobs: Jobs, delta: float) -> Step:
    """Lemma 2.1: round times up to powers of 1 + δ. Factor: the largest rise, at most 1 + δ."""
    p, r = rounded_up(jobs.p, delta), rounded_up(jobs.r, delta)
    return Step(jobs._replace(p=p, r=r), max(_largest_rise(jobs.p, p), _largest_rise(jobs.r, r)))


def rounded_up(times: Floats, delta: float) -> Floats:
    """The next powers of 1 + δ; 0 and inf stay."""
    with np.errstate(divide="ignore"):
        level = np.ceil(np.log(times) / np.log1p(delta))
    falls_short = time_at(level, delta) < times  # by rounding
    return time_at(np.where(falls_short, level + 1, level), delta)


def time_at(level: Floats | Ints, delta: float) -> Floats:
    times: Floats = np.exp(level * np.log1p(delta))
    return times


def level_of(times: Floats, delta: float) -> Floats:
    """The exponents of rounded times, with -inf for 0."""
    with np.errstate(divide="ignore"):
        levels: Floats = np.rint(np.log(times) / np.log1p(delta))
    return levels


def _largest_rise(before: Floats, after: Floats) -> float:
    rise = np.divide(after, before, out=np.ones_like(after), where=after > before)
    return float(rise.max())
