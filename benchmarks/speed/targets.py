"""The targets. Each makes its runs, and says what they show."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import pandas as pd

from benchmarks.speed import (
    blocks,
    certificates,
    contest,
    logs,
    methods,
    online_rules,
    opponents,
    optima,
    real_numbers,
    sweeps,
    worst_cases,
)
from benchmarks.speed.opponents import Race
from benchmarks.speed.timing import RHOS, SPLIT, WHOLE, Outcome, Shop, instances, share, timed
from ptas.files.writing import write_jobs
from ptas.problems import Problem

UNRELATED = [
    Shop(shop.problem, 3, family)
    for shop in (WHOLE[2], SPLIT[2])
    for family in ("uncorrelated", "machine-correlated")
]
IDENTICAL_SPLIT = [Shop(Problem.IDENTICAL_PREEMPTIVE, m) for m in (2, 4)]
NO_RELEASES = [
    Shop(Problem.UNRELATED_NO_RELEASES, 8, family)
    for family in ("uncorrelated", "job-correlated", "machine-correlated")
]
BUSY = (0.2, 0.4, 0.6, 0.8, 1.0)
"""The values of rho at which one machine is hardly ever idle."""


def in_time(
    shops: Sequence[Shop],
    n: int,
    seeds: int,
    eps: float,
    seconds: float,
    needed: float,
    name: str = "ptas",
    rhos: Sequence[float] = RHOS,
) -> Outcome:
    runs = pd.DataFrame(
        [facts | timed(name, one, eps, seconds) for facts, one in instances(shops, n, seeds, rhos)]
    )
    return Outcome(runs, bool((runs["proven"] & (runs["seconds"] <= seconds)).mean() >= needed), share(runs))


def million() -> Outcome:
    """Each time is the least of three runs, as the growth is a ratio of four of them."""
    runs = pd.DataFrame(
        facts | min((timed(name, instance, 0.05, 60) for _ in range(3)), key=lambda run: run["seconds"])
        for n in (10**5, 10**6)
        for facts, instance in instances([*WHOLE[:2], *SPLIT[:2]], n, 1)
        for name in ("ptas", "smith")
    )
    seconds = runs.pivot(index=["n", "problem", "rho"], columns="algorithm", values="seconds")
    factor = (seconds["ptas"] / seconds["smith"]).unstack("n")
    slower, growth = factor[10**6].max(), (factor[10**6] / factor[10**5]).max()
    ours = runs[(runs["algorithm"] == "ptas") & (runs["n"] == 10**6)]
    peak = ours["megabytes"].max()
    met = ours["proven"].all() and slower <= 5 and growth <= 1.5 and peak < 1000
    text = f"at most {slower:.1f} times Smith's rule, {growth:.2f} times its growth, {peak:.0f} MB"
    return Outcome(runs, bool(met), f"{share(ours)}; {text}")


def start_up() -> Outcome:
    """Wall time of the whole command, at an eps that needs prices and the search."""
    rows = []
    for facts, instance in list(instances([WHOLE[1], SPLIT[2]], 20, 1))[::4]:
        with tempfile.TemporaryDirectory() as folder:
            write_jobs(Path(folder, "jobs.json"), instance)
            command = [sys.executable, "-m", "ptas_bench", "solve", f"{folder}/jobs.json", "--eps", "0.01"]
            for run in "first", "later", "later":
                began = time.monotonic()
                subprocess.run(
                    command, env=os.environ | {"NUMBA_CACHE_DIR": folder}, capture_output=True, check=True
                )
                rows.append(
                    facts | {"algorithm": f"ptas solve, {run} run", "seconds": time.monotonic() - began}
                )
    first, later = pd.DataFrame(rows).groupby("algorithm")["seconds"].max()
    return Outcome(
        pd.DataFrame(rows), first < 60 and later < 2, f"at most {later:.1f} s; the first run {first:.0f} s"
    )


TARGETS: dict[str, tuple[str, Callable[..., Outcome]]] = {
    "race": (
        "1 %, n = 50 and 100: every peer needs 50 times as long, unless one needs under 0.1 s",
        contest.race,
    ),
    "cpsat": (
        "optimum by `cpsat` on one worker, n = 20: 9 in 10 within 30 s on each problem",
        contest.cpsat_optima,
    ),
    "recording": ("recording a curve slows a run by at most 2 %", contest.recording),
    "fine": ("0.1 %, n = 100: 9 in 10 within 10 s", partial(in_time, WHOLE, 100, 5, 0.001, 10, 0.9)),
    "thousand": (
        "1 %, n = 1,000, also on 10 identical machines: all within 30 s",
        partial(in_time, [*WHOLE, Shop(Problem.IDENTICAL, 10)], 1000, 3, 0.01, 30, 1),
    ),
    "preemption": (
        "1 %, n = 100, with preemption: 9 in 10 within 30 s",
        partial(in_time, SPLIT, 100, 5, 0.01, 30, 0.9),
    ),
    "million": ("5 %, n = 1,000,000: 5 times Smith's rule, 1.5 times its growth, 1 GB", million),
    "unrelated": (
        "5 %, n = 100,000, unrelated machines: all within 60 s",
        partial(in_time, UNRELATED, 100_000, 1, 0.05, 60, 1),
    ),
    "start": ("`ptas solve` on 20 jobs: 2 s, and 60 s the first time", start_up),
    "kramer": (
        "optimum, the 112 kramer files: 110 within 60 s",
        partial(optima.published, "kramer", 60, 110),
    ),
    "yu": ("optimum, the 30 yu files: 27 within 120 s", partial(optima.published, "yu", 120, 27)),
    "two-hundred": (
        "optimum, 16 kramer files of 200 jobs: 12 within 120 s",
        optima.two_hundred_jobs,
    ),
    "one-machine": (
        "optimum, one busy machine, n = 200: all within 60 s",
        partial(optima.generated, WHOLE[:1], 200, 3, 60, 1, BUSY),
    ),
    "three-hundred": (
        "optimum, one busy machine, n = 300: half within 120 s",
        partial(optima.generated, WHOLE[:1], 300, 2, 120, 0.5, BUSY),
    ),
    "four-hundred": (
        "0.04 % by the hybrid, one busy machine, n = 400: all within 60 s",
        partial(in_time, WHOLE[:1], 400, 2, 4e-4, 60, 1, "ptas-hybrid", BUSY),
    ),
    "machines": (
        "optimum, 4 identical and 3 unrelated machines, n = 100: 8 in 10 within 120 s",
        partial(optima.generated, WHOLE[1:], 100, 2, 120, 0.8),
    ),
    "one-preemptive": (
        "optimum, one machine with preemption, n = 50: 9 in 10 within 30 s",
        partial(optima.generated, SPLIT[:1], 50, 4, 30, 0.9),
    ),
    "eight": (
        "optimum, several machines with preemption, n = 8: all within 30 s",
        optima.few_preemptive_jobs,
    ),
    "whole-twenty": (
        "optimum, 2 and 4 identical machines with preemption, n = 20: 9 in 10 within 10 s",
        partial(optima.generated, IDENTICAL_SPLIT, 20, 5, 10, 0.9, RHOS),
    ),
    "whole-thirty": (
        "optimum, 2 and 4 identical machines with preemption, n = 30: half within 60 s",
        partial(optima.generated, IDENTICAL_SPLIT, 30, 2, 60, 0.5, RHOS),
    ),
    "whole-fifty": (
        "optimum, 4 identical machines with preemption, n = 50: how many within 60 s (no target)",
        partial(optima.generated, SPLIT[1:2], 50, 2, 60, 0, RHOS),
    ),
    "twenty": (
        "0.01 % by the hybrid, several machines with preemption, n = 20: 9 in 10 within 30 s",
        partial(in_time, SPLIT[1:], 20, 3, 1e-4, 30, 0.9, "ptas-hybrid"),
    ),
    "fifty": (
        "0.1 % by the hybrid, several machines with preemption, n = 50: 9 in 10 within 30 s",
        partial(in_time, SPLIT[1:], 50, 3, 1e-3, 30, 0.9, "ptas-hybrid"),
    ),
    "nasa": ("flow time, NASA on 8, 4 and 2 machines: 0.1 %, 3 % and 20 % within 60 s", logs.nasa),
    "genai": ("flow time, alibaba-genai: 1 % within 60 s", logs.genai),
    "lognormal": (
        "flow time, 20,000 lognormal jobs on 8, 3 and 1 machines: 2 %, 2 % and 5 % within 60 s",
        logs.lognormal,
    ),
    "growth": ("flow time, 2 %, a log ten times as long: about ten times the time and memory", logs.growth),
    "openb": ("1 % by the hybrid, alibaba-openb: within 5 s", logs.openb),
    "long-jobs": ("0.5 % by the hybrid, long jobs among short ones: within 5 s", logs.long_jobs),
    "hybrid-million": ("5 % by the hybrid, n = 1,000,000: 4 times Smith's rule, 1 GB", logs.million),
    "hybrid-thousand": (
        "0.1 % by the hybrid, n = 1,000, on one and 4 identical machines: 9 in 10 within 30 s",
        partial(in_time, WHOLE[:2], 1000, 3, 1e-3, 30, 0.9, "ptas-hybrid"),
    ),
    "hybrid-unrelated": (
        "0.3 % by the hybrid, n = 1,000, on 3 unrelated machines: 9 in 10 within 30 s",
        partial(in_time, WHOLE[2:], 1000, 3, 3e-3, 30, 0.9, "ptas-hybrid"),
    ),
    "no-releases": (
        "0.01 % by the hybrid, n = 1,000, on 8 unrelated machines without releases: all within 10 s",
        partial(in_time, NO_RELEASES[:1], 1000, 10, 1e-4, 10, 1, "ptas-hybrid", [0.0]),
    ),
    "no-releases-correlated": (
        "the same on job-correlated and machine-correlated times: how many (no target)",
        partial(in_time, NO_RELEASES[1:], 1000, 3, 1e-4, 10, 0, "ptas-hybrid", [0.0]),
    ),
    "blocks": (
        "`ptas-blocks` at eps = 1/4, 12 jobs on one machine and 9 on two: all within 10 s",
        blocks.a_dozen_jobs,
    ),
    "blocks-reach": (
        "`ptas-blocks` at eps = 1 and 1/2: how many jobs within 10 s, and entries per block (no target)",
        blocks.reach,
    ),
    "algorithms": ("every algorithm on 100, 1,000 and 10,000 jobs (no target)", opponents.every_algorithm),
    **{
        name: (
            f"`{race.algorithm}`, {race.n:,} jobs, {race.problem.slug}: {lead} times as fast as 0.4.0",
            partial(opponents.beside_the_release, race, lead),
        )
        for name, race, lead in [
            ("qp", Race("qp", Problem.UNRELATED_NO_RELEASES, 1000), 100),
            ("qp-releases", Race("qp", Problem.UNRELATED, 100), 10),
            ("lp-completion", Race("lp-completion", Problem.IDENTICAL, 300), 10),
            ("lp", Race("lp", Problem.IDENTICAL, 1000), 2),
        ]
    },
    "local-search": (
        "`local-search`: a move on 10,000 jobs takes at most twice as long as on 1,000",
        opponents.move_of_local_search,
    ),
    "opponents-reach": (
        "`qp` on 100,000 jobs without releases, and `qp` and `lp-completion` on 1,000 with: within 60 s",
        partial(
            opponents.in_reach,
            [
                Race("qp", Problem.UNRELATED_NO_RELEASES, 100_000),
                Race("qp", Problem.UNRELATED, 1000),
                Race("qp", Problem.UNRELATED_PREEMPTIVE, 1000),
                Race("lp-completion", Problem.IDENTICAL, 1000),
            ],
            60,
        ),
    ),
    "real-numbers": (
        "0.05 % by the hybrid, real or large whole numbers, n = 100 and 150: 8 in 10 within 10 s",
        real_numbers.gaps,
    ),
    "methods": ("each method of the hybrid earns its place", methods.ablation),
    "certificates": (
        "certificate of the optimum, n = 50: 9 in 10 under 5 MB, verified within 60 s",
        certificates.of_optima,
    ),
    "price-certificates": ("certificate of 1 %, n = 1,000: verified within 60 s", certificates.of_prices),
    "worst-srpt": (
        "adversary, SRPT on 2 machines: 1.1052 within 60 s, on 8 jobs with one-digit numbers",
        partial(
            worst_cases.reaches, 1.1052, "spt", Problem.IDENTICAL_PREEMPTIVE, 12, 8, 9, unit_weights=True
        ),
    ),
    "worst-wsrpt": (
        "adversary, `wsrpt` on one machine, 30 jobs: 1.20 within 60 s",
        partial(worst_cases.reaches, 1.2, "wsrpt", Problem.SINGLE_PREEMPTIVE, 30),
    ),
    "worst-smith-preemptive": (
        "adversary, `smith` on one machine with preemption, 30 jobs: 1.92 within 60 s",
        partial(worst_cases.reaches, 1.92, "smith", Problem.SINGLE_PREEMPTIVE, 30),
    ),
    "worst-smith-machines": (
        "adversary, `smith` on 3 machines without releases, 30 jobs: 1.20 within 60 s",
        partial(worst_cases.reaches, 1.2, "smith", Problem.IDENTICAL, 30, m=3, releases=False),
    ),
    "worst-best-alpha": (
        "adversary, `best-alpha`, 16 jobs: 1.30 within 60 s",
        partial(worst_cases.reaches, 1.3, "best-alpha", Problem.SINGLE_UNWEIGHTED, 16),
    ),
    "worst-crowds": (
        "adversary, `best-alpha`, 200 jobs: 1.50 within 120 s",
        partial(worst_cases.reaches, 1.5, "best-alpha", Problem.SINGLE_UNWEIGHTED, 200, seconds=120),
    ),
    "worst-copies": (
        "adversary, SRPT on 4 machines, 24 jobs: 21/19 within 60 s",
        partial(
            worst_cases.reaches, 21 / 19, "spt", Problem.IDENTICAL_PREEMPTIVE, 24, m=4, unit_weights=True
        ),
    ),
    "worst-predictions": (
        "adversary, `time-sharing` with any predictions, 30 jobs of weight 1 at time 0: 3.4 within 60 s",
        partial(
            worst_cases.reaches,
            3.4,
            "time-sharing",
            Problem.SINGLE_PREEMPTIVE,
            30,
            unit_weights=True,
            releases=False,
        ),
    ),
    "sharing-machines": (
        "`round-robin`, 1,000 jobs on 5 machines: within 2 s",
        partial(online_rules.sharing, Problem.IDENTICAL_PREEMPTIVE, 1000, 5, 2),
    ),
    "sharing": (
        "`round-robin`, 10,000 jobs on one machine: within 10 s and 1 GB",
        partial(online_rules.sharing, Problem.SINGLE_PREEMPTIVE, 10_000, 1, 10),
    ),
    "priority-steps": (
        "adversary, a `priority` rule on 10 jobs: 1,000 steps a second",
        online_rules.adversary_steps,
    ),
    **{
        f"shortcut-{n}": (
            f"optimum, one machine, n = {n}: twice as fast with the shortcut as without",
            partial(optima.shortcut, n),
        )
        for n in (50, 100)
    },
    "yu-certificates": (
        "certificates of the optimum, Yu's 400: each under 1 MB and verified within 60 s",
        certificates.of_yu,
    ),
    "few-runs": ("a sweep of six tiny runs: at most 1.2 times the time of 0.4.0", sweeps.few_runs),
    "another-view": (
        "changing only a table or a figure: at most half the time of 0.4.0",
        sweeps.another_view,
    ),
    "many-runs": (
        "a sweep of 5,000 tiny runs: each adds at most 3 ms of CPU time, or 20 ms for a plug-in",
        sweeps.many_runs,
    ),
    "ten-times": (
        "50,000 runs on 10,000 instances: under 11,000 files, and ten times the cost of 5,000 at most",
        sweeps.ten_times_the_runs,
    ),
    "worst-step": ("adversary: a step adds at most 50 µs to the algorithm's own time", worst_cases.step),
}
OUTSIDE = {"kramer", "yu", "yu-certificates", "two-hundred", "nasa", "genai", "openb"}
"""The targets whose files are not part of the project."""
