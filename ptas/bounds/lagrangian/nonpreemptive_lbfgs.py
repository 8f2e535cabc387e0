"""Solving the Lagrangian dual without preemption, by smoothing and L-BFGS-B (Byrd et al. 1995).

The prices are chosen so that the bound of nonpreemptive_subproblem.py is high.

That bound is concave in the prices, but has a corner wherever a job's best slot changes. So each job's
minimum is smoothed (softmin.py), and L-BFGS-B climbs the smoothed bound. A lower *heat* smooths less, and is
harder to climb. Nothing here needs to be exact, as any prices give a valid bound.
"""

import numpy as np

from ptas.arrays import Floats
from ptas.bounds.lagrangian.first_prices import edges_for, first_rates, typical
from ptas.bounds.lagrangian.multipliers import Prices, step_prices, total_price
from ptas.bounds.lagrangian.nearby_slots import Nearby
from ptas.bounds.lagrangian.nonpreemptive_subproblem import slot_demand
from ptas.bounds.lagrangian.sampling import sample
from ptas.bounds.lagrangian.softmin import Demand, smoothing_at
from ptas.budget import Budget
from ptas.jobs import Jobs
from ptas.runtime.blas_threads import one_blas_thread
from ptas.schedule import Schedule

BYTES_PER_RATE = 600
"""L-BFGS-B keeps 25 vectors, SciPy two Python numbers for each bound, and a job's slots take ten more."""
LEAST_FLOW = 0.05
"""This share of the mean flow time is added to each job's, so that none has a temperature of nearly 0."""
PAIRS_KEPT_NEARBY = 5
"""On nearby slots an evaluation is so quick that L-BFGS with its usual ten would take most of the time."""


class SlotFit:
    """Prices on about `steps` steps, which start from the `earlier` ones and from any `rough` schedule.

    A job's temperature is the heat times its `rough_cost`, which is its w·C in that schedule. With `on_flow`
    it is its weighted flow time instead, as the release dates would make the late jobs far too hot.
    """

    def __init__(
        self, jobs: Jobs, rough: Schedule, steps: int, earlier: Prices, on_flow: bool = False
    ) -> None:
        self.jobs = jobs
        self.heat = 1.0
        time = rough.completion_times(jobs.n)
        if on_flow:
            # Steps at the releases let prices see short jobs wait behind a long one.
            self.edges = edges_for(rough, steps, jobs.r, jobs.r + jobs.fastest)
            time = time - jobs.r
            time = time + LEAST_FLOW * time.mean()
        else:
            self.edges = edges_for(rough, steps)
        self.width = np.diff(self.edges)
        self.rate = first_rates(jobs, rough, self.edges, earlier)
        self.rough_cost = jobs.w * time
        self.sample, self.multiplicity = sample(jobs, self.rough_cost, steps)
        curvature = typical(rough, (rough.end - rough.start) / self.rough_cost[rough.job], self.edges)
        self.unit = np.sqrt(self.rough_cost.sum() / (curvature * self.width * jobs.copies))
        """Per step, a change of rate over which the smoothed bound curves about equally."""

    @property
    def prices(self) -> Prices:
        return step_prices(self.edges, self.rate)

    def demand(self, budget: Budget) -> Demand:
        """What all jobs would buy at the present prices and heat."""
        return slot_demand(self.jobs, self.prices, smoothing_at(self.heat * self.rough_cost), budget)

    def improve(self, heat: float, iterations: int, budget: Budget, nearby: Nearby | None = None) -> None:
        """Climb at this heat.

        With `nearby` only the promising slots count, and the sample must be all jobs.
        """
        from scipy.optimize import Bounds, minimize

        budget.require(BYTES_PER_RATE * self.rate.size)
        self.heat = heat
        jobs = self.jobs.subset(self.sample)
        smoothing = smoothing_at(heat * self.rough_cost[self.sample])._replace(multiplicity=self.multiplicity)
        unit_of_rate = self.unit * heat
        unit_of_bound = heat * self.rough_cost.sum()
        demand = slot_demand
        options = {"maxiter": iterations, "maxfun": 2 * iterations, "ftol": 0, "gtol": 0}
        if nearby:
            nearby.move_to(self.prices, smoothing, budget)
            demand = nearby.demand
            options["maxcor"] = PAIRS_KEPT_NEARBY

        def negated_bound(scaled_rate: Floats) -> tuple[float, Floats]:
            """With its gradient. The bound rises with a rate by the time wanted beyond the time there is."""
            prices = step_prices(self.edges, scaled_rate.reshape(self.rate.shape) * unit_of_rate)
            bought = demand(jobs, prices, smoothing, budget)
            bound = np.sum(bought.soft * self.multiplicity) - total_price(jobs, prices)
            slope = (bought.usage[:, :-1] - jobs.copies * self.width) * unit_of_rate
            return -bound / unit_of_bound, -slope.ravel() / unit_of_bound

        start = (self.rate / unit_of_rate).ravel()
        with one_blas_thread():
            found = minimize(
                negated_bound, start, jac=True, method="L-BFGS-B", bounds=Bounds(0, np.inf), options=options
            )
        if np.isfinite(found.x).all():
            self.rate = np.maximum(found.x, 0.0).reshape(self.rate.shape) * unit_of_rate
