"""The targets for proven optima. Those on outside files need the folder that docs/benchmark.md describes."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

import ptas
from benchmarks.speed.timing import ALL_RHOS, SPLIT, Outcome, Shop, instances, share, timed
from ptas.budget import Budget
from ptas.hybrid.loop import find_optimum
from ptas.hybrid.portfolio.switches import Methods
from ptas.problems import Problem
from ptas.result import OPTIMALITY_TOLERANCE


def published(prefix: str, seconds: float, needed: int, data: Path) -> Outcome:
    """A bound above a published optimum, or a cost below it, stops the benchmark."""
    rows = []
    for known in pd.read_csv(data / "optima.csv").to_dict("records"):
        if known["file"].startswith(prefix):
            instance = ptas.read(data / "published" / known["file"], known["machines"])
            run = _solved(instance, seconds)
            if not run["lower_bound"] <= known["optimum"] <= run["cost"]:
                raise ptas.InvalidResult(f"{known['file']} has the optimum {known['optimum']}, but got {run}")
            rows.append({"family": known["file"], "n": instance.n, "m": instance.machines} | run)
    runs = pd.DataFrame(rows)
    return Outcome(runs, bool(runs["proven"].sum() >= needed), share(runs))


def two_hundred_jobs(data: Path) -> Outcome:
    rows = []
    for path in sorted(data.glob("original/N200_*.dat")):
        instance = ptas.read(path, first_line="n,m,alpha", columns="p,r,w")
        rows.append({"family": path.name, "n": instance.n, "m": instance.machines} | _solved(instance, 120))
    runs = pd.DataFrame(rows)
    return Outcome(runs, bool(runs["proven"].sum() >= 12), share(runs))


def generated(
    shops: Sequence[Shop], n: int, seeds: int, seconds: float, needed: float, rhos: Sequence[float] = ALL_RHOS
) -> Outcome:
    runs = pd.DataFrame(facts | _solved(one, seconds) for facts, one in instances(shops, n, seeds, rhos))
    return Outcome(runs, bool(runs["proven"].mean() >= needed), share(runs))


def shortcut(n: int) -> Outcome:
    """The two take turns in this process, as a fork would cost as much as a run."""

    def seconds(instance: ptas.Instance, methods: Methods) -> float:
        budget = Budget(cpu=True)
        find_optimum(instance, budget, methods=methods)
        return budget.elapsed

    runs = pd.DataFrame(
        facts | {"seconds": seconds(one, Methods()), "seconds_without": seconds(one, Methods(shortcut=False))}
        for facts, one in instances([Shop(Problem.SINGLE, 1)], n, 10, ALL_RHOS)
    )
    ours, without = runs["seconds"].mean(), runs["seconds_without"].mean()
    text = f"{without / ours:.1f} times: means of {ours:.2g} s and {without:.2g} s on {len(runs)} instances"
    return Outcome(runs, bool(without >= 2 * ours), text)


def few_preemptive_jobs() -> Outcome:
    shops = [
        Shop(shop.problem, m) for shop in SPLIT if shop.problem != Problem.SINGLE_PREEMPTIVE for m in (2, 3)
    ]
    return generated(shops, 8, 5, 30, 1.0)


def _solved(instance: ptas.Instance, seconds: float) -> dict[str, float]:
    return timed("optimum", instance, OPTIMALITY_TOLERANCE, seconds)
