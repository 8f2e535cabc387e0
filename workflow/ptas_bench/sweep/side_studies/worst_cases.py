"""The study of worst cases: for each search of the config, the usual ratio beside the worst one found."""

import math
from dataclasses import replace
from functools import cache
from pathlib import Path
from statistics import fmean
from typing import Any

import pandas as pd

from ptas import Instance
from ptas.budget import Budget
from ptas.errors import TooLarge
from ptas.files.schedules import write_schedule
from ptas.files.writing import write_atomically, write_jobs
from ptas.hybrid.loop import find_optimum
from ptas.problems import Problem
from ptas_bench.adversary.allowance import CountedBudget
from ptas_bench.adversary.black_box import Contestant
from ptas_bench.adversary.published_bounds import published_lower_bound
from ptas_bench.adversary.question import Search
from ptas_bench.adversary.search import PROVING_WORK, run_search
from ptas_bench.adversary.worst_case import WorstCase
from ptas_bench.families import FAMILIES
from ptas_bench.runner.checked_run import run_algorithm
from ptas_bench.sweep.columns import STUDY_COLUMNS
from ptas_bench.sweep.planning.config import Adversary
from ptas_bench.sweep.planning.plan import Plan
from ptas_bench.sweep.planning.searches import search_of

MOST_RANDOM_JOBS = 20
MOST_RANDOM_PREEMPTIVE_JOBS = 8
"""The optimum of a random instance of this size takes a moment. The second is for several machines."""


def adversary_rows(plan: Plan, searches: list[Adversary]) -> pd.DataFrame:
    rows = []
    for number, wanted in enumerate(searches, 1):
        search = search_of(wanted, number, plan.config_folder, plan.data)
        stem = f"instances/worst-{number}"
        worst = run_search(search, save_to=plan.folder / f"{stem}.json")
        for one in *worst.smaller, worst:
            # A rule that reads predictions has got them, asked for or not.
            chosen = search.predictions or (None if one.instance.predicted is None else "any")
            asked = replace(search, n=one.most_jobs, smaller=(), predictions=chosen)
            row = _row(plan.folder, stem if one is worst else f"{stem}-n{asked.n}", asked, one)
            row["setting"] = _setting(asked, wanted.start)
            rows.append(row | {"usual": _usual_ratio(asked, wanted.random_instances), "search": number})
    return pd.DataFrame(rows, columns=STUDY_COLUMNS["adversaries"])


def _row(folder: Path, stem: str, search: Search, worst: WorstCase) -> dict[str, Any]:
    instance_file, witness_file = f"{stem}.json", f"{stem}-witness.json"
    write_jobs(folder / instance_file, worst.instance)
    write_schedule(folder / witness_file, worst.instance, worst.witness)
    write_atomically(folder / f"{stem}.tex", worst.latex(f"tab:{stem}"))
    published = published_lower_bound(search)
    return {
        "algorithm": worst.algorithm,
        "problem": search.problem,
        "n": worst.instance.n,
        "steps": worst.steps,
        "proven": worst.proven_ratio,
        "found": worst.ratio,
        "instance": instance_file,
        "m": search.machines,
        "published": published and published.ratio,
        "source": published and published.source,
        "witness": witness_file,
        "witness_is_optimal": worst.witness_is_optimal,
        "fraction": worst.fraction,
        "most_jobs": search.n,
    }


def _setting(search: Search, start: str | None) -> str:
    """What sets this search apart from a plain one on its problem."""
    terms = [f"{name}={value}" for name, value in search.options.items()]
    if search.algorithm.takes_eps:
        terms.append(f"eps {search.eps:g}")
    if search.unit_weights:
        terms.append("unit weights")
    if not search.releases:
        terms.append("no releases")
    if search.predictions:
        terms.append(f"{search.predictions} predictions")
    if search.largest:
        terms.append(f"whole numbers up to {search.largest}")
    if search.against:
        terms.append(f"against {search.against.name}")
    if start:
        terms.append(f"from {start}")
    return ", ".join(terms)


def _usual_ratio(search: Search, count: int) -> float:
    """The mean on Hariri–Potts instances of the search's kind, against the best schedule found for each.

    Any predictions are exact.
    """
    shape = search.shape
    ratios = []
    is_hard = shape.preemptive and search.machines > 1
    n = min(search.n, MOST_RANDOM_PREEMPTIVE_JOBS if is_hard else MOST_RANDOM_JOBS)
    for seed in range(count):
        instance, least = _solved_random_instance(
            search.problem, search.machines, shape.has_releases, shape.has_weights, n, seed
        )
        if search.predictions:
            instance = Instance(
                instance.p,
                instance.r,
                instance.w,
                instance.machines,
                instance.preemptive,
                predicted=instance.p,
            )
        try:
            cost = (
                Contestant(search.algorithm, search.eps, seed, search.options).result(instance, Budget()).cost
            )
            if search.against:
                least = run_algorithm(search.against, instance, search.eps, seed=seed).cost
        except TooLarge:
            return math.nan
        ratios.append(cost / least)
    return fmean(ratios) if ratios else math.nan


@cache
def _solved_random_instance(
    problem: Problem, m: int, has_releases: bool, has_weights: bool, n: int, seed: int
) -> tuple[Instance, float]:
    drawn = FAMILIES["hariri-potts"].generate(problem, n, m, seed)
    r, w = drawn.r if has_releases else None, drawn.w if has_weights else None
    instance = Instance(drawn.p, r, w, drawn.machines, drawn.preemptive)
    return instance, find_optimum(instance, CountedBudget(None, PROVING_WORK)).cost
