"""What turns a bad instance into a statement: whole numbers, an exact fraction, a table and a curve."""

import json
import math
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import ptas
import ptas_bench
from ptas import Instance, Schedule
from ptas.problems import Problem
from ptas_bench import worst_case
from ptas_bench.adversary.exact_ratio import NotExact, exact_schedule
from ptas_bench.adversary.published_bounds import published_lower_bound
from ptas_bench.adversary.question import Search, numbers_of
from ptas_bench.algorithms import ALGORITHMS
from shell import ptas as command
from truth import optimum

pytestmark = pytest.mark.usefixtures("in_a_folder_of_its_own")
SRPT_21_19 = Instance([2, 1, 1, 1, 1, 1, 1], [0, 0, 0, 2, 2, 2, 3], machines=2, preemptive=True)


@pytest.mark.parametrize("problem", Problem)
def test_largest_gives_whole_numbers_up_to_it(problem):
    worst = worst_case("spt", problem.slug, n=4, largest=9, steps=600)
    numbers = numbers_of(worst.instance)
    assert (numbers == np.rint(numbers)).all()
    assert numbers.max() <= 9
    assert worst.ratio > 1.05
    assert float(worst.fraction) == pytest.approx(worst.ratio, rel=1e-9)


def test_largest_finds_the_worst_of_all_such_instances():
    times = [(p, r) for p in range(5) for r in range(5)]
    pairs = [Instance([p, q], [r, s]) for p, r in times for q, s in times if p + q + r + s]
    truth = max(ptas_bench.run("spt", one).cost / optimum(one) for one in pairs)
    worst = worst_case("spt", "single-unweighted", n=2, largest=4, steps=2000)
    assert worst.ratio == pytest.approx(truth)


def test_the_fraction_of_round_robin_is_that_of_true_sharing():
    """Four equal jobs all end at 4, where the optimum has 1 + 2 + 3 + 4."""
    worst = worst_case("round-robin", n=4, releases=False, unit_weights=True, steps=1000)
    assert worst.fraction == Fraction(16, 10)
    assert "Jobs share a machine" in worst.latex()
    assert "as high as its share" in worst.plot().caption


def test_the_latex_names_the_options_given_or_not():
    for options, named in ({"trust": 0.25}, "trust = 0.25"), ({}, "trust = 0.5"):
        assert (
            f"time-sharing with {named} costs" in worst_case("time-sharing", n=2, steps=20, **options).latex()
        )


def test_thirds_and_decimals_are_read_exactly():
    instance = Instance([0.1, 0.2], w=[3, 0.7], preemptive=True)
    schedule = Schedule(
        [0, 1, 0], [0, 0, 0], [0, 0.1 / 3, 0.1 / 3 + 0.2], [0.1 / 3, 0.1 / 3 + 0.2, 0.1 + 0.2]
    )
    assert exact_schedule(instance, schedule, "it").cost == Fraction(9, 10) + Fraction(7, 10) * Fraction(
        7, 30
    )


@pytest.mark.parametrize(
    ("pieces", "cause"),
    [
        (([0, 1], [0, 0], [0, math.pi], [1, math.pi + 1]), "no simple fraction"),
        (([0, 1], [0, 0], [0, 0.5], [1, 1.5]), "only up to rounding"),
        (([0, 1], [0, 0], [0, 1], [1, 1.5]), "only up to rounding"),
        (([0, 1], [0, 0], [1, 0], [2, 1]), "only up to rounding"),
    ],
)
def test_no_fraction_without_exact_feasibility(pieces, cause):
    with pytest.raises(NotExact, match=cause):
        exact_schedule(Instance([1, 1], [0, 0.5]), Schedule(*pieces), "it")


def test_an_irrational_wait_has_no_fraction_and_says_why():
    def late(instance):
        start = math.sqrt(2) + instance.r.max() + np.cumsum(instance.p) - instance.p
        return Schedule(np.arange(instance.n), np.zeros(instance.n, int), start, start + instance.p)

    worst = worst_case(late, n=2, largest=3, steps=100)
    assert worst.fraction is None
    assert "is no simple fraction" in worst.why_no_fraction
    assert "no exact fraction" in worst.latex()


def test_the_table_has_the_jobs_both_schedules_and_the_fraction():
    text = worst_case("spt", start=SRPT_21_19, unit_weights=True, n=7, steps=1).latex()
    assert "exactly 21/19" in text
    assert r"1 & 2 & 0 & 1 & {[}1, 3] on" in text
    assert r"$\Sigma$ w$\cdot$C &  &  &  &  & 21 &  & 19 \\" in text


def test_each_size_starts_from_the_last():
    worst = worst_case("smith", "single-preemptive", n=[2, 3, 4, 9], steps=800)
    growth = worst.growth
    assert growth["n"].tolist() == [2, 3, 4, 9]
    assert growth["ratio"].is_monotonic_increasing
    assert (growth["jobs"] <= growth["n"]).all()
    assert growth["ratio"].iloc[-1] == worst.ratio > growth["ratio"].iloc[0]


def test_the_command_writes_the_table_and_the_curve(tmp_path):
    flags = "--no-releases --unit-weights --jobs 1,2,3 --largest 5 --steps 600 --latex worst.tex --json"
    facts = json.loads(command("adversary", "round-robin", *flags.split(), folder=tmp_path).stdout)
    assert facts["fraction"] == "3/2"
    assert pd.read_csv("worst-growth.csv")["fraction"].tolist() == ["1", "4/3", "3/2"]
    assert "exactly 3/2" in (tmp_path / "worst.tex").read_text()
    assert (tmp_path / "worst-growth.png").stat().st_size
    assert ptas.read("worst.json").n == 3


@pytest.mark.parametrize(
    ("name", "problem", "more", "ratio"),
    [
        ("round-robin", Problem.SINGLE_PREEMPTIVE, {"releases": False}, 1.8),
        ("wsetf", Problem.SINGLE_PREEMPTIVE, {}, 2),
        ("time-sharing", Problem.SINGLE_PREEMPTIVE, {"predictions": "any", "releases": False}, 2),
        ("time-sharing", Problem.SINGLE_PREEMPTIVE, {"predictions": "exact", "releases": False}, None),
        ("wsrpt", Problem.SINGLE_PREEMPTIVE, {}, 1.2259),
        ("spt", Problem.SINGLE_PREEMPTIVE, {}, 1.1038),
        ("spt", Problem.SINGLE_PREEMPTIVE, {"unit_weights": True}, None),
        ("preemptive-alpha", Problem.SINGLE_PREEMPTIVE, {}, None),
    ],
)
def test_a_published_bound_is_cited_only_where_it_holds(name, problem, more, ratio):
    published = published_lower_bound(Search(ALGORITHMS[name], problem, 9, **more))
    assert (published and published.ratio) == ratio
