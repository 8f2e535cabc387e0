"""`local-search`: simulated annealing on a list of the jobs.

A short list is annealed as a whole. On a long one such a move takes O(n), so only a share of O(1/n) of the
moves goes to the whole list, where a job can move far. The others go to sweeps of one stretch at a time.
"""

import math
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from baselines.list_scheduling import cheapest
from ptas import InputError, Instance, Result, Schedule, check
from ptas.arrays import Floats
from ptas.budget import Budget
from ptas.errors import LimitReached, require_size
from ptas.hybrid.heuristics.priority_rules import patient_lists, simple_rules
from ptas.hybrid.heuristics.simulated_annealing import (
    PREEMPTIVE_SLOWDOWN,
    Surroundings,
    anneal,
    cooling_over_moves,
    cooling_over_time,
    free_times,
    list_of,
    trace_bytes,
)
from ptas.hybrid.heuristics.stretches import (
    Stretch,
    preemptive_stretch_at,
    stretch_at,
    stretch_starts,
    weight_delayed,
)
from ptas.jobs import Jobs, jobs_of
from ptas.result import conclude

MOST_JOBS = 20_000
"""The whole list is scheduled once after each stretch. Beyond this, that takes longer than the moves."""
LENGTH = 100
PREEMPTIVE_LENGTH = 50
LENGTH_PER_MACHINE = 4
"""A stretch has one of the two lengths, and this many more jobs for each machine."""
HEAT = 0.5
"""The first temperature on the whole list, as a share of the mean w times the mean p."""
SWEEP_HEATS = (1.5, 0.4, 0.1)
"""The same for the stretches of each sweep."""
SPARE_SHARE = 0.02
SPARE_CHECKS = 10
"""A run that cools over time leaves this share of it, and the time of so many checks, to hand in."""


class _Stage(NamedTuple):
    """One cooling, of the `length` jobs from position `first` on."""

    first: int
    length: int
    heat: float
    share: float
    """Of all moves, or of all time."""


def local_search(
    instance: Instance, budget: Budget, seed: int = 0, moves_per_job: int = 2000, use_time_limit: bool = False
) -> Result:
    """From the best priority rule, move or swap jobs and change their machines. No ratio is claimed.

    With `use_time_limit` it cools over the time limit in place of `moves_per_job` moves. The schedule then
    depends on the clock as well as on the seed.
    """
    if use_time_limit and budget.seconds == math.inf:
        raise InputError("use_time_limit needs a time limit, and this run has none; set one")
    jobs = jobs_of(instance)
    require_size(jobs.n, MOST_JOBS, "jobs")
    start, _ = cheapest(jobs, (found for found, _ in chain(simple_rules(jobs), patient_lists(jobs))), budget)
    search = _Search(jobs, start, np.random.default_rng(seed), budget)
    stopped_by = None
    try:
        budget.require(trace_bytes(jobs, jobs.n))
        if use_time_limit:
            search.over_time(budget.seconds - _spare_seconds(instance, start, budget))
        else:
            search.over_moves(moves_per_job * jobs.n // (PREEMPTIVE_SLOWDOWN if jobs.preemptive else 1))
    except LimitReached as limit:
        stopped_by = str(limit)
    return conclude(instance, min(search.schedule, start, key=jobs.cost), stopped_by=stopped_by)


def _spare_seconds(instance: Instance, schedule: Schedule, budget: Budget) -> float:
    began = budget.elapsed
    check(instance, schedule)
    return SPARE_SHARE * budget.seconds + SPARE_CHECKS * (budget.elapsed - began)


def _stages(jobs: Jobs) -> Iterator[_Stage]:
    length = (PREEMPTIVE_LENGTH if jobs.preemptive else LENGTH) + LENGTH_PER_MACHINE * jobs.m
    if jobs.n <= length:
        yield _Stage(0, jobs.n, HEAT, 1.0)
        return
    whole_share = 0.0
    if not jobs.preemptive:  # with preemption a move on the whole list takes O(n²)
        whole_share = length / jobs.n
        yield _Stage(0, jobs.n, HEAT, whole_share)
    starts = stretch_starts(jobs.n, length)
    share = (1 - whole_share) / (len(SWEEP_HEATS) * len(starts))
    yield from (_Stage(first, length, heat, share) for heat in SWEEP_HEATS for first in starts)


class _Search:
    """The best list so far, with its schedule."""

    def __init__(self, jobs: Jobs, start: Schedule, rng: np.random.Generator, budget: Budget) -> None:
        self._jobs, self._rng, self._budget = jobs, rng, budget
        self._listed = list_of(jobs, start)
        self.schedule = self._listed.schedule(jobs)
        self._listener = budget.take_listener()
        self._start_cost = jobs.cost(start)
        self._report(self._start_cost)

    def over_moves(self, moves: int) -> None:
        for stage in _stages(self._jobs):
            stretch, heat = self._stretch_and_heat(stage)
            self._anneal(stretch, cooling_over_moves(stretch.jobs, heat, round(stage.share * moves)))

    def over_time(self, end: float) -> None:
        until = self._budget.elapsed
        seconds = end - until
        for stage in _stages(self._jobs):
            self._budget.check()
            until += stage.share * seconds
            if self._budget.elapsed < until:  # otherwise the stages before it have taken its time
                stretch, heat = self._stretch_and_heat(stage)
                self._anneal(stretch, cooling_over_time(stretch.jobs, heat, until, self._budget))

    def _stretch_and_heat(self, stage: _Stage) -> tuple[Stretch, float]:
        jobs, listed = self._jobs, self._listed
        if jobs.preemptive:
            stretch = preemptive_stretch_at(jobs, listed, self.schedule, stage.first, stage.length)
        else:
            idle = Surroundings(np.zeros(jobs.m), np.zeros(jobs.m), jobs.n)
            if stage.first == 0:  # a sweep begins, and its stretches must follow each other in time
                listed = self._listed = list_of(jobs, self.schedule)
            free = free_times(jobs, listed, idle, stage.first)
            delayed = weight_delayed(jobs, self.schedule.by_start())
            stretch = stretch_at(jobs, listed, stage.first, stage.length, free, delayed)
        return stretch, stage.heat * float(np.mean(stretch.jobs.w) * np.mean(stretch.jobs.fastest))

    def _anneal(self, stretch: Stretch, cooling: Iterable[Floats]) -> None:
        is_whole = len(stretch.places) == self._jobs.n
        on_cost = self._report if self._listener and is_whole else None
        try:
            anneal(stretch.jobs, stretch.listed, cooling, self._rng, self._budget, stretch.around, on_cost)
        finally:  # a limit does not lose what was found
            self._keep_if_cheaper(stretch)

    def _keep_if_cheaper(self, stretch: Stretch) -> None:
        listed = self._listed.copy()
        stretch.put_into(listed)
        schedule = listed.schedule(self._jobs)
        if (cost := self._jobs.cost(schedule)) <= self._jobs.cost(self.schedule):
            self._listed, self.schedule = listed, schedule
            self._report(cost)

    def _report(self, cost: float) -> None:
        if self._listener:
            self._listener(min(cost, self._start_cost), 0.0)
