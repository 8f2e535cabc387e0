from fractions import Fraction

import numpy as np
import pytest

import ptas
from baselines.online_rules.delayed_starts import ALPHA, SHIFT, online_alpha, shifted_smith
from baselines.rules import smith, spt
from ptas import Instance
from ptas.problems import Problem
from ptas_bench import run
from ptas_bench.algorithms import ALGORITHMS
from ptas_bench.families import FAMILIES
from ptas_bench.families.awkward import small_whole
from truth import at_most, optimum


@pytest.mark.parametrize(
    ("rule", "m"), [("delayed-smith", 1), ("shifted-smith", 2), ("online-alpha", 3), ("greedy-assignment", 2)]
)
def test_no_rule_looks_at_a_job_before_its_release(rule, m):
    """Whatever comes after a moment, all that starts before it stays the same."""
    rng, compared = np.random.default_rng(m), 0
    for _ in range(60):
        p, r, w = rng.uniform(1, 20, 14), np.sort(rng.uniform(0, 90 / m, 14)), rng.uniform(1, 9, 14)
        known = int(rng.integers(4, 13))
        futures = [
            (p, w),
            (np.append(p[:known], rng.uniform(0, 2, 14 - known)), w * (1 + 99 * (r >= r[known]))),
        ]
        instances = [Instance(times, r, weights, m) for times, weights in futures]
        instances.append(Instance(p[:known], r[:known], w[:known], m))
        pasts = [
            sorted((j, round(start, 9)) for j, start in zip(s.job, s.start, strict=True) if start < r[known])
            for s in (run(rule, instance).schedule for instance in instances)
        ]
        assert pasts[0] == pasts[1] == pasts[2]
        compared += len(pasts[0])
    assert compared > 100


def test_worked_by_hand():
    assert run("delayed-smith", Instance([4, 1], [0, 2])).schedule.start.tolist() == [2, 4]
    assert shifted_smith(Instance([4, 1], [0, 2], machines=2)).cost == pytest.approx(4 * SHIFT + 4 + 3)
    assert online_alpha(Instance([4, 2], machines=2)).cost == pytest.approx(ALPHA + 2 + 1 + 2 * ALPHA + 4)


def test_the_ratio_of_anderson_and_potts_is_tight():
    instance = FAMILIES["anderson-potts"].generate(Problem.SINGLE, 200, 1, 0)
    assert 1.99 < run("delayed-smith", instance).cost / ptas.optimum(instance).cost <= 2


@pytest.mark.parametrize("problem", [Problem.SINGLE_PREEMPTIVE, Problem.IDENTICAL_PREEMPTIVE])
def test_srpt_has_its_ratio_with_equal_weights_only(problem):
    assert ALGORITHMS["spt"].ratio(problem, None) is None
    for seed in range(10):
        jobs = small_whole(problem, seed, 5)
        instance = Instance(jobs.p, jobs.r, None, jobs.machines, True)
        assert at_most(
            spt(instance).cost, ALGORITHMS["spt"].ratio(problem, None, equal_weights=True) * optimum(instance)
        )


@pytest.mark.parametrize("seed", range(30))
def test_each_job_goes_where_it_adds_least_to_the_jobs_so_far(seed):
    rng = np.random.default_rng(seed)
    p, r, w = rng.uniform(1, 9, (8, 3)), np.sort(rng.integers(0, 1 + seed % 3 * 6, 8)), rng.uniform(1, 9, 8)
    schedule = run("greedy-assignment", Instance(p, r, w)).schedule
    machine = schedule.machine[np.argsort(schedule.job)]

    def cost_on(i, jobs):
        return smith(Instance(p[jobs, i], r[jobs], w[jobs])).cost if jobs else 0

    for j in range(8):
        before = [[k for k in range(j) if machine[k] == i] for i in range(3)]
        assert machine[j] == np.argmin(
            [cost_on(i, [*before[i], j]) - cost_on(i, before[i]) for i in range(3)]
        )


def ends_under_true_sharing(p, r, w):
    """In exact fractions, with all jobs that wait running at once."""
    left, now, ends = dict(enumerate(map(Fraction, p))), Fraction(0), {}
    while left:
        now = max(now, min(r[j] for j in left))
        running = [j for j in left if r[j] <= now]
        share = {j: Fraction(w[j], sum(w[k] for k in running)) for j in running}
        span = min([*(left[j] / share[j] for j in running), *(r[j] - now for j in left if r[j] > now)])
        now += span
        for j in running:
            left[j] -= span * share[j]
            if not left[j]:
                ends[j] = now
                del left[j]
    return [float(ends[j]) for j in range(len(p))]


@pytest.mark.parametrize("seed", range(40))
def test_round_robin_ends_each_job_when_true_sharing_does(seed):
    p, r, w = np.random.default_rng(seed).integers([0, 0, 1], [5, 6, 4], (7, 3)).T.tolist()
    result = run("round-robin", Instance(p, r, w, preemptive=True))
    assert result.schedule.completion_times(7) == pytest.approx(ends_under_true_sharing(p, r, w), rel=1e-7)


def test_round_robin_on_equal_jobs_and_jobs_of_no_weight():
    result = run("round-robin", Instance([1] * 50 + [3], w=[1] * 50 + [0], preemptive=True))
    assert result.cost == pytest.approx(50 * 50)
