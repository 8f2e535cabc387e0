"""The simulator against one in exact fractions, against the built-in rules, and on bad answers."""

from fractions import Fraction

import numpy as np
import pytest

import ptas_bench
from ptas import Instance, InvalidResult, check
from ptas.problems import Problem
from ptas_bench import generate, online, priority, run

THREE = Instance([4, 2, 3], [0, 1, 1], [1, 2, 1], preemptive=True, ids="abc")


@priority
def smith(jobs):
    return jobs.p / jobs.w


@priority
def wsrpt(jobs):
    return jobs.remaining / jobs.w


@online(lengths=False)
def sharing(jobs):
    return jobs.w / jobs.w.sum()


def ends_of(rule, instance, **options):
    return run(rule, instance, **options).schedule.completion_times(instance.n)


def true_ends(instance, rates_of):
    """All jobs run at once, at the rates that `rates_of` gives them on each kind of machine."""
    p = [[Fraction(time) for time in row] for row in instance.p.reshape(instance.n, -1)]
    r = list(map(Fraction, instance.r))
    left, now, ends = dict.fromkeys(range(instance.n), Fraction(1)), Fraction(0), {}
    while left:
        present = sorted((j for j in left if r[j] <= now), key=lambda j: r[j])
        rates = rates_of(present) if present else []
        speed = {
            j: sum(a / b for a, b in zip(row, p[j], strict=True))
            for j, row in zip(present, rates, strict=True)
        }
        spans = [left[j] / speed[j] for j in present if speed[j]] + [r[j] - now for j in left if r[j] > now]
        now += min(spans)
        for j in present:
            left[j] -= min(spans) * speed[j]
            if not left[j]:
                ends[j] = float(now)
                del left[j]
    return [ends[j] for j in range(instance.n)]


@pytest.mark.parametrize(("machines", "kinds"), [(1, 1), (2, 1), (4, 1), (3, 3)])
@pytest.mark.parametrize("seed", range(12))
def test_each_job_ends_when_true_sharing_ends_it(seed, machines, kinds):
    """The rates are arbitrary: some are 0 or 1, and they often leave machines idle."""
    rng = np.random.default_rng(seed)
    instance = Instance(rng.integers(1, 4, (9, kinds)).squeeze(), rng.integers(0, 4, 9), None, machines, True)

    def rates_of(present):
        parts = np.random.default_rng(present).integers(0, 4, (len(present), kinds))
        parts[0, 0] += 1
        whole = max(parts.sum(axis=1).max(), parts.sum(axis=0).max() / Fraction(machines, kinds), seed % 7)
        return [[Fraction(int(part)) / Fraction(whole) for part in row] for row in parts]

    rule = online(lambda jobs: np.array(rates_of(jobs.id.tolist()), float))
    assert ends_of(rule, instance) == pytest.approx(true_ends(instance, rates_of), rel=1e-10)


@pytest.mark.parametrize("family", ["lindermayr-megow", "hariri-potts"])
def test_round_robin_on_an_overloaded_machine_ends_each_job_as_fractions_do(family):
    instance = generate(family, "single-preemptive", 60, **{"rho": 0.1} if family == "hariri-potts" else {})
    w = list(map(Fraction, instance.w))

    def rates_of(present):
        total = sum(w[j] for j in present)
        return [[w[j] / total] for j in present]

    schedule = run("round-robin", instance).schedule
    assert schedule.completion_times(instance.n) == pytest.approx(true_ends(instance, rates_of), rel=1e-10)
    assert len(schedule.job) <= 4 * instance.n


@pytest.mark.parametrize("problem", Problem)
def test_one_line_gives_the_built_in_rule_on_each_problem(problem):
    for seed in range(8):
        drawn = generate("many-scales", problem.slug, 12, seed=seed, decades=1)
        for rule, name in [(smith, "smith"), (wsrpt, "wsrpt")][: 2 if problem.preemptive else 1]:
            if problem.preemptive or not problem.unrelated:
                assert ends_of(rule, drawn) == pytest.approx(ends_of(name, drawn), rel=1e-12)
        assert run(wsrpt, drawn).cost >= run("ptas", drawn, eps=0.5).lower_bound


