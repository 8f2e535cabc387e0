"""The Lagrangian bound for unrelated machines without releases, where only the choice of machines counts.

Each machine then runs its jobs in Smith order, so the Lagrangian relaxation of ptas/ratio/fluid_prices.py
applies. Besides a bound, it gives a reduced cost for each job on each machine: how much more the job pays
there than on its cheapest machine. The reduced costs are used twice. Annealing tries only the machines where
they are small. And a job is on a machine in no better schedule if its reduced cost there exceeds the gap,
which leaves few slots for the state-space relaxation. docs/proofs.md proves that, under "The slots that
ratios leave".
"""

from typing import NamedTuple

import numpy as np

from ptas.arrays import Floats, Ints, roundoff
from ptas.budget import Budget
from ptas.hybrid.heuristics.assignment_annealing import WORK_PER_MOVE, Options, reassigned
from ptas.hybrid.lagrangian.reduced_cost_fixing import (
    MOST_TIMES,
    WORK_TO_LIST_A_SLOT,
    Timetable,
    most_slots,
    smith_order,
    timetable_of,
)
from ptas.hybrid.part import Part
from ptas.hybrid.portfolio.turns import Steps
from ptas.jobs import Jobs
from ptas.ratio.fluid_prices import FluidFit, in_smith_order, rounded_shares, scale_of


class Stage(NamedTuple):
    rounds: int
    """Of fitting the prices."""
    moves_per_option: int
    """Of the annealing that follows. An option is a job with a machine that it may move to."""


NAME = "prices on ratios"
FIRST_STAGES = Stage(15, 20), Stage(60, 100), Stage(200, 1000)
LATER_STAGES = Stage(500, 4000), Stage(1500, 15_000), Stage(5000, 60_000)
ROUNDS_PER_STEP = 20
FIRST_TEMPERATURE = 0.3
"""As a share of the median w·p."""
MOST_REDUCED_COST = 10
"""Of an option, as a multiple of the first temperature."""


def is_on_ratio_scale(jobs: Jobs) -> bool:
    return bool(jobs.kinds > 1 and not jobs.preemptive and not jobs.r.any() and jobs.p.min() > 0)


class Ratios:
    def __init__(self, part: Part) -> None:
        self.part = part
        self.fit = FluidFit(scale_of(part.jobs))

    def steps(self, stages: tuple[Stage, ...]) -> Steps:
        """For each stage, fit the prices further and then anneal from the best schedule."""
        part, jobs = self.part, self.part.jobs
        temperature = FIRST_TEMPERATURE * float(np.median(jobs.w * jobs.fastest))
        for rounds, moves_per_option in stages:
            for done in range(0, rounds, ROUNDS_PER_STEP):
                yield ROUNDS_PER_STEP * self.fit.work_of_round
                self.fit.improve(min(ROUNDS_PER_STEP, rounds - done), part.budget)
                part.prove(self.fit.bound, NAME)
            part.offer(rounded_shares(jobs, self.fit.share), NAME)
            is_near = _reduced_costs(self.fit.pays) <= MOST_REDUCED_COST * temperature
            is_near[is_near.sum(axis=1) == 1] = False  # such a job has nowhere else to go
            options = Options(*map(np.ascontiguousarray, np.nonzero(is_near)))
            moves = moves_per_option * len(options.job)
            if moves and part.methods.local_search:
                yield WORK_PER_MOVE * moves
                machine = reassigned(jobs, self._best_machines(), options, temperature, moves, part.budget)
                part.offer(in_smith_order(jobs, machine), "local search")

    def slots_left(self) -> tuple[Timetable, Floats] | None:
        part = self.part
        return slots_by_ratio(part.jobs, self.fit, part.wanted, part.budget)

    def _best_machines(self) -> Ints:
        machine = np.empty(self.part.jobs.n, np.int64)
        machine[self.part.schedule.job] = self.part.schedule.machine
        return machine


def slots_by_ratio(
    jobs: Jobs, fit: FluidFit, most_cost: float, budget: Budget
) -> tuple[Timetable, Floats] | None:
    """The slots of the schedules in `smith_order` that cost at most `most_cost`, and each job's least price.

    The jobs have whole numbers and no time of 0. None if the slots are too many.
    """
    least = fit.pays.min(axis=1)
    gap = max(most_cost - fit.bound, 0.0) + roundoff(jobs.n) * least.sum()
    is_possible = _reduced_costs(fit.pays) <= gap
    is_certain = is_possible & (is_possible.sum(axis=1) == 1)[:, None]
    # A job starts after those that must precede it, and at the latest after all that may.
    windows = {}
    for kind in range(jobs.kinds):
        order = smith_order(jobs, kind)
        earliest = latest = 0
        for j in order[is_possible[order, kind]]:
            windows[kind, j] = range(earliest, latest + 1)
            latest += int(jobs.p[j, kind])
            if is_certain[j, kind]:
                earliest += int(jobs.p[j, kind])
    horizon = 1 + max(window[-1] + int(jobs.p[j, kind]) for (kind, j), window in windows.items())
    count = sum(map(len, windows.values()))
    if count > most_slots(jobs, budget) or horizon * jobs.kinds > MOST_TIMES:
        return None
    budget.check(WORK_TO_LIST_A_SLOT * count)
    starts = {pair: np.arange(window.start, window.stop) for pair, window in windows.items()}
    return timetable_of(jobs, horizon, starts), least


def _reduced_costs(pays: Floats) -> Floats:
    """What each job pays on each machine beyond its least payment."""
    reduced: Floats = pays - pays.min(axis=1, keepdims=True)
    return reduced
