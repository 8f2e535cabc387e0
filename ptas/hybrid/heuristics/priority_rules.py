"""Priority rules on the original numbers. Ties go in input order. O(n log n).

They give the hybrid its first schedule and its parts, and the baselines `spt`, `smith` and `wsrpt` are the
same code. They prove nothing.
"""

from collections.abc import Iterator

import numpy as np

from ptas.bounds.combinatorial import mean_busy_times
from ptas.dispatching.list_scheduling import by_priority, in_order
from ptas.dispatching.preemptive_list_scheduling import by_time_left, preempting
from ptas.dispatching.ties import tied
from ptas.jobs import Jobs, smith_ratio
from ptas.schedule import Schedule

DELAYS = (0.1, 0.5, 2.0)
"""The values of θ in `patient_lists`."""


def spt_schedule(jobs: Jobs) -> Schedule:
    """The shortest job first, or with preemption the one with the least work left."""
    return by_time_left(jobs, np.ones(jobs.n)) if jobs.preemptive else by_priority(jobs, jobs.p)


def smith_schedule(jobs: Jobs) -> Schedule:
    """The job of least p/w first."""
    key = tied(smith_ratio(jobs.p, jobs.w[:, None]))
    return preempting(jobs, key) if jobs.preemptive else by_priority(jobs, key)


def wsrpt_schedule(jobs: Jobs) -> Schedule:
    """The job with the least work left per weight first."""
    return by_time_left(jobs, jobs.w) if jobs.preemptive else smith_schedule(jobs)


def simple_rules(jobs: Jobs) -> Iterator[tuple[Schedule, str]]:
    """The rules that the hybrid is never behind."""
    yield smith_schedule(jobs), "Smith's rule"
    if not (jobs.w == 1).all():  # with unit weights SPT is Smith's rule, and SRPT is WSRPT
        yield spt_schedule(jobs), "SPT"
    if jobs.preemptive:
        yield wsrpt_schedule(jobs), "WSRPT"


def patient_lists(jobs: Jobs) -> Iterator[tuple[Schedule, str]]:
    """Smith's rule on the releases r + θ·p, shifted left, so that a long job lets short ones pass."""
    if jobs.preemptive:
        return
    for delay in DELAYS:
        plan = smith_schedule(jobs._replace(r=jobs.r + delay * jobs.fastest))
        yield in_order(jobs, plan.job), "delayed list"
    yield in_order(jobs, np.argsort(mean_busy_times(jobs), kind="stable")), "mean-busy list"
