"""`ptas-blocks`: how many jobs it solves in time, and how its table grows with them."""

import pandas as pd

from benchmarks.speed.timing import Outcome, Shop, instances
from ptas.blocks.scheme import solved_blocks
from ptas.budget import Budget
from ptas.errors import LimitReached
from ptas.jobs import jobs_of
from ptas.problems import Problem

ONE, TWO = Shop(Problem.SINGLE, 1), Shop(Problem.IDENTICAL, 2)
RHOS = (0.2, 0.6, 1.0)
SECONDS = 10
SIZES = {1.0: (10, 100, 1000, 10_000, 100_000, 1_000_000), 0.5: (10, 15, 20, 25, 30, 40, 60, 100)}


def a_dozen_jobs() -> Outcome:
    runs = pd.concat([_runs(ONE, 12, 0.25, seeds=10), _runs(TWO, 9, 0.25, seeds=10)])
    solved = runs["entries"].notna()
    text = f"{solved.sum()} of {len(runs)} solved, in at most {runs['seconds'].max():.2g} s"
    return Outcome(runs, bool(solved.all()), text)


def reach() -> Outcome:
    """The jobs grow in number until a run meets the limit. The entries are those of the fullest block."""
    tables, lines = [], []
    for eps, sizes in SIZES.items():
        for shop in ONE, TWO:
            steps = []
            for n in sizes:
                tables.append(runs := _runs(shop, n, eps, seeds=2))
                if missed := runs["entries"].isna().sum():
                    steps.append(f"n = {n:,}: {missed} of {len(runs)} unsolved")
                    break
                steps.append(f"n = {n:,}: {runs['entries'].max():,} entries, {runs['seconds'].max():.2g} s")
            lines.append(f"eps = {eps:g}, m = {shop.m}: {'; '.join(steps)}")
    return Outcome(pd.concat(tables), True, ". ".join(lines))


def _runs(shop: Shop, n: int, eps: float, seeds: int) -> pd.DataFrame:
    rows = []
    for facts, instance in instances([shop], n, seeds, RHOS):
        budget = Budget(SECONDS, cpu=True)
        try:
            entries = max(solved_blocks(jobs_of(instance), eps, budget).entries)
        except LimitReached:
            entries = None
        rows.append(facts | {"eps": eps, "seconds": budget.elapsed, "entries": entries})
    return pd.DataFrame(rows)
