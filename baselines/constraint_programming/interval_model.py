"""The interval model for CP-SAT: a start per job, and no overlap. Its size does not depend on the numbers."""

from collections.abc import Callable

import numpy as np
from ortools.sat.python import cp_model

from baselines.list_scheduling import smith_list
from ptas import Schedule
from ptas.dispatching.list_scheduling import in_order
from ptas.errors import require_size
from ptas.jobs import Jobs, smith_ratio

MOST_INTERVALS = 50_000
MOST_INEQUALITIES = 50


class IntervalModel:
    """Identical machines are one cumulative resource, unless a job of no length needs a real gap."""

    def __init__(self, jobs: Jobs) -> None:
        machines_apart = jobs.copies if (jobs.p == 0).any() else 1
        require_size(jobs.p.size * machines_apart, MOST_INTERVALS, "intervals")
        self.model = model = cp_model.CpModel()
        self.pooled = jobs.kinds == 1 and jobs.copies > 1 and bool((jobs.p > 0).all())
        p = jobs.p if self.pooled else np.repeat(jobs.p, jobs.copies, axis=1)
        horizon = int(jobs.r.max() + jobs.fastest.sum())
        self.start = [model.new_int_var(int(r), horizon, "") for r in jobs.r]
        self.end = [model.new_int_var(int(earliest), horizon, "") for earliest in jobs.r + jobs.fastest]
        self.runs_on = [{i: model.new_bool_var("") for i in np.flatnonzero(times <= horizon)} for times in p]
        intervals: list[list[cp_model.IntervalVar]] = [[] for _ in p.T]
        for j, choices in enumerate(self.runs_on):
            model.add_exactly_one(choices.values())
            model.add(self.end[j] == self.start[j] + sum(int(p[j, i]) * runs for i, runs in choices.items()))
            for i, runs in choices.items():
                intervals[i].append(
                    model.new_optional_fixed_size_interval_var(self.start[j], int(p[j, i]), runs, "")
                )
        for on_machine in intervals:
            if self.pooled:
                model.add_cumulative(on_machine, [1] * jobs.n, jobs.copies)
            else:
                model.add_no_overlap(on_machine)
        model.minimize(cp_model.LinearExpr.weighted_sum(self.end, jobs.w.astype(int).tolist()))
        self._add_work_inequalities(jobs)
        self._hint(smith_list(jobs))

    def _add_work_inequalities(self, jobs: Jobs) -> None:
        """Queyranne's inequalities for prefixes of the Smith order: redundant, but they lift the bound."""
        order = np.argsort(smith_ratio(jobs.fastest, jobs.w))
        for size in np.unique(np.linspace(1, jobs.n, MOST_INEQUALITIES).astype(int)):
            some = order[:size]
            p = jobs.fastest[some].astype(int).tolist()
            needed = sum(p) * int(jobs.r[some].min()) + (sum(p) ** 2 // jobs.m + sum(x * x for x in p)) // 2
            self.model.add(cp_model.LinearExpr.weighted_sum([self.end[j] for j in some], p) >= needed)

    def _hint(self, schedule: Schedule) -> None:
        for j, machine, start, end in zip(*vars(schedule).values(), strict=True):
            self.model.add_hint(self.start[j], int(start))
            self.model.add_hint(self.end[j], int(end))
            for i, runs in self.runs_on[j].items():
                self.model.add_hint(runs, bool(self.pooled or i == machine))

    def tune(self, solver: cp_model.CpSolver) -> None:
        solver.parameters.linearization_level = 2  # turns on the cuts for completion times

    def retimed(self, value: Callable[[cp_model.IntVar], int], jobs: Jobs) -> Schedule:
        """The order and the machines of a solution, timed with the numbers of `jobs`."""
        start, end = np.array([[value(time) for time in times] for times in (self.start, self.end)])
        order = np.lexsort((smith_ratio(jobs.fastest, jobs.w), jobs.r, end, start))
        machine = np.array(
            [next(i for i, runs in choices.items() if value(runs)) for choices in self.runs_on]
        )
        return in_order(jobs, order, None if self.pooled else machine[order])
