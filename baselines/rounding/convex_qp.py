"""`qp`: Skutella's convex quadratic relaxations for unrelated machines, solved by Clarabel.

Jobs are split among the machines, which makes the cost a convex function of the shares and its minimum a
bound. Each job then draws a machine by its shares. The proofs are in Skutella, Journal of the ACM 48 (2001).
"""

from typing import NamedTuple

import clarabel
import numpy as np
from scipy import sparse

from baselines.errors import SolverFailed
from baselines.list_scheduling import cheapest, smith_list
from baselines.rounding.conditional_expectations import choose_options, queueing
from baselines.rounding.pulp_model import groups
from ptas import Instance, Result, Schedule
from ptas.arrays import A_HAIR, ROUNDING_OF_TIME, Floats, Ints
from ptas.budget import Budget
from ptas.dispatching.list_scheduling import in_order
from ptas.errors import require_size
from ptas.hybrid.heuristics.priority_rules import smith_schedule
from ptas.jobs import Jobs, jobs_of, smith_ratio
from ptas.linear_programs.dual_bound import dual_bound
from ptas.result import conclude

MOST_ENTRIES = 3_000_000
LEAST_FRACTION = 1e-7
"""A smaller one is the solver's noise."""


class _Options(NamedTuple):
    """A job in a slot: on a machine, between two release dates. It can put the fraction `most` there."""

    job: Ints
    machine: Ints
    slot: Ints
    opens: Floats
    length: Floats
    most: Floats


def convex_qp(instance: Instance, budget: Budget) -> Result:
    """cost ≤ 3/2·OPT without release dates, 2·OPT with them, and 3·OPT with preemption (Skutella, 2001).

    Jobs are shared among slots, each in Smith order, and the random rounding is derandomised. Where
    the source minimises the greater of the quadratic value and Σ w·p, this minimises the first alone
    and their mix 2 : 1, from which the same ratios follow.
    """
    jobs = jobs_of(instance)
    released = np.searchsorted(np.sort(jobs.r), np.unique(jobs.r), "right")
    require_size(jobs.m * np.sum(released**2.0), MOST_ENTRIES, "matrix entries")
    ceiling = jobs.cost(smith_list(jobs)) or 1.0
    options = _options(jobs, ceiling)
    schedules = []
    bound = 0.0
    mixes = (0.0, 1 / 3) if jobs.preemptive or not jobs.r.any() else (0.0,)
    for mix in mixes:
        fraction, value = _relax(jobs, options, mix, ceiling, budget)
        schedules.append(_rounded(jobs, options, fraction, budget))
        bound = max(bound, value)
    if jobs.preemptive:
        schedules += [smith_schedule(jobs.confined(one.machine[np.argsort(one.job)])) for one in schedules]
    return conclude(instance, cheapest(jobs, schedules, Budget())[0], bound, "convex QP")


def _options(jobs: Jobs, ceiling: float) -> _Options:
    dates = np.unique(jobs.r)
    job, machine, date = np.nonzero(np.isfinite(jobs.p)[:, :, None] & (jobs.r[:, None, None] <= dates))
    length = np.append(dates[1:] * (1 + ROUNDING_OF_TIME), np.inf)[date] - dates[date]
    p = jobs.p[job, machine]
    with np.errstate(divide="ignore"):
        most = np.minimum(1.0, np.minimum(length / p, 4 * ceiling / (jobs.w[job] * (dates[date] + p))))
    return _Options(job, machine, date * jobs.m + machine, dates[date], length, most)


def _relax(jobs: Jobs, options: _Options, mix: float, ceiling: float, budget: Budget) -> tuple[Floats, float]:
    """Solve the relaxation, with the share `mix` of Σ w·p in its value. Returns the fractions and a bound."""
    job, machine, slot, opens, length, most = options
    time = most * jobs.p[job, machine]
    weight = most * jobs.w[job] / ceiling
    count = len(job)
    own = weight * jobs.p[job, machine]
    linear = (1 - mix) * (weight * opens + (0 if jobs.preemptive else own / 2)) + mix * own
    slots = groups(slot)
    waits = [np.outer(weight[some], time[some]) for some in slots]
    back = np.argsort(np.concatenate(slots))
    square = (1 - mix) * sparse.block_diag([np.minimum(wait, wait.T) for wait in waits], "csc")[back][:, back]
    columns = np.arange(count)
    identity = sparse.eye_array(count)
    rows = sparse.vstack(
        [sparse.coo_array((-most, (job, columns))), sparse.coo_array((time / length, (slot, columns)))]
    )
    limit = np.append(-np.ones(jobs.n), np.ones(slot.max() + 1))
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.max_threads = 1
    settings.time_limit = budget.wall_allowance
    matrix = sparse.csc_matrix(sparse.vstack([rows, -identity, identity]))
    limits = np.concatenate([limit, np.zeros(count), np.ones(count)])
    cones = [clarabel.NonnegativeConeT(len(limits))]
    found = clarabel.DefaultSolver(
        sparse.csc_matrix(sparse.triu(square)), linear, matrix, limits, cones, settings
    ).solve()
    if found.status not in (clarabel.SolverStatus.Solved, clarabel.SolverStatus.AlmostSolved):
        budget.check()
        raise SolverFailed(f"Clarabel ended with {found.status}")
    x = np.clip(found.x, 0, 1)
    # A convex function lies above its tangent, so a bound on the tangent is a bound.
    tangent = dual_bound(linear + square @ x, rows, limit, -np.array(found.z[: len(limit)]))
    return x * most, ceiling * (tangent * (1 - A_HAIR) - float(x @ square @ x) / 2 * (1 + A_HAIR))


def _rounded(jobs: Jobs, options: _Options, fraction: Floats, budget: Budget) -> Schedule:
    """Give each job one of its slots, at no more than the expected cost of drawing by the fractions."""
    used = fraction > LEAST_FRACTION
    job, machine, opens = options.job[used], options.machine[used], options.opens[used]
    chance, p, w = fraction[used], jobs.p[job, machine], jobs.w[job]
    rank = np.argsort(np.lexsort((smith_ratio(p, w), opens)))
    chance /= np.bincount(job, chance)[job]
    chosen = choose_options(job, chance, w * (opens + p), queueing(rank, machine, p, w), budget)
    chosen = chosen[np.argsort(rank[chosen])]
    return in_order(jobs, job[chosen], machine[chosen])