def test_unrelated_machines_are_matched_by_least_key():
    instance = Instance([[4, 1], [3, 2], [np.inf, 5]], w=[1, 1, 2])
    assert ends_of(smith, instance).tolist() == [1, 3, 6]
    assert ends_of(priority(lambda jobs: -jobs.id), instance).tolist() == [7, 3, 5]
    for spelling in (lambda jobs: jobs.p / jobs.w[:, None]), (lambda jobs: (jobs.p.T / jobs.w).T):
        assert ends_of(priority(spelling), instance).tolist() == [1, 3, 6]


def test_a_weight_goes_with_its_row_when_jobs_and_machines_are_equally_many():
    assert ends_of(smith, Instance([[1, 9], [2, 9]], w=[1, 10])).tolist() == [9, 2]


@pytest.mark.parametrize("problem", Problem)
def test_zeros_ties_and_extreme_scales(problem):
    for seed in range(60):
        instance = generate("awkward", problem.slug, 7, seed=seed)
        rules = [wsrpt, priority(lambda jobs: jobs.r, lengths=False)]
        rules += [sharing, "round-robin"] if problem.preemptive and not problem.unrelated else []
        for rule in rules:
            result = run(rule, instance)
            assert result.cost == check(instance, result.schedule)


def test_jobs_of_no_length_or_no_weight():
    assert ends_of(sharing, Instance([2, 0, 3], [0, 1, 0], [1, 0, 0], preemptive=True)).tolist() == [2, 1, 5]
    assert ends_of(wsrpt, Instance([2, 0, 3], [0, 1, 0], [1, 0, 0])).tolist() == [2, 2, 5]


def test_ties_go_to_the_earlier_release_and_then_in_input_order():
    instance = Instance([1, 1, 1, 2], [1.5, 1, 1, 0])
    assert ends_of(priority(lambda jobs: 0 * jobs.w), instance).tolist() == [5, 3, 4, 2]


def test_a_job_that_ends_at_a_release_is_not_interrupted_by_rounding():
    instance = Instance([0.2, 5], [0.1, 0.3], [1, 1000], preemptive=True)
    assert ends_of(smith, instance) == pytest.approx([0.3, 5.3])


def test_without_preemption_a_started_job_runs_on():
    newest = online(lambda jobs: np.arange(len(jobs)) == len(jobs) - 1)
    assert ends_of(newest, Instance([4, 2, 3], [0, 1, 2])).tolist() == [4, 9, 7]


def test_a_rule_sees_what_is_known_and_no_more():
    seen = []

    @priority(lengths=False)
    def watching(jobs):
        calls = jobs.memory["calls"] = jobs.memory.get("calls", 0) + 1
        arrays = jobs.id, jobs.received, jobs.machine, jobs.finished.p
        assert all(array.base is None or array.base.size == array.size for array in arrays)
        seen.append((calls, jobs.now, *(array.tolist() for array in arrays)))
        jobs.w[:] = 0  # it is a copy
        return -jobs.w

    for _ in range(2):
        seen.clear()
        assert ends_of(watching, THREE).tolist() == [6, 3, 9]
        assert seen == [
            (1, 0, [0], [0], [-1], []),
            (2, 1, [0, 1, 2], [1, 0, 0], [0, -1, -1], []),
            (3, 3, [0, 2], [1, 0], [-1, -1], [2]),
            (4, 6, [2], [0], [-1], [2, 4]),
        ]


