"""Every registered algorithm, on every problem that it claims."""

import numpy as np
import pytest

from ptas import Instance, check
from ptas.budget import Budget
from ptas.errors import LimitReached
from ptas.problems import Problem
from ptas_bench.algorithms import ALGORITHMS
from ptas_bench.families import FAMILIES
from ptas_bench.families.noise import with_noise
from ptas_bench.runner.checked_run import run_algorithm
from truth import at_most, optimum, solved

CLAIMS = [
    (name, problem) for name, entry in ALGORITHMS.items() for problem in Problem if problem in entry.served
]


@pytest.mark.parametrize(("name", "problem"), CLAIMS)
def test_feasible_with_a_valid_bound_and_within_its_ratio(name, problem):
    for seed in range(14):
        instance, best = solved(problem, seed, 6)
        if ALGORITHMS[name].with_predictions:
            instance = with_noise(instance, "lognormal", seed % 3)
        result = run_algorithm(ALGORITHMS[name], instance, 0.1, Budget(20, cpu=True))
        assert result.cost == check(instance, result.schedule)
        assert (result.lower_bound or 0) <= best * (1 + 1e-14)
        assert best <= result.cost * (1 + 1e-8)
        has_equal_weights = len(set(instance.w)) == 1
        if ratio := ALGORITHMS[name].ratio(problem, 0.1, "completion", has_equal_weights, instance.r.any()):
            assert at_most(result.cost, ratio * best)


@pytest.mark.parametrize(
    ("name", "problem"), [claim for claim in CLAIMS if claim[1] != Problem.SINGLE_UNWEIGHTED]
)
@pytest.mark.parametrize("unit", [2.0**700, 2.0**-700])
def test_units_in_which_p_over_w_is_no_float_change_nothing(name, problem, unit):
    """A scheme rounds to powers of 1 + δ, so its schedule may change within its guarantee."""
    algorithm = ALGORITHMS[name]
    jobs = FAMILIES["hariri-potts"].generate(problem, 4, 1 if problem.single else 2, 1)
    scaled = Instance(jobs.p * unit, jobs.r * unit, jobs.w / unit, jobs.machines, jobs.preemptive)
    before, after = (
        run_algorithm(algorithm, with_noise(one, "lognormal", 0), 0.2, Budget(20, cpu=True)).cost
        for one in (jobs, scaled)
    )
    assert after == pytest.approx(before, rel=0.2 if name.startswith("ptas") else 1e-6)


ONE_PASS = {"spt", "smith", "wsrpt", "shifted-smith", "online-alpha"}
"""One compiled loop over the jobs, which is not interrupted."""


class Expiring(Budget):
    """Its time is up once it has been asked a few times, which needs no clock."""

    looks = 0

    @property
    def remaining(self):
        self.looks += 1
        return 1.0 if self.looks <= 3 else 0.0


@pytest.mark.parametrize("name", sorted(ALGORITHMS.keys() - ONE_PASS))
def test_each_algorithm_keeps_its_time_limit(name):
    algorithm = ALGORITHMS[name]
    problem = Problem.IDENTICAL_PREEMPTIVE if name == "exact" else min(algorithm.served)
    n = 6 if name == "exact" else 60  # on any other problem it takes only what it solves in a moment
    jobs = FAMILIES["hariri-potts"].generate(problem, n, 1 if problem.single else 3, 0)
    budget = Expiring(0) if algorithm.is_online else Budget(0)  # a rule must look again while it runs
    try:
        stopped_by = run_algorithm(algorithm, with_noise(jobs, "lognormal", 1), 1e-6, budget).stopped_by
    except LimitReached as limit:
        stopped_by = str(limit)
    assert stopped_by == "time limit"


@pytest.mark.parametrize("problem", [problem for problem in Problem if not problem.preemptive])
@pytest.mark.parametrize("name", ["cpsat", "exact"])
def test_the_exact_methods_agree_with_brute_force(name, problem):
    for seed in range(3):
        instance = FAMILIES["hariri-potts"].generate(problem, 7, 1 if problem.single else 2, seed)
        result = run_algorithm(ALGORITHMS[name], instance)
        assert (result.status, result.cost) == ("optimal", optimum(instance))


@pytest.mark.parametrize("name", ["lp", "lp-completion", "qp", "cpsat"])
@pytest.mark.parametrize("scale", [1e-6, 1e13])
def test_a_dozen_jobs_are_never_too_large(name, scale):
    problem = Problem.UNRELATED if name == "qp" else Problem.SINGLE
    jobs = FAMILIES["hariri-potts"].generate(problem, 12, 1 if problem.single else 2, 0)
    instance = Instance(jobs.p * scale * np.pi, jobs.r * scale, jobs.w)
    result, best = (
        run_algorithm(ALGORITHMS[n], instance, budget=Budget(20, cpu=True)) for n in (name, "exact")
    )
    assert best.cost / 2 <= result.lower_bound <= best.cost <= result.cost * (1 + 1e-12)
