"""The time of every algorithm of the registry, and of the slower opponents beside the last release."""

import json
import os
import subprocess
import sys
from itertools import product
from typing import NamedTuple

import pandas as pd

from benchmarks.speed.released import environment_of_the_release
from benchmarks.speed.timing import Outcome, timed
from ptas.problems import Problem
from ptas_bench.algorithms import ALGORITHMS
from ptas_bench.families import FAMILIES
from ptas_bench.families.noise import with_noise
from ptas_bench.presentation.grid import Table
from ptas_bench.presentation.typesetting import markdown

SIZES = 100, 1000, 10_000
TIMED_FAMILIES = "hariri-potts", "heavy-tails"
MACHINES, EPS, SECONDS, NOISE = 3, 0.05, 10, 0.5
BY_PREFERENCE = [Problem.IDENTICAL, Problem.SINGLE, Problem.IDENTICAL_PREEMPTIVE, *Problem]
ON_ALL_THEIR_PROBLEMS = "qp", "round-robin"

_ONE_RUN = """
import json, sys, time, ptas_bench
name, family, problem, n = json.loads(sys.argv[1])
ptas_bench.run(name, ptas_bench.generate(family, problem, 10))
jobs = ptas_bench.generate(family, problem, n)
began = time.process_time()
cost = ptas_bench.run(name, jobs).cost
print(json.dumps({"seconds": time.process_time() - began, "cost": cost}))
"""


class Race(NamedTuple):
    algorithm: str
    problem: Problem
    n: int
    family: str = "hariri-potts"


def every_algorithm() -> Outcome:
    """Each on one of its problems. An algorithm is not given more jobs than it has already failed on."""
    rows = []
    for algorithm, family in product(ALGORITHMS.values(), TIMED_FAMILIES):
        problems = [one for one in BY_PREFERENCE if one in algorithm.problems | algorithm.with_predictions]
        for problem in dict.fromkeys(problems if algorithm.name in ON_ALL_THEIR_PROBLEMS else problems[:1]):
            for n in SIZES:
                jobs = FAMILIES[family].generate(problem, n, 1 if problem.single else MACHINES, 0)
                jobs = with_noise(jobs, "lognormal", NOISE) if algorithm.with_predictions else jobs
                row = timed(algorithm.name, jobs, EPS, SECONDS)
                rows.append({"problem": problem, "family": family, "n": n} | row)
                if not row["ended"]:
                    break
    runs = pd.DataFrame(rows)
    is_largest = runs["n"] == SIZES[-1]
    ended = runs.loc[is_largest & runs["ended"], "algorithm"].nunique()
    text = f"{ended} of {len(ALGORITHMS)} end within {SECONDS} s on {SIZES[-1]:,} jobs; see algorithms.md"
    return Outcome(runs, True, text, ("algorithms.md", _page_of(runs)))


def beside_the_release(race: Race, times_as_fast: float) -> Outcome:
    """Through `ptas_bench.run`, so with the checker. Each has made one small run before."""
    environments = {"0.4.0": environment_of_the_release(), "now": dict(os.environ)}
    command = [
        sys.executable,
        "-P",
        "-c",
        _ONE_RUN,
        json.dumps([race.algorithm, race.family, race.problem.slug, race.n]),
    ]
    before, now = (
        race._asdict() | {"release": name} | json.loads(subprocess.check_output(command, env=environment))
        for name, environment in environments.items()
    )
    lead, change = before["seconds"] / now["seconds"], now["cost"] / before["cost"] - 1
    times = f"{now['seconds']:.2g} s against {before['seconds']:.2g} s"
    text = f"{times}, {lead:,.1f} times as fast; cost {change:+z.2%}"
    return Outcome(pd.DataFrame([before, now]), lead >= times_as_fast, text)


def move_of_local_search() -> Outcome:
    rows = []
    for problem, n in product([Problem.IDENTICAL, Problem.SINGLE_PREEMPTIVE], SIZES[1:]):
        jobs = FAMILIES["hariri-potts"].generate(problem, n, 1 if problem.single else MACHINES, 0)
        rows.append({"problem": problem, "n": n} | timed("local-search", jobs, EPS, 30 * SECONDS))
    runs = pd.DataFrame(rows)
    per_job = (runs["seconds"] / runs["n"]).groupby(runs["problem"], sort=False)
    growth = per_job.last() / per_job.first()
    text = "; ".join(f"{factor:.2f} times on {Problem(str(name)).slug}" for name, factor in growth.items())
    return Outcome(runs, bool(growth.max() <= 2), text)


def in_reach(races: list[Race], seconds: float) -> Outcome:
    rows = []
    for race, family in product(races, TIMED_FAMILIES):
        jobs = FAMILIES[family].generate(race.problem, race.n, 1 if race.problem.single else MACHINES, 0)
        rows.append(race._asdict() | {"family": family} | timed(race.algorithm, jobs, EPS, seconds))
    runs = pd.DataFrame(rows)
    text = f"{runs['ended'].sum()} of {len(runs)} ended, in at most {runs['seconds'].max():.2g} s"
    return Outcome(runs, bool(runs["ended"].all()), text)


def _page_of(runs: pd.DataFrame) -> str:
    was_refused = runs["cost"].isna() & (runs["seconds"] < SECONDS)
    cells = (
        runs["seconds"]
        .map("{:.2g}".format)
        .where(runs["ended"], f"over {SECONDS}")
        .mask(was_refused, "refused")
    )
    columns = runs["family"] + ", " + runs["n"].map("{:,}".format)
    table = runs.assign(cell=cells, column=columns).pivot_table(
        "cell", ["algorithm", "problem"], "column", "first", fill_value="", sort=False
    )
    note = (
        "CPU seconds by family and number of jobs, with the checker and without compiling. Several machines "
        f"are {MACHINES}, and eps is {EPS}. Each entry is one run. After a run that did not end, no larger "
        "one was tried."
    )
    table.attrs["written_out"] = True
    return markdown("The time of every algorithm", Table(table, note))
