"""What each means of the hybrid earns: a sample of the benchmark's tasks, with one means off at a time."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

import ptas
from ptas.budget import Budget
from ptas.hybrid.loop import find_optimum, hybrid_scheme
from ptas.hybrid.means import Means
from ptas.problems import Problem
from ptas.result import OPTIMALITY_TOLERANCE, Objective, Result
from ptas_bench.families import FAMILIES
from ptas_bench.speed.logs import lognormal_log, long_jobs_instance
from ptas_bench.speed.timing import Outcome, timed_call
from ptas_bench.sweep.isolation import Record

SECONDS = 8
START_UP_SECONDS = 0.1
"""Added to both times of a ratio, so that the quickest runs do not measure noise."""
LEAST_EARNING = 1.5
"""A means earns its place if some task takes this many times as long without it, or is not done."""
ALL_ON = "none"


class Task(NamedTuple):
    name: str
    instance: ptas.Instance
    eps: float = 0.0
    objective: Objective = "completion"


GENERATED = (
    # problem, n, m, the values of rho, eps
    (Problem.SINGLE_UNWEIGHTED, 200, 1, (0.4, 1.0), 0.0),
    (Problem.SINGLE, 100, 1, (0.2, 0.6, 1.0), 0.0),
    (Problem.SINGLE, 200, 1, (0.2, 1.0), 0.0),
    (Problem.SINGLE, 400, 1, (0.6,), 1e-3),
    (Problem.SINGLE, 10_000, 1, (3.0,), 0.0),
    (Problem.SINGLE_PREEMPTIVE, 50, 1, (0.2, 0.6), 0.0),
    (Problem.IDENTICAL, 100, 4, (0.2, 0.6, 1.0), 0.0),
    (Problem.IDENTICAL, 50, 10, (0.2, 0.6), 0.0),
    (Problem.IDENTICAL, 100, 10, (0.2, 1.0), 0.0),
    (Problem.IDENTICAL, 1000, 4, (0.6,), 1e-3),
    (Problem.IDENTICAL_PREEMPTIVE, 20, 4, (0.2, 0.6, 1.0), 0.0),
    (Problem.UNRELATED, 100, 3, (0.2, 0.6, 1.0), 0.0),
    (Problem.UNRELATED_PREEMPTIVE, 8, 3, (0.2, 0.6), 0.0),
    (Problem.UNRELATED_NO_RELEASES, 200, 12, (0.0,), 0.0),
    (Problem.UNRELATED_NO_RELEASES, 1000, 8, (0.0,), 1e-4),
)


def tasks() -> Iterator[Task]:
    for problem, n, m, rhos, eps in GENERATED:
        goal = f"{100 * eps:g} %" if eps else "optimum"
        for rho in rhos:
            instance = FAMILIES["hariri-potts"].generate(problem, n, m, 0, {"rho": rho})
            yield Task(f"{goal}, {problem.slug}, n = {n}, m = {m}, ρ = {rho:g}", instance, eps)
    yield Task("0.5 %, long jobs among short ones", long_jobs_instance(), 0.005)
    for n, m, eps in (2000, 1, 0.05), (20_000, 8, 0.02), (5000, 3, 0.03):
        yield Task(
            f"{100 * eps:g} % on flow time, lognormal, n = {n}, m = {m}", lognormal_log(n, m), eps, "flow"
        )


def ablation() -> Outcome:
    runs = pd.DataFrame(
        {"family": task.name, "without": off} | _timed(task, off)
        for task in tasks()
        for off in (ALL_ON, *Means._fields)
    )
    table = earnings(runs)
    idle = table.loc[(table["tasks lost"] == 0) & (table["greatest slowdown"] < LEAST_EARNING), "without"]
    text = f"{len(table) - len(idle)} of {len(table)} do, on {runs['family'].nunique()} tasks"
    return Outcome(runs, idle.empty, f"{text}: [the table](means.md)")


def earnings(runs: pd.DataFrame) -> pd.DataFrame:
    """A row per means. A run that met its limit counts with that time, so slowdowns are understated."""
    seconds = runs.pivot(index="family", columns="without", values="seconds") + START_UP_SECONDS
    is_done = runs.pivot(index="family", columns="without", values="proven").astype(bool)
    rows = []
    for off in Means._fields:
        slowdown = seconds[off] / seconds[ALL_ON]
        rows.append(
            {
                "without": off,
                "tasks lost": int((is_done[ALL_ON] & ~is_done[off]).sum()),
                "tasks won": int((is_done[off] & ~is_done[ALL_ON]).sum()),
                "mean slowdown": np.exp(np.log(slowdown).mean()),
                "least slowdown": slowdown.min(),
                "greatest slowdown": slowdown.max(),
                "on the task": slowdown.idxmax(),
            }
        )
    return pd.DataFrame(rows)


def _timed(task: Task, off: str) -> Record:
    means = Means() if off == ALL_ON else Means(**{off: False})

    def solve(budget: Budget) -> Result:
        if task.eps:
            return hybrid_scheme(task.instance, task.eps, budget, task.objective, means=means)
        return find_optimum(task.instance, budget, task.objective, means=means)

    return timed_call(solve, task.eps or OPTIMALITY_TOLERANCE, SECONDS, task.objective)
