"""With preemption on identical machines, making a schedule whole at no cost.

Let the times and releases be whole. Given any schedule, let each job work only before its completion time
rounded up, and charge it its weight if it uses the last unit of that time. That is a transportation problem,
so its best vertex is whole, and it costs no more than the given schedule. docs/proofs.md has the proof, under
"Whole numbers".
"""

import numpy as np

from ptas.arrays import Floats, Ints
from ptas.budget import Budget
from ptas.jobs import Jobs
from ptas.linear_programs import highs
from ptas.schedule import Schedule, joined

NOISE = 1e-6
"""A time this close to a whole number is taken for it. The checker has the last word."""
MOST_SHARES = 200_000
WORK_PER_SHARE = 5000
BYTES_PER_SHARE = 1000


def is_nearly_whole(schedule: Schedule) -> bool:
    times = np.append(schedule.start, schedule.end)
    return bool((np.abs(times - np.rint(times)) <= NOISE).all())


def without_noise(jobs: Jobs, schedule: Schedule) -> Schedule:
    """The schedule of whole jobs in whole times, if it is off from them by rounding alone."""
    start, end = np.rint(schedule.start), np.rint(schedule.end)
    has_all_work = np.array_equal(np.bincount(schedule.job, end - start, jobs.n), jobs.fastest)
    if not has_all_work or not is_nearly_whole(schedule):
        return schedule
    is_kept = (start < end) | (jobs.fastest[schedule.job] == 0)
    return Schedule(schedule.job, schedule.machine, start, end).pieces(is_kept)


def whole_schedule(jobs: Jobs, end: Floats, budget: Budget) -> Schedule | None:
    """The cheapest schedule that ends each job at `end`, rounded up or down.

    None if there is none, or if the transportation problem has more than MOST_SHARES variables.
    """
    from scipy.sparse import csc_array

    deadline = np.ceil(end - NOISE)
    edges = np.unique(np.concatenate([jobs.r, deadline - 1, deadline]))
    length = np.diff(edges)
    first, stop = np.searchsorted(edges, jobs.r), np.searchsorted(edges, deadline)
    shares = int(np.sum(stop - first))
    if shares > MOST_SHARES or (stop <= first).any():
        return None
    budget.require(BYTES_PER_SHARE * shares)
    budget.check(WORK_PER_SHARE * shares)
    # A share is the work of one job in one stretch of time.
    job = np.repeat(np.arange(jobs.n), stop - first)
    stretch = np.concatenate(list(map(np.arange, first, stop)))
    rows = np.column_stack([job, jobs.n + stretch]).ravel()
    model = highs.Model(
        cost=np.where(stretch == stop[job] - 1, jobs.w[job] / jobs.w.max(), 0.0),
        most=length[stretch],
        matrix=csc_array(
            (np.ones(2 * shares), rows, 2 * np.arange(shares + 1)), (jobs.n + len(length), shares)
        ),
        low=np.append(jobs.fastest, np.zeros(len(length))),
        high=np.append(jobs.fastest, jobs.copies * length),
    )
    solver = highs.loaded(model, solver="simplex", time_limit=budget.wall_allowance)
    if highs.run(solver) != "kOptimal":
        return None
    work = np.rint(solver.getSolution().col_value)
    is_exact = np.array_equal(np.bincount(job, work), jobs.fastest)
    if not is_exact or (np.bincount(stretch, work) > jobs.copies * length).any():
        return None
    used = np.flatnonzero(work)
    used = used[np.argsort(stretch[used], kind="stable")]
    groups = np.split(used, 1 + np.flatnonzero(np.diff(stretch[used])))
    return joined(_wrapped(job[own], work[own], edges[stretch[own[0]]], jobs.copies) for own in groups)


def _wrapped(job: Ints, work: Floats, begin: float, machines: int) -> Schedule:
    """McNaughton's rule from `begin` on, in the least whole length that holds the work."""
    length = max(work.max(), np.ceil(work.sum() / machines))
    stop = np.cumsum(work)
    machine = (stop - work) // length
    start = stop - work - machine * length
    overhang = start + work - length
    wraps = overhang > 0
    return Schedule(
        np.append(job, job[wraps]),
        np.append(machine, machine[wraps] + 1),
        begin + np.append(start, np.zeros(wraps.sum())),
        begin + np.append(np.minimum(start + work, length), overhang[wraps]),
    )
