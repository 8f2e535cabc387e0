"""The targets for the hybrid on logs. Those on outside files need the folder of docs/benchmark.md."""

import warnings
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

import ptas
from benchmarks.speed.timing import SPLIT, WHOLE, Outcome, instances, share, timed
from ptas.errors import InputNote
from ptas.result import Objective

NASA = "swf/NASA-iPSC-1993-3.1-cln.swf.gz"
Case = tuple[str, ptas.Instance, float]


def lognormal_log(n: int, machines: int) -> ptas.Instance:
    """Poisson arrivals at load 0.5, and lognormal times with σ = 1.2."""
    rng = np.random.default_rng(0)
    p = rng.lognormal(0, 1.2, n)
    return ptas.Instance(p, np.cumsum(rng.exponential(2 * p.mean() / machines, n)), machines=machines)


def nasa(data: Path) -> Outcome:
    goals = {8: 0.001, 4: 0.03, 2: 0.2}
    return _each((("NASA", _read(data / NASA, m), eps) for m, eps in goals.items()), 60, "flow")


def genai(data: Path) -> Outcome:
    return _each([("alibaba-genai", _read(data / "traces/alibaba-genai-m2.csv.gz", 2), 0.01)], 60, "flow")


def openb(data: Path) -> Outcome:
    return _each(
        [("alibaba-openb", _read(data / "traces/alibaba-openb-m8.csv.gz", 8), 0.01)], 5, "completion"
    )


def long_jobs() -> Outcome:
    return _each([("long-jobs", long_jobs_instance(), 0.005)], 5, "completion")


def long_jobs_instance() -> ptas.Instance:
    return _read(Path(__file__).with_name("long-jobs.csv"), 4)


def lognormal() -> Outcome:
    goals = {8: 0.02, 3: 0.02, 1: 0.05}
    return _each((("lognormal", lognormal_log(20_000, m), eps) for m, eps in goals.items()), 60, "flow")


def growth() -> Outcome:
    """Memory is what the run adds to its process."""
    runs = pd.DataFrame(
        {"family": "lognormal", "n": n, "m": 3} | timed("ptas-hybrid", lognormal_log(n, 3), 0.02, 600, "flow")
        for n in (20_000, 200_000)
    )
    time, memory = (runs[column].iloc[1] / runs[column].iloc[0] for column in ("seconds", "added_megabytes"))
    met = runs["proven"].all() and max(time, memory) <= 13
    return Outcome(
        runs, bool(met), f"{share(runs)}; {time:.1f} times the time, {memory:.1f} times the memory"
    )


def million() -> Outcome:
    runs = pd.DataFrame(
        facts | timed(name, instance, 0.05, 60)
        for facts, instance in instances([*WHOLE[:2], *SPLIT[:2]], 10**6, 1)
        for name in ("ptas-hybrid", "smith")
    )
    seconds = runs.pivot(index=["problem", "rho"], columns="algorithm", values="seconds")
    ours = runs[runs["algorithm"] == "ptas-hybrid"]
    slower = (seconds["ptas-hybrid"] / seconds["smith"]).max()
    met = ours["proven"].all() and slower <= 4 and ours["megabytes"].max() < 1000
    text = f"at most {slower:.1f} times Smith's rule and {ours['megabytes'].max():.0f} MB"
    return Outcome(runs, bool(met), f"{share(ours)}; {text}")


def _read(path: Path, machines: int) -> ptas.Instance:
    with warnings.catch_warnings(action="ignore", category=InputNote):
        return ptas.read(path, machines)


def _each(cases: Iterable[Case], seconds: float, objective: Objective) -> Outcome:
    runs = pd.DataFrame(
        {"family": name, "n": one.n, "m": one.machines} | timed("ptas-hybrid", one, eps, seconds, objective)
        for name, one, eps in cases
    )
    texts = (
        f"m = {run['m']}: {100 * run['gap']:.3g} % in {run['seconds']:.2g} s"
        for run in runs.to_dict("records")
    )
    return Outcome(runs, bool(runs["proven"].all()), "; ".join(texts))
