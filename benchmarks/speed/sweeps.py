"""The loop from an idea to a table: what a sweep costs beside its runs."""

import json
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from benchmarks.speed.timing import Outcome
from ptas_bench.runner.processes import seconds_of_ended_children

SNAKEMAKE = [sys.executable, "-m", "snakemake", "--cores", "8"]
SWEEP = [sys.executable, "-m", "ptas_bench", "sweep", "tiny.yaml"]
THREE_EMPTY_JOBS = "".join(
    f'rule {name}:\n    input: {needs}\n    output: "results/{name}"\n    shell: "touch {{output}}"\n'
    for name, needs in [("c", ["results/b"]), ("b", ["results/a"]), ("a", [])]
)
RULES = """
import ptas_bench

notes = []

@ptas_bench.priority
def rule(jobs, power=1.0):
    return jobs.p / jobs.w**power

@ptas_bench.priority
def noting(jobs, power=1.0):
    notes.append(jobs.now)
    return jobs.p / jobs.w**power
"""
POWERS = [0.0, 0.5, 1.0, 1.5, 2.0]
BUILT_IN = ["spt", "smith", "delayed-smith", "shifted-smith", "online-alpha"]
RUNS_PER_INSTANCE = 5
REPEATS = 5
MOST_TIMES_AN_EMPTY_WORKFLOW = 3
MANY_RUNS = 5000
MANY_LONE_RUNS = 500
MOST_MILLISECONDS_PER_RUN = 3


class _Cost(NamedTuple):
    wall: float
    cpu: float


def few_runs() -> Outcome:
    """Wall time, with the two in turn."""
    with tempfile.TemporaryDirectory() as name:
        folder = _set_up(Path(name), ["spt", "mine:rule"], seeds=3)
        _cost_of(SWEEP, folder)  # it may have to compile
        rows = [(_cost_of(SNAKEMAKE, folder).wall, _cost_of(SWEEP, folder).wall) for _ in range(REPEATS)]
    runs = pd.DataFrame(rows, columns=["empty_seconds", "seconds"])
    empty, ours = runs.median()
    text = f"{ours / empty:.2f} times: medians of {ours:.1f} s and {empty:.1f} s"
    return Outcome(runs, bool(ours < MOST_TIMES_AN_EMPTY_WORKFLOW * empty), text)


def many_runs() -> Outcome:
    """The target is for a sweep of five algorithms. A plug-in that may keep state is only measured."""
    added = {
        "built-in algorithms": _added_milliseconds(BUILT_IN, MANY_RUNS),
        "a user's rules": _added_milliseconds([{"name": "mine:rule", "power": POWERS}], MANY_RUNS),
    }
    is_met = max(added.values()) <= MOST_MILLISECONDS_PER_RUN
    added["rules that keep state"] = _added_milliseconds(
        [{"name": "mine:noting", "power": POWERS}], MANY_LONE_RUNS
    )
    runs = pd.DataFrame({"algorithm": list(added), "milliseconds": list(added.values())})
    return Outcome(runs, is_met, "; ".join(f"{name} {value:.1f} ms" for name, value in added.items()))


def _added_milliseconds(algorithms: Sequence[object], runs: int) -> float:
    """The CPU time of all processes, less the runs' own and less that of a sweep on one instance."""

    def beside_the_runs(seeds: int) -> float:
        with tempfile.TemporaryDirectory() as name:
            cpu = _cost_of(SWEEP, _set_up(Path(name), algorithms, seeds)).cpu
            files = (Path(name, "results", "tiny", f"{kind}.csv") for kind in ("runs", "references"))
            return cpu - sum(float(pd.read_csv(file)["seconds"].sum()) for file in files)

    fixed = statistics.median(beside_the_runs(1) for _ in range(REPEATS))
    return 1000 * (beside_the_runs(runs // RUNS_PER_INSTANCE) - fixed) / runs


def _set_up(folder: Path, algorithms: Sequence[object], seeds: int) -> Path:
    instances = {"problems": "single", "families": "hariri-potts", "n": 6, "seeds": seeds}
    config = {"experiments": [{"name": "tiny", "algorithms": algorithms} | instances]}
    for name, text in {
        "Snakefile": THREE_EMPTY_JOBS,
        "mine.py": RULES,
        "tiny.yaml": json.dumps(config),
    }.items():
        (folder / name).write_text(text)
    return folder


def _cost_of(command: list[str], folder: Path) -> _Cost:
    shutil.rmtree(folder / "results", ignore_errors=True)
    began, used = time.monotonic(), seconds_of_ended_children()
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return _Cost(time.monotonic() - began, seconds_of_ended_children() - used)
