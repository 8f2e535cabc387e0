"""Lagrangian multipliers on the constraints that each job runs once (Fisher 1981).

They are fitted so that the cheapest path through a network proves as much as it can.

For any multipliers, OPT ≥ Σ multiplier + copies · (the cheapest path). A fit takes thousands of cheapest
paths, and a network can have millions of nodes. So each round climbs on a *core* of the nodes that have
lately been on cheap paths, and then looks at the whole network once. Only that look gives a bound, and it
brings the nodes that were missing into the next core. docs/proofs.md has the bound, under "Routes".
"""

from typing import NamedTuple

import numpy as np

from ptas.arrays import Flags, Floats
from ptas.budget import Budget
from ptas.dispatching.list_scheduling import in_order
from ptas.hybrid.lagrangian.network import Network, cheapest_from, cheapest_path, excess_from, restricted
from ptas.hybrid.lagrangian.shor_r_algorithm import RAlgorithm
from ptas.jobs import Jobs
from ptas.runtime.blas_threads import one_blas_thread
from ptas.schedule import Schedule

GRID = 2.0**-8
"""Multipliers are multiples of this, so that all sums along a path are exact."""
EXACT_MULTIPLES = 2.0**50
"""Of the grid. Floats hold 2⁵³, which leaves room for the few sums that are added together."""
EVALUATIONS_PER_ROUND = 50
AGEING = 0.02
"""A node that is not on a cheap path moves away by this share of the core's reach in each round."""
RECENT_WEIGHT = 0.02
"""The weight of the latest path in the running mean `misfit`."""
WORK_PER_EVALUATION = 40_000
PASSES_PER_ROUND = 5
"""Over the whole network: two for the labels, and about three to choose the core and copy it."""


class Pace(NamedTuple):
    """How far a fit looks. These set its speed, never its validity."""

    core_nodes_per_job: int
    leash: float
    """The most that a missing job's multiplier may rise in one round, as a multiple of the core's reach."""


FROM_AFAR = Pace(core_nodes_per_job=350, leash=100.0)
"""For multipliers that come from prices, and have a long way to go."""
FROM_NEARBY = Pace(core_nodes_per_job=150, leash=6.0)
"""For multipliers that were fitted to nearly the same network."""


