"""Starts, copies, crowds of equal jobs, predictions, programs, and all of these from a config."""

import json
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ptas
import ptas_bench
from ptas import Instance
from ptas.files.writing import write_jobs
from ptas_bench import worst_case
from ptas_bench.adversary import search as adversary_search
from ptas_bench.adversary.starts import copies_of
from shell import ptas as command

pytestmark = pytest.mark.usefixtures("in_a_folder_of_its_own")
SRPT_21_19 = Instance([2, 1, 1, 1, 1, 1, 1], [0, 0, 0, 2, 2, 2, 3], machines=2, preemptive=True)
LONGEST_FIRST = """
import sys
from pathlib import Path
lengths = [float(line.split()[2]) for line in list(open(sys.argv[1]))[1:]]
print(*sorted(range(1, len(lengths) + 1), key=lambda job: -lengths[job - 1]))
"""


def test_a_start_is_a_floor_and_sets_the_problem():
    worst = worst_case("spt", start=SRPT_21_19, unit_weights=True, steps=30)
    assert (worst.instance.problem, worst.instance.machines) == (SRPT_21_19.problem, 2)
    assert worst.fraction >= Fraction(21, 19)


def test_a_start_beyond_the_range_of_the_search_is_a_floor_too():
    trap = Instance([1e12, 0], [0, 1e-3], [1e-15, 1])
    ratio = ptas_bench.run("smith", trap).cost / ptas_bench.run("exact", trap).cost
    assert worst_case("smith", start=trap, steps=200).ratio >= ratio > 1e12


def test_releases_that_all_come_late_are_moved_back():
    late = Instance(SRPT_21_19.p, SRPT_21_19.r + 238, machines=2, preemptive=True)
    worst = worst_case("spt", start=late, unit_weights=True, n=7, steps=5)
    assert worst.instance.r.min() == 0
    assert worst.fraction == Fraction(21, 19)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"start": SRPT_21_19, "n": 5}, "it has 7 jobs, and n is 5"),
        ({"start": SRPT_21_19, "m": 3}, "with m = 2, and not"),
        ({"start": SRPT_21_19, "releases": False}, "it has release dates"),
        ({"start": SRPT_21_19, "largest": 2}, "not all whole and at most 2"),
        ({"start": Instance([1, 2], w=[1, 2]), "unit_weights": True}, "its weights differ"),
        ({"start": Instance([0])}, "costs nothing"),
        ({"start": [1, 2]}, "must be an Instance or a job file"),
        ({"n": [5, 3]}, "sizes must be whole numbers that rise"),
        ({"n": []}, "empty list"),
        ({"largest": 0.5}, "largest is 0.5"),
        ({"predictions": "good"}, "any, exact"),
    ],
)
def test_a_mistake_is_refused_at_once(arguments, message):
    with pytest.raises(ptas.InputError, match=message):
        worst_case("spt", steps=10, **arguments)


def test_the_command_never_overwrites_its_start(tmp_path):
    write_jobs(tmp_path / "worst.json", SRPT_21_19)
    arguments = "adversary", "spt", "--start", "worst.json", "--unit-weights", "--steps", 5
    assert "would be overwritten" in command(*arguments, folder=tmp_path, code=2).stderr
    done = command(*arguments, "--output", "worse.json", "--json", folder=tmp_path)
    assert json.loads(done.stdout)["fraction"] == "21/19"


@pytest.mark.parametrize("m", [4, 5, 6])
@pytest.mark.parametrize(
    "problem", ["identical", "identical-preemptive", "unrelated", "unrelated-preemptive"]
)
def test_copies_come_with_a_feasible_witness(problem, m):
    worst = worst_case("spt", problem, n=4, steps=200)
    instance, witness = copies_of(worst, m)
    assert instance.machines == m
    assert m // 2 <= ptas.check(instance, witness) / worst.witness_cost + 1e-9 <= (m + 1) // 2 + 2e-9


def test_many_machines_reach_what_copies_give():
    """Three jobs give Smith's rule 1.2 on two machines with releases at 0, as w = p = 1, 1, 2 shows."""
    two = worst_case("smith", "identical", m=2, n=3, releases=False, steps=1200)
    assert (
        worst_case("smith", "identical", m=8, n=12, releases=False, steps=7500).ratio
        >= two.ratio - 1e-3
        > 1.1
    )


