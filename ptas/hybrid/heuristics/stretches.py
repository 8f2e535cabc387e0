"""A stretch of a job list as a small problem of its own, on which the cost of a move does not grow with n.

A stretch is timed together with its *followers*, the half as many jobs after it, which do not move. What it
does to the jobs beyond those is only estimated, so a cheaper stretch may make the whole list more expensive.
"""

from typing import NamedTuple

import numpy as np

from ptas.arrays import Floats, Ints
from ptas.hybrid.heuristics.simulated_annealing import JobList, Surroundings
from ptas.jobs import Jobs
from ptas.schedule import Schedule


class Stretch(NamedTuple):
    places: Ints
    """Where its jobs and their followers stand in the whole list."""
    jobs: Jobs
    listed: JobList
    """Its own list, in which job k is the one from `places[k]`."""
    around: Surroundings

    def put_into(self, whole: JobList) -> None:
        chosen = whole.order[self.places]
        whole.machine[chosen] = self.listed.machine
        whole.order[self.places] = chosen[self.listed.order]


def stretch_starts(n: int, length: int) -> list[int]:
    """The first positions of stretches that overlap by half and cover a list of n jobs."""
    step = max(1, length // 2)
    return list(range(0, n - length + step, step))


def stretch_at(jobs: Jobs, whole: JobList, first: int, length: int, free: Floats, delayed: Floats) -> Stretch:
    """The machines are `free` for it at these times, and it pays for ending late by `weight_delayed`."""
    beyond = min(jobs.n, first + length + length // 2)
    chosen = whole.order[first:beyond]
    around = Surroundings(free, np.full(jobs.m, delayed[beyond] / jobs.m), min(length, len(chosen)))
    own = JobList(np.arange(len(chosen)), whole.machine[chosen])
    return Stretch(np.arange(first, beyond), jobs.subset(chosen), own, around)


def preemptive_stretch_at(jobs: Jobs, whole: JobList, schedule: Schedule, first: int, length: int) -> Stretch:
    """What the foremost jobs of a priority list have left to do when `first` jobs have ended."""
    ends = schedule.completion_times(jobs.n)
    by_end = np.argsort(ends, kind="stable")
    now = ends[by_end[first - 1]] if first else 0.0
    places = np.flatnonzero(np.isin(whole.order, by_end[first:]))[: length + length // 2]
    chosen = whole.order[places]
    to_come = schedule.pieces(schedule.end > np.maximum(schedule.start, now))
    time = to_come.end - np.maximum(to_come.start, now)
    fraction = time / jobs.p[to_come.job, to_come.machine // jobs.copies]
    left = np.bincount(to_come.job, fraction, jobs.n)[chosen]
    rest = jobs.subset(chosen)
    np.multiply(rest.p, left[:, None], out=rest.p, where=np.isfinite(rest.p))
    np.maximum(rest.r, now, out=rest.r)
    around = Surroundings(np.zeros(jobs.m), np.zeros(jobs.m), min(length, len(chosen)))
    return Stretch(places, rest, JobList(np.arange(len(chosen)), whole.machine[chosen]), around)


def weight_delayed(jobs: Jobs, schedule: Schedule) -> Floats:
    """For each position, the weight from there up to the first job before which nothing waits."""
    weight_before = np.append(0.0, np.cumsum(jobs.w[schedule.job]))
    first_release_from = np.minimum.accumulate(jobs.r[schedule.job][::-1])[::-1]
    fresh_starts = np.append(np.flatnonzero(first_release_from >= schedule.start), jobs.n)
    next_fresh_start = fresh_starts[np.searchsorted(fresh_starts, np.arange(jobs.n + 1))]
    delayed: Floats = weight_before[next_fresh_start] - weight_before
    return delayed
