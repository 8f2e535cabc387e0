"""`qp`: Skutella's convex quadratic relaxations for unrelated machines.

Jobs are split among the machines, which makes the cost a convex function of the shares and its minimum a
bound. Each job then draws a machine by its shares. The proofs are in Skutella, Journal of the ACM 48 (2001).

With M for a job's mean busy time, let Z = Σ w·(M + p/2), or Σ w·M with preemption, and P = Σ w·p. Neither
exceeds the cost of a schedule. The draws cost at most Z + P/2 on average without release dates, 2·Z with
them, and 2·Z + P with preemption. That is the ratio times Z, or times the mix (2·Z + P)/3.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from baselines.rounding.slot_filling import machines_of
from baselines.rounding.slot_relaxation import Estimate, Relaxation
from baselines.rounding.slot_rounding import roundings
from ptas import Instance, Result, Schedule
from ptas.arrays import Floats, power_of_two_above
from ptas.budget import Budget
from ptas.errors import LimitReached
from ptas.hybrid.heuristics.priority_rules import smith_schedule
from ptas.jobs import Jobs, jobs_of
from ptas.result import SLACK, conclude

# A relaxation is left once it can raise the bound by only a share of the gap to the cost, or by only a share
# of the bound, or after enough steps. None of the three ends a run whose ratio is not yet proven.
SHARE_OF_GAP = 0.003
PRECISION = 1e-6
ENOUGH_STEPS = 2048

BYTES_PER_SHARE = 400


class _Objective(NamedTuple):
    """factor · Σ w·(M + own·p)"""

    factor: float
    own: float


class _Variant(NamedTuple):
    """The draws cost at most `ratio` times the objective `proof`, which is one of the `objectives`."""

    ratio: float
    objectives: tuple[_Objective, ...]
    proof: _Objective


_Z, _MIX = _Objective(1, 1 / 2), _Objective(2 / 3, 1)
_PREEMPTIVE_Z, _PREEMPTIVE_MIX = _Objective(1, 0), _Objective(2 / 3, 1 / 2)
_NO_RELEASES = _Variant(3 / 2, (_Z, _MIX), proof=_MIX)
_RELEASES = _Variant(2, (_Z,), proof=_Z)
_PREEMPTION = _Variant(3, (_PREEMPTIVE_MIX, _PREEMPTIVE_Z), proof=_PREEMPTIVE_MIX)


def convex_qp(instance: Instance, budget: Budget) -> Result:
    """cost ≤ 3/2·OPT without release dates, 2·OPT with them, and 3·OPT with preemption (Skutella, 2001).

    The relaxations are solved only to a gap, so the run goes on until cost ≤ ratio · its own lower bound.
    Where the source minimises the greater of Z and P, this minimises Z alone and the mix. A step takes
    nearly linear time in n·m.
    """
    jobs = jobs_of(instance)
    budget.require(BYTES_PER_SHARE * jobs.p.size)
    variant = _PREEMPTION if jobs.preemptive else _RELEASES if jobs.r.any() else _NO_RELEASES
    # Powers of two scale exactly, and keep w/p from overflowing.
    time, weight = power_of_two_above(np.maximum(jobs.slowest, jobs.r)), power_of_two_above(jobs.w)
    search = _Search(jobs._replace(p=jobs.p / time, r=jobs.r / time, w=jobs.w / weight), budget)
    rounds = {objective: search.rounds(objective) for objective in variant.objectives}
    stopped_by = None
    try:
        for estimates in rounds.values():
            while not search.is_close(next(estimates)):
                pass
        while search.cost > variant.ratio * search.bound * SLACK:
            next(rounds[variant.proof])
    except LimitReached as limit:
        if search.schedule is None:
            raise
        stopped_by = str(limit)
    best = search.schedule
    assert best is not None
    schedule = Schedule(best.job, best.machine, best.start * time, best.end * time)
    return conclude(instance, schedule, search.bound * (time * weight), "convex QP", stopped_by=stopped_by)


class _Search:
    """The cheapest schedule and the highest bound so far."""

    def __init__(self, jobs: Jobs, budget: Budget) -> None:
        self.schedule: Schedule | None = None
        self.cost = math.inf
        self.bound = 0.0
        self._jobs = jobs
        self._budget = budget
        self._machines = machines_of(self._jobs)

    def rounds(self, objective: _Objective) -> Iterator[Estimate]:
        """Minimise the objective, and take a bound and schedules from each round."""
        for estimate in Relaxation(self._jobs, self._machines, objective.own, self._budget).estimates():
            self.bound = max(self.bound, objective.factor * estimate.bound)
            for schedule in self._schedules(estimate.share):
                if (cost := self._jobs.cost(schedule)) < self.cost:
                    self.schedule, self.cost = schedule, cost
            yield estimate._replace(value=objective.factor * estimate.value)

    def is_close(self, estimate: Estimate) -> bool:
        tolerance = max(SHARE_OF_GAP * (self.cost - self.bound), PRECISION * self.bound)
        return estimate.value - self.bound <= tolerance or estimate.steps >= ENOUGH_STEPS

    def _schedules(self, share: Floats) -> Iterator[Schedule]:
        for schedule in roundings(self._jobs, self._machines, share):
            yield schedule
            if self._jobs.preemptive:
                yield smith_schedule(self._jobs.confined(schedule.machine[np.argsort(schedule.job)]))
