"""One timed run, in a process of its own."""

import importlib
import math
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

import pandas as pd
import psutil

from ptas import Instance, Result
from ptas.budget import MEGABYTE, Budget
from ptas.errors import LimitReached, TooLarge
from ptas.problems import Problem
from ptas.result import Objective
from ptas_bench.algorithms import algorithm_named
from ptas_bench.families import FAMILIES
from ptas_bench.runner.checked_run import run_algorithm
from ptas_bench.runner.isolation import BUDGETED_MEMORY, Record, Task, isolated

RHOS = (0.2, 0.6, 1.0, 1.5)
ALL_RHOS = (*RHOS, 3.0)
CP_SAT_WORKERS = 8  # its portfolio is built for these; the CPU time of all of them counts
MEMORY_LIMIT = 8000


class Shop(NamedTuple):
    problem: Problem
    m: int
    family: str = "hariri-potts"


WHOLE = [Shop(Problem.SINGLE, 1), Shop(Problem.IDENTICAL, 4), Shop(Problem.UNRELATED, 3)]
SPLIT = [
    Shop(Problem.SINGLE_PREEMPTIVE, 1),
    Shop(Problem.IDENTICAL_PREEMPTIVE, 4),
    Shop(Problem.UNRELATED_PREEMPTIVE, 3),
]


class Outcome(NamedTuple):
    runs: pd.DataFrame
    met: bool
    measured: str
    page: tuple[str, str] | None = None
    """The name and the text of a further file."""


def share(runs: pd.DataFrame) -> str:
    seconds, left = runs.loc[runs["proven"], "seconds"], runs.loc[~runs["proven"], "gap"]
    times = f"in a median of {seconds.median():.2g} s and at most {seconds.max():.3g} s"
    rest = f", the rest within {100 * left.max():.2g} %" if len(left) else ""
    return f"{len(seconds)} of {len(runs)} proven, {times}{rest}"


def instances(
    shops: Sequence[Shop], n: int, seeds: int, rhos: Sequence[float] = RHOS
) -> Iterator[tuple[Record, Instance]]:
    for shop, rho, seed in product(shops, rhos, range(seeds)):
        facts = shop._asdict() | {"n": n, "rho": rho, "seed": seed}
        yield facts, FAMILIES[shop.family].generate(shop.problem, n, shop.m, seed, {"rho": rho})


def timed(
    name: str,
    instance: Instance,
    eps: float,
    seconds: float,
    objective: Objective = "completion",
    **options: Any,
) -> Record:
    """CPU seconds, the gap proven, and the peak memory of the whole process."""
    algorithm = algorithm_named(name)
    if name == "cpsat":
        options = {"gap": eps} | options
    importlib.import_module(algorithm.module)  # off the clock

    def solve(budget: Budget) -> Result:
        return run_algorithm(algorithm, instance, eps, budget, options=options, objective=objective)

    return {"algorithm": name.rpartition(":")[2]} | timed_call(solve, eps, seconds, objective)


def timed_call(solve: Callable[[Budget], Result], eps: float, seconds: float, objective: Objective) -> Record:
    def run() -> Record:
        budget = Budget(seconds, BUDGETED_MEMORY * MEMORY_LIMIT, cpu=True)
        try:
            result = solve(budget)
        except (TooLarge, LimitReached):
            return {"seconds": budget.elapsed}
        on_flow = objective == "flow"
        value, bound = (result.flow_time, result.flow_bound) if on_flow else (result.cost, result.lower_bound)
        gap = value / bound - 1 if value and bound else math.inf
        effort = {"seconds": budget.elapsed, "work": budget.work, "ended": result.status != "limit"}
        return effort | {"gap": gap, "cost": result.cost, "lower_bound": result.lower_bound}

    held = psutil.Process().memory_info().rss / MEGABYTE
    (record,) = isolated([Task(run, seconds, MEMORY_LIMIT)])
    if record.get("status") == "error":
        raise RuntimeError(f"a run failed: {record['reason']}")
    gap = record.get("gap", math.inf)
    measured = {"seconds": record["seconds"], "gap": gap, "megabytes": held + record["peak_mb"]}
    measured |= {"added_megabytes": record["peak_mb"]} | {
        key: record.get(key) for key in ("cost", "lower_bound", "work")
    }
    return {"eps": eps, "proven": gap <= eps, "ended": record.get("ended", False), **measured}
