"""`cpsat`: OR-Tools' CP-SAT for the problems without preemption, on the better of two models.

interval_model.py soon finds schedules, and flow_model.py has the stronger bound. Neither uses a bound of the
schemes, so this is an independent check on them. docs/opponents.md says when each runs.
"""

import math
import threading
from typing import Literal

import numpy as np
from ortools.sat.python import cp_model

from baselines.constraint_programming.flow_model import FlowModel, horizon_of, reachable_starts
from baselines.constraint_programming.integer_scaling import NOISE, in_units, unit_for
from baselines.constraint_programming.interval_model import IntervalModel
from baselines.errors import SolverFailed
from ptas import InputError, Instance, Result, Schedule
from ptas.budget import Budget
from ptas.dispatching.list_scheduling import in_order
from ptas.hybrid.heuristics.priority_rules import smith_schedule
from ptas.jobs import Jobs, jobs_of
from ptas.result import conclude

MOST_TICKS = 10**7
MOST_WEIGHT = 10**6
FIRST_EFFORT = 1.0
"""What `auto` gives the intervals before the flow, in CP-SAT's deterministic time, which is about seconds."""
MOST_STARTS_BY_CHOICE = 100_000
"""With 50,000 the flow still left a smaller gap after 15 s than intervals, but by ever less."""
MOST_TIMES_BY_CHOICE = 50_000
MOST_JOBS_BY_CHOICE = 300
"""Beyond these the starts are not even counted."""
SECONDS_BETWEEN_LOOKS = 0.02


def cpsat(
    instance: Instance,
    budget: Budget,
    seed: int = 0,
    threads: int = 1,
    gap: float = 0.0,
    model: Literal["auto", "intervals", "flow"] = "auto",
) -> Result:
    """Search until cost ≤ (1 + gap)·bound or the budget ends. It is never costlier than Smith's rule.

    `auto` begins with intervals, which soon find good schedules. If the flow model is small enough, that then
    takes over for the proof. Data that fits no grid is rounded down, so the solver's bound holds for the
    original. Its order of jobs is timed with the original numbers, and the status rests on that cost alone.
    """
    if model not in ("auto", "intervals", "flow"):
        raise InputError(f"the model is {model!r}; it must be 'auto', 'intervals' or 'flow'")
    search = _Search(jobs_of(instance), budget, seed, threads, gap)
    uses_flow = model == "flow" or (model == "auto" and _is_flow_small(search.whole, search.most))
    if model != "flow":
        search.solve(IntervalModel(search.whole), FIRST_EFFORT if uses_flow else math.inf)
    if uses_flow and not search.is_done and not budget.stopped_by:
        starts = reachable_starts(search.whole, search.most)
        search.solve(FlowModel(search.whole, starts, search.most), most=search.most)
    stopped_by = None if search.is_done else budget.stopped_by or "solver limit"
    return conclude(instance, search.schedule, search.bound, "CP-SAT", eps=gap or None, stopped_by=stopped_by)


def solve_within(
    solver: cp_model.CpSolver,
    model: cp_model.CpModel,
    budget: Budget,
    callback: cp_model.CpSolverSolutionCallback | None = None,
) -> cp_model.CpSolverStatus:
    """The solver's own limit is in wall time, and the budget may count CPU time or be cancelled."""
    statuses = []
    has_ended = threading.Event()  # an interrupted `join` takes a running thread for ended

    def solve() -> None:
        try:
            statuses.append(solver.solve(model, callback))
        finally:
            has_ended.set()

    worker = threading.Thread(target=solve)
    worker.start()
    try:
        while not has_ended.wait(SECONDS_BETWEEN_LOOKS) and not budget.stopped_by:
            pass
    finally:  # also after Ctrl-C. A solver that has not begun yet misses the request, so it is repeated.
        while not has_ended.is_set():
            solver.stop_search()
            has_ended.wait(SECONDS_BETWEEN_LOOKS)
    worker.join()
    return statuses[0]


