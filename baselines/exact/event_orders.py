"""With preemption on several machines: branch on the order of releases and completions.

Between two events the same jobs are open, so a linear program can choose for how long each
assignment of jobs to machines runs. Preemption times are real numbers.
"""

from functools import cache
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import csc_array

from baselines.errors import SolverFailed
from baselines.exact.assignments import Run, assignments, play
from ptas.arrays import A_HAIR, Floats
from ptas.budget import Budget
from ptas.jobs import smith_ratio
from ptas.linear_programs.dual_bound import dual_bound
from ptas.schedule import Schedule

RELEASE = -1
NEGLIGIBLE = 1e-10


class _Phase(NamedTuple):
    """The time up to an event, which comes by `latest`."""

    open_jobs: tuple[int, ...]
    weight: float
    latest: float


def best_event_order(p: Floats, r: Floats, w: Floats, budget: Budget) -> tuple[Schedule, float]:
    """The best schedule, and a bound that meets its cost up to the solver's accuracy."""
    return _Search(p, r, w).run(budget)


class _Search:
    def __init__(self, p: Floats, r: Floats, w: Floats) -> None:
        self.p = p
        self.r = r
        self.w = w
        self.fastest = p.min(axis=1)
        self.jobs = [int(j) for j in np.flatnonzero((self.fastest > 0) & (w > 0))]
        self.dates = sorted(set(r[self.jobs].tolist()))
        self.fixed = float(w[self.fastest == 0] @ r[self.fastest == 0])
        self.assignments = cache(lambda open_jobs: assignments(p, open_jobs))
        self.cost = np.inf
        for key in smith_ratio(self.fastest, w), r + self.fastest:
            self._offer(
                [Run({j: int(p[j].argmin())}, np.inf) for j in sorted(self.jobs, key=lambda j: key[j])]
            )

    def run(self, budget: Budget) -> tuple[Schedule, float]:
        queue: list[tuple[float, tuple[int, ...]]] = [(0.0, (RELEASE,))] if self.jobs else []
        bound = np.inf
        while queue and queue[0][0] < self.cost * (1 - NEGLIGIBLE):
            budget.check()
            inherited, events = heappop(queue)
            known = self.dates[events.count(RELEASE) - 1]
            options = [j for j in self.jobs if j not in events and self.r[j] <= known]
            if known < self.dates[-1]:
                options.append(RELEASE)
            if not options:
                bound = min(bound, inherited)
            for event in options:
                heappush(queue, (max(inherited, self._bound((*events, event))), (*events, event)))
        return self.schedule, self.fixed + min(bound, self.cost, queue[0][0] if queue else np.inf)

    def _offer(self, runs: list[Run]) -> None:
        schedule = play(self.p, self.r, runs)
        cost = float(self.w[self.jobs] @ schedule.completion_times(len(self.r))[self.jobs])
        if cost < self.cost:
            self.schedule, self.cost = schedule, cost

    def _phases(self, events: tuple[int, ...]) -> list[_Phase]:
        phases, dates = [], [*self.dates, self.dates[-1] + self.fastest.sum()]
        for k in range(1, len(events)):
            released = events[:k].count(RELEASE)
            left = [j for j in self.jobs if j not in events[:k]]
            weight = float(self.w[left].sum())
            open_jobs = tuple(j for j in left if self.r[j] <= dates[released - 1])
            phases.append(_Phase(open_jobs, weight, min(dates[released], self.cost / weight) * (1 + A_HAIR)))
        return phases

    def _bound(self, events: tuple[int, ...]) -> float:
        """What any schedule that begins with these events costs at least; inf if more than the best."""
        phases = self._phases(events)
        last = events[-1]
        earliest = (
            self.dates[events.count(RELEASE) - 1] if last == RELEASE else self.r[last] + self.fastest[last]
        )
        if earliest > phases[-1].latest:
            return np.inf
        columns = [
            (k, running) for k, phase in enumerate(phases) for running in self.assignments(phase.open_jobs)
        ]
        phase_of = np.array([k for k, _ in columns])
        unit = np.array([phase.latest for phase in phases])[phase_of]
        # Work left undone is squeezed in at the job's completion, or else follows the last event.
        squeezed = [phases[events.index(j) - 1].weight if j in events else self.w[j] for j in self.jobs]
        cost = np.append(
            unit * np.array([phase.weight for phase in phases])[phase_of], squeezed * self.fastest[self.jobs]
        )
        matrix, limit = self._rows(events, columns, unit)
        options = {
            "primal_feasibility_tolerance": NEGLIGIBLE,
            "dual_feasibility_tolerance": NEGLIGIBLE,
            "presolve": False,
        }
        found = linprog(cost / self.cost, matrix, limit, bounds=(0, 1), options=options)
        if found.status != 0:
            found = linprog(cost / self.cost, matrix, limit, bounds=(0, 1))
        if found.status != 0:
            raise SolverFailed(f"HiGHS ended with: {found.message}")
        bound = self.cost * dual_bound(cost / self.cost, csc_array(matrix), limit, found.ineqlin.marginals)
        if set(self.jobs) <= set(events):
            runs = []
            for k, event in enumerate(events[1:]):
                runs += [Run(columns[c][1], found.x[c] * unit[c]) for c in np.flatnonzero(phase_of == k)]
                if event != RELEASE:
                    runs.append(Run({event: int(self.p[event].argmin())}, np.inf))
            self._offer(runs)
        return float(bound + self.dates[0] * self.w[self.jobs].sum())

    def _rows(
        self,
        events: tuple[int, ...],
        columns: list[tuple[int, dict[int, int]]],
        unit: Floats,
    ) -> tuple[Floats, Floats]:
        """Each job is done, and each release comes no earlier than its date."""
        work = (
            np.array(
                [
                    [1 / self.p[j, running[j]] if j in running else 0.0 for _, running in columns]
                    for j in self.jobs
                ]
            )
            * unit
        )
        tiny = work.max(axis=1) > 1 / NEGLIGIBLE  # left out, which keeps the bound valid
        rows = [np.hstack([-work, -np.eye(len(self.jobs))]) * ~tiny[:, None]]
        limit = [-1.0 * ~tiny]
        phase_of = np.array([k for k, _ in columns])
        for k, event in enumerate(events[1:]):
            released = events[: k + 2].count(RELEASE)
            elapsed = np.append(np.where(phase_of <= k, unit, 0.0), np.zeros(len(self.jobs)))
            if event == RELEASE:
                date = self.dates[released - 1]
                rows.append(-elapsed[None] / date)
                limit.append(np.array([self.dates[0] / date - 1 + 1e-15]))
        return np.vstack(rows), np.concatenate(limit)
