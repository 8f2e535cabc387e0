"""The adversary, held against known worst cases, brute force and algorithms that are made to fail."""

import json
import random
import signal
from dataclasses import replace

import numpy as np
import pytest

import ptas
import ptas_bench
from plug_ins import in_input_order
from ptas.budget import Budget
from ptas.files.options import Options
from ptas.files.schedules import read_schedule
from ptas.problems import Problem
from ptas_bench import worst_case
from ptas_bench.adversary.question import Search
from ptas_bench.adversary.search import run_search
from ptas_bench.algorithms import ALGORITHMS
from shell import ptas as command
from truth import optimum

pytestmark = pytest.mark.usefixtures("in_a_folder_of_its_own")


def numbers(instance):
    return np.concatenate([instance.p.ravel(), instance.r, instance.w]).tolist()


def test_it_finds_the_published_instance_for_srpt_in_one_digit_numbers():
    found = [
        worst_case("spt", "identical-preemptive", n=8, unit_weights=True, steps=40_000, seed=seed)
        for seed in (7, 8)
    ]
    worst = max(found, key=lambda one: one.ratio)
    assert (worst.result.cost, worst.witness_cost, worst.instance.n) == (21, 19, 7)
    assert worst.witness_is_optimal


def test_it_nears_the_tight_family_of_preemptive_smith():
    """With n jobs that family gives 2n/(n + 1)."""
    assert worst_case("smith", "single-preemptive", n=9, steps=15_000).ratio == pytest.approx(1.8, abs=0.02)


@pytest.mark.parametrize("problem", Problem)
def test_the_ratio_is_that_of_two_checked_schedules(problem):
    worst = worst_case("spt", problem.slug, n=4, steps=600)
    instance = worst.instance
    assert instance.machines == (1 if problem.single else 2)
    assert worst.result.cost == ptas_bench.run("spt", instance).cost
    assert worst.ratio == worst.result.cost / ptas.check(instance, worst.witness) > 1.1
    assert all(number == np.rint(number) for number in numbers(instance))
    if not problem.preemptive:
        assert worst.witness_is_optimal
        assert worst.witness_cost == pytest.approx(optimum(instance))


def searches_for_each_ratio():
    for algorithm in ALGORITHMS.values():
        for problem in Problem:
            if problem in algorithm.problems and algorithm.ratio(problem, 0.1):
                yield Search(algorithm, problem, 3, steps=40, eps=0.1)
            if problem in algorithm.unweighted_ratios:
                yield Search(algorithm, problem, 5, steps=400, unit_weights=True)
            if problem in algorithm.ratios_without_releases:
                yield Search(algorithm, problem, 5, steps=400, releases=False)


@pytest.mark.parametrize(
    "search", list(searches_for_each_ratio()), ids=lambda one: f"{one.algorithm.name}-{one.problem.slug}"
)
def test_no_registered_ratio_is_broken(search):
    assert 1 <= run_search(search).ratio <= search.proven_ratio * (1 + 1e-7)


def test_a_false_ratio_is_a_loud_error_that_saves_the_instance():
    boastful = replace(ALGORITHMS["smith"], ratios={Problem.SINGLE_PREEMPTIVE: 1.25})
    with pytest.raises(
        ptas.InvalidResult, match=r"(?s)breaks its proven ratio of 1.25.*counterexample-1.json"
    ):
        run_search(Search(boastful, Problem.SINGLE_PREEMPTIVE, 4, steps=1000))
    saved = ptas.read("counterexample-1.json")
    assert ptas_bench.run("smith", saved).cost > 1.25 * ptas_bench.run("exact", saved).cost


def raises_on_three_jobs(instance):
    if instance.n == 3:
        raise KeyError("three")
    return ptas_bench.run("smith", instance).schedule


def starts_too_early(instance):
    return ptas.Schedule(
        range(instance.n), [0] * instance.n, np.cumsum(instance.p) - instance.p, np.cumsum(instance.p)
    )


