"""`qp` against exact optima, and against Skutella's program with a variable per job and slot."""

from fractions import Fraction
from itertools import islice, product

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, minimize

from baselines.rounding import convex_qp as module
from baselines.rounding.convex_qp import convex_qp
from baselines.rounding.slot_filling import fill_slots, machines_of
from baselines.rounding.slot_relaxation import Relaxation
from baselines.rounding.slot_rounding import roundings
from ptas import Instance
from ptas.budget import Budget
from ptas.errors import LimitReached
from ptas.jobs import jobs_of
from ptas.problems import Problem
from ptas_bench.families import FAMILIES
from truth import solved

RATIOS = {Problem.UNRELATED_NO_RELEASES: 1.5, Problem.UNRELATED: 2, Problem.UNRELATED_PREEMPTIVE: 3}


def least_value_by_slsqp(jobs, own):
    dates = np.unique(jobs.r)
    job, machine, date = np.nonzero(np.isfinite(jobs.p)[:, :, None] & (jobs.r[:, None, None] <= dates))
    p, w, slot = jobs.p[job, machine], jobs.w[job], date * jobs.m + machine
    scale = jobs.w @ (jobs.r + jobs.fastest)
    square = np.minimum(np.outer(w, p), np.outer(p, w)) * (slot[:, None] == slot) / scale
    linear = w * (dates[date] + own * p) / scale
    lengths = np.repeat(np.append(np.diff(dates), p.sum()), jobs.m)
    found = minimize(
        lambda x: (linear @ x + x @ square @ x / 2, linear + square @ x),
        np.zeros(len(job)),
        jac=True,
        method="SLSQP",
        bounds=[(0, 1)] * len(job),
        constraints=[
            LinearConstraint(np.arange(jobs.n)[:, None] == job, 1, 1),
            LinearConstraint((np.arange(len(lengths))[:, None] == slot) * p, ub=lengths),
        ],
        options={"ftol": 1e-11, "maxiter": 1000},
    )
    assert found.success
    return found.fun * scale


@pytest.mark.parametrize("family", ["job-correlated", "restricted"])
@pytest.mark.parametrize(
    ("problem", "own"),
    [(Problem.UNRELATED_NO_RELEASES, 0.5), (Problem.UNRELATED, 0.5), (Problem.UNRELATED, 0)],
)
def test_value_and_bound_enclose_the_minimum_over_all_slots(family, problem, own):
    jobs = jobs_of(FAMILIES[family].generate(problem, 6, 2, 0))
    least = least_value_by_slsqp(jobs, own)
    estimates = list(islice(Relaxation(jobs, machines_of(jobs), own, Budget()).estimates(), 7))
    for estimate in estimates:
        assert estimate.bound <= least * (1 + 1e-8)
        assert least <= estimate.value * (1 + 1e-8)
    assert estimates[-1].value <= 1.003 * estimates[-1].bound


@pytest.mark.parametrize("problem", RATIOS)
def test_the_own_bound_is_valid_and_proves_the_ratio(problem):
    for seed in range(14):
        instance, best = solved(problem, seed, 6)
        result = convex_qp(instance, Budget())
        assert result.lower_bound <= best * (1 + 1e-14)
        assert result.cost <= RATIOS[problem] * result.lower_bound * (1 + 1e-9)


def test_the_bound_allows_for_rounding():
    """On one machine without releases the relaxation is exact, so any error upwards would show."""
    for seed in range(20):
        p, w = np.random.default_rng(seed).uniform(0.1, 1, (2, 9))
        order = np.argsort(p / w)
        best = np.cumsum([Fraction(x) for x in p[order]]) @ np.array([Fraction(x) for x in w[order]])
        jobs = jobs_of(Instance(p, None, w))
        bound = next(Relaxation(jobs, machines_of(jobs), 0.5, Budget()).estimates()).bound
        assert best * (1 - 1e-10) <= Fraction(bound) <= best


@pytest.mark.parametrize(("problem", "ratio"), RATIOS.items())
def test_a_run_goes_on_until_its_ratio_is_proven(problem, ratio, monkeypatch):
    """One job on many machines nearly attains the ratio, and the first round spreads it over too few."""
    monkeypatch.setattr(module, "ENOUGH_STEPS", 0)
    r = [1e-3 * problem.releases]
    result = convex_qp(Instance([np.linspace(1, 1.01, 60)], r, preemptive=problem.preemptive), Budget())
    assert result.cost == pytest.approx(1 + r[0])
    assert result.cost <= ratio * result.lower_bound


@pytest.mark.parametrize("problem", [Problem.UNRELATED_NO_RELEASES, Problem.UNRELATED])
@pytest.mark.parametrize("seed", range(10))
def test_the_rounding_costs_at_most_the_mean_of_the_draws(problem, seed):
    jobs = jobs_of(FAMILIES["job-correlated"].generate(problem, 5, 2, seed))
    machines = machines_of(jobs)
    share = np.random.default_rng(seed).dirichlet([0.1, 0.1], jobs.n).T.copy()
    pieces = [[] for _ in range(jobs.n)]
    for i, machine in enumerate(machines):
        filling = fill_slots(machine, share[i][machine.job])
        for place, slot, chance in zip(filling.place, filling.slot, filling.fraction, strict=True):
            pieces[machine.job[place]].append((i, machine.opens[slot], place, chance))
    mean = 0.0
    for draw in product(*pieces):
        work, cost = np.zeros(jobs.m), 0.0
        for i, opens, place, _ in sorted(draw):
            work[i] += machines[i].p[place]
            cost += machines[i].w[place] * (opens + work[i])
        mean += cost * np.prod([chance for *_, chance in draw])
    assert jobs.cost(next(roundings(jobs, machines, share))) <= mean * (1 + 1e-12)


@pytest.mark.parametrize("problem", RATIOS)
@pytest.mark.parametrize(("time", "weight"), [(2.0**-700, 2.0**700), (2.0**700, 2.0**-700)])
def test_the_units_do_not_matter(problem, time, weight):
    jobs = FAMILIES["uncorrelated"].generate(problem, 8, 3, 0)
    scaled = Instance(jobs.p * time, jobs.r * time, jobs.w * weight, preemptive=problem.preemptive)
    assert convex_qp(scaled, Budget()).lower_bound == pytest.approx(
        convex_qp(jobs, Budget()).lower_bound, 0.01
    )


@pytest.mark.parametrize("problem", RATIOS)
def test_zeros_and_a_machine_that_takes_no_job(problem):
    p = [[0, np.inf, 2, 5], [3, np.inf, np.inf, 4], [1, np.inf, 1, 1]]
    result = convex_qp(Instance(p, None, [1, 2, 0], preemptive=problem.preemptive), Budget())
    assert result.cost == 6


def test_thousands_of_jobs_come_close_to_the_bound():
    jobs = FAMILIES["uncorrelated"].generate(Problem.UNRELATED_NO_RELEASES, 5000, 3, 0)
    result = convex_qp(jobs, Budget())
    assert result.cost <= (1 + 1e-5) * result.lower_bound


def test_a_limit_leaves_the_best_schedule_so_far():
    class Counted(Budget):
        def check(self, work=0.0):
            self.work += 1
            if self.work > 40:
                raise LimitReached("time limit")

    jobs = FAMILIES["job-correlated"].generate(Problem.UNRELATED, 50, 3, 0)
    result = convex_qp(jobs, Counted())
    assert (result.status, result.stopped_by) == ("limit", "time limit")
    with pytest.raises(LimitReached, match="memory limit"):
        convex_qp(jobs, Budget(megabytes=0))
