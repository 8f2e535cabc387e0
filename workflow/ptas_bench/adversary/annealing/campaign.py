"""Which climbs a search makes: many short ones on few jobs, then ever fewer on more and more jobs.

About half of all climbs stick far below the best, and a climb on 30 jobs is too slow to be repeated often.
The bad instances of a rule tend to have one shape at all sizes, though. So that shape is found on a few jobs,
and the best local maxima then grow by splitting their jobs. The constants here were tuned on the rules of
`make bench`, with other seeds than it uses.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ptas.arrays import Floats
from ptas_bench.adversary.allowance import Allowance
from ptas_bench.adversary.annealing.climb import Climber, Point
from ptas_bench.adversary.annealing.genes import random_genes
from ptas_bench.adversary.annealing.moves import split

# The first and the last heat of a climb: the loss that it typically accepts, as a share of log(ratio).
HOT = 3e-2, 3e-4
WARM = 1.5e-2, 5e-5
COLD = 2e-4, 2e-6
COOLEST_START = 0.05
"""A warm climb starts between this share of its heat and all of it, as rules differ in what suits them."""

# Shares of the whole search.
FIRST_CLIMB = 0.003
"""It is on all n jobs, so that an algorithm that cannot take them fails at once."""
STARTS = 0.1
LAST_CLIMB = 0.12

FEWEST_JOBS = 3
FEW_JOBS = 8
FEWEST_STARTS = 4
ROUNDS_AT_FULL_SIZE = 2
SURVIVING_SHARE = 0.65
PARTS_OF_A_TURN = 3
"""Each turn in a round has so many equal parts. Growing may take the first, and the climb the rest."""
COOLING_WITH_SIZE = 1.5
"""Beyond FEW_JOBS, the heat falls with this power of the number of jobs."""
SPLITS_PER_JOB = 2
"""So many ways to split are tried for each new job, per job that there is."""


class Plan(NamedTuple):
    exploring: float
    """The share of the search that goes to climbs from random instances."""
    most_jobs_at_first: int
    steps_per_job: int
    first_survivors: int
    growth: float
    """The factor on the number of jobs from one round to the next."""


USUAL = Plan(exploring=0.28, most_jobs_at_first=FEW_JOBS, steps_per_job=120, first_survivors=8, growth=1.3)
SCANT = Plan(exploring=0.65, most_jobs_at_first=5, steps_per_job=80, first_survivors=3, growth=1.6)
"""A slow algorithm allows few climbs. They do more good in finding the right shape than in growing it."""
FEWEST_SCANT_STEPS = 2_000
MOST_SCANT_STEPS = 25_000
"""With fewer steps not even the first climbs have their full length, and it pays more to go on with them."""


def run_campaign(climber: Climber, n: int, starts: Sequence[Floats] = ()) -> None:
    """Climb until the allowance is used up. `climber.best` then holds the result.

    `starts` are genes that compete with the local maxima of the first climbs.
    """
    given = [climber.rated(genes) for genes in starts]
    climber.climb(_random_start(climber, n), FIRST_CLIMB, HOT)
    maxima = _explored(climber, n)
    plan = _plan_for(climber.allowance)
    sizes = _sizes_up_to(n, max(len(maximum.genes) for maximum in maxima), plan.growth)
    for start in given:
        until = climber.allowance.used + STARTS / len(given)
        maxima.append(climber.climb(start, until, _warm(climber, len(start.genes))))
    for done, size in enumerate(sizes):
        survivors = math.ceil(plan.first_survivors * SURVIVING_SHARE**done)
        maxima = sorted(maxima, key=lambda maximum: -maximum.ratio)[:survivors]
        round_ends = _part_of_the_way(climber, 1 - LAST_CLIMB, len(sizes) - done)
        for k, maximum in enumerate(maxima):
            climb_ends = _part_of_the_way(climber, round_ends, len(maxima) - k)
            start = _grown(climber, maximum, size, _part_of_the_way(climber, climb_ends, PARTS_OF_A_TURN))
            maxima[k] = climber.climb(start, climb_ends, _warm(climber, len(start.genes)))
    if climber.best:
        climber.climb(climber.best, 1.0, COLD)


def _plan_for(allowance: Allowance) -> Plan:
    """By the number of steps that the whole search will have, at the pace so far."""
    is_scant = allowance.share_of(FEWEST_SCANT_STEPS) <= 1 < allowance.share_of(MOST_SCANT_STEPS)
    return SCANT if is_scant else USUAL


def _explored(climber: Climber, n: int) -> list[Point]:
    allowance = climber.allowance
    maxima = list[Point]()
    while allowance.used < (plan := _plan_for(allowance)).exploring or not maxima:
        most_jobs = min(n, plan.most_jobs_at_first)
        size = int(climber.rng.integers(min(FEWEST_JOBS, most_jobs), most_jobs + 1))
        share = min(allowance.share_of(plan.steps_per_job * size), plan.exploring / FEWEST_STARTS)
        maxima.append(climber.climb(_random_start(climber, size), allowance.used + share, HOT))
    return maxima


def _random_start(climber: Climber, n: int) -> Point:
    return climber.rated(random_genes(climber.shape, n, climber.rng))


def _sizes_up_to(n: int, first: int, growth: float) -> list[int]:
    sizes = [first]
    while sizes[-1] < n:
        sizes.append(min(n, math.ceil(sizes[-1] * growth)))
    return sizes + [n] * (ROUNDS_AT_FULL_SIZE - 1)


def _part_of_the_way(climber: Climber, goal: float, parts: int) -> float:
    """Where the first of so many equal parts ends, on the way from the share used so far to `goal`."""
    used = climber.allowance.used
    return used + (goal - used) / parts


def _grown(climber: Climber, point: Point, size: int, until: float) -> Point:
    """Add jobs one by one, each by the best of some random splits."""
    while len(point.genes) < size:
        stop = _part_of_the_way(climber, until, size - len(point.genes))
        options = [_split_at_random(climber, point)]
        while len(options) < SPLITS_PER_JOB * len(point.genes) and climber.allowance.used < stop:
            options.append(_split_at_random(climber, point))
        point = max(options, key=lambda option: option.ratio)
    return point


def _split_at_random(climber: Climber, point: Point) -> Point:
    n = len(point.genes)
    genes = np.vstack([point.genes, point.genes[-1]])
    split(genes, int(climber.rng.integers(n)), n)
    return climber.rated(genes)


def _warm(climber: Climber, size: int) -> tuple[float, float]:
    """The more jobs there are, the less one of them changes the ratio."""
    scale = min(FEW_JOBS / size, 1.0) ** COOLING_WITH_SIZE
    return WARM[0] * scale * COOLEST_START ** climber.rng.random(), WARM[1] * scale
