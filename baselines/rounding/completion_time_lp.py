"""`lp-completion`: list scheduling from the completion-time LP, in PuLP.

The program has a variable for each completion time. It demands that no set of jobs is done sooner than its
work allows, and so is a bound. The proof of the ratio is Hall, Schulz, Shmoys and Wein's.
"""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array

from baselines.list_scheduling import listed
from baselines.rounding.pulp_model import LinearProgram, Solution
from ptas import Instance, Result
from ptas.arrays import A_HAIR, ROUNDING_OF_COST, Floats, Ints, power_of_two_above
from ptas.bounds.combinatorial import mean_busy_times
from ptas.budget import Budget
from ptas.errors import LimitReached, require_size
from ptas.jobs import Jobs, jobs_of, smith_ratio
from ptas.result import conclude

MOST_JOBS = 1000
SETS_PER_RELEASE = 3
TOLERANCE = 1e-6
ROOM_FOR_ROUNDING = 1e-9


def completion_lp(instance: Instance, budget: Budget) -> Result:
    """cost ≤ 3·OPT on one machine and 4·OPT on several (Hall, Schulz, Shmoys, Wein, 1997).

    The LP has C ≥ r + p and, for each set S, Σ p·(C − p/2) ≥ p(S)·(min r + p(S)/2m). It begins with
    the sets that are tight at its greedy vertex, which takes O(n³) time to find. Violated sets are added
    until there are none. The jobs then go in the order of their C.
    """
    jobs = jobs_of(instance)
    require_size(jobs.n, MOST_JOBS, "jobs")
    p = jobs.fastest
    earliest = jobs.r + jobs.fastest
    guess = mean_busy_times(jobs) + p / 2
    unit = np.where(guess > 0, guess, 1.0)  # variable j is (C_j − r_j − p_j) / unit
    scale = float(jobs.w @ unit) or 1.0
    ceiling = jobs.cost(listed(jobs, guess))
    with np.errstate(divide="ignore", invalid="ignore"):
        latest = np.fmin(jobs.r.max() + p.sum(), ceiling / jobs.w)
    program = LinearProgram(jobs.w * unit / scale, latest / unit * (1 + ROOM_FOR_ROUNDING), capped=False)
    program.add_columns(np.arange(jobs.n))
    end = earliest
    bound = 0.0
    stopped_by = None
    try:
        for solution in _solutions(program, jobs, unit, budget):
            end = earliest + solution.x * unit
            bound = max(bound, solution.bound)  # with times far apart, later duals can be less exact
    except LimitReached as limit:
        stopped_by = str(limit)
    bound = (float(jobs.w @ earliest) + bound * scale) * (1 - A_HAIR)
    return conclude(instance, listed(jobs, end), bound, "completion-time LP", stopped_by=stopped_by)


def _solutions(program: LinearProgram, jobs: Jobs, unit: Floats, budget: Budget) -> Iterator[Solution]:
    """Solve from the greedy vertex, and again with more sets for as long as any is violated."""
    longest = power_of_two_above(jobs.r + jobs.fastest)  # as the unit, so that no square overflows
    jobs, unit = jobs._replace(p=jobs.p / longest, r=jobs.r / longest), unit / longest
    tight = _greedy_sets(jobs, budget)
    sets = list(tight.values())
    added: set[frozenset[int]] = set()
    while sets:
        program.add_rows(*_inequalities(jobs, sets, unit))
        if not added:
            # If ratios tie, the first rows have other optima too, and those violate many sets.
            program.start_at_vertex(np.isin(np.arange(jobs.n), list(tight)))
        added.update(frozenset(some.tolist()) for some in sets)
        yield (solution := program.solve(budget))
        violated = _violated_sets(jobs, jobs.r + jobs.fastest + solution.x * unit)
        sets = [np.array(list(some)) for some in violated - added]


def _inequalities(jobs: Jobs, sets: list[Ints], unit: Floats) -> tuple[csr_array, Floats]:
    """A row and a limit for each set, as shares of what the set needs."""
    p = jobs.fastest
    needed = np.array([_least_moment(jobs, jobs.r[some].min(), p[some].sum()) for some in sets])
    given = np.array([p[some] @ (jobs.r[some] + p[some] / 2) for some in sets])
    row, job = np.repeat(np.arange(len(sets)), list(map(len, sets))), np.concatenate(sets)
    matrix = csr_array((-(p * unit)[job] / needed[row], (row, job)), (len(sets), jobs.n))
    return matrix, given / needed - 1 + ROUNDING_OF_COST


def _least_moment(jobs: Jobs, release: Floats, work: Floats) -> Floats:
    """The least Σ p·(C − p/2) of jobs with this much work, none of which comes before `release`."""
    return work * (release + work / (2 * jobs.m))


def _greedy_sets(jobs: Jobs, budget: Budget) -> dict[int, Ints]:
    """Give each job in Smith's order its least feasible C. For those above r + p, the set that is tight.

    The LP is over a supermodular polyhedron, so this greedy vertex is optimal.
    """
    p, r = jobs.fastest, jobs.r
    mean_busy = r + p / 2
    order = np.lexsort((r, smith_ratio(p, jobs.w)))
    order = order[p[order] > 0]
    tight = {}
    for place, job in enumerate(order):
        earlier = _in_busy_period_of(job, order[: place + 1], jobs)
        budget.check(len(earlier) ** 2)
        # For each release, the set that misses most is the job and a prefix by mean busy time.
        candidates = np.append(job, earlier[np.argsort(mean_busy[earlier], kind="stable")])
        releases = np.unique(np.minimum(r[candidates], r[job]))[:, None]
        size = np.where(r[candidates] >= releases, p[candidates], 0.0)
        needed = _least_moment(jobs, releases, np.cumsum(size, axis=1))
        miss = needed - np.cumsum(size * mean_busy[candidates], axis=1)
        release, last = np.unravel_index(np.argmax(miss), miss.shape)
        if miss[release, last] > 0:
            mean_busy[job] += miss[release, last] / p[job]
            tight[job] = candidates[np.flatnonzero(size[release, : last + 1])]
    return tight


def _in_busy_period_of(job: int, some: Ints, jobs: Jobs) -> Ints:
    """The others in its busy period, if the fast machine runs only `some`. No tight set spans idle time."""
    some = some[np.argsort(jobs.r[some], kind="stable")]
    size = jobs.fastest[some] / jobs.m
    work_before = np.cumsum(size) - size
    idle_before = np.maximum.accumulate(jobs.r[some] - work_before)
    others: Ints = some[(idle_before == idle_before[some == job]) & (some != job)]
    return others


def _violated_sets(jobs: Jobs, end: Floats) -> set[frozenset[int]]:
    """Sets whose inequality `end` misses most. For each release, the worst is a prefix by mean busy time."""
    p = jobs.fastest
    order = np.argsort(end - p / 2, kind="stable")
    order = order[p[order] > 0]
    violated = set()
    for release in np.unique(jobs.r[order]):
        later = order[jobs.r[order] >= release]
        miss = 1 - np.cumsum((p * (end - p / 2))[later]) / _least_moment(jobs, release, np.cumsum(p[later]))
        peak = (miss > TOLERANCE) & (miss >= np.append(miss[1:], -np.inf) - TOLERANCE)
        sizes = np.flatnonzero(peak) + 1
        for size in sizes[np.argsort(-miss[peak])[:SETS_PER_RELEASE]]:
            violated.add(frozenset(later[:size].tolist()))
    return violated