def test_the_copies_of_every_divisor_are_tried(monkeypatch):
    """The search on two machines is given its worst case, so six machines need only copy it three times."""

    def searched(search, known, *others):
        if search.machines == 2:
            known = [worst_case_on_two]
        return as_it_is(search, known, *others)

    worst_case_on_two = worst_case("spt", start=SRPT_21_19, unit_weights=True, steps=1)
    as_it_is = adversary_search._searched
    monkeypatch.setattr(adversary_search, "_searched", searched)
    worst = worst_case("spt", "identical-preemptive", m=6, n=21, unit_weights=True, steps=30)
    assert worst.fraction == Fraction(21, 19)


@pytest.mark.parametrize(("name", "ratio"), [("online-alpha", 2.6180), ("round-robin", 2.1722)])
def test_the_constructed_instances_reach_their_ratios(name, ratio):
    instance = ptas.read(Path(__file__).parents[3] / f"config/constructed/{name}.json")
    least = ptas_bench.run("spt" if instance.preemptive else "exact", instance).cost  # SRPT is optimal
    assert round(ptas_bench.run(name, instance).cost / least, 4) == ratio


def test_one_gene_stands_for_many_equal_jobs():
    """One long job just before k instant ones costs spt k + 1 times the optimum in the limit."""
    worst = worst_case("spt", "single-unweighted", n=150, steps=4000)
    assert worst.instance.n <= 150
    assert worst.ratio > 100


def test_the_adversary_measures_robustness_and_consistency():
    search = {"n": 6, "releases": False, "unit_weights": True, "steps": 3000}
    exact = worst_case("time-sharing", predictions="exact", **search)
    assert np.array_equal(exact.instance.predicted, exact.instance.p)
    assert 1.2 < exact.ratio <= exact.proven_ratio == 1.5
    chosen = worst_case("time-sharing", **search)
    assert 2 < chosen.ratio <= chosen.proven_ratio == 4
    assert ptas_bench.run("time-sharing", chosen.instance).cost == chosen.result.cost


def test_an_option_keeps_its_name_where_the_search_has_one_like_it():
    seen = set()

    def rule(instance, largest=1, start=0):
        seen.add((largest, start))
        return ptas.Schedule.from_order(instance, range(instance.n))

    worst_case(rule, n=2, steps=20, largest=7, start=3)
    assert seen == {(7, 3)}


def test_a_program_can_be_the_victim(tmp_path):
    (tmp_path / "longest.py").write_text(LONGEST_FIRST)
    flags = "--no-releases --unit-weights --jobs 2 --largest 9 --steps 40 --json"
    done = command(
        "adversary", "--command", f"{sys.executable} -S longest.py {{jobs}}", *flags.split(), folder=tmp_path
    )
    short, long = sorted(ptas.read("worst.json").p)
    assert json.loads(done.stdout)["ratio"] == pytest.approx((2 * long + short) / (2 * short + long))
    assert long > short


def test_a_config_takes_all_of_these_and_repeats(tmp_path):
    write_jobs(tmp_path / "known.json", SRPT_21_19)
    (tmp_path / "longest.py").write_text(LONGEST_FIRST)
    plain = {"releases": False, "unit_weights": True, "random_instances": 1, "steps": 300}
    sharing = {"algorithm": "time-sharing", "problem": "single-preemptive", "predictions": "exact"}
    program = {"command": [sys.executable, "-S", "longest.py", "{jobs}"], "algorithm": "longest"}
    searches = [
        plain | sharing | {"options": {"trust": 0.25}, "n": [2, 3]},
        plain | {"algorithm": "spt", "start": "known.json", "releases": True, "steps": 5},
        plain | program | {"n": 2, "largest": 5, "steps": 20},
    ]
    usual = {"name": "usual", "problems": "single", "families": "hariri-potts", "n": 3, "algorithms": "spt"}
    (tmp_path / "bad.yaml").write_text(
        json.dumps({"batches": 1, "experiments": usual, "adversaries": searches})
    )
    command("sweep", "bad.yaml", folder=tmp_path)
    found = pd.read_csv("results/bad/tables/adversaries.csv")
    assert found["algorithm"].tolist() == ["time-sharing", "time-sharing", "spt", "longest"]
    assert found["proven"][0] == (1 + 0.25) / (2 * 0.25)
    assert "trust=0.25" in found["setting"][0]
    assert found["fraction"][2] == "21/19"
    assert found["found"][3] > 1
    assert (tmp_path / "results/bad/figures/worst_growth.png").stat().st_size
    (tmp_path / "known.json").unlink()
    command("repeat", "results/bad", folder=tmp_path)
