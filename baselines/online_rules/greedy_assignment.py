"""`greedy-assignment`: the greedy online rule for unrelated machines.

A job gets its machine at its release, for good, and each machine runs its own jobs by Smith's rule.
"""

from bisect import bisect

import numpy as np

from ptas import Instance, Result
from ptas.budget import Budget
from ptas.dispatching.ties import in_ticks, tied, whole_weights
from ptas.errors import require_size
from ptas.hybrid.heuristics.priority_rules import smith_schedule
from ptas.jobs import jobs_of, smith_ratio
from ptas.result import conclude

MOST_JOBS = 20_000


def greedy_assignment(instance: Instance, budget: Budget) -> Result:
    """Each job goes to the machine where it adds the least cost if no further job comes. Quadratic time.

    Without releases the jobs come in input order, and cost ≤ 4·OPT (Gupta, Moseley, Uetz and Xie, 2020).
    With releases no ratio holds, since a machine may start a long job just before a short one comes.
    """
    jobs = jobs_of(instance)
    require_size(jobs.n, MOST_JOBS, "jobs")
    jobs = jobs._replace(p=np.repeat(jobs.p, jobs.copies, axis=1), copies=1)
    whole = in_ticks(jobs).jobs
    p = whole.p
    r = whole.r
    w = whole_weights(jobs.w)
    ratio = tied(smith_ratio(jobs.p, jobs.w[:, None]))
    machine, free = np.zeros(jobs.n, np.int64), np.zeros(jobs.m)
    queues: list[list[int]] = [[] for _ in range(jobs.m)]  # the jobs that wait, in Smith order

    def added_cost(j: int, i: int) -> tuple[float, int]:
        """And the place of job j in the queue of machine i."""
        queue = queues[i]
        place = bisect(queue, (ratio[j, i], j), key=lambda k: (ratio[k, i], k))
        flow = free[i] - r[j] + p[queue[:place], i].sum() + p[j, i]
        return w[j] * flow + p[j, i] * w[queue[place:]].sum(), place

    for j in np.argsort(r, kind="stable").tolist():
        budget.check()
        for i, queue in enumerate(queues):
            while queue and free[i] < r[j]:
                free[i] += p[queue.pop(0), i]
            free[i] = max(free[i], r[j])
        options = {i: added_cost(j, i) for i in np.flatnonzero(np.isfinite(p[j])).tolist()}
        machine[j] = best = min(options, key=lambda i: options[i][0])
        queues[best].insert(options[best][1], j)
    return conclude(instance, smith_schedule(jobs.confined(machine)))
