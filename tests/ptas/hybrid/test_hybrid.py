from itertools import islice

import numpy as np
import pytest

import ptas
from baselines.rules import smith, spt, wsrpt
from ptas import Instance
from ptas.budget import Budget
from ptas.hybrid import loop
from ptas.hybrid.loop import find_optimum, hybrid_scheme
from ptas.hybrid.portfolio.switches import Methods
from ptas.hybrid.whole_numbers import common_unit
from ptas.problems import Problem
from ptas.runtime.kernel_cache import reached_from
from ptas.schemes.certifying import certifying_steps
from ptas.schemes.scheme_run import SchemeRun
from ptas_bench.algorithms import ALGORITHMS
from ptas_bench.families import FAMILIES
from truth import assert_promise, at_most, exact_optimum, solved


def generated(family, problem, n, seed=0, **options):
    return FAMILIES[family].generate(problem, n, 1 if problem.single else 2, seed, options)


def log(n, machines, seed=0):
    rng = np.random.default_rng(seed)
    p = np.ceil(10 * rng.lognormal(0, 1.2, n))
    return Instance(p, np.cumsum(rng.exponential(2 * p.mean() / machines, n)).round(), machines=machines)


@pytest.mark.parametrize("problem", Problem)
def test_the_promise_holds_on_cost_and_on_flow_time(problem):
    for seed in range(30):
        (instance, best), eps = solved(problem, seed), (1, 0.05, 0.001)[seed % 3]
        assert_promise(ptas.solve(instance, eps, hybrid=True), eps, best)
        result = ptas.solve(instance, eps, objective="flow")
        assert result.flow_bound <= best - instance.w @ instance.r + 1e-14 * best
        assert result.lower_bound <= best * (1 + 1e-14)
        if result.status == "limit":  # only where the times themselves cannot show the flow time
            assert eps * result.flow_time < 1e-14 * best
        else:
            assert result.flow_time <= (1 + eps) * result.flow_bound


@pytest.mark.parametrize("problem", [problem for problem in Problem if problem.releases])
@pytest.mark.parametrize("eps", [0.2, 0.001])
def test_flow_time_keeps_its_digits_near_a_trillion(problem, eps):
    for seed in range(8):
        early, best = exact_optimum(problem, seed, 10)
        least = best - early.w @ early.r
        late = Instance(early.p, early.r + 1e12, early.w, early.machines, early.preemptive)
        result = ptas.solve(late, eps, objective="flow")
        assert result.status in ("certified", "optimal")
        assert at_most(result.flow_bound, least)
        assert least - 1e-2 <= result.flow_time <= (1 + eps) * result.flow_bound


def test_parts_that_run_into_each_other_are_joined():
    """Alone, the long job lets the heavy one pass. It then delays a still heavier one, or waits for it."""
    instance = Instance([10, 1, 1], [0, 1, 11], [1, 2, 100])
    budget = Budget()
    result = find_optimum(instance, budget)
    assert (result.status, result.cost, budget.parts) == ("optimal", 22 + 4 + 1200, (1, 1))


@pytest.mark.parametrize("machines", [1, 3])
def test_parts_agree_with_the_whole(machines):
    for seed in range(12):
        instance = log(30, machines, seed)
        by_parts, whole = ptas.optimum(instance), find_optimum(instance, methods=Methods(parts=False))
        assert (by_parts.status, by_parts.cost) == ("optimal", whole.cost)


@pytest.mark.parametrize("problem", Problem)
@pytest.mark.parametrize("time_limit", [0, None])
def test_it_is_never_behind_a_simple_rule(problem, time_limit, monkeypatch):
    monkeypatch.setattr(loop, "POLISH", 1e7)
    for seed, family in enumerate(["awkward"] * 12 + ["heavy-tails", "hariri-potts"]):
        instance = generated(family, problem, 12 if family == "awkward" else 200, seed)
        rules = smith, spt, *[wsrpt] * problem.preemptive
        cost = ptas.solve(instance, 1, time_limit, hybrid=True).cost
        assert cost <= min(rule(instance).cost for rule in rules) * (1 + 1e-15)


def test_nothing_of_the_hybrid_reaches_the_scheme():
    schemes = [
        ALGORITHMS[name].function.__module__
        for name in ("ptas", "ptas-paper", "ptas-blocks", "ptas-spt", "ptas-ratio")
    ]
    reached = set().union(*map(reached_from, schemes))
    assert "ptas.search.program" in reached
    assert not [name for name in reached if "hybrid" in name]
    instance = log(300, 2)
    scheme, hybrid = ptas.solve(instance), ptas.solve(instance, hybrid=True)
    assert (scheme.found_by, scheme.cost) == ("lemmas", ptas.solve(instance).cost)
    assert hybrid.flow_time < 0.8 * scheme.flow_time


def test_polishing_is_a_fixed_amount_of_work_and_repeats_exactly():
    budgets = Budget(), Budget()
    first, second = (hybrid_scheme(log(3000, 1), 0.05, budget) for budget in budgets)
    assert first.cost == second.cost < smith(log(3000, 1)).cost
    assert budgets[0].work == budgets[1].work < 2 * loop.POLISH


def test_the_scheme_takes_over_where_the_other_methods_are_off():
    instance = generated("hariri-potts", Problem.IDENTICAL, 30)
    result = hybrid_scheme(instance, 0.001, methods=Methods(*[False] * len(Methods._fields)))
    assert (result.status, result.precision is not None) == ("certified", True)


def test_a_gap_that_releases_hide_is_not_called_optimal_on_flow_time():
    instance = log(200, 1)
    late = Instance(instance.p, instance.r + 1e13)
    assert ptas.solve(late, time_limit=0, hybrid=True).status == "optimal"
    assert ptas.solve(late, time_limit=0, objective="flow").status == "limit"


def test_the_scheme_alone_does_not_get_worse_as_eps_gets_finer():
    """At a fine δ the long jobs start at once, and all short ones wait for them."""
    instance = Instance([1000] * 2 + [1] * 40, [0] * 2 + list(range(1, 41)), machines=2)
    steps = certifying_steps(best := SchemeRun(instance, Budget()), 0.001)
    costs = [best.cost for _ in islice(steps, 4)]  # up to the first prices
    assert costs[-1] <= ptas.solve(instance, 0.5).cost < costs[0] / 5


def test_an_unknown_objective_is_refused():
    with pytest.raises(ptas.InputError, match="'completion' or 'flow'"):
        ptas.solve(Instance([1]), objective="makespan")


@pytest.mark.parametrize(
    ("values", "unit"),
    [
        ([6, 9, 0, np.inf], 3),
        ([0.1, 0.3, 2.5], 0.1),
        ([1 / 3, 0.5], 1 / 6),
        ([1, 3 + 1e-7], None),
        ([1, np.pi], None),
    ],
)
def test_common_units(values, unit):
    assert common_unit(np.array(values, float), 1e-4, 1e-11) == pytest.approx(unit)
