"""python -m ptas_bench.instance_library.building adds the planned instances that the library lacks.

It runs in a checkout, as the adversary's instances come from the published study. Names and numbers never
change. With --again it instead looks for better results on the entries that are open or not verified.
"""

import argparse
import re
import tempfile
import warnings
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

import pandas as pd

import ptas
from ptas import Instance
from ptas.budget import Budget
from ptas.errors import InputNote
from ptas.hybrid.loop import find_optimum
from ptas.hybrid.whole_numbers import are_integers
from ptas.problems import Problem
from ptas.result import SLACK, Result
from ptas_bench.families import FAMILIES
from ptas_bench.instance_library.certifying import proves_optimum
from ptas_bench.instance_library.entry import (
    ADVERSARY,
    Best,
    Bound,
    Entry,
    best_of,
    digest_of,
    job_table_of,
    store_jobs,
    tidy,
    write_entry,
)
from ptas_bench.instance_library.storage import SHIPPED, shipped_entries
from ptas_bench.runner.processes import usable_cores
from ptas_bench.warmup import load_kernels

STUDY = Path("results/published")
FINDER = "ptas-bench"
SEED = 7
SECONDS = 30
EASY_SECONDS = 3
"""An easy instance is solved within this CPU time, and without preemption certified within it again."""
LEAST_HARM = 1.01
"""An instance of the adversary is taken if its ratio is at least this."""


class Sizes(NamedTuple):
    machines: int
    small: int
    """For all families."""
    larger: tuple[int, ...]
    """For Hariri and Potts' family."""


SIZES = {
    Problem.SINGLE_UNWEIGHTED: Sizes(1, 30, (50, 100, 300, 1000)),
    Problem.SINGLE: Sizes(1, 30, (50, 100, 200, 500)),
    Problem.SINGLE_PREEMPTIVE: Sizes(1, 30, (50, 80, 150, 300)),
    Problem.IDENTICAL: Sizes(4, 20, (30, 50, 100, 300)),
    Problem.IDENTICAL_PREEMPTIVE: Sizes(4, 15, (20, 30, 50, 100)),
    Problem.UNRELATED: Sizes(3, 20, (30, 50, 100, 500)),
    Problem.UNRELATED_PREEMPTIVE: Sizes(3, 7, (10, 20, 50)),
    Problem.UNRELATED_NO_RELEASES: Sizes(4, 20, (40, 100, 300, 1000)),
}
MANY_MACHINES = 20
"""Without releases, where the load cannot vary, the larger sizes also come with this many machines."""
RHOS = (0.2, 0.6, 1.0)
LEFT_OUT = {"awkward", "log-window", "uncorrelated", "parmentier-tkindt"}
LEFT_OUT |= {"two-types", "lindermayr-megow", "poisson"}
"""The first is for tests, the second needs outside data, two all but equal hariri-potts, and the last three
are for online rules."""


class Planned(NamedTuple):
    name: str
    problem: Problem
    instance: Instance
    family: str
    options: dict[str, float]


def planned() -> list[Planned]:
    """Without those that turn out to belong to a narrower problem, where they are planned already."""
    return [plan for plan in _candidates() if plan.problem == plan.instance.problem]