class MultiplierFit:
    """`bound` is the best so far, at `multiplier`. It holds for the schedules within the network."""

    def __init__(self, jobs: Jobs, times: int, network: Network, start: RAlgorithm, pace: Pace) -> None:
        self.jobs, self.network = jobs, network
        self._times, self._ascent, self._pace = times, start, pace
        self._greatest = greatest_exact(jobs, times)
        self.bound = self.latest_bound = -np.inf
        self.multiplier = self._on_grid(start.point)
        self.schedule: Schedule | None = None
        """From the latest path that ran each job exactly once."""
        self.misfit = np.zeros(jobs.n)
        """Per job, by how much its count in the recent cheapest paths was off from 1."""
        self.excess = self._look(self.multiplier)
        """Per node, how much more than `bound` a schedule costs that passes through it."""
        self._distance = self.excess
        """Per node, its least excess in the recent rounds, raised a little for each round since."""

    @property
    def work_of_round(self) -> float:
        core_share = min(1.0, self._pace.core_nodes_per_job * self.jobs.n / len(self.network.job))
        evaluation = WORK_PER_EVALUATION + self._ascent.work + core_share * self.network.work
        return EVALUATIONS_PER_ROUND * evaluation + PASSES_PER_ROUND * self.network.work

    def improve(self, enough: float, budget: Budget) -> None:
        """One round. It stops early once the bound is above `enough`."""
        if self.bound > enough or self.bound == np.inf:
            return
        budget.check(PASSES_PER_ROUND * self.network.work)
        core, reach = self._core()
        excess = self._look(self._best_on(core, self._pace.leash * reach, enough, budget))
        self._distance = np.minimum(self._distance + AGEING * reach, excess)

    def keep_only(self, kept: Flags) -> None:
        """Drop all other nodes from the network."""
        self.network, is_left = restricted(self.network, kept)
        self.excess, self._distance = self.excess[is_left], self._distance[is_left]

    def _core(self) -> tuple[Network, float]:
        """The nodes that were nearest to a cheapest path, and the greatest such distance."""
        size = self._pace.core_nodes_per_job * self.jobs.n
        if size >= len(self._distance):
            return self.network, np.inf
        # A sample is enough to find the quantile. Its stride is odd, as slots and junctions alternate.
        every = (len(self._distance) // size) | 1
        sample = self._distance[::every]
        reach = max(float(np.partition(sample, size // every - 1)[size // every - 1]), 1.0)
        is_on_best_path = self.excess == 0  # so that the core has a path
        return self._restricted((self._distance <= reach) | is_on_best_path), reach

    def _restricted(self, kept: Flags) -> Network:
        return restricted(self.network, kept)[0]

    def _best_on(self, core: Network, leash: float, enough: float, budget: Budget) -> Floats:
        """Climb on the core. A penalty keeps it near the best point, as the core says little far away."""
        best_value, best_multiplier = -np.inf, self.multiplier

        def slope_at(point: Floats) -> Floats | None:
            nonlocal best_value, best_multiplier
            budget.check(WORK_PER_EVALUATION + self._ascent.work + core.work)
            multiplier = self._on_grid(point)
            bound, missing = self._bound_and_slope(core, multiplier)
            strayed = multiplier - self.multiplier
            value = bound - float(strayed @ strayed) / (2 * leash)
            if value > best_value or not missing.any():
                best_value, best_multiplier = value, multiplier
            return missing - strayed / leash if missing.any() and value <= enough else None

        with one_blas_thread():
            self._ascent.climb(slope_at, EVALUATIONS_PER_ROUND)
        return best_multiplier

    def _bound_and_slope(self, core: Network, multiplier: Floats) -> tuple[float, Floats]:
        """What the multipliers would prove if the core were all, and how often its paths miss each job."""
        onward = cheapest_from(core, multiplier)
        path = cheapest_path(core, onward)
        missing = np.ones(self.jobs.n) - self.jobs.copies * np.bincount(core.job[path], minlength=self.jobs.n)
        if not missing.any():
            job, start = core.job[path].astype(np.int64), core.start[path].astype(np.int64)
            self.schedule = in_order(self.jobs, job, start // self._times)
        self.misfit += RECENT_WEIGHT * (np.abs(missing) - self.misfit)
        return float(multiplier.sum() + self.jobs.copies * onward[0]), missing

    def _bound_and_excess(self, multiplier: Floats) -> tuple[float, Floats]:
        onward = cheapest_from(self.network, multiplier)
        bound = float(multiplier.sum() + self.jobs.copies * onward[0])
        first_node = np.zeros(1, np.int64)
        return bound, excess_from(self.network, multiplier, onward, first_node) if bound < np.inf else onward

    def _look(self, multiplier: Floats) -> Floats:
        """Evaluate the multipliers on the whole network, keep the best, and return the reduced costs."""
        bound, excess = self._bound_and_excess(multiplier)
        self.latest_bound = bound
        if bound >= self.bound:
            self.bound, self.multiplier, self.excess = bound, multiplier, excess
        return excess

    def _on_grid(self, multiplier: Floats) -> Floats:
        """The nearest multipliers with which all sums are exact."""
        snapped: Floats = np.rint(np.clip(multiplier, -self._greatest, self._greatest) / GRID) * GRID
        return snapped


def greatest_exact(jobs: Jobs, times: int) -> float:
    """Sums over all routes are exact as long as no multiplier and no w·C exceeds this in size."""
    return EXACT_MULTIPLES * GRID / (jobs.m * times + jobs.n)