def _is_flow_small(jobs: Jobs, most: int) -> bool:
    if jobs.n > MOST_JOBS_BY_CHOICE or horizon_of(jobs) * jobs.kinds > MOST_TIMES_BY_CHOICE:
        return False
    return bool(reachable_starts(jobs, most).sum() <= MOST_STARTS_BY_CHOICE)


class _Search(cp_model.CpSolverSolutionCallback):
    """The best schedule and bound over the models. They work on `whole`, the jobs in whole numbers."""

    def __init__(self, jobs: Jobs, budget: Budget, seed: int, threads: int, gap: float) -> None:
        super().__init__()
        self._jobs = jobs
        self._budget = budget
        self._seed = seed
        self._threads = threads
        self._gap = gap
        tick = unit_for(np.append(jobs.p, jobs.r), jobs.r.max() + jobs.fastest.sum(), MOST_TICKS)
        grain = unit_for(jobs.w, jobs.w.sum(), MOST_WEIGHT)
        self.whole = jobs._replace(
            p=in_units(jobs.p, tick), r=in_units(jobs.r, tick), w=in_units(jobs.w, grain)
        )
        self._unit = tick * grain
        self._is_exact = all(
            np.allclose(whole * unit, original, rtol=10 * NOISE, atol=0)
            for whole, original, unit in zip(self.whole[:3], jobs[:3], (tick, tick, grain), strict=True)
        )
        self.schedule = smith_schedule(jobs)
        self._least_cost = jobs.cost(self.schedule)
        self._whole_cost = int(self.whole.cost(self._in_whole_numbers(self.schedule)))
        self._whole_bound = 0.0
        self._listener = budget.take_listener()
        self._report()

    @property
    def most(self) -> int:
        """What a schedule of `whole` must cost at most, to be worth looking for."""
        return math.ceil(self._whole_cost / (1 + self._gap)) - 1

    @property
    def is_done(self) -> bool:
        return self._whole_bound > self.most

    @property
    def bound(self) -> float | None:
        return self._whole_bound * self._unit * (1 - 4 * NOISE) if self._whole_bound or self.is_done else None

    def solve(
        self, model: FlowModel | IntervalModel, effort: float = math.inf, most: float = math.inf
    ) -> None:
        """`most` is the cost to which the model is limited. What it proves beyond that does not count."""
        solver = cp_model.CpSolver()
        parameters = solver.parameters
        parameters.num_workers = self._threads
        parameters.random_seed = self._seed % 2**31
        parameters.relative_gap_limit = self._gap / (1 + self._gap)
        parameters.max_deterministic_time = effort
        parameters.catch_sigint_signal = False
        model.tune(solver)
        self._model = model

        def on_a_better_bound(bound: float) -> None:
            self._prove(min(bound, most + 1))
            if self.is_done:  # the solver's own gap does not count Smith's schedule, which may be the better
                solver.stop_search()

        solver.best_bound_callback = on_a_better_bound
        status = solve_within(solver, model.model, self._budget, self if self._listener else None)
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            self._whole_cost = min(self._whole_cost, round(solver.objective_value))
            self.schedule = min(model.retimed(solver.value, self._jobs), self.schedule, key=self._jobs.cost)
            self._prove(solver.best_objective_bound)
        elif status == cp_model.INFEASIBLE and most < math.inf:
            self._prove(most + 1)
        elif status != cp_model.UNKNOWN:
            raise SolverFailed(f"CP-SAT ended with {solver.status_name(status)}")

    def on_solution_callback(self) -> None:
        """Reading a solution is slow, and needed only if the model's numbers are rounded."""
        if self._is_exact:
            cost = self.objective_value * self._unit
        else:
            cost = self._jobs.cost(self._model.retimed(self.value, self._jobs))
        self._least_cost = min(self._least_cost, cost)
        self._report()

    def _in_whole_numbers(self, schedule: Schedule) -> Schedule:
        return in_order(self.whole, schedule.job, schedule.machine)

    def _prove(self, whole_bound: float) -> None:
        self._whole_bound = max(self._whole_bound, whole_bound)
        self._report()

    def _report(self) -> None:
        if self._listener:
            self._listener(self._least_cost, self.bound or 0.0)
