"""No run of a plug-in can reach another, or the jobs against which it is checked."""

import sys
from pathlib import Path

import pytest

import ptas
import ptas_bench
from contest import FIVE, swept

PLUG_INS = """
import numpy as np, ptas
print("imported", file=open("imports.log", "a"), flush=True)
calls = []
def counts(instance, seed):
    calls.append(seed)
    return ptas.Schedule.from_order(instance, range(5)), len(calls)
def strict(instance, careful=0):
    if careful:
        np.seterr(all="raise")
    else:
        instance.p / instance.r
    return ptas.Schedule.from_order(instance, range(5))
def shrinks(instance):
    np.subtract.at(instance.p, [0], 1)
    return ptas.Schedule.from_order(instance, range(5))
def lightens(instance):
    np.divide.at(instance.w, range(5), 2)
    return ptas.Schedule.from_order(instance, range(5))
def shrinks_every_copy(instance):
    import gc
    for one in gc.get_referrers(instance.ids):
        if isinstance(one, dict) and "p" in one:
            np.subtract.at(one["p"], [0], 1)
    return ptas.Schedule.from_order(instance, range(5))
"""
UNSAFE_IMPORTS = {
    "thread": "import multiprocessing.pool as p\npool = p.ThreadPool(1)\nuse = lambda: pool.apply(int)",
    "open file": "model = open('jobs.csv', 'rb', buffering=0)\nuse = lambda: model.read()[0]",
    "openmp": "import numba\nf = numba.njit(parallel=True)(lambda p: p / p)\nuse = lambda: f(np.ones(3))",
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    Path("jobs.csv").write_text(FIVE)
    Path("leaky.py").write_text(PLUG_INS)


def test_no_state_passes_between_runs_and_they_share_one_import():
    runs, _ = swept("leaky:counts", repetitions=6, time_limit=10)
    assert runs["lower_bound"].tolist() == [1] * 6
    assert len(Path("imports.log").read_text().split()) == 2  # for the plan, and for the batch
    assert "leaky" not in sys.modules


@pytest.mark.filterwarnings("ignore:divide by zero")
def test_a_setting_of_numpy_does_not_reach_the_next_run():
    runs, _ = swept({"name": "leaky:strict", "careful": [1, 0]}, time_limit=10)
    assert runs["status"].tolist() == ["feasible"] * 2


def test_a_schedule_is_checked_against_the_true_jobs():
    runs, _ = swept("leaky:shrinks", "leaky:shrinks_every_copy", "leaky:lightens", time_limit=10)
    assert runs["status"].tolist() == ["error", "error", "feasible"]
    assert runs["cost"][2] == 180


def test_the_callers_jobs_are_unchanged(monkeypatch):
    Path("shrinking.py").write_text(PLUG_INS)
    instance = ptas.read("jobs.csv")
    with pytest.raises(ptas.InvalidResult):
        ptas_bench.run("shrinking:shrinks", instance)
    assert instance.p[0] == 10


@pytest.mark.parametrize("kind", UNSAFE_IMPORTS)
def test_an_import_after_which_forking_is_unsafe_is_repeated_off_the_clock(kind):
    slow = "import time\nheld = np.ones(20_000_000)\nuse()\nbegan = time.process_time()\n"
    slow += "while time.process_time() < began + 0.3: pass\n"
    rewind = "model.seek(0)\n" if kind == "open file" else ""
    rule = "def rule(instance, seed):\n    use(), time.sleep(0.1)\n    return counts(instance, seed)\n"
    Path("unsafe.py").write_text(f"{PLUG_INS}{UNSAFE_IMPORTS[kind]}\n{slow}{rewind}{rule}")
    runs, _ = swept("unsafe:rule", repetitions=2, time_limit=0.05, memory_limit=100)
    assert runs[["status", "late", "lower_bound"]].values.tolist() == [["feasible", False, 1]] * 2
