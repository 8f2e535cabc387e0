import numpy as np
import pytest
from scipy.optimize import linprog

from ptas import Instance
from ptas.bounds.combinatorial import mean_busy_bound, release_bound, split_bound, srpt_bound
from ptas.bounds.lagrangian.capacity_relaxation import price_bound, price_fit
from ptas.bounds.lagrangian.multipliers import no_prices, step_prices
from ptas.bounds.lagrangian.nearby_slots import Nearby
from ptas.bounds.lagrangian.nonpreemptive_lbfgs import SlotFit
from ptas.bounds.lagrangian.preemptive_subproblem import open_windows, purchases
from ptas.budget import Budget
from ptas.hybrid.heuristics.priority_rules import smith_schedule
from ptas.jobs import jobs_of
from ptas.problems import Problem
from ptas.search.greedy_paths import smith_path
from ptas_bench.families import FAMILIES
from truth import essential_jobs, optimum_of_jobs


def test_cheap_bounds_worked_by_hand():
    jobs = jobs_of(Instance([4, 1], r=[0, 1]))
    assert release_bound(jobs) == pytest.approx(4 + 2)
    assert srpt_bound(jobs) == pytest.approx(5 + 2)
    assert mean_busy_bound(jobs) == pytest.approx((0.5 + 3 * 3.5) / 4 + 2 + 2)


@pytest.mark.parametrize("problem", Problem)
def test_no_bound_is_above_the_optimum(problem):
    rng = np.random.default_rng(0)
    for jobs in essential_jobs(problem, 25, 6):
        best, rough = optimum_of_jobs(jobs), smith_path(jobs)
        fit = price_fit(jobs, rough, 40, no_prices(jobs))
        fit.improve(1e-3, 20, Budget())
        shaken = step_prices(fit.edges, fit.rate * 10 ** rng.uniform(-1, 1, fit.rate.shape))
        bounds = [bound(jobs) for bound in (release_bound, mean_busy_bound, srpt_bound, split_bound)]
        bounds += [price_bound(jobs, prices, Budget()) for prices in (fit.prices, shaken)]
        assert max(bounds) <= best


def test_prices_see_what_the_cheap_bounds_miss():
    jobs = jobs_of(Instance([1, 1, 1], machines=2))  # the optimum is 4
    prices = step_prices(np.array([0.0, 1.0]), np.array([[1.0]]))
    assert mean_busy_bound(jobs) == pytest.approx(3.75)
    assert price_bound(jobs, prices, Budget()) == pytest.approx(4)


def cheapest_purchase(p, r, w, edges, rate):
    """A linear program for each step in which the job may end, over its time per step and machine."""
    edges, rate, least = np.append(edges, 1e3), np.column_stack([rate, np.zeros(len(p))]), np.inf
    for last in np.flatnonzero(edges[1:] > r):
        length = np.diff(np.maximum(edges, r))[: last + 1]
        cost = rate[:, : last + 1] + w * (np.arange(last + 1) == last)
        found = linprog(
            cost.ravel(), np.tile(np.eye(last + 1), len(p)), length, [np.repeat(1 / p, last + 1)], [1]
        )
        least = min(least, w * max(r, edges[last]) + found.fun) if found.status == 0 else least
    return least


@pytest.mark.parametrize("seed", range(15))
def test_the_preemptive_price_bound_is_evaluated_exactly(seed):
    rng = np.random.default_rng(seed)
    edges, rate = np.append(0, np.cumsum(rng.uniform(0.2, 2, 6))), rng.uniform(0, 6, (3, 6))
    p, r, w = rng.uniform(0.5, 5, 3), rng.uniform(0, 3), rng.uniform(0.2, 2)
    jobs = jobs_of(Instance([p], [r], [w], preemptive=True))
    bought = purchases(jobs, step_prices(edges, rate), open_windows(jobs), np.ones(1), Budget())
    assert bought.least[0] == pytest.approx(cheapest_purchase(p, r, w, edges, rate))


@pytest.mark.parametrize("problem", [Problem.IDENTICAL, Problem.UNRELATED])
def test_prices_fitted_on_nearby_slots_prove_about_as_much_as_on_all(problem):
    jobs = jobs_of(FAMILIES["heavy-tails"].generate(problem, 60, 2, 0))
    rough, bounds = smith_schedule(jobs), []
    for is_nearby in True, False:
        fit = SlotFit(jobs, rough, 4 * jobs.n, no_prices(jobs), on_flow=True)
        nearby = Nearby(jobs, rough, fit.rough_cost) if is_nearby else None
        for heat in 1e-2, 3e-3, 3e-3, 1e-3, 1e-3, 3e-4:
            fit.improve(heat, 60, Budget(), nearby)
        bounds.append(price_bound(jobs, fit.prices, Budget()))
    assert bounds[0] == pytest.approx(bounds[1], rel=2e-3)
    assert bounds[0] <= jobs.cost(rough)