def claims_to_be_optimal(instance):
    schedule = in_input_order(instance)
    return schedule, float(instance.w @ schedule.end)


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (raises_on_three_jobs, "raises_on_three_jobs failed: KeyError: 'three'"),
        (starts_too_early, "before its release"),
        (claims_to_be_optimal, "gives the lower bound .*, but a checked schedule costs"),
    ],
)
def test_an_algorithm_that_fails_is_reported_with_its_instance(function, message):
    with pytest.raises(ptas.InvalidResult, match=message) as raised:
        worst_case(function, n=3, steps=300)
    assert numbers(ptas.read("counterexample-1.json")) == numbers(raised.value.instance)


def test_a_rule_that_cannot_take_a_length_of_0_still_gets_its_worst_case(recwarn):
    def divides(instance):
        [w / p for p, w in zip(instance.p.tolist(), instance.w.tolist(), strict=True)]
        return ptas_bench.run("smith", instance).schedule

    assert worst_case(divides, n=3, steps=1000).ratio > 1000


def test_steps_repeat_exactly_even_for_a_rule_that_draws_from_the_global_generator():
    def shuffles(instance):
        order = np.array(random.sample(range(instance.n), instance.n))
        end = instance.r.max() + np.cumsum(instance.p[order])
        return ptas.Schedule(order, [0] * instance.n, end - instance.p[order], end)

    before = random.getstate()
    first, second = (worst_case(shuffles, n=4, steps=400, seed=3) for _ in range(2))
    assert (numbers(first.instance), first.ratio, first.steps) == (
        numbers(second.instance),
        second.ratio,
        400,
    )
    assert random.getstate() == before


def test_restrictions_and_an_opponent():
    plain = worst_case("spt", "identical", n=5, m=3, steps=500, releases=False)
    assert (plain.instance.machines, plain.instance.r.any()) == (3, False)
    assert set(worst_case("smith", "identical", n=5, steps=500, unit_weights=True).instance.w) == {1}
    duel = worst_case("wsrpt", n=4, steps=3000, against="smith")
    assert duel.witness_cost == ptas_bench.run("smith", duel.instance).cost < duel.result.cost


def test_ctrl_c_returns_the_best_so_far():
    runs = []

    def is_interrupted(instance):
        runs.append(instance)
        if len(runs) == 300:
            signal.raise_signal(signal.SIGINT)
        return in_input_order(instance)

    worst = worst_case(is_interrupted, n=4, time_limit=600)
    assert (worst.stopped_by, worst.steps) == ("interrupted", 300)
    assert worst.ratio > 1


def test_a_result_whose_check_is_put_off_claims_nothing():
    from ptas.result import checks_put_off

    with checks_put_off():
        result = ALGORITHMS["exact"].function(ptas.Instance([1, 2]), Budget())
    assert (result.status, result.cost, result.lower_bound) == ("feasible", 4, None)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"algorithm": "best-alpha", "problem": "single"}, "does not solve"),
        ({"algorithm": "smith", "problem": "single", "m": 2}, "needs 1 machine"),
        ({"algorithm": "exact", "problem": "identical-preemptive", "n": 9}, "too large"),
        ({"algorithm": "smith", "time_limit": 0}, "time limit is 0"),
        ({"algorithm": "smith", "against": "smiht"}, "did you mean 'smith'"),
    ],
)
def test_a_mistake_is_refused_at_once(arguments, message):
    with pytest.raises(ptas.InputError, match=message):
        worst_case(**arguments)


def test_the_command_saves_the_instance_the_witness_and_the_picture(tmp_path):
    flags = [
        "--problem",
        "identical",
        "-m",
        3,
        "--no-releases",
        "-n",
        5,
        "--steps",
        2000,
        "--witness",
        "w.csv",
    ]
    facts = json.loads(command("adversary", "smith", *flags, "--json", folder=tmp_path).stdout)
    instance = ptas.read(tmp_path / "worst.json")
    witness = read_schedule(tmp_path / "w.csv", instance, Options())
    assert 1.1 < facts["ratio"] == ptas_bench.run("smith", instance).cost / ptas.check(instance, witness)
    assert (tmp_path / "worst.png").read_bytes().startswith(b"\x89PNG")
