"""The simulator's targets: long runs of a rule that shares, and short ones for the adversary."""

import time
from contextlib import suppress

import pandas as pd

import ptas_bench
from benchmarks.speed.timing import Outcome, timed
from benchmarks.speed.worst_cases import STEPS_TO_COMPILE
from ptas.arrays import Floats
from ptas.errors import LimitReached
from ptas.online.view import Present
from ptas.problems import Problem
from ptas_bench.adversary.allowance import Allowance
from ptas_bench.adversary.annealing.campaign import HOT
from ptas_bench.adversary.annealing.climb import Climber
from ptas_bench.adversary.annealing.genes import random_genes
from ptas_bench.adversary.proving import contestants
from ptas_bench.adversary.question import Search
from ptas_bench.adversary.search import run_search
from ptas_bench.algorithms import algorithm_from
from ptas_bench.families import FAMILIES

SEEDS = range(3)
MOST_MEGABYTES = 1000
JOBS = 10
STEPS = 20_000
FEWEST_STEPS_PER_SECOND = 1000


def sharing(problem: Problem, n: int, m: int, seconds: float) -> Outcome:
    """On Lindermayr and Megow's instances, where nearly all jobs wait at once. The checker's time counts."""
    instances = [FAMILIES["lindermayr-megow"].generate(problem, n, m, seed) for seed in SEEDS]
    runs = pd.DataFrame({"n": n, "m": m} | timed("round-robin", one, 0, 10 * seconds) for one in instances)
    slowest, peak = runs["seconds"].max(), runs["megabytes"].max()
    is_met = runs["cost"].notna().all() and slowest <= seconds and peak <= MOST_MEGABYTES
    return Outcome(runs, bool(is_met), f"at most {slowest:.2g} s and {peak:.0f} MB")


def adversary_steps() -> Outcome:
    """The pace on 10 jobs. A search spends part of its steps on fewer, so this is one climb at full size."""
    rows = []
    for problem in Problem.SINGLE_PREEMPTIVE, Problem.IDENTICAL:
        search = Search(
            algorithm_from(ptas_bench.priority(_least_left_per_weight)), problem, JOBS, steps=STEPS_TO_COMPILE
        )
        run_search(search)
        allowance = Allowance(None, STEPS)
        climber = Climber(*contestants(search), search.shape, allowance, seed=0)
        began = time.process_time()
        with suppress(LimitReached):
            climber.climb(climber.rated(random_genes(search.shape, JOBS, climber.rng)), 1.0, HOT)
        rows.append((problem, allowance.steps / (time.process_time() - began)))
    runs = pd.DataFrame(rows, columns=["problem", "steps_per_second"])
    text = "; ".join(f"{pace:,.0f} on {problem.slug}" for problem, pace in rows)
    return Outcome(runs, bool(runs["steps_per_second"].min() >= FEWEST_STEPS_PER_SECOND), text)


def _least_left_per_weight(jobs: Present) -> Floats:
    return jobs.remaining / jobs.w
