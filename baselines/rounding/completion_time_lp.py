"""`lp-completion`: list scheduling from the completion-time LP, in PuLP.

The program has a variable for each completion time. It demands that no set of jobs is done sooner than its
work allows, and so is a bound. The proof of the ratio is Hall, Schulz, Shmoys and Wein's.
"""

from collections.abc import Iterator

import numpy as np

from baselines.list_scheduling import listed
from baselines.rounding.pulp_model import LinearProgram
from ptas import Instance, Result
from ptas.arrays import A_HAIR, ROUNDING_OF_COST, Floats, Ints
from ptas.bounds.combinatorial import mean_busy_times
from ptas.budget import Budget
from ptas.errors import LimitReached, require_size
from ptas.jobs import Jobs, jobs_of
from ptas.result import conclude

MOST_JOBS = 1000
SETS_PER_RELEASE = 3
TOLERANCE = 1e-6
ROOM_FOR_ROUNDING = 1e-9


def completion_lp(instance: Instance, budget: Budget) -> Result:
    """cost ≤ 3·OPT on one machine and 4·OPT on several (Hall, Schulz, Shmoys, Wein, 1997).

    The LP has C ≥ r + p and, for each set S, Σ p·(C − p/2) ≥ p(S)·(min r + p(S)/2m). Violated sets
    are added until there are none. The jobs then go in the order of their C.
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
    program.at_most([(0, -1.0)], 0.0)
    end = earliest
    bound = 0.0
    stopped_by = None
    added = set()
    violated = list(_tightest_sets(jobs, guess, -TOLERANCE))
    try:
        while violated:
            for some in violated:
                added.add(frozenset(some))
                needed = p[some].sum() * (jobs.r[some].min() + p[some].sum() / (2 * jobs.m))
                given = p[some] @ (earliest - p / 2)[some]
                program.at_most(
                    zip(some, -(p * unit)[some] / needed, strict=True), given / needed - 1 + ROUNDING_OF_COST
                )
            x, bound = program.solve(budget)
            end = earliest + x * unit
            violated = [some for some in _tightest_sets(jobs, end, TOLERANCE) if frozenset(some) not in added]
    except LimitReached as limit:
        stopped_by = str(limit)
    bound = (float(jobs.w @ earliest) + max(bound, 0.0) * scale) * (1 - A_HAIR)
    return conclude(instance, listed(jobs, end), bound, "completion-time LP", stopped_by=stopped_by)


def _tightest_sets(jobs: Jobs, end: Floats, margin: float) -> Iterator[Ints]:
    """Sets whose inequality `end` misses by more than `margin`. The worst is a prefix by mean busy time."""
    p = jobs.fastest
    order = np.argsort(end - p / 2, kind="stable")
    order = order[p[order] > 0]
    seen = set()
    for release in np.unique(jobs.r[order]):
        later = order[jobs.r[order] >= release]
        work = np.cumsum(p[later])
        miss = 1 - np.cumsum((p * (end - p / 2))[later]) / (work * (release + work / (2 * jobs.m)))
        peak = (miss > margin) & (miss >= np.append(miss[1:], -np.inf) - TOLERANCE)
        sizes = np.flatnonzero(peak) + 1
        if margin >= 0:
            sizes = sizes[np.argsort(-miss[peak])[:SETS_PER_RELEASE]]
        for size in sizes:
            if (key := frozenset(later[:size])) not in seen:
                seen.add(key)
                yield later[:size]
