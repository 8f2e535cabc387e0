"""Whatever was edited, killed or run before, a sweep gives the rows that it would give in an empty folder."""

import json
import multiprocessing
import os
import random
import shutil
import signal
import subprocess
import sys
import time
from contextlib import chdir, suppress
from pathlib import Path

import pandas as pd
import pytest

import laboratory
from ptas_bench.sweep.layout import project_folder
from ptas_bench.warmup import load_kernels

TIMES = ["seconds", "wall_seconds", "peak_mb", "primal_integral"]
TIMES += ["seconds_to_1_percent", "seconds_to_0_1_percent"]
OWN = """
import importlib, os, time
import numpy as np, ptas

def family(n, rng):
    return ptas.Instance(rng.choice(np.loadtxt("sizes.txt"), n), np.random.randint(0, {span}, n))

def rule(instance, eps, power=1):
    os.system("sh gate.sh")
    slope = np.loadtxt("model.txt") * importlib.import_module("setting").SIGN
    return ptas.Schedule.from_order(instance, np.argsort(instance.p**power + slope * eps * instance.r))
"""
GATE = '[ -e "$GATE" ] || exit 0; echo >> "$GATE"; [ $(wc -l < "$GATE") -lt $PASSES ] || exec sleep 600'
PROGRAM = {"name": "listed", "command": ["sh", "-c", "sh gate.sh; cat order.txt"]}
PROGRAM["needs"] = ["order.txt", "gate.sh"]
VERSIONS = {
    "own.py": [OWN.format(span=span) for span in (20, 50)],
    "sizes.txt": ["1 5 9", "2 7 8", "10 50 90"],
    "model.txt": ["1", "9", "0", "broken"],
    "setting.py": ["SIGN = +1", "SIGN = -1"],
    "order.txt": ["1 2 3 4", "4 3 2 1"],
    "jobs.csv": ["p,r\n9,0\n1,1\n4,2\n2,7\n", "p,r\n3,0\n8,1\n4,2\n2,5\n"],
    "gate.sh": [GATE],
    "algorithms": [
        ["own:rule", PROGRAM, "ptas", *more]
        for more in ([], ["spt"], ["smith", {"name": "own:rule", "power": 2}])
    ],
    "seeds": [2, 3, [1]],
    "eps": [0.9, 0.01, [0.9, 0.01]],
    "objective": ["completion", "flow"],
    "batches": [1, 2],
}


def lay_out(folder, state):
    """Only files that differ are written, and within a second, as Python's cache of bytecode would miss."""
    shared = {key: state[key] for key in ("algorithms", "eps", "objective")}
    grid = {"problems": "single", "families": "own:family", "n": 4, "seeds": state["seeds"]}
    experiments = [{"name": "drawn"} | grid | shared, {"name": "read", "files": "jobs.csv"} | shared]
    files = {name: text for name, text in state.items() if "." in name}
    files["trial.yaml"] = json.dumps({"batches": state["batches"], "experiments": experiments})
    folder.mkdir(exist_ok=True)
    for name, text in files.items():
        if not (folder / name).exists() or (folder / name).read_text() != text:
            (folder / name).write_text(text)
            os.utime(folder / name, (0, 0))


def by_its_steps():
    laboratory.sweep(Path("trial.yaml"))


def by_snakemake():
    root = project_folder()
    command = [sys.executable, "-m", "snakemake", "results/trial/runs.csv", "-c2", "-s", root / "Snakefile"]
    command += ["--workflow-profile", root / "profiles/default", "--configfile", "trial.yaml"]
    subprocess.run(command, check=True)


def started(sweep, folder, passes=0):
    def in_a_group_of_its_own():
        os.setsid()
        os.environ.update(GATE=str(folder / "gate"), PASSES=str(passes))
        with chdir(folder):
            sweep()

    process = multiprocessing.get_context("fork").Process(target=in_a_group_of_its_own)
    process.start()
    return process


def rows_after(sweep, folder):
    process = started(sweep, folder)
    process.join()
    assert process.exitcode == 0
    results = folder / "results/trial"
    names = "runs.csv", "references.csv", "files.csv"
    tables = [pd.read_csv(results / name).drop(columns=TIMES, errors="ignore").to_csv() for name in names]
    return tables, {path.name: path.read_text() for path in results.glob("instances/*")}


def kill_during(sweep, folder, passes, meanwhile):
    """At the start of some run of the plug-in or the program, unless there are too few of them."""
    gate = folder / "gate"
    gate.write_text("")
    process = started(sweep, folder, passes)
    while process.is_alive() and len(gate.read_text()) < passes:
        time.sleep(0.01)
    meanwhile()
    with suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)
    process.join()
    gate.unlink()


@pytest.mark.parametrize(
    ("sweep", "seed", "moves"), [*((by_its_steps, seed, 10) for seed in range(3)), (by_snakemake, 3, 3)]
)
def test_random_edits_reverts_and_kills(tmp_path, sweep, seed, moves):
    load_kernels()
    rng, folder = random.Random(seed), tmp_path / "lab"
    history = [{name: versions[0] for name, versions in VERSIONS.items()}]

    def change():
        if rng.random() < 0.3:
            history.append(rng.choice(history))
        else:
            names = rng.sample(sorted(VERSIONS), rng.randint(1, 4))
            history.append(history[-1] | {name: rng.choice(VERSIONS[name]) for name in names})
        lay_out(folder, history[-1])

    for _ in range(moves):
        change()
        if rng.random() < 0.5:
            kill_during(sweep, folder, rng.randint(1, 5), meanwhile=change)
        lay_out(tmp_path / "empty", history[-1])
        assert rows_after(sweep, folder) == rows_after(by_its_steps, tmp_path / "empty"), history
        shutil.rmtree(tmp_path / "empty")
