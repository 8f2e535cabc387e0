"""`lp`: an interval-indexed relaxation in PuLP, rounded by α-points.

Time is cut into intervals, and the program shares each job among them. Its value is a bound, and the shares
suggest an order of the jobs. It claims no ratio.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, eye_array

from baselines.fast_machine import progress_of
from baselines.list_scheduling import cheapest, listed, smith_list
from baselines.rounding.pulp_model import LinearProgram, groups
from baselines.rounding.shmoys_tardos import round_assignment
from ptas import Instance, Result, Schedule
from ptas.arrays import ROUNDING_OF_COST, ROUNDING_OF_TIME, Floats, Ints
from ptas.bounds.lagrangian.first_prices import edges_for
from ptas.budget import Budget
from ptas.errors import require_size
from ptas.hybrid.heuristics.priority_rules import smith_schedule
from ptas.jobs import Jobs, jobs_of
from ptas.result import conclude

MOST_VARIABLES = 60_000
FEWEST_INTERVALS = 6
ALPHAS = np.linspace(0.05, 1.0, 20)
LEAST_FRACTION = 1e-9
"""A smaller one is the solver's noise."""
MOST_COST_OF_A_JOB = 16.0
"""In units of the ceiling. It never binds, but a bound from the duals needs a limit on each variable."""
NEW_SHARES_PER_JOB = 3
"""In one round of column generation."""
DUAL_TOLERANCE = 1e-7
"""HiGHS's own: it takes a reduced cost this close to 0 for 0."""


class _Shares(NamedTuple):
    """The variables: `job` does up to the fraction `most` on `kind` in `interval`, from `start` on."""

    job: Ints
    kind: Ints
    interval: Ints
    start: Floats
    most: Floats


def interval_lp(instance: Instance, budget: Budget, intervals: int = 100) -> Result:
    """Share each job among intervals and machines, with C ≥ mean busy time + p/2 and C ≥ r + its time.

    Large instances get fewer intervals, which weakens the bound but keeps it valid. The schedule is
    the best list by α-points, on unrelated machines after Shmoys–Tardos rounding. No ratio is claimed.
    """
    jobs = jobs_of(instance)
    require_size(jobs.p.size * FEWEST_INTERVALS, MOST_VARIABLES, "variables")
    rough = smith_list(jobs)
    edges = np.append(edges_for(rough, min(intervals, MOST_VARIABLES // jobs.p.size)), np.inf)
    shares = _shares(jobs, edges, jobs.cost(rough))
    fraction, bound = _relax(jobs, edges, shares, rough, budget)
    schedule, _ = cheapest(jobs, _roundings(jobs, edges, shares, fraction), Budget())
    return conclude(instance, schedule, bound, "interval-indexed LP")


def _shares(jobs: Jobs, edges: Floats, ceiling: float) -> _Shares:
    job, kind, interval = np.nonzero(np.isfinite(jobs.p)[:, :, None] & (jobs.r[:, None, None] < edges[1:]))
    start = np.maximum(edges[interval], jobs.r[job])
    p = jobs.p[job, kind]
    with np.errstate(divide="ignore", invalid="ignore"):
        fits = (edges[interval + 1] * (1 + ROUNDING_OF_TIME) - start) / p
        affords = 4 * ceiling / (jobs.w[job] * (start + p))  # true of an optimum; it keeps the model in scale
    return _Shares(job, kind, interval, start, np.fmin(1.0, np.fmin(fits, affords)))


def _program(jobs: Jobs, edges: Floats, shares: _Shares, ceiling: float) -> LinearProgram:
    """Its columns are the shares, each in units of its `most`, then the jobs' costs in units of `ceiling`."""
    job, kind, interval, start, most = shares
    p = jobs.p[job, kind]
    count = len(job)
    program = LinearProgram(
        np.append(np.zeros(count), np.ones(jobs.n)),
        np.append(np.ones(count), np.full(jobs.n, MOST_COST_OF_A_JOB)),
        capped=True,
    )

    def sums(row: Ints, coefficient: Floats) -> csr_array:
        return csr_array((coefficient, (row, np.arange(count))), (row.max() + 1, count + jobs.n))

    load = most * p / (np.diff(edges)[interval] + ROUNDING_OF_TIME * edges[interval + 1]) / jobs.copies
    loads = sums(interval * jobs.kinds + kind, load)
    program.add_rows(loads, np.ones(loads.shape[0]))
    program.add_rows(sums(job, -most), -np.ones(jobs.n))  # each job is done in full
    costs = eye_array(jobs.n, count + jobs.n, k=count)
    for end in start + (jobs.fastest[job] if jobs.preemptive else p) / 2, jobs.r[job] + p:
        program.add_rows(sums(job, most * jobs.w[job] / ceiling * end) - costs, np.zeros(jobs.n))
    return program


def _relax(
    jobs: Jobs, edges: Floats, shares: _Shares, rough: Schedule, budget: Budget
) -> tuple[Floats, float]:
    """The fractions and the bound, by column generation, as an optimum uses few of the shares."""
    ceiling = jobs.cost(rough) or 1.0
    program = _program(jobs, edges, shares, ceiling)
    count = len(shares.job)
    columns = np.append(_shares_around(rough, jobs, edges, shares), count + np.arange(jobs.n))
    while len(columns):
        program.add_columns(columns)
        x, bound, reduced_cost = program.solve(budget)
        columns = _most_promising(shares.job, reduced_cost[:count])
    return x[:count] * shares.most, bound * ceiling * (1 - ROUNDING_OF_COST)


def _shares_around(schedule: Schedule, jobs: Jobs, edges: Floats, shares: _Shares) -> Ints:
    """Those at or next to where and when the schedule runs each job. They make the program feasible."""
    first, last = np.searchsorted(edges, [schedule.start, schedule.end], "right") - 1
    is_near = np.zeros((jobs.n, jobs.kinds, len(edges) - 1), bool)
    is_near[..., -1] = True  # the last interval has no end, so it takes what rounding keeps out of the others
    kinds = schedule.machine // jobs.copies
    for job, kind, before, after in zip(schedule.job, kinds, first - 1, last + 1, strict=True):
        is_near[job, kind, max(before, 0) : after + 1] = True
    return np.flatnonzero(is_near[shares.job, shares.kind, shares.interval])


def _most_promising(job: Ints, reduced_cost: Floats) -> Ints:
    """For each job, the few shares whose reduced cost is most negative."""
    gaining = np.flatnonzero(reduced_cost < -DUAL_TOLERANCE)
    gaining = gaining[np.argsort(reduced_cost[gaining], kind="stable")]
    return np.concatenate([gaining[of_job[:NEW_SHARES_PER_JOB]] for of_job in groups(job[gaining])])


def _roundings(jobs: Jobs, edges: Floats, shares: _Shares, fraction: Floats) -> Iterator[Schedule]:
    used = fraction > LEAST_FRACTION
    job, kind, interval = shares.job[used], shares.kind[used], shares.interval[used]
    start, fraction = shares.start[used], fraction[used]
    fraction = fraction / np.bincount(job, fraction)[job]
    p = jobs.p[job, kind]
    variants = [jobs]
    if jobs.kinds > 1:
        chosen = round_assignment(job, interval * jobs.kinds + kind, fraction, p, jobs.w[job] * (start + p))
        variants.append(jobs.confined(kind[chosen]))
        yield smith_schedule(variants[-1])
    progress = progress_of(job, start, np.minimum(edges[interval + 1], start + fraction * p), fraction)
    for alpha in ALPHAS:
        yield from (listed(variant, progress.alpha_points(alpha)) for variant in variants)
