"""`local-search`: simulated annealing on a list of the jobs."""

import numpy as np

from baselines.list_scheduling import cheapest
from ptas import Instance, Result
from ptas.budget import Budget
from ptas.errors import LimitReached, require_size
from ptas.hybrid.heuristics.priority_rules import smith_schedule
from ptas.hybrid.heuristics.simulated_annealing import anneal, list_of, trace_bytes
from ptas.jobs import jobs_of
from ptas.result import conclude

MOST_JOBS = 5000


def local_search(instance: Instance, budget: Budget, seed: int = 0, moves_per_job: int = 2000) -> Result:
    """From Smith's rule, move or swap jobs in the list and change their machines. No ratio is claimed."""
    jobs = jobs_of(instance)
    require_size(jobs.n, MOST_JOBS, "jobs")
    first = smith_schedule(jobs)
    best = list_of(jobs, first) if jobs.preemptive else list_of(jobs, first)._replace(order=first.job.copy())
    moves = moves_per_job * jobs.n // (4 if jobs.preemptive else 1)
    heat = 0.5 * float(np.mean(jobs.w) * np.mean(jobs.fastest))
    stopped_by = None
    listener = budget.take_listener()
    on_cost = (lambda cost: listener(cost, 0.0)) if listener else None
    if on_cost:
        on_cost(jobs.cost(first))
    try:
        budget.require(trace_bytes(jobs, jobs.n))
        anneal(jobs, best, (heat, moves), np.random.default_rng(seed), budget, on_cost=on_cost)
    except LimitReached as limit:
        stopped_by = str(limit)
    return conclude(
        instance, cheapest(jobs, [best.schedule(jobs), first], Budget())[0], stopped_by=stopped_by
    )