def test_waking_gives_delayed_smith():
    @online
    def delayed(jobs):
        ratio = np.where(jobs.machine < 0, jobs.p / jobs.w, np.inf)
        best = np.arange(len(jobs)) == ratio.argmin()
        if jobs.p[best][0] > jobs.now:
            jobs.wake_at(jobs.p[best][0])
        return best & (jobs.p <= jobs.now)

    for seed in range(10):
        instance = generate("many-scales", "single", 10, seed=seed, decades=1)
        assert ends_of(delayed, instance) == pytest.approx(ends_of("delayed-smith", instance))


def test_a_time_that_was_named_once_is_kept():
    @online
    def patient(jobs, until):
        if jobs.now == 0:
            jobs.wake_at(until)
        return sharing.__wrapped__(jobs) if jobs.now >= until else 0 * jobs.w

    assert ends_of(patient, THREE, until=5).max() == pytest.approx(14)
    with pytest.raises(ValueError, match="needs the option until"):
        run(patient, THREE)


def waking(step):
    def rule(jobs):
        jobs.wake_at(jobs.now + step)
        return 0 * jobs.w

    return online(rule)


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (online(lambda jobs: jobs.w), "at time 1, job b gets the rate 2, which is too much"),
        (online(lambda jobs: jobs.w / 2), "at time 1, job b gets the rate 1, and 2 in all is too much"),
        (online(lambda jobs: 1 - jobs.w), "at time 1, job b gets the rate -1; it must be 0 or more"),
        (online(lambda jobs: np.where(jobs.id == 2, np.nan, 0.1)), "at time 1, job c gets the rate NaN"),
        (priority(lambda jobs: np.sqrt(1 - jobs.w)), "at time 1, job b gets the key NaN"),
        (
            priority(lambda jobs: [0]),
            r"at time 1, job a .* gave the shape \(1,\); it must have the shape \(3,\)",
        ),
        (priority(lambda jobs: None), "at time 0, job a .* gave None"),
        (priority(lambda jobs: ["first"]), "at time 0, job a .* is not numbers"),
        (online(lambda jobs: jobs.id == 0), "at time 4, job b idles for ever"),
        (waking(0), "at time 0, job a waits, and the rule asks to wake at 0.0, which is no later"),
        (online(lambda jobs: jobs.wake_within(0)), "asks to wake within 0, which is no time"),
        (waking(1), "job a still waits after 1,000 wake-ups in a row, so the rule wakes without end"),
        (
            priority(lambda jobs: jobs.p, lengths=False),
            "at time 0, job a has not ended, .* cannot read its p",
        ),
        (online(lambda jobs: jobs.remaining, lengths=False), "cannot read its remaining"),
    ],
)
def test_a_bad_answer_names_the_time_the_job_and_the_cause(rule, message, monkeypatch):
    monkeypatch.setattr("ptas.online.simulation.MOST_WAKE_UPS", 1000)
    with pytest.raises(InvalidResult, match=message):
        run(rule, THREE)


@pytest.mark.parametrize(
    ("rates", "preemptive", "message"),
    [
        ([[0.5, 0], [0.5, 0]], False, "job 1 gets the rate 0.5; without preemption it must be 0 or 1"),
        ([[0, 0], [0, 0.5]], True, "job 2 gets the rate 0.5 on a machine that cannot run it"),
        ([[0.6, 0.6], [0, 0]], True, "job 1 gets the rate 1.2, which is too much"),
        ([[0.6, 0], [0.7, 0]], True, "job 2 gets the rate 0.7, and 1.3 on machine 1 is too much"),
        ([0.5, 0.5], True, r"the shape \(2, 2\), a rate per job and machine"),
    ],
)
def test_bad_rates_on_unrelated_machines(rates, preemptive, message):
    with pytest.raises(InvalidResult, match=message):
        run(online(lambda jobs: rates), Instance([[1, 2], [1, np.inf]], preemptive=preemptive))


def test_one_machine_takes_few_pieces():
    instance = ptas_bench.generate("hariri-potts", "single-preemptive", 300, rho=0.1)
    assert len(run(sharing, instance).schedule.job) <= 4 * instance.n
