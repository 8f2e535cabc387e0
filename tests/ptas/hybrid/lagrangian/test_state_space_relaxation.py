"""Slots and routes, each against the optimum. The best cost so far is always too high."""

import math

import numpy as np
import pytest

from baselines.exact import exact
from ptas import Instance
from ptas.bounds.lagrangian.capacity_relaxation import price_fit
from ptas.bounds.lagrangian.multipliers import no_prices
from ptas.budget import Budget
from ptas.hybrid.lagrangian.reduced_cost_fixing import slots_left
from ptas.hybrid.lagrangian.state_space_relaxation import Routes
from ptas.jobs import jobs_of
from ptas.search.greedy_paths import smith_path
from ptas.search.program import Program
from ptas.search.states.outlook import outlook_of
from truth import NON_PREEMPTIVE, exact_optimum


def routed(instance, most):
    jobs = jobs_of(instance)
    fit = price_fit(jobs, smith_path(jobs), 60, no_prices(jobs))
    fit.improve(1e-3, 30, Budget())
    return Routes(jobs, *slots_left(jobs, fit.prices, most, Budget()), 1.0), fit.prices


def fit_multipliers(routes, rounds):
    for _ in range(rounds):
        routes.fit.improve(np.inf, Budget())


@pytest.mark.parametrize("problem", NON_PREEMPTIVE)
def test_every_slot_of_an_optimum_stays_and_the_search_finds_it(problem):
    for seed in range(40):
        instance, best = exact_optimum(problem, seed, 10)
        routes, prices = routed(instance, best)
        fit_multipliers(routes, rounds=math.ceil(seed / 5))
        routes.narrow(best, Budget())
        assert routes.bound <= best
        truth, table = exact(instance, Budget()).schedule, routes.table
        kind = truth.machine * instance.unrelated
        assert set(zip(truth.job, kind, truth.start, strict=True)) <= set(
            zip(table.job, table.kind, table.start, strict=True)
        )
        program = Program(routes.jobs, 0.0, Budget())
        program.use(prices)
        program.moves = routes.moves(outlook_of(routes.jobs, prices, Budget()))
        narrow, wide = (next(program.run(width, best + 0.01, lambda _: None)) for width in (2, 10**4))
        assert narrow.bound <= best == wide.cost


def test_routes_see_smiths_order():
    """Without releases a route cannot repeat a job, so on one machine the bound reaches the optimum."""
    routes, _ = routed(Instance([3, 5, 2, 7], w=[4, 5, 1, 2]), np.inf)
    fit_multipliers(routes, rounds=10)
    assert 12 + 40 + 10 + 34 - 1 < routes.bound <= 12 + 40 + 10 + 34


def test_too_many_slots_are_refused():
    jobs = jobs_of(Instance([10**7, 10**7 + 1]))
    assert slots_left(jobs, no_prices(jobs), np.inf, Budget()) is None
