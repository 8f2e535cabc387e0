"""Execution profiles on unrelated machines (§5): a job's times divided by its least.

Jobs of one profile can be treated as on identical machines, so the number of profiles must not grow with n.
These lemmas forbid or raise the times that are far from a job's least. docs/proofs.md has the proofs, under
"Slow entries" and "Tiny and wasteful entries".
"""

import numpy as np

from ptas.arrays import Floats, Ints
from ptas.jobs import Jobs
from ptas.simplify.rounding import level_of, rounded_up
from ptas.simplify.step import Step, step_to
from ptas.simplify.waiting import patience


def drop_slow_entries(jobs: Jobs, delta: float) -> Step:
    """Lemma 5.1: forbid times above (m/δ)·p_j. Factor 1 + δ, with preemption or without releases only."""
    p = np.where(jobs.p > jobs.m / delta * jobs.fastest[:, None], np.inf, jobs.p)
    return step_to(jobs, jobs._replace(p=p), 1 + delta)


def raise_tiny_entries(jobs: Jobs, delta: float) -> Step:
    """Raise rounded times to about δ² of the job's share of its release date. Factor 1 + δ."""
    floor = rounded_up((delta / (1 + delta)) ** 2 * _share_of_release(jobs), delta)
    return step_to(jobs, jobs._replace(p=np.maximum(jobs.p, floor[:, None])), 1 + delta)


def drop_wasteful_entries(jobs: Jobs, delta: float) -> Step:
    """Forbid times that so little weight can afford that it may as well wait. Factor 1 + 2δ.

    This replaces Lemma 5.1 when there are release dates and no preemption.
    """
    ceiling = jobs.m * (1 + delta) / delta * np.square(patience(jobs, delta)) * _share_of_release(jobs)
    p = np.where(jobs.p > np.maximum(ceiling, jobs.fastest)[:, None], np.inf, jobs.p)
    return step_to(jobs, jobs._replace(p=p), 1 + 2 * delta)


def profile_numbers(jobs: Jobs, delta: float) -> Ints:
    """Corollary 5.2: number the profiles of rounded jobs from 0."""
    if jobs.kinds == 1:
        return np.zeros(jobs.n, np.int64)
    level = level_of(jobs.p, delta)
    return row_numbers(level - level.min(axis=1, keepdims=True))


def row_numbers(rows: Floats) -> Ints:
    """Number the distinct rows from 0."""
    order = np.lexsort(rows.T)
    numbers = np.zeros(len(rows), np.int64)
    numbers[order[1:]] = np.cumsum((rows[order[1:]] != rows[order[:-1]]).any(axis=1))
    return numbers


def _share_of_release(jobs: Jobs) -> Floats:
    """Each release date, split among its jobs by weight."""
    _, group = np.unique(jobs.r, return_inverse=True)
    share: Floats = jobs.r * (jobs.w / np.bincount(group, jobs.w)[group])
    return share