def _candidates() -> Iterator[Planned]:
    for problem, (m, small, larger) in SIZES.items():
        for family in FAMILIES.values():
            if problem in family.problems and family.name not in {*LEFT_OUT, "hariri-potts"}:
                yield _generated(family.name, problem, small, m, {})
        for n in small, *larger:
            if problem.releases:
                yield from (_generated("hariri-potts", problem, n, m, {"rho": rho}) for rho in RHOS)
            else:
                yield _generated("hariri-potts", problem, n, m, {})
                yield _generated("hariri-potts", problem, n, min(MANY_MACHINES, n // 2), {})
    for n in SIZES[Problem.UNRELATED_NO_RELEASES].larger:
        for name in "job-correlated", "machine-correlated":
            yield _generated(name, Problem.UNRELATED_NO_RELEASES, n, 8, {})
    yield from _found_by_the_adversary()


def _generated(family: str, problem: Problem, n: int, m: int, options: dict[str, float]) -> Planned:
    words = [problem.slug, family, f"n{n}"]
    if m > 1:
        words.append(f"m{m}")
    if options:
        words.append(f"rho{100 * options['rho']:.0f}")
    instance = FAMILIES[family].generate(problem, n, m, SEED, options)
    return Planned("-".join(words), problem, instance, family, options)


def _found_by_the_adversary() -> Iterator[Planned]:
    worst = pd.read_csv(STUDY / "tables" / "adversaries.csv")
    for row in worst[(worst["found"] >= LEAST_HARM) & (worst["n"] > 1)].to_dict("records"):
        with warnings.catch_warnings(action="ignore", category=InputNote):
            instance = ptas.read(STUDY / row["instance"])
        tested = re.sub(r"\W+", "-", row["algorithm"])
        machines = f"-m{instance.machines}" if instance.machines > 1 else ""
        name = f"{instance.problem.slug}-against-{tested}-n{instance.n}{machines}"
        yield Planned(name, instance.problem, instance, ADVERSARY, {})


def solved(plan: Planned) -> Entry:
    instance = plan.instance
    budget = Budget(SECONDS, cpu=True)
    result = find_optimum(instance, budget)
    is_quick = result.status == "optimal" and budget.elapsed <= EASY_SECONDS
    is_whole = all(map(are_integers, (instance.p, instance.r, instance.w)))
    entry = Entry(
        name=plan.name,
        problem=plan.problem.slug,
        n=instance.n,
        m=instance.machines,
        family=plan.family,
        options=dict(plan.options),
        seed=SEED,
        digest=digest_of(instance),
        is_easy=is_quick,
        bound=_bound_of(result),
        best=_best_of(result),
        jobs=None if is_whole and plan.family != ADVERSARY else job_table_of(instance),
    )
    if not is_quick:
        return entry
    entry = _certified(entry, EASY_SECONDS)
    return entry.model_copy(update={"is_easy": entry.bound.is_verified or instance.preemptive})


def _bound_of(result: Result) -> Bound:
    return Bound(value=tidy(result.lower_bound or 0.0), proof=result.proof or "", found_by=FINDER)


def _best_of(result: Result) -> Best:
    return best_of(result.schedule, result.cost, f"{FINDER}: {result.found_by}")


def _certified(entry: Entry, seconds: float) -> Entry:
    with tempfile.TemporaryDirectory() as folder:
        is_verified = proves_optimum(entry, Path(folder, "certificate.json"), seconds)
    return entry.model_copy(update={"bound": entry.bound.model_copy(update={"is_verified": is_verified})})


def main() -> None:
    load_kernels()
    lacking = [plan for plan in planned() if not (SHIPPED / f"{plan.name}.json").exists()]
    with ProcessPoolExecutor() as pool:
        for entry in pool.map(solved, lacking):
            store_jobs(entry)
            entry.instance()  # which checks that it can be built again
            write_entry(SHIPPED, entry)
            print(entry.name, entry.tier, flush=True)


def improved(old: Entry) -> Entry:
    """With whatever `optimum` and a certificate now do better."""
    entry = old
    if not old.is_solved:
        result = find_optimum(old.instance(), Budget(SECONDS, cpu=True))
        if result.cost * SLACK < old.best.cost:
            entry = entry.model_copy(update={"best": _best_of(result)})
        if (result.lower_bound or 0.0) > old.bound.value * SLACK:
            entry = entry.model_copy(update={"bound": _bound_of(result)})
    return _certified(entry, SECONDS) if entry.is_solved and not entry.instance().preemptive else entry


def again() -> None:
    load_kernels()
    entries = [entry for entry in shipped_entries().values() if not entry.bound.is_verified]
    with ProcessPoolExecutor(usable_cores()) as pool:
        for old, new in zip(entries, pool.map(improved, entries), strict=True):
            if new != old:
                write_entry(SHIPPED, new)
                print(new.name, new.tier, new.best.cost, new.bound, flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m ptas_bench.instance_library.building")
    parser.add_argument("--again", action="store_true", help="improve the entries that exist")
    (again if parser.parse_args().again else main)()
