"""Local search: simulated annealing on a part, one stretch of its list at a time.

So the cost of a move does not grow with n.

A *sweep* goes through the list in stretches that overlap by half. Later sweeps make more moves.
With preemption a move is timed on the whole list, so a long one waits long for its turn. It proves nothing.
"""

import numpy as np

from ptas.hybrid.heuristics.simulated_annealing import (
    anneal,
    cooling_over_moves,
    free_times,
    list_of,
    trace_bytes,
    work_per_move,
)
from ptas.hybrid.heuristics.stretches import stretch_at, stretch_starts, weight_delayed
from ptas.hybrid.part import Part
from ptas.hybrid.portfolio.turns import Steps
from ptas.schedule import Schedule

ROUNDS = (
    (24, 10, 0.0),
    (48, 30, 0.1),
    (200, 30, 0.02),
    (48, 100, 0.3),
    (200, 200, 0.1),
    (64, 1000, 0.3),
    (200, 2000, 0.05),
    (100, 10_000, 0.1),
    (200, 20_000, 0.02),
    (200, 50_000, 0.1),
)
"""The length of a stretch, the moves per job, and the first temperature as a share of a typical w·p."""
LENGTH_PER_MACHINE = 4
"""A stretch is this many jobs longer for each machine."""
TIMINGS_PER_JOB = 3
"""Each job lies in two stretches, and is timed as a follower of a third."""


def local_search_steps(part: Part) -> Steps:
    """One step per sweep, each from the best schedule so far."""
    jobs = part.jobs
    rng = np.random.default_rng(0)
    for length, moves, heat in ROUNDS:
        length = jobs.n if jobs.preemptive else min(jobs.n, length + LENGTH_PER_MACHINE * jobs.m)
        timings = 1 if length == jobs.n else TIMINGS_PER_JOB
        yield jobs.n * moves * work_per_move(jobs, length) * timings
        part.budget.require(trace_bytes(jobs, min(jobs.n, length + length // 2)))
        part.offer(_swept(part, length, moves, heat, rng), "local search")


def _swept(part: Part, length: int, moves: int, heat: float, rng: np.random.Generator) -> Schedule:
    """Anneal each stretch of the best schedule's list in turn, and return the schedule of the new list."""
    jobs = part.jobs
    listed = list_of(part.jobs, part.schedule)
    free = np.zeros(jobs.m)
    delayed = np.zeros(jobs.n + 1) if length == jobs.n else weight_delayed(jobs, part.schedule.by_start())
    for first in stretch_starts(jobs.n, length):
        stretch = stretch_at(jobs, listed, first, length, free, delayed)
        typical = float(np.median(stretch.jobs.w * stretch.jobs.fastest))
        cooling = cooling_over_moves(stretch.jobs, heat * typical, moves * stretch.around.movable)
        anneal(stretch.jobs, stretch.listed, cooling, rng, part.budget, stretch.around)
        stretch.put_into(listed)
        if first + length < jobs.n:
            free = free_times(stretch.jobs, stretch.listed, stretch.around, length // 2)
    return listed.schedule(jobs)
