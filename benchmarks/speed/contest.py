"""The targets on other solvers: our lead over them, CP-SAT's optima, and the cost of recording curves."""

import math
import time

import pandas as pd

import ptas
from benchmarks.speed.timing import CP_SAT_WORKERS, WHOLE, Outcome, Shop, instances, share, timed
from ptas import Instance, InvalidResult
from ptas.budget import Budget
from ptas.problems import Problem
from ptas.result import OPTIMALITY_TOLERANCE
from ptas_bench.algorithms import ALGORITHMS
from ptas_bench.families import FAMILIES
from ptas_bench.runner.checked_run import run_algorithm
from ptas_bench.runner.curves import Curve
from ptas_bench.runner.isolation import Record

PEERS = (
    "cpsat",
    "benchmarks.speed.peers:pyjobshop",
    "benchmarks.speed.peers:time_indexed_mip",
)
SETTINGS: dict[str, list[Record]] = {
    "cpsat": [{"threads": CP_SAT_WORKERS, "model": "intervals"}, {"threads": 1, "model": "auto"}],
    PEERS[2]: [{"presolve": True}, {"presolve": False}],
}
LEAD = 50
LEAST_PEER_SECONDS = 10
TRIVIAL_SECONDS = 0.1
"""An instance that a peer proves so soon measures start-up, and is left out of the rule on the lead."""
WITHOUT_PREEMPTION = [
    Shop(problem, 1 if problem.single else 3) for problem in Problem if not problem.preemptive
]
CPSAT_RHOS = (0.2, 0.6, 0.6, 1.0, 1.5) * 2
RECORDING_PAIRS = 15


def race() -> Outcome:
    """A peer gets a little over 50 times our time, and at least 10 s."""
    rows = []
    for facts, instance in (*instances(WHOLE, 50, 1), *instances(WHOLE, 100, 1)):
        ours = timed("ptas", instance, 0.01, 30)
        allowed = max(1.1 * LEAD * ours["seconds"], LEAST_PEER_SECONDS)
        runs = [ours, *(_at_its_best(peer, instance, allowed) for peer in PEERS)]
        is_trivial = any(run["proven"] and run["seconds"] <= TRIVIAL_SECONDS for run in runs[1:])
        rows += [
            facts | run | {"lead": run["seconds"] / ours["seconds"], "trivial": is_trivial} for run in runs
        ]
    table = pd.DataFrame(rows)
    ours_all, peers = table[table["algorithm"] == "ptas"], table[table["algorithm"] != "ptas"]
    texts = [
        f"ptas: {share(ours_all)}",
        f"{ours_all['trivial'].sum()} take a peer at most {TRIVIAL_SECONDS} s",
    ]
    for name, own in peers.groupby("algorithm", sort=False):
        text = f"{name}: {own['proven'].sum()} proven"
        if len(leads := own.loc[own["proven"] & ~own["trivial"], "lead"]):
            text += f", and of the others {(leads < LEAD).sum()} within {LEAD} times"
            text += f", the closest in {leads.min():.0f} times our time"
        texts.append(text)
    met = ours_all["proven"].all() and (peers.loc[peers["proven"] & ~peers["trivial"], "lead"] >= LEAD).all()
    return Outcome(table, bool(met), "; ".join(texts))


def _at_its_best(peer: str, instance: Instance, seconds: float) -> Record:
    """A peer runs in each of its settings, and the best run counts."""
    runs = [timed(peer, instance, 0.01, seconds, **setting) | setting for setting in SETTINGS.get(peer, [{}])]
    return min(runs, key=lambda run: (max(run["gap"], 0.01), run["seconds"]))


def cpsat_optima() -> Outcome:
    """Each proven optimum is held against that of `optimum`, which shares no bound with it."""
    rows, texts = [], []
    for shop in WITHOUT_PREEMPTION:
        own = []
        for seed, rho in enumerate(CPSAT_RHOS):
            instance = FAMILIES[shop.family].generate(shop.problem, 20, shop.m, seed, {"rho": rho})
            run = timed("cpsat", instance, OPTIMALITY_TOLERANCE, 30, gap=0.0, threads=1)
            if run["proven"] and run["cost"] != ptas.optimum(instance).cost:
                raise InvalidResult(f"cpsat and optimum disagree on {shop.problem}, seed {seed}")
            own.append(shop._asdict() | {"n": 20, "rho": rho, "seed": seed} | run)
        rows += own
        texts.append(f"{shop.problem.slug}: {share(pd.DataFrame(own))}")
    runs = pd.DataFrame(rows)
    in_time = (runs["proven"] & (runs["seconds"] <= 30)).groupby(runs["problem"]).mean()
    return Outcome(runs, bool(in_time.min() >= 0.9), "; ".join(texts))


def recording() -> Outcome:
    """The least of several runs with a curve, over the least without. They take turns, in one process."""
    instance = FAMILIES["hariri-potts"].generate(Problem.IDENTICAL, 100, 4, 0)
    rows = []
    small = FAMILIES["hariri-potts"].generate(Problem.IDENTICAL, 12, 3, 0)
    for name, jobs in (
        ("ptas", instance),
        ("ptas-hybrid", instance),
        ("local-search", instance),
        ("cpsat", small),
    ):
        least = {False: math.inf, True: math.inf}
        for is_recorded in (False, True) * RECORDING_PAIRS:
            curve = Curve(time.process_time)
            budget = Budget(cpu=True, on_progress=curve.note if is_recorded else None)
            run_algorithm(ALGORITHMS[name], jobs, 0.005, budget)
            least[is_recorded] = min(least[is_recorded], budget.elapsed)
        rows.append({"algorithm": name, "seconds": least[False], "slowdown": least[True] / least[False] - 1})
    runs = pd.DataFrame(rows)
    text = ", ".join(
        f"{name} {100 * added:+.1f} %"
        for name, added in zip(runs["algorithm"], runs["slowdown"], strict=True)
    )
    return Outcome(runs, bool(runs["slowdown"].max() <= 0.02), text)
