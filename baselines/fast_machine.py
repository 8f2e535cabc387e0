"""A preemptive schedule of one fast machine, seen as the fraction of each job done over time."""

from typing import NamedTuple

import numpy as np

from ptas.arrays import Floats, Ints
from ptas.dispatching.preemptive_list_scheduling import by_time_left, preempting
from ptas.dispatching.ties import in_ticks, tied
from ptas.jobs import Jobs, smith_ratio


class Progress(NamedTuple):
    """In piece k, `job[k]` goes from the fraction `before[k]` to `after[k]`. Sorted by job, then time."""

    job: Ints
    start: Floats
    end: Floats
    before: Floats
    after: Floats

    def alpha_points(self, alpha: float) -> Floats:
        """When each job has the fraction 0 < α ≤ 1 done."""
        return self.time_at(alpha)[(self.before < alpha) & (alpha <= self.after)]

    def time_at(self, alpha: float | Floats) -> Floats:
        share = (alpha - self.before) / np.maximum(self.after - self.before, 1e-300)
        share = np.minimum(np.maximum(share, 0.0), 1.0)  # np.clip takes several times as long on a few jobs
        time: Floats = self.start + share * (self.end - self.start)
        return time

    def distinct_alphas(self) -> Floats:
        """One α for each order that the α-points can take."""
        breaks = np.unique(np.append(self.after, 0.0))
        alphas: Floats = np.maximum((breaks[:-1] + breaks[1:]) / 2, np.finfo(float).tiny)
        return alphas


def progress_of(job: Ints, start: Floats, end: Floats, amount: Floats) -> Progress:
    """From pieces with amounts of work in any unit. A job with no work ends in its only piece."""
    order = np.lexsort((start, job))
    job, total = job[order], np.bincount(job, amount)[job[order]]
    fraction = np.divide(amount[order], total, out=np.ones(len(job)), where=total > 0)
    changes = job[1:] != job[:-1]
    first = np.concatenate(([True], changes))
    # A plain running sum never falls, even when rounded, so each α lies in just one piece of a job.
    done = np.concatenate(([0.0], np.cumsum(fraction)[:-1]))
    before = np.minimum(done - done[first][job], 1.0)
    after = np.concatenate((np.where(changes, 1.0, before[1:]), [1.0]))
    return Progress(job, start[order], end[order], before, after)


def fast_machine(jobs: Jobs, srpt: bool = False) -> Progress:
    """SRPT or else preemptive Smith's rule, the LP schedule, on one machine m times as fast."""
    ticks = in_ticks(jobs)
    fast = Jobs(ticks.jobs.fastest[:, None] / jobs.m, ticks.jobs.r, jobs.w, 1, True)
    if srpt:
        schedule = by_time_left(fast, np.ones(jobs.n))
    else:
        schedule = preempting(fast, tied(smith_ratio(fast.p, fast.w[:, None])))
    job, start, end = schedule.job, schedule.start, schedule.end
    if (start == end).any():
        job, start, end = _cut_at_instants(job, start, end)
    return progress_of(job, start / ticks.per_unit, end / ticks.per_unit, end - start)


def _cut_at_instants(job: Ints, start: Floats, end: Floats) -> tuple[Ints, Floats, Floats]:
    """A job of no length interrupts the piece around it, as any other job would."""
    instants = np.unique(start[start == end])
    first = np.searchsorted(instants, start, "right")
    stop = np.searchsorted(instants, end, "left")
    count = np.maximum(stop - first, 0) + 1
    piece = np.repeat(np.arange(len(job)), count)
    part = np.arange(len(piece)) - (np.cumsum(count) - count)[piece]
    begins = np.where(part == 0, start[piece], np.append(instants, 0.0)[first[piece] + part - 1])
    ends = np.where(part == count[piece] - 1, end[piece], np.roll(begins, -1))
    return job[piece], begins, ends
