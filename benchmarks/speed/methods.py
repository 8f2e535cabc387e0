"""What each method of the hybrid earns: a sample of the benchmark's tasks, with one method off at a time."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

import ptas
from benchmarks.speed.logs import lognormal_log, long_jobs_instance
from benchmarks.speed.timing import Outcome, timed_call
from ptas.budget import Budget
from ptas.hybrid.loop import find_optimum, hybrid_scheme
from ptas.hybrid.portfolio.switches import Methods
from ptas.problems import Problem
from ptas.result import OPTIMALITY_TOLERANCE, Objective, Result
from ptas_bench.families import FAMILIES
from ptas_bench.runner.isolation import Record

SECONDS = 8
START_UP_SECONDS = 0.1
"""Added to both times of a ratio, so that the quickest runs do not measure noise."""
LEAST_EARNING = 1.5
"""A method earns its place if without it a task is lost, or takes or leaves this many times as much."""
LEAST_CHANGE = 0.02
"""A run counts as the same if its counted work differs by no more than this share."""
ALL_ON = "none"


class Task(NamedTuple):
    name: str
    instance: ptas.Instance
    eps: float = 0.0
    objective: Objective = "completion"


class Generated(NamedTuple):
    problem: Problem
    n: int
    m: int
    rhos: tuple[float, ...]
    eps: float = 0.0
    family: str = "hariri-potts"
    objective: Objective = "completion"


GENERATED = (
    Generated(Problem.SINGLE_UNWEIGHTED, 200, 1, (0.4,)),
    Generated(Problem.SINGLE, 100, 1, (0.2, 0.6, 1.0)),
    Generated(Problem.SINGLE, 10_000, 1, (3.0,)),
    Generated(Problem.SINGLE, 2000, 1, (1.5, 2.5), 0.2, "heavy-tails", "flow"),
    Generated(Problem.SINGLE_PREEMPTIVE, 50, 1, (0.2,)),
    Generated(Problem.IDENTICAL, 100, 4, (0.2, 0.6)),
    Generated(Problem.IDENTICAL, 100, 10, (0.2, 1.0)),
    Generated(Problem.IDENTICAL, 150, 3, (0.2, 0.6)),
    Generated(Problem.IDENTICAL, 120, 20, (0.1, 0.2, 0.3)),
    Generated(Problem.IDENTICAL, 1000, 4, (0.6,), 1e-3),
    Generated(Problem.IDENTICAL, 20_000, 4, (1.5, 2.5), 0.2, "heavy-tails", "flow"),
    Generated(Problem.IDENTICAL_PREEMPTIVE, 30, 4, (0.2, 0.6, 1.0)),
    Generated(Problem.UNRELATED, 100, 3, (0.2, 0.6, 1.0)),
    Generated(Problem.UNRELATED_PREEMPTIVE, 8, 3, (0.2,)),
    Generated(Problem.UNRELATED_NO_RELEASES, 200, 12, (0.0,)),
    Generated(Problem.UNRELATED_NO_RELEASES, 1000, 8, (0.0,), 1e-4),
)
LOGS = ((2000, 1, 0.05), (20_000, 8, 0.02), (5000, 3, 0.03))
"""The jobs, machines and eps of the lognormal logs."""


def tasks() -> Iterator[Task]:
    for problem, n, m, rhos, eps, family, objective in GENERATED:
        for rho in rhos:
            instance = FAMILIES[family].generate(problem, n, m, 0, {"rho": rho})
            name = f"{_goal(eps, objective)}, {problem.slug}, {family}, n = {n}, m = {m}, ρ = {rho:g}"
            yield Task(name, instance, eps, objective)
    yield Task("0.5 %, long jobs among short ones", long_jobs_instance(), 0.005)
    for n, m, eps in LOGS:
        yield Task(f"{_goal(eps, 'flow')}, lognormal, n = {n}, m = {m}", lognormal_log(n, m), eps, "flow")


def _goal(eps: float, objective: Objective) -> str:
    if not eps:
        return "optimum"
    return f"{100 * eps:g} % on flow time" if objective == "flow" else f"{100 * eps:g} %"


def ablation() -> Outcome:
    runs = pd.DataFrame(
        {"family": task.name, "without": off} | _timed(task, off)
        for task in tasks()
        for off in (ALL_ON, *_methods_for(task.instance.problem))
    )
    return outcome_of(runs)


def outcome_of(runs: pd.DataFrame) -> Outcome:
    table = earnings(runs)
    greatest_harm = table[["greatest slowdown", "greatest growth of an open gap"]].max(axis=1)
    idle = table.loc[(table["lost"] == 0) & (greatest_harm < LEAST_EARNING), "without"]
    text = f"{len(table) - len(idle)} of {len(table)} do, on {runs['family'].nunique()} tasks"
    return Outcome(runs, idle.empty, f"{text}: [the table](methods.md)", ("methods.md", _page_of(runs)))


def _methods_for(problem: Problem) -> list[str]:
    """Those that can run on a problem."""
    is_identical = not problem.single and not problem.unrelated
    applies = {
        "lists": not problem.preemptive,
        "routes": not problem.preemptive,
        "refits": not problem.preemptive and not problem.single,
        "memory": not problem.preemptive and not is_identical,
        "blocking": not problem.preemptive and problem.single,
        "endings": problem.preemptive and is_identical,
        "ratios": not problem.releases,
        "shortcut": not problem.preemptive and problem.single,
    }
    return [name for name in Methods._fields if applies.get(name, True)]


def earnings(runs: pd.DataFrame) -> pd.DataFrame:
    """A row per method, over the tasks on which it changes the run.

    A run repeats exactly, so one with the same counted work is the same run, and its time differs by noise
    alone. A run that met its limit counts with that time, which understates a slowdown.
    """
    with_all = runs[runs["without"] == ALL_ON].set_index("family")
    rows = []
    for off in Methods._fields:
        without = runs[runs["without"] == off].set_index("family")
        pairs = without.join(with_all.add_suffix("_with_all"))
        is_changed = (pairs["work"] / pairs["work_with_all"] - 1).abs() > LEAST_CHANGE
        is_done_by_one = pairs["proven"] | pairs["proven_with_all"]
        unfinished = pairs[~is_done_by_one]
        pairs = pairs[is_changed & is_done_by_one]
        is_done, was_done = pairs["proven"].astype(bool), pairs["proven_with_all"].astype(bool)
        slowdown = (pairs["seconds"] + START_UP_SECONDS) / (pairs["seconds_with_all"] + START_UP_SECONDS)
        rows.append(
            {
                "without": off,
                "tasks changed": len(pairs),
                "lost": int((was_done & ~is_done).sum()),
                "won": int((is_done & ~was_done).sum()),
                "mean slowdown": np.exp(np.log(slowdown).mean()) if len(pairs) else 1.0,
                "greatest slowdown": slowdown.max() if len(pairs) else 1.0,
                "on the task": slowdown.idxmax() if len(pairs) else "",
                "greatest growth of an open gap": (unfinished["gap"] / unfinished["gap_with_all"]).max(),
            }
        )
    return pd.DataFrame(rows)


def _page_of(runs: pd.DataFrame) -> str:
    table = earnings(runs).astype(object)
    grid = table.where(table.notna(), None).to_markdown(index=False, floatfmt=".2f", missingval="")
    return f"# What each method of the hybrid earns\n\n{grid}\n"


def _timed(task: Task, off: str) -> Record:
    methods = Methods() if off == ALL_ON else Methods(**{off: False})

    def solve(budget: Budget) -> Result:
        if task.eps:
            return hybrid_scheme(task.instance, task.eps, budget, task.objective, methods=methods)
        return find_optimum(task.instance, budget, task.objective, methods=methods)

    return timed_call(solve, task.eps or OPTIMALITY_TOLERANCE, SECONDS, task.objective)
