"""One climb: simulated annealing on the genes, with a run of the algorithm in each step.

A step changes the instance or the rival's list a little (moves.py), and is kept if the ratio of their costs
falls by no more than the temperature allows. It proves nothing by itself: search.py checks the best instance
again.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ptas.arrays import Floats
from ptas_bench.adversary.allowance import Allowance
from ptas_bench.adversary.annealing.genes import (
    OWN,
    RIVAL,
    Shape,
    jobs_from,
    predictions_in,
    settled,
    store_schedule,
    unchecked_instance,
)
from ptas_bench.adversary.annealing.proposals import improve_rival, propose
from ptas_bench.adversary.black_box import Contestant

STEPS_PER_HEAT = 16
RIVAL_MOVES_PER_JOB = 10
"""What the rival may try on an instance that is new, and not just one move away from the last."""
LEAST_LOG_RATIO = 0.02
MOST_LOG_RATIO = 1.0
"""Heats are shares of log(ratio), kept within this range so that a climb neither freezes nor boils."""


class Point(NamedTuple):
    genes: Floats
    cost: float
    rival_cost: float

    @property
    def ratio(self) -> float:
        return self.cost / self.rival_cost


class Climber:
    """Climbs on the ratio of `tested` to the rival's list or, if there is one, to `opponent`.

    `best` is the highest point of all its climbs. Any method raises LimitReached once the allowance is spent.
    """

    def __init__(
        self,
        tested: Contestant,
        opponent: Contestant | None,
        shape: Shape,
        allowance: Allowance,
        seed: int,
        on_progress: Callable[["Climber"], None] | None = None,
    ) -> None:
        self.shape = shape
        self.allowance = allowance
        self.rng = np.random.default_rng(seed)
        self._tested, self._opponent, self._on_progress = tested, opponent, on_progress
        self.best: Point | None = None

    def rated(self, genes: Floats) -> Point:
        genes = settled(genes, self.shape)
        jobs = jobs_from(genes, self.shape)
        rival_cost = improve_rival(genes, jobs, RIVAL_MOVES_PER_JOB * len(genes), self.shape)
        return self._visited(genes, (jobs.p, jobs.r, jobs.w), rival_cost, 0.0)

    def climb(self, start: Point, until: float, heats: tuple[float, float]) -> Point:
        """The best point of a climb that cools between two heats, up to that share of the allowance."""
        first_heat, last_heat = heats
        current = maximum = start
        began = self.allowance.used
        while (used := self.allowance.used) < until:
            heat = first_heat * (last_heat / first_heat) ** ((used - began) / (until - began))
            heat *= min(max(math.log(maximum.ratio), LEAST_LOG_RATIO), MOST_LOG_RATIO)
            for allowed_loss in np.exp(-heat * self.rng.exponential(size=STEPS_PER_HEAT)).tolist():
                current = self._step(current, needed=current.ratio * allowed_loss)
                if current.ratio > maximum.ratio:
                    maximum = current
            if self._on_progress:
                self._on_progress(self)
        return maximum

    def _step(self, current: Point, needed: float) -> Point:
        costs = current.cost, current.rival_cost
        genes, p, r, w, rival_cost = propose(current.genes, self.shape, costs, needed, self._opponent is None)
        point = self._visited(genes, (p, r, w), rival_cost, needed)
        return point if point.ratio >= needed else current

    def _visited(
        self, genes: Floats, numbers: tuple[Floats, Floats, Floats], rival_cost: float, needed: float
    ) -> Point:
        """Run the algorithm. Its schedule is kept only if the point reaches the ratio `needed`."""
        self.allowance.take_step()
        instance = unchecked_instance(*numbers, self.shape, predictions_in(genes, self.shape))
        schedule, cost = self._tested.schedule(instance, self.allowance.budget)
        if self._opponent:
            theirs, rival_cost = self._opponent.schedule(instance, self.allowance.budget)
            store_schedule(genes, RIVAL, theirs, self.shape)
        point = Point(genes, cost, rival_cost)
        if point.ratio >= needed:
            store_schedule(genes, OWN, schedule, self.shape)
            if self.best is None or point.ratio > self.best.ratio:
                self.best = point
        return point
