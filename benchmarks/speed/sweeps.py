"""The loop from an idea to a table: what a sweep costs beside its runs."""

import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import psutil

from benchmarks.speed.released import environment_of_the_release
from benchmarks.speed.timing import Outcome
from ptas.budget import MEGABYTE
from ptas_bench.runner.processes import bytes_held, seconds_of_ended_children

SWEEP = [sys.executable, "-P", "-m", "ptas_bench", "sweep", "tiny.yaml"]
RULES = """
import ptas_bench

@ptas_bench.priority
def rule(jobs, power=1.0):
    return jobs.p / jobs.w**power
"""
TINY = ["spt", "mine:rule"]
PLUG_INS = [{"name": "mine:rule", "power": [0.0, 0.5, 1.0, 1.5, 2.0]}]
BUILT_IN = ["spt", "smith", "delayed-smith", "shifted-smith", "online-alpha"]
RUNS_PER_INSTANCE = 5
REPEATS = 5
MOST_FOR_A_TINY_SWEEP = 1.2
MOST_FOR_ANOTHER_VIEW = 0.5
"""As shares of the release's time."""
MANY_RUNS = 5000
MOST_MILLISECONDS = {"built-in algorithms": 3, "a plug-in": 20}
GROWTH = 10
MOST_FILES = 11_000
SECONDS_BETWEEN_WEIGHINGS = 0.2
Environment = Mapping[str, str]


class _Cost(NamedTuple):
    wall: float
    cpu: float


def few_runs() -> Outcome:
    def seconds(folder: Path, environment: Environment, _: int) -> float:
        shutil.rmtree(folder / "results", ignore_errors=True)
        return _cost_of(folder, environment).wall

    runs, share, text = _beside_the_release(seconds)
    return Outcome(runs, share <= MOST_FOR_A_TINY_SWEEP, text)


def another_view() -> Outcome:
    """After a finished sweep, one entry of its config gets another title."""

    def after_a_change_to(kind: str) -> Callable[[Path, Environment, int], float]:
        def seconds(folder: Path, environment: Environment, repeat: int) -> float:
            views = {"tables": {"name": "main"}, "figures": {"name": "main", "x": "seed"}}
            views[kind]["title"] = f"Title {repeat}"
            _configure(folder, TINY, 3, **views)
            return _cost_of(folder, environment).wall

        return seconds

    found = {kind: _beside_the_release(after_a_change_to(kind)) for kind in ("tables", "figures")}
    runs = pd.concat(rows.assign(algorithm=kind) for kind, (rows, _, _) in found.items())
    is_met = all(share <= MOST_FOR_ANOTHER_VIEW for _, share, _ in found.values())
    return Outcome(runs, is_met, "; ".join(f"{kind} {text}" for kind, (_, _, text) in found.items()))


def many_runs() -> Outcome:
    added = {"built-in algorithms": _added_milliseconds(BUILT_IN), "a plug-in": _added_milliseconds(PLUG_INS)}
    runs = pd.DataFrame({"algorithm": list(added), "milliseconds": list(added.values())})
    is_met = all(added[kind] <= most for kind, most in MOST_MILLISECONDS.items())
    return Outcome(runs, is_met, "; ".join(f"{kind} {value:.1f} ms" for kind, value in added.items()))


def ten_times_the_runs() -> Outcome:
    rows = []
    for runs in MANY_RUNS, GROWTH * MANY_RUNS:
        with _laboratory(BUILT_IN, runs // RUNS_PER_INSTANCE) as folder:
            began, megabytes = time.monotonic(), _peak_megabytes(folder)
            files = sum(len(names) for _, _, names in os.walk(folder))
            rows.append((runs, time.monotonic() - began, megabytes, files))
    table = pd.DataFrame(rows, columns=["runs", "seconds", "peak_mb", "files"])
    few, many = table.to_dict("records")
    is_met = many["files"] < MOST_FILES and all(
        many[key] <= GROWTH * few[key] for key in ("seconds", "peak_mb")
    )
    text = f"{many['files']:,} files; {many['seconds']:.0f} s against {few['seconds']:.0f} s, "
    return Outcome(table, is_met, text + f"and {many['peak_mb']:,.0f} MB against {few['peak_mb']:,.0f} MB")


def _beside_the_release(
    seconds: Callable[[Path, Environment, int], float],
) -> tuple[pd.DataFrame, float, str]:
    """Wall times with the two in turn, and the ratio of their medians. The first of each is not counted."""
    with _laboratory(TINY, 3) as ours, _laboratory(TINY, 3) as theirs:
        sides = (ours, os.environ), (theirs, environment_of_the_release())
        rows = [[seconds(folder, side, repeat) for folder, side in sides] for repeat in range(1 + REPEATS)]
    runs = pd.DataFrame(rows[1:], columns=["seconds", "released_seconds"])
    now, then = runs.median()
    return runs, now / then, f"{now / then:.2f} times: medians of {now:.1f} s and {then:.1f} s"


def _added_milliseconds(algorithms: Sequence[object]) -> float:
    """The CPU time of all processes, less the runs' own and less that of a sweep on one instance."""

    def beside_the_runs(seeds: int) -> float:
        with _laboratory(algorithms, seeds) as folder:
            cpu = _cost_of(folder, os.environ).cpu
            files = (folder / "results" / "tiny" / f"{kind}.csv" for kind in ("runs", "references"))
            return cpu - sum(float(pd.read_csv(file)["seconds"].sum()) for file in files)

    fixed = statistics.median(beside_the_runs(1) for _ in range(REPEATS))
    return 1000 * (beside_the_runs(MANY_RUNS // RUNS_PER_INSTANCE) - fixed) / MANY_RUNS


@contextmanager
def _laboratory(algorithms: Sequence[object], seeds: int) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as name:
        Path(name, "mine.py").write_text(RULES)
        _configure(Path(name), algorithms, seeds)
        yield Path(name)


def _configure(folder: Path, algorithms: Sequence[object], seeds: int, **keys: object) -> None:
    instances = {"problems": "single", "families": "hariri-potts", "n": 6, "seeds": seeds}
    experiment = {"name": "tiny", "algorithms": algorithms} | instances
    (folder / "tiny.yaml").write_text(json.dumps({"experiments": [experiment], **keys}))


def _cost_of(folder: Path, environment: Environment) -> _Cost:
    began, used = time.monotonic(), seconds_of_ended_children()
    subprocess.run(SWEEP, cwd=folder, env=environment, check=True, capture_output=True)
    return _Cost(time.monotonic() - began, seconds_of_ended_children() - used)


def _peak_megabytes(folder: Path) -> float:
    """Of all processes of a sweep together."""
    peak = 0.0
    with psutil.Popen(SWEEP, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as sweep:
        while sweep.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, bytes_held([sweep, *sweep.children(recursive=True)]))
            time.sleep(SECONDS_BETWEEN_WEIGHINGS)
        if sweep.returncode:
            raise subprocess.CalledProcessError(sweep.returncode, SWEEP)
    return peak / MEGABYTE
