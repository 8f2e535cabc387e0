"""List scheduling without preemption: from a priority or an order to a schedule.

These are the loops behind every rule and every plan. Each takes O(n log n) time for a fixed number of kinds
of machine.
"""

from heapq import heappop, heappush

import numpy as np

from ptas.arrays import Floats, Ints
from ptas.dispatching.earliest_starts import pieces_in_order
from ptas.dispatching.ties import in_ticks, slack
from ptas.jobs import Jobs
from ptas.runtime.kernel import kernel
from ptas.schedule import Schedule


def by_priority(jobs: Jobs, key: Floats) -> Schedule:
    """Never idle: a free machine takes the released job of least key, ties in input order.

    `key` has the shape of `jobs.p`. Pieces come in order of start.
    """
    ticks = in_ticks(jobs)
    return ticks.in_time(in_order(ticks.jobs, *_take_when_free(ticks.jobs, key, np.argsort(jobs.r))))


def in_order(jobs: Jobs, order: Ints, machine: Ints | None = None) -> Schedule:
    """Start the jobs as early as `order` allows; `machine[k]` runs `order[k]`.

    Without `machine`, each job goes where it ends first.
    """
    return Schedule(*pieces_in_order(jobs.p, jobs.r, jobs.copies, order, machine))


@kernel
def _take_when_free(jobs: Jobs, key: Floats, by_release: Ints) -> tuple[Ints, Ints]:
    """The order in which the jobs start under `by_priority`, and their machines."""
    n, kinds = jobs.p.shape
    free = [(0.0, i) for i in range(kinds * jobs.copies)]
    queues = [[(0.0, 0) for _ in range(0)] for _ in range(kinds)]
    taken = np.zeros(n, np.bool_)
    order, machine = np.empty(n, np.int64), np.empty(n, np.int64)
    last_length = np.zeros(len(free))
    now = 0.0
    released = 0
    placed = 0
    while placed < n:
        time, i = heappop(free)
        now = max(now, time)
        if kinds == 1 and released == placed:  # all idle copies wake at once
            now = max(now, jobs.r[by_release[released]])
        while released < n and jobs.r[by_release[released]] - now <= slack(last_length[i], 0.0):
            j = by_release[released]
            now = max(now, jobs.r[j])
            released += 1
            for kind in range(kinds):
                if jobs.p[j, kind] < np.inf:
                    heappush(queues[kind], (key[j, kind], j))
        queue = queues[i // jobs.copies]
        while queue and taken[queue[0][1]]:
            heappop(queue)
        if queue:
            j = heappop(queue)[1]
            taken[j] = True
            order[placed] = j
            machine[placed] = i
            placed += 1
            last_length[i] = jobs.p[j, i // jobs.copies]
            heappush(free, (now + last_length[i], i))
        elif released < n:
            last_length[i] = 0.0
            heappush(free, (jobs.r[by_release[released]], i))
    return order, machine
