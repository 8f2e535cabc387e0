import numpy as np
import pytest

import ptas
from ptas import Instance
from ptas.budget import Budget
from ptas.hybrid.loop import find_optimum
from ptas.hybrid.portfolio.switches import Methods
from ptas.problems import Problem
from ptas_bench.families import FAMILIES
from ptas_bench.families.awkward import small_twins, small_whole
from truth import NON_PREEMPTIVE, assert_promise, exact_optimum, most_jobs, optimum, solved


def assert_optimal(result, best):
    assert result.status == "optimal"
    assert_promise(result, 1e-9, best)


@pytest.mark.parametrize("problem", Problem)
def test_it_finds_the_optimum_of_awkward_numbers(problem):
    for seed in range(30):
        instance, best = solved(problem, seed)
        assert_optimal(ptas.optimum(instance), best)


@pytest.mark.parametrize("problem", Problem)
@pytest.mark.parametrize("off_by", [0, 1e-13, 1e-7, 1e-2])
def test_whole_and_almost_whole_numbers(problem, off_by):
    for seed in range(6):
        instance = small_whole(problem, seed, min(7, most_jobs(problem)), off_by)
        assert_optimal(ptas.optimum(instance), optimum(instance))


@pytest.mark.parametrize("problem", Problem)
@pytest.mark.parametrize("off", [name for name in Methods._fields if name != "search"])
def test_no_method_changes_the_answer(problem, off):
    for seed in range(3):
        instance, best = exact_optimum(problem, seed, 13)
        assert_optimal(
            find_optimum(instance, methods=Methods(first_pass=False)._replace(**{off: False})), best
        )


@pytest.mark.parametrize("problem", [problem for problem in NON_PREEMPTIVE if problem != Problem.IDENTICAL])
def test_without_the_search_the_routes_find_the_same_optimum(problem):
    methods = Methods(search=False, local_search=False, lists=False)
    for seed in range(5):
        instance, best = exact_optimum(problem, seed, 13)
        assert_optimal(find_optimum(instance, methods=methods), best)


def test_whole_numbers_give_a_bound_equal_to_the_cost():
    result = ptas.optimum(Instance([10, 1, 2], [0, 1, 1], [1, 1, 5]))
    assert (result.cost, result.lower_bound, result.flow_time, result.flow_bound) == (33, 33, 27, 27)


def test_whole_numbers_prove_nothing_with_preemption_on_several_machines():
    instance = Instance([[2, 3], [2, 3]], preemptive=True)
    assert_optimal(ptas.optimum(instance), 2 + 2 + 2 / 3)


@pytest.mark.parametrize(
    ("instance", "best"),
    [
        (Instance([1, 1, 2], w=[1, 1, 10], machines=2, preemptive=True), 23),
        (Instance([1, 1, 1], machines=2, preemptive=True), 4),
        (Instance([3] * 6, machines=4, preemptive=True), 24),
    ],
)
def test_tied_optima_stall_neither_the_hybrid_nor_the_scheme(instance, best):
    assert_optimal(find_optimum(instance, methods=Methods(prices=False)), best)
    result = ptas.solve(instance, 1e-6)
    assert_promise(result, 1e-6, best)
    assert result.states < 3000


@pytest.mark.parametrize("problem", Problem)
def test_a_limit_leaves_a_valid_schedule_and_bound(problem):
    instance = FAMILIES["hariri-potts"].generate(problem, 40, 1 if problem.single else 3, 0)
    result = ptas.optimum(instance, time_limit=0)
    assert (result.status, result.stopped_by) == ("limit", "time limit")
    assert result.lower_bound <= ptas.solve(instance, 0.01).cost
    assert ptas.optimum(instance, memory_limit=0).stopped_by == "memory limit"


def test_a_run_that_is_cut_short_anywhere_stays_valid():
    instance, best = exact_optimum(Problem.IDENTICAL, 1, 13)
    for allowed in range(1, 400, 13):
        budget = Budget()
        checks, check = iter(range(10**9)), budget.check

        def counted(work=0.0, allowed=allowed, budget=budget, checks=checks, check=check):
            if next(checks) == allowed:
                budget.cancel()
            check(work)

        budget.check = counted
        result = find_optimum(instance, budget, methods=Methods(first_pass=False))
        assert result.lower_bound <= best <= result.cost


@pytest.mark.parametrize("problem", [Problem.SINGLE, Problem.IDENTICAL, Problem.UNRELATED_NO_RELEASES])
def test_fifty_jobs_close_and_repeat_exactly(problem):
    instance = FAMILIES["hariri-potts"].generate(problem, 50, 1 if problem.single else 3, 0)
    first, second = ptas.optimum(instance, None), ptas.optimum(instance, None)
    assert first.status == "optimal"
    assert np.array_equal(first.schedule.to_frame(), second.schedule.to_frame())
    assert first.cost == pytest.approx(ptas.solve(instance, 1e-9).cost, rel=1e-9)


def test_two_jobs_whose_ratios_round_to_a_tie_keep_a_move():
    p, r = [0.1 + 1.8, 1.9, 1.7285872, 2.1941395], [0, 0, 3.4392769, 1.2765683]
    instance = Instance(p, r, [1, 1, 5.3643011, 2.0216596], preemptive=True)
    assert_optimal(find_optimum(instance), optimum(instance))


@pytest.mark.parametrize("problem", Problem)
def test_jobs_that_differ_in_a_last_digit(problem):
    for seed in range(150 if problem == Problem.SINGLE_PREEMPTIVE else 8):
        instance = small_twins(problem, seed, 4 if problem.preemptive and not problem.single else 6)
        assert_optimal(find_optimum(instance, methods=Methods(lists=False)), optimum(instance))


def test_flow_time_is_closed_even_where_it_is_a_small_share_of_a_part():
    instance = Instance([2e9, 2, 4], [0, 1e9 + 3, 1e9 + 2], [1e-9, 6, 1])
    assert ptas.solve(instance, 0.05, objective="flow").flow_bound == pytest.approx(22, rel=0.05)
    rng = np.random.default_rng(1)
    busy = Instance(rng.lognormal(0, 0.3, 40), np.cumsum(rng.exponential(1, 40)))
    assert find_optimum(busy, objective="flow").status == "optimal"
