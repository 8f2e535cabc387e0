"""Single paths through the search space, each a schedule of the simplified instance.

They are quick rules that follow Smith's order or the choices that the items make at the prices. They carry no
guarantee, but often let a run stop before its search. docs/algorithms.md lists them, under "Where schedules
come from".
"""

import numpy as np

from ptas.arrays import A_HAIR, Floats
from ptas.bounds.combinatorial import mean_busy_times
from ptas.bounds.lagrangian.capacity_relaxation import Fit
from ptas.bounds.lagrangian.nonpreemptive_lbfgs import SlotFit
from ptas.budget import Budget
from ptas.dispatching.list_scheduling import by_priority, in_order
from ptas.dispatching.pieces import Pieces, timed
from ptas.dispatching.preemptive_list_scheduling import by_rank, by_time_left, preempting
from ptas.jobs import Jobs, smith_ratio
from ptas.schedule import Schedule

FEW_ITEMS = 3000  # matching anew at every event takes quadratic time
LEAST_BID = 1e-6
"""This share of w·p is added to each multiplier, so that items bid by weight where time is free."""


def smith_path(items: Jobs) -> Schedule:
    """Schedule by Smith's rule, which is all that small jobs need (Lemma 4.1)."""
    eager = _by_smith_ratio(items)
    if items.kinds == 1 or items.preemptive:
        return eager
    # A free machine may be a very slow one, so also let each item wait for where it ends first.
    return min(eager, in_order(items, np.argsort(mean_busy_times(items), kind="stable")), key=items.cost)


def priced_paths(fit: Fit, budget: Budget) -> list[Schedule]:
    """Schedule the items as they would buy their time at the fitted prices."""
    items = fit.jobs
    if not isinstance(fit, SlotFit):
        return [bidding_path(items, *fit.choices(budget), budget)]
    wanted = fit.demand(budget)
    confined = items.confined(wanted.drawn_kind)
    start = wanted.mean_end - confined.fastest
    return [in_order(confined, np.argsort(start, kind="stable")), _by_smith_ratio(confined)]


def bidding_path(items: Jobs, end: Floats, multiplier: Floats, budget: Budget) -> Schedule:
    """With preemption, give machine time to the items that would pay most for it.

    `end` is when each would complete at the prices. Its `multiplier` is the most that it would pay for the
    machine time of the whole item.
    """
    if items.m == 1:
        return by_rank(items, end)
    bid = (multiplier + LEAST_BID * items.w * items.fastest)[:, None] / items.p
    if items.kinds == 1 or items.n > FEW_ITEMS:
        return preempting(items, -bid)
    return _best_matchings(items, bid, budget)


def _by_smith_ratio(items: Jobs) -> Schedule:
    ratio = smith_ratio(items.p, items.w[:, None])
    return by_time_left(items, items.w) if items.preemptive else by_priority(items, ratio)


def _best_matchings(items: Jobs, bid: Floats, budget: Budget) -> Schedule:
    """From each release or completion to the next, run the matching with the greatest total bid."""
    from scipy.optimize import linear_sum_assignment

    left = np.ones(items.n)
    now = 0.0
    rounds = []
    while left.any():
        budget.check()
        active = np.flatnonzero((left > 0) & (items.r <= now))
        next_release = items.r[items.r > now].min(initial=np.inf)
        # The hair makes sure that a tiny bid still beats leaving a machine idle.
        scaled = np.where(bid[active] > 0, bid[active] / bid[active].max(initial=0) + A_HAIR, 0)
        row, machine = linear_sum_assignment(scaled, maximize=True)
        usable = np.isfinite(items.p[active[row], machine])
        job, machine = active[row[usable]], machine[usable]
        needed = left[job] * items.p[job, machine]
        run = needed.min(initial=next_release - now)
        fraction = np.where(needed <= run, left[job], run / items.p[job, machine])
        left[job] -= fraction
        rounds.append((job, machine, fraction))
        now = next_release if run == next_release - now else now + run
    return timed(items, Pieces(*map(np.concatenate, zip(*rounds, strict=True))))
