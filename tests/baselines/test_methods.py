from itertools import permutations, product
from math import inf

import numpy as np
import pytest

from baselines.constraint_programming.cpsat import cpsat
from baselines.exact import exact
from baselines.fast_machine import fast_machine
from baselines.rounding.shmoys_tardos import round_assignment
from baselines.rules import smith, spt, wsrpt
from ptas import Instance, Schedule, check
from ptas.budget import Budget
from ptas.dispatching.preemptive_list_scheduling import by_rank
from ptas.errors import TooLarge
from ptas.jobs import jobs_of
from ptas.problems import Problem
from ptas_bench import run
from ptas_bench.algorithms import ALGORITHMS
from ptas_bench.families import FAMILIES
from ptas_bench.runner.checked_run import run_algorithm


def ends(result):
    return result.schedule.completion_times(result.schedule.job.max() + 1).tolist()


def test_the_rules_never_idle_and_break_ties_in_input_order():
    instance = Instance([10, 1, 2, 1], r=[0, 1, 1, 1], w=[1, 1, 5, 1])
    assert ends(spt(instance)) == [10, 11, 14, 12]
    assert ends(smith(instance)) == [10, 13, 12, 14]


def test_the_preemptive_rules_differ_in_what_they_remember():
    instance = Instance([4, 2], r=[0, 3], preemptive=True)
    assert ends(spt(instance)) == ends(wsrpt(instance)) == [4, 6]
    assert ends(smith(instance)) == [6, 5]


@pytest.mark.parametrize(
    ("instance", "best"),
    [
        (Instance([[4, inf], [0, 1]], r=[0, 2]), 7),
        (Instance([[4, inf], [0, 1]], r=[0, 2], preemptive=True), 6),
        (Instance([1, 1, 2], w=[1, 1, 10], machines=2, preemptive=True), 23),
        (Instance([[2, 3], [1, 9]], preemptive=True), 1 + 7 / 3),  # a third of job 1 on the slow machine
    ],
)
def test_exact_on_cases_worked_by_hand(instance, best):
    result = exact(instance, Budget())
    assert (result.status, result.cost) == ("optimal", pytest.approx(best))


@pytest.mark.parametrize("seed", range(5))
def test_exact_with_preemption_agrees_with_known_theorems(seed):
    """One machine: some priority list is optimal. No releases: preemption does not help (McNaughton)."""
    single = FAMILIES["hariri-potts"].generate(Problem.SINGLE_PREEMPTIVE, 5, 1, seed)
    lists = (by_rank(jobs_of(single), np.array(rank, float)) for rank in permutations(range(5)))
    assert exact(single, Budget()).cost == pytest.approx(min(map(jobs_of(single).cost, lists)))
    whole, split = (exact(Instance(single.p, None, single.w, 2, pmtn), Budget()) for pmtn in (False, True))
    assert whole.cost == pytest.approx(split.cost)


@pytest.mark.parametrize("seed", range(10))
def test_shmoys_tardos_keeps_the_cost_and_adds_one_job_to_a_load(seed):
    rng = np.random.default_rng(seed)
    job, machine = np.indices((12, 3)).reshape(2, -1)
    fraction, size, cost = rng.dirichlet([0.5] * 3, 12).ravel(), rng.uniform(1, 9, 36), rng.uniform(0, 9, 36)
    chosen = round_assignment(job, machine, fraction, size, cost)
    assert job[chosen].tolist() == list(range(12))
    assert cost[chosen].sum() <= cost @ fraction
    room = np.bincount(machine, size * fraction) + size.reshape(12, 3).max(axis=0)
    assert (np.bincount(machine[chosen], size[chosen], 3) <= room).all()


def test_cpsat_claims_nothing_that_rests_on_rounded_data():
    result = cpsat(Instance([2**0.5, 3**0.5, 5**0.5]), Budget())
    assert result.status == "feasible"
    assert 0.9999 * result.cost < result.lower_bound < result.cost


def test_cpsat_stops_once_its_bound_proves_the_gap_for_smiths_schedule():
    budget = Budget(60, cpu=True)
    result = cpsat(FAMILIES["heavy-tails"].generate(Problem.IDENTICAL, 100, 3, 0), budget, gap=0.05)
    assert (result.status, budget.stopped_by) == ("certified", None)


def test_cpsat_reports_its_limit():
    assert cpsat(FAMILIES["hariri-potts"].generate(Problem.IDENTICAL, 80, 3, 0), Budget(0)).status == "limit"


@pytest.mark.parametrize("name", ["lp", "lp-completion", "cpsat", "local-search", "exact"])
def test_a_model_that_would_not_fit_is_refused(name):
    with pytest.raises(TooLarge, match="too large"):
        run_algorithm(ALGORITHMS[name], FAMILIES["hariri-potts"].generate(Problem.IDENTICAL, 100_000, 2, 0))


def test_the_worst_case_of_random_assignment_is_that_of_its_derandomisation():
    """The randomised rule draws a piece of each job on the fast machine, by its length, and a machine."""
    instance = Instance(
        [9750, 9999, 250, 1, 0, 0], [0, 4869, 9867, 9988, 9992, 10000], [1, 2, 9, 8, 2, 10**6], machines=2
    )
    job, start, end, before, after = fast_machine(jobs_of(instance))
    expected = 0.0
    for pieces in map(list, product(*(np.flatnonzero(job == j) for j in range(instance.n)))):
        order = np.lexsort((end[pieces], start[pieces]))
        drawn = [Schedule.from_order(instance, order, on) for on in product([0, 1], repeat=instance.n)]
        expected += np.prod((after - before)[pieces]) * np.mean([check(instance, one) for one in drawn])
    least = run("exact", instance).cost
    assert round(expected / least, 3) == 1.375
    assert round(run("random-assignment", instance).cost / least, 3) == 1.999
