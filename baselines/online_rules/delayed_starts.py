"""Online rules that hold a job back after its release. docs/proofs.md proves the last two ratios."""

from heapq import heappop, heappush

import numpy as np

from baselines.fast_machine import fast_machine
from ptas import Instance, Result, Schedule
from ptas.budget import Budget
from ptas.dispatching.list_scheduling import by_priority, in_order
from ptas.dispatching.ties import in_ticks, slack, tied
from ptas.jobs import jobs_of, smith_ratio
from ptas.result import conclude

SHIFT = (17**0.5 - 1) / 4
ALPHA = (5**0.5 - 1) / 2


def delayed_smith(instance: Instance, budget: Budget) -> Result:
    """Smith's rule on one machine, but no job starts before time p: cost ≤ 2·OPT (Anderson and Potts, 2004).

    While the job of least ratio must wait, the machine idles, and a new release may change the choice.
    """
    ticks = in_ticks(jobs_of(instance))
    jobs = ticks.jobs
    p = jobs.fastest.tolist()
    r = jobs.r.tolist()
    ratio = tied(smith_ratio(jobs.fastest, jobs.w)).tolist()
    coming = np.argsort(-jobs.r).tolist()
    now = size = 0.0
    pieces = []
    waiting: list[tuple[float, float, int]] = []
    while coming or waiting:
        budget.check()
        spare = slack(size, 0.0)
        while coming and r[coming[-1]] - now <= spare:
            j = coming.pop()
            now = max(now, r[j])
            heappush(waiting, (ratio[j], p[j], j))
        if waiting and waiting[0][1] <= now:
            _, size, j = heappop(waiting)
            pieces.append((j, 0, now, now + size))
            now += size
        else:
            size = 0.0
            now = min(waiting[0][1] if waiting else np.inf, r[coming[-1]] if coming else np.inf)
    return conclude(instance, ticks.in_time(Schedule(*zip(*pieces, strict=True))))


def shifted_smith(instance: Instance) -> Result:
    """Smith's rule on the releases max(r, 0.78·p): cost ≤ 3.281·OPT (Megow and Schulz, 2004)."""
    ticks = in_ticks(jobs_of(instance))
    jobs = ticks.jobs
    shifted = jobs._replace(r=np.maximum(jobs.r, SHIFT * jobs.fastest))
    return conclude(instance, ticks.in_time(by_priority(shifted, tied(smith_ratio(jobs.p, jobs.w[:, None])))))


def online_alpha(instance: Instance) -> Result:
    """In order of α-points on a virtual fast machine: cost ≤ 2.619·OPT (Correa and Wagner, 2009)."""
    ticks = in_ticks(jobs_of(instance))
    jobs = ticks.jobs
    point = np.maximum(fast_machine(jobs).alpha_points(ALPHA), jobs.r)
    schedule = in_order(jobs._replace(r=point), np.argsort(point, kind="stable"))
    return conclude(instance, ticks.in_time(schedule))
