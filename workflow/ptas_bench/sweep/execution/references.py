"""References: the runs against which ratios are taken, and their certificates. They are not in runs.csv."""

import warnings
from pathlib import Path

import numpy as np

from ptas import Instance, Result
from ptas.budget import Budget
from ptas.errors import RefusedCertificate, TooLarge, WeakerCertificate, require_size
from ptas.hybrid.decomposition import idle_cuts
from ptas.hybrid.heuristics.priority_rules import smith_schedule
from ptas.hybrid.lagrangian.ratio_scale import is_on_ratio_scale
from ptas.jobs import jobs_of
from ptas_bench.algorithms import ALGORITHMS
from ptas_bench.runner.checked_run import run_algorithm
from ptas_bench.runner.isolation import BUDGETED_MEMORY, Record
from ptas_bench.sweep.planning.plan import Block, Run

MOST_JOBS = 100_000
MOST_JOBS_IN_A_PART = 250
MOST_JOBS_BY_RATIO = 500
"""On unrelated machines without releases."""


def require_in_reach(instance: Instance) -> None:
    require_size(instance.n, MOST_JOBS, "jobs")
    jobs = jobs_of(instance)
    order = np.argsort(jobs.r)
    cuts = idle_cuts(jobs.r[order], smith_schedule(jobs).completion_times(jobs.n)[order])
    longest = np.diff(np.flatnonzero(cuts), prepend=-1, append=jobs.n - 1).max()
    most = MOST_JOBS_BY_RATIO if is_on_ratio_scale(jobs) else MOST_JOBS_IN_A_PART
    require_size(longest, most, "jobs in one busy spell")


def reference_of(run: Run, instance: Instance, budget: Budget) -> tuple[Result, Record]:
    """The result of `optimum` where it may close, and otherwise of the hybrid; and what its row adds."""
    try:
        require_in_reach(instance)
    except TooLarge as refusal:
        result = run_algorithm(
            ALGORITHMS["ptas-hybrid"], instance, run.eps, budget, objective=run.block.objective
        )
        reasons = [f"{refusal}, so the hybrid took the place of optimum", *filter(None, [result.stopped_by])]
        return result, {"reason": "; ".join(reasons), "eps": run.eps, "proven_ratio": 1 + (run.eps or 0)}
    return run_algorithm(ALGORITHMS["optimum"], instance, None, budget, objective=run.block.objective), {
        "eps": None
    }


def certified(block: Block, instance: Instance, result: Result, path: Path, eps: float = 0.0) -> Record:
    """Write the certificate, and record what the verifier makes of the file."""
    from ptas.certificates.files import verified, write_certificate

    budget = Budget(block.time_limit, BUDGETED_MEMORY * block.memory_limit, cpu=True)
    record = Record()
    with warnings.catch_warnings(action="ignore", category=WeakerCertificate):
        write_certificate(path, instance, result, eps, block.objective, budget)
    record["certificate"] = path.relative_to(path.parents[1]).as_posix()
    try:
        found = verified(instance, path)
    except RefusedCertificate as refusal:
        return record | {"violation": str(refusal)}
    return record | {"verified_cost": float(found.cost), "verified_bound": float(found.lower_bound)}
