"""Other solvers, as plug-ins for whole-number data without preemption. Each stops at the gap eps."""

import numpy as np
from ortools.sat.python import cp_model
from pyjobshop import Model
from pyjobshop.solvers.ortools import CPModel

from baselines.constraint_programming.cpsat import solve_within
from baselines.list_scheduling import cheapest, smith_list
from benchmarks.speed.time_indexed import TimeIndexed
from benchmarks.speed.timing import CP_SAT_WORKERS
from ptas import Instance, Schedule
from ptas.arrays import Ints
from ptas.budget import Budget
from ptas.dispatching.list_scheduling import in_order
from ptas.jobs import Jobs, jobs_of


def pyjobshop(instance: Instance, eps: float, budget: Budget) -> tuple[Schedule, float]:
    """PyJobShop's CP-SAT model, in which identical machines are one renewable resource."""
    jobs = jobs_of(instance)
    shop = Model()
    pooled = jobs.copies > 1
    horizon = _horizon(jobs)
    resources = [shop.add_renewable(jobs.copies) if pooled else shop.add_machine() for _ in range(jobs.kinds)]
    for times, r, w in zip(jobs.p, jobs.r, jobs.w, strict=True):
        task = shop.add_task(shop.add_job(weight=int(w), release_date=int(r)), latest_end=horizon)
        for resource, p in zip(resources, times, strict=True):
            shop.add_mode(task, resource, int(p), demands=int(pooled))
    shop.set_objective(weight_total_flow_time=1)
    model = CPModel(shop.data())
    model.model.proto.objective.offset += float(jobs.w @ jobs.r)  # from flow time to Σ w·C
    solver = cp_model.CpSolver()  # PyJobShop's own call has a limit in wall time, not in CPU time
    solver.parameters.num_workers = CP_SAT_WORKERS
    solver.parameters.relative_gap_limit = eps / (1 + eps)
    if solve_within(solver, model.model, budget) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return smith_list(jobs), 0.0
    start = np.array([solver.value(task.start) for task in model.variables.task_vars])
    modes = np.array([solver.value(model.variables.mode_vars[k]) for k in range(jobs.p.size)])
    return _with_smith(jobs, start, modes.reshape(jobs.p.shape).argmax(axis=1)), solver.best_objective_bound


def time_indexed_mip(
    instance: Instance, eps: float, budget: Budget, presolve: bool = True
) -> tuple[Schedule, float]:
    jobs = jobs_of(instance)
    start, kind, bound = TimeIndexed(jobs, _horizon(jobs)).solve(smith_list(jobs), eps, budget, presolve)
    return _with_smith(jobs, start, kind), bound


def _horizon(jobs: Jobs) -> int:
    """Some optimum ends by then."""
    work = jobs.fastest.sum() / jobs.copies
    if jobs.copies > 1:
        work += jobs.fastest.max()
    return int(jobs.r.max() + work) + 1


def _with_smith(jobs: Jobs, start: Ints, kind: Ints) -> Schedule:
    """The solver's schedule, or Smith's rule if that is cheaper or the solver has none."""
    order = np.argsort(start)
    found = [in_order(jobs, order, kind[order] if jobs.kinds > 1 else None)] if len(order) else []
    return cheapest(jobs, [*found, smith_list(jobs)], Budget())[0]
