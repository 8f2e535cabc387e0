"""Simplifying by ratio (the remark that ends §5). A job's profile is its ratios p/w on all machines.

Without releases a job matters only by its ratios and its weight. Rounding the ratios leaves few profiles, and
the light jobs of one profile are merged. docs/proofs.md has the proofs, under "The ratio scale".
"""

import numpy as np

from ptas.jobs import Jobs
from ptas.simplify.bundles import opens_bundle
from ptas.simplify.pipeline import DROP_SLOW, Lemma
from ptas.simplify.profiles import row_numbers
from ptas.simplify.rounding import level_of, rounded_up
from ptas.simplify.step import Step


def round_ratios(jobs: Jobs, delta: float) -> Step:
    """Raise the times until each ratio is a power of 1 + δ. Factor: the largest rise, at most 1 + δ."""
    p = np.maximum(jobs.w[:, None] * rounded_up(jobs.p / jobs.w[:, None], delta), jobs.p)
    finite = np.isfinite(p)
    return Step(jobs._replace(p=p), float(np.max(p[finite] / jobs.p[finite])))


def merge_short_jobs(jobs: Jobs, delta: float) -> Step:
    """Glue the jobs of one profile that hold less than δ/4κ of its weight. Factor 1 + δ.

    κ² = Σρ · Σ1/ρ over the profile's finite ratios, so a profile keeps at most 4κ/δ + 1 items.
    """
    ratio = jobs.p / jobs.w[:, None]
    profile = row_numbers(level_of(ratio, delta))
    relative = ratio / ratio.min(axis=1, keepdims=True)
    kappa = np.sqrt(relative.sum(axis=1, where=np.isfinite(ratio)) * (1 / relative).sum(axis=1))
    enough = delta / (4 * kappa) * np.bincount(profile, jobs.w)[profile]
    is_short = jobs.w < enough
    members = np.lexsort((is_short, profile))
    shared = np.zeros(profile.max() + 1)
    shared[profile] = enough  # one value per profile, whatever the last bits of its ratios
    opens = opens_bundle(jobs.w[members], shared[profile[members]], profile[members]) | ~is_short[members]
    if opens.all():
        return Step(jobs, 1.0)
    first = np.flatnonzero(opens)
    p, w = np.add.reduceat(jobs.p[members], first), np.add.reduceat(jobs.w[members], first)
    return Step(
        jobs._replace(p=p, r=np.zeros(len(w)), w=w), 1 + delta, members, np.diff(first, append=jobs.n)
    )


LEMMAS = [
    DROP_SLOW,
    Lemma("ratio rounding", round_ratios, lambda delta: 1 + delta),
    Lemma("merging", merge_short_jobs, lambda delta: 1 + delta),
]
