"""The adversary's targets: the ratio that it reaches in its time, and what it adds to a step."""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.speed.timing import Outcome
from ptas import Instance, Schedule
from ptas.errors import LimitReached
from ptas.problems import Problem
from ptas_bench.adversary.allowance import Allowance
from ptas_bench.adversary.annealing.campaign import run_campaign
from ptas_bench.adversary.annealing.climb import Climber
from ptas_bench.adversary.black_box import Contestant
from ptas_bench.adversary.question import Search
from ptas_bench.adversary.search import run_search
from ptas_bench.algorithms import ALGORITHMS, algorithm_from

SECONDS = 60
SEEDS = (0, 1, 2)
SEEDS_NEEDED = 2
EPS = 0.1
STEPS_TO_COMPILE = 100
PROFILED_STEPS = 50_000
MOST_ADDED_MICROSECONDS = 50


def reaches(
    needed: float,
    algorithm: str,
    problem: Problem,
    n: int,
    most_jobs: float = math.inf,
    largest_number: float = math.inf,
    seconds: float = SECONDS,
    **restrictions: Any,
) -> Outcome:
    """`most_jobs` and `largest_number` are about the instance as it is shown."""
    runs = _searches(Search(ALGORITHMS[algorithm], problem, n, time_limit=seconds, **restrictions))
    is_readable = (runs["n"] <= most_jobs) & (runs["largest_number"] <= largest_number)
    met = (runs["ratio"] >= needed) & (runs["seconds"] <= seconds) & is_readable
    text = f"{_listed(runs['ratio'])}, on at most {runs['n'].max()} jobs"
    return Outcome(
        runs, bool(met.sum() >= SEEDS_NEEDED), f"{text} with numbers up to {runs['largest_number'].max():g}"
    )


def step() -> Outcome:
    """All that a step takes outside a plug-in's own function, the sampled checks included."""
    rows = [
        (problem, n, _added_microseconds(problem, n))
        for problem in (Problem.SINGLE, Problem.SINGLE_PREEMPTIVE)
        for n in (8, 30)
    ]
    runs = pd.DataFrame(rows, columns=["problem", "n", "microseconds"])
    text = "; ".join(f"{added:.0f} µs on {problem.slug}, n = {n}" for problem, n, added in rows)
    return Outcome(runs, bool(runs["microseconds"].max() <= MOST_ADDED_MICROSECONDS), text)


def _searches(search: Search) -> pd.DataFrame:
    run_search(replace(search, time_limit=None, steps=STEPS_TO_COMPILE))
    rows = []
    for seed in SEEDS:
        began = time.process_time()
        worst = run_search(replace(search, seed=seed))
        seconds = time.process_time() - began
        instance = worst.instance
        numbers = np.concatenate([instance.p[np.isfinite(instance.p)], instance.r, instance.w])
        largest = numbers.max() if (numbers == np.rint(numbers)).all() else math.inf
        facts = {"algorithm": worst.algorithm, "problem": search.problem, "m": search.machines, "seed": seed}
        rows.append(
            facts | {"n": instance.n, "ratio": worst.ratio, "seconds": seconds, "largest_number": largest}
        )
    return pd.DataFrame(rows)


def _added_microseconds(problem: Problem, n: int) -> float:
    own_seconds = 0.0
    smith: Callable[..., Any] = ALGORITHMS["smith"].function

    def timed_smith(instance: Instance) -> Schedule:
        nonlocal own_seconds
        began = time.perf_counter()
        schedule: Schedule = smith(instance).schedule
        own_seconds += time.perf_counter() - began
        return schedule

    search = Search(algorithm_from(timed_smith), problem, n, steps=STEPS_TO_COMPILE)
    run_search(search)
    tested = Contestant(search.algorithm, EPS, 0, {})
    allowance = Allowance(None, PROFILED_STEPS)
    own_seconds = 0.0
    began = time.perf_counter()
    with suppress(LimitReached):
        run_campaign(Climber(tested, None, search.shape, allowance, seed=0), n)
    return 1e6 * (time.perf_counter() - began - own_seconds) / allowance.steps


def _listed(ratios: pd.Series) -> str:
    return ", ".join(f"{ratio:.5f}" for ratio in ratios)
