"""A subgradient method (after Held, Wolfe and Crowder 1974) for the Lagrangian dual with preemption.

It raises the prices where the jobs want more time than there is.

It climbs the bound of preemptive_subproblem.py. A job's cheapest time changes by jumps, which would
stall the L-BFGS-B that serves without preemption. Nothing here needs to be exact, as any prices give a valid
bound.
"""

from typing import NamedTuple

import numpy as np

from ptas.arrays import Floats
from ptas.bounds.lagrangian.first_prices import edges_for, first_rates, typical
from ptas.bounds.lagrangian.multipliers import Prices, made_safe, step_prices, total_price
from ptas.bounds.lagrangian.preemptive_subproblem import Windows, open_windows, purchases
from ptas.bounds.lagrangian.sampling import sample
from ptas.budget import Budget
from ptas.jobs import Jobs
from ptas.schedule import Schedule

MOMENTUM = 0.85
"""The share of the last push on a rate that carries over to the next iteration."""
MEMORY = 0.93
"""The same for the running means of the jobs' choices."""
MOST_OVERLOAD = 2.0
"""Demand beyond this many times a step's capacity pushes no harder."""
STRIDE_AT_HEAT_1 = 10
LAST_STRIDE = 0.1
"""Over one ascent the stride falls to this share of its first value."""
RATES_PER_UNIT = 50
"""A high rate moves faster: its unit grows by the rate over this."""


class Ascent(NamedTuple):
    """The best rates met and their bound, with each job's recent choices averaged."""

    rate: Floats
    bound: float
    end: Floats
    """When the job would complete."""
    end_spread: Floats
    """How far that time has varied."""
    multiplier: Floats
    """The highest price that it would pay, per whole job."""


class PurchaseFit:
    """Prices on about `steps` steps, which start from the `earlier` ones and from any `rough` schedule."""

    def __init__(self, jobs: Jobs, rough: Schedule, steps: int, earlier: Prices) -> None:
        self.jobs = jobs
        self.edges = edges_for(rough, steps)
        self.rate = first_rates(jobs, rough, self.edges, earlier)
        self.sample, self.multiplicity = sample(jobs, jobs.w * rough.completion_times(jobs.n), steps)
        self.unit = typical(rough, jobs.w[rough.job], self.edges) * self.multiplicity.mean()
        """Per step, about the weight of the work in it, which is the scale on which its rate moves."""
        self.last: Ascent | None = None

    @property
    def prices(self) -> Prices:
        return step_prices(self.edges, self.rate)

    def improve(self, heat: float, iterations: int, budget: Budget) -> None:
        """Climb, with shorter strides at a lower heat. An iteration is quick, so it takes twice as many."""
        stride = STRIDE_AT_HEAT_1 * heat**0.5
        self.last = self.ascend(self.rate, open_windows(self.jobs), stride, 2 * iterations, budget)
        self.rate = self.last.rate

    def choices(self, budget: Budget) -> tuple[Floats, Floats]:
        """When each job would complete, and the highest price that it would pay."""
        if self.last and len(self.sample) == self.jobs.n:
            return self.last.end, self.last.multiplier
        bought = purchases(self.jobs, self.prices, open_windows(self.jobs), np.ones(self.jobs.n), budget)
        return bought.end, bought.multiplier

    def ascend(
        self, rate: Floats, windows: Windows, stride: float, iterations: int, budget: Budget
    ) -> Ascent:
        """Climb from `rate`, with each job in its window. The bound holds only if the sample is all jobs."""
        jobs = self.jobs.subset(self.sample)
        capacity = np.diff(self.edges) * self.jobs.copies
        windows = Windows(*(times[self.sample] for times in windows))
        best_rate, best = rate, -np.inf
        push = np.zeros_like(rate)
        end, end_spread, multiplier = np.zeros((3, jobs.n))
        for iteration in range(iterations):
            prices = step_prices(self.edges, rate)
            bought = purchases(jobs, prices, windows, self.multiplicity, budget)
            bound = float(bought.least @ self.multiplicity) - total_price(jobs, prices)
            if bound > best:
                best_rate, best = rate, bound
            weight_of_news = max(1 - MEMORY, 1 / (iteration + 1))
            if iteration > 0:
                end_spread += (np.abs(bought.end - end) - end_spread) * weight_of_news
            end += (bought.end - end) * weight_of_news
            multiplier += (bought.multiplier - multiplier) * weight_of_news
            overload = np.minimum(bought.usage[:, :-1] / capacity - 1, MOST_OVERLOAD)
            push += (overload - push) * (1 - MOMENTUM)
            present_stride = stride * LAST_STRIDE ** (iteration / iterations)
            rate = np.maximum(rate + present_stride * (self.unit + rate / RATES_PER_UNIT) * push, 0)
        bound = made_safe(best, jobs, step_prices(self.edges, best_rate))
        return Ascent(best_rate, bound, end, end_spread, multiplier)
