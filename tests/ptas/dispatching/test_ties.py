"""What coincides as it was written, against a simulation in exact fractions that has no tolerance."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np
import pytest

from ptas import Instance
from ptas_bench import online, priority, run

UNIX = 1_700_000_000
SCALES = [(0, 10), (0, 1), (UNIX, 10), (UNIX, 1000)]
"""The first time, and the parts of a unit in which all times are written."""


class Job(NamedTuple):
    id: int
    p: Fraction
    r: Fraction
    w: Fraction
    predicted: Fraction


def drawn(seed, origin, parts, n=8):
    """Few values, so that much coincides. Some weights are 0, and sometimes one job is ages early."""
    numbers = np.random.default_rng(seed).integers([1, 0, 0, 1], [8, 14, 4, 5], (n, 4)).tolist()
    jobs = [
        Job(j, Fraction(p, parts), origin + Fraction(r, parts), Fraction(3 * w, 10), Fraction(guess, 10))
        for j, (p, r, w, guess) in enumerate(numbers)
    ]
    return [jobs[0]._replace(r=Fraction(0)), *jobs[1:]] if seed % 3 == 0 else jobs


def instance_of(jobs, m, preemptive):
    _, p, r, w, predicted = np.array(jobs, float).T
    return Instance(p, r, w, m, preemptive, predicted=predicted)


def true_ends(jobs, m, preemptive, rule):
    """`rule` gives the rates of the jobs that it may move, and after how long it must be asked again."""
    left, now, ends = {job: job.p for job in jobs}, Fraction(0), {}
    while left:
        present = sorted((job for job in left if job.r <= now), key=lambda job: job.r)
        started = [] if preemptive else [job for job in present if left[job] < job.p]
        others = [job for job in present if job not in started]
        rates, spans = rule(others, left, m - len(started)) if others else ({}, [])
        rates = {job: rate for job, rate in rates.items() if rate} | dict.fromkeys(started, 1)
        spans += [left[job] / rate for job, rate in rates.items()]
        span = min(spans + [job.r - now for job in left if job.r > now])
        now += span
        for job, rate in rates.items():
            left[job] -= span * rate
            if not left[job]:
                ends[job] = now
                del left[job]
    return [float(ends[job]) for job in jobs]


def over(time, w):
    return time / w if w else np.inf


def least_first(key):
    return lambda jobs, left, m: (dict.fromkeys(sorted(jobs, key=lambda job: key(job, left[job]))[:m], 1), [])


def weights(jobs):
    return {job: job.w for job in jobs if job.w} or dict.fromkeys(jobs, Fraction(1))


def round_robin(jobs, left, m):
    w, rates = weights(jobs), {}
    for job in sorted(w, key=w.get, reverse=True):
        rates[job] = min(1, (m - sum(rates.values())) * w[job] / sum(w[k] for k in w if k not in rates))
    return rates, []


def wsetf(jobs, left, m):
    w = weights(jobs)
    level = {job: (job.p - left[job]) / w[job] for job in w}
    lowest = min(level.values())
    total = sum(w[job] for job in w if level[job] == lowest)
    rates = {job: w[job] / total for job in w if level[job] == lowest}
    return rates, [(value - lowest) * total for value in level.values() if value > lowest]


def time_sharing(jobs, left, m):
    w = weights(jobs)
    followed = sorted(w, key=lambda job: job.predicted / w[job])[:m]
    return {
        job: Fraction(rate + (job in followed)) / 2 for job, rate in round_robin(jobs, left, m)[0].items()
    }, []


def shares_by_weight(jobs):
    w = jobs.w if jobs.w.any() else np.ones(len(jobs))
    return w / w.sum()


ANY = [(1, False), (3, False), (1, True), (2, True)]
SHARED = ANY[2:]
RULES = {
    "spt": ("spt", least_first(lambda job, left: (left, job.id)), ANY),
    "smith": ("smith", least_first(lambda job, _: (over(job.p, job.w), job.id)), ANY),
    "wsrpt": ("wsrpt", least_first(lambda job, left: (over(left, job.w), job.id)), SHARED),
    "follow-prediction": ("follow-prediction", least_first(lambda job, _: over(job.predicted, job.w)), ANY),
    "round-robin": ("round-robin", round_robin, SHARED),
    "wsetf": ("wsetf", wsetf, SHARED[:1]),
    "time-sharing": ("time-sharing", time_sharing, SHARED),
    "own wsrpt": (
        priority(lambda jobs: jobs.remaining / jobs.w),
        least_first(lambda job, left: over(left, job.w)),
        ANY,
    ),
    "own rest": (
        priority(lambda jobs: jobs.predicted - jobs.received, lengths=False),
        least_first(lambda job, left: job.predicted - job.p + left),
        ANY,
    ),
    "own newest": (priority(lambda jobs: -jobs.r), least_first(lambda job, _: -job.r), ANY),
    "own shares": (online(shares_by_weight), round_robin, SHARED[:1]),
}


def ends_of(rule, instance):
    return run(rule, instance).schedule.completion_times(instance.n)


def to_the_last_bits(ends, bits=4):
    """A shared machine is laid out to within 1e-11 of each job."""
    return pytest.approx(ends, rel=0, abs=bits * np.spacing(max(ends)) + 1e-9)


@pytest.mark.parametrize(("origin", "parts"), SCALES)
@pytest.mark.parametrize("name", RULES)
def test_each_job_ends_as_in_exact_fractions(name, origin, parts, seeds=range(12)):
    rule, truth, shops = RULES[name]
    for m, preemptive in shops:
        for seed in seeds:
            jobs = drawn(seed, origin, parts)
            expected = to_the_last_bits(true_ends(jobs, m, preemptive, truth))
            assert ends_of(rule, instance_of(jobs, m, preemptive)) == expected, (m, preemptive, seed)


@pytest.mark.parametrize(
    ("name", "m"), [("delayed-smith", 1), ("shifted-smith", 2), ("online-alpha", 3), ("greedy-assignment", 2)]
)
def test_the_unit_of_time_changes_no_decision(name, m):
    for seed in range(40):
        whole, tenths = (ends_of(name, instance_of(drawn(seed, 0, parts), m, False)) for parts in (1, 10))
        assert tenths == pytest.approx(whole / 10, rel=1e-12)


@pytest.mark.parametrize("preemptive", [False, True])
@pytest.mark.parametrize("rule", ["smith", priority(lambda jobs: jobs.p / jobs.w)])
def test_a_long_run_at_unix_times_does_not_drift(rule, preemptive):
    instance = Instance([0.001] * 500, [UNIX] * 500, preemptive=preemptive)
    assert ends_of(rule, instance) == to_the_last_bits(UNIX + np.arange(1, 501) / 1000, bits=1)


def test_a_named_time_that_coincides_with_a_release_is_one_event():
    calls = []

    @priority
    def waking(jobs):
        calls.append(len(jobs))
        if len(calls) == 1:
            jobs.wake_at(jobs.now + 0.7)
        return jobs.r

    for origin in 0, UNIX:
        calls.clear()
        run(waking, Instance([5, 1], [origin + 0.1, origin + 0.8]))
        assert calls == [1, 2, 1]


@pytest.mark.parametrize("last", [5, 5 + 1 / 3])
@pytest.mark.parametrize("rule", ["smith", priority(lambda jobs: jobs.p / jobs.w)])
def test_a_job_that_comes_as_another_ends_is_in_time(rule, last):
    cost = run(rule, Instance([0.7, last, 0.1], [0.1, 0.2, 0.8], [1, 1, 10])).cost
    assert cost == pytest.approx(10.7 + last)


@pytest.mark.parametrize(
    ("name", "p", "r", "w", "predicted", "ends"),
    [
        ("follow-prediction", [1, 2], [0, 0], [0.3, 0.9], [0.1, 0.3], [1, 3]),
        ("wsetf", [0.003, 0.001], [UNIX, UNIX + 0.001], [1, 1], None, [UNIX + 0.004, UNIX + 0.002]),
        ("wsetf", [1e6, 1e6], [0, 999999.9999995], [1, 1], None, [2e6, 2e6]),
        ("time-sharing", [1, 1], [0, 0], [0, 1], [0, 1], [2, 1]),
    ],
)
def test_worked_by_hand(name, p, r, w, predicted, ends):
    instance = Instance(p, r, w, preemptive=True, predicted=predicted)
    assert ends_of(name, instance) == pytest.approx(ends, rel=1e-10, abs=0)
    assert ends_of(name, instance) == pytest.approx(ends, rel=0, abs=1e-4)


def true_ends_on_unrelated(p, r, key):
    """With preemption. Pairs of a job and a machine are matched by `key(job, machine, time left)`."""
    left, now, ends = dict.fromkeys(range(len(r)), Fraction(1)), Fraction(0), {}
    while left:
        pairs = [(key(j, i, left[j] * p[j][i]), j, i) for j in left if r[j] <= now for i in range(len(p[j]))]
        on = {}
        for _, j, i in sorted(pairs):
            if j not in on and i not in on.values():
                on[j] = i
        span = min([left[j] * p[j][i] for j, i in on.items()] + [r[j] - now for j in left if r[j] > now])
        now += span
        for j, i in on.items():
            left[j] -= span / p[j][i]
            if not left[j]:
                ends[j] = float(now)
                del left[j]
    return [ends[j] for j in range(len(r))]


@pytest.mark.parametrize(("origin", "parts"), SCALES)
@pytest.mark.parametrize("rule", ["spt", priority(lambda jobs: jobs.remaining)])
def test_unrelated_machines_as_in_exact_fractions(rule, origin, parts, seeds=range(20)):
    for seed in seeds:
        rng = np.random.default_rng(seed)
        p = [[Fraction(time, parts) for time in row] for row in rng.integers(1, 7, (8, 2)).tolist()]
        r = [origin + Fraction(time, parts) for time in sorted(rng.integers(0, 8, 8).tolist())]
        instance = Instance(np.array(p, float), np.array(r, float), preemptive=True)
        expected = true_ends_on_unrelated(p, r, lambda job, machine, left: left)
        assert ends_of(rule, instance) == to_the_last_bits(expected), seed
