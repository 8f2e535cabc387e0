"""Which plug-ins may share a process, and that sharing changes no result."""

import os
import textwrap

import pytest

from contest import FIVE, swept
from ptas_bench.runner import isolation
from ptas_bench.runner.stateless import is_stateless

HEAD = "import functools, math, os, random, numpy as np, ptas, ptas_bench\nfrom heapq import heappush\n"
STATELESS = {
    "one line": "@ptas_bench.priority\ndef f(jobs): return jobs.remaining / jobs.w",
    "its memory": "@ptas_bench.online\ndef f(jobs):\n jobs.memory['a'] = 1\n return jobs.w / jobs.w.sum()",
    "constants": "POWERS = 1, (2.0, 'a')\ndef f(x, k=2): return np.sum(x) ** POWERS[0] + math.pi + len(x)",
    "helpers": "def g(x): return f(x) if x else heappush\ndef f(x): return [g(y) for y in x]",
    "seeded generators": "def f(x, seed): return np.random.default_rng(seed).random() + random.random()",
    "the solver": "def f(x): return ptas.solve(x, 0.1)",
}
STATEFUL = {
    "a counter": "calls = 0\ndef f(x):\n global calls\n calls += 1",
    "a list": "seen = []\ndef f(x): seen.append(x)",
    "a list in a tuple": "seen = (1, [])\ndef f(x): seen[1].append(x)",
    "an array": "seen = np.zeros(1)\ndef f(x): seen[0] += 1",
    "a default": "def f(x, seen={}): seen[x] = 1",
    "a default by name": "def f(x, *, seen=[]): seen.append(x)",
    "a generator": "rng = np.random.default_rng(0)\n@ptas_bench.priority\ndef f(jobs): return rng.random(2)",
    "a generator's method": "shuffle = random.Random(0).shuffle\ndef f(x): shuffle(x)",
    "a cache": "@functools.cache\ndef g(x): return x\ndef f(x): return g(x)",
    "a helper's list": "seen = []\ndef g(x): seen.append(x)\ndef f(x): return (lambda: g(x))()",
    "a closure": "def make():\n seen = []\n return lambda x: seen.append(x)\nf = make()",
    "an attribute": "def f(x): f.last = x",
    "an attribute set before": "def f(x): f.seen.append(x)\nf.seen = []",
    "a class": "class A: seen = []\ndef f(x): A.seen.append(x)",
    "an object": "class A:\n def __call__(self, x): pass\nf = A()",
    "its globals": "def f(x): globals()['last'] = x",
    "its dictionary": "def f(x): f.__dict__['last'] = x",
    "an import": "def f(x):\n import other\n other.note(x)",
    "another library": "def f(x): os.putenv('A', x)",
    "a further decorator": """
        seen = []
        def noting(g):
            @functools.wraps(g)
            def noted(x): return seen.append(x) or g(x)
            return noted
        @noting
        @ptas_bench.priority
        def f(jobs): return jobs.p
        """,
}


def defined(source):
    names = {}
    exec(HEAD + textwrap.dedent(source), names)
    return names["f"]


@pytest.mark.parametrize("source", STATELESS.values(), ids=STATELESS)
def test_code_that_keeps_nothing_is_known_as_such(source):
    assert is_stateless(defined(source), (1, "a"))
    assert not is_stateless(defined(source), (1, ["an option that it could change"]))


@pytest.mark.parametrize("source", STATEFUL.values(), ids=STATEFUL)
def test_code_that_could_keep_something_is_not(source):
    assert not is_stateless(defined(source))


RULES = """
import numpy as np
import ptas_bench

calls = []

@ptas_bench.priority
def drawing(jobs, seed):
    return np.random.random(len(jobs.p))

@ptas_bench.priority
def drawing_alone(jobs, seed):
    calls.append(jobs.now)
    return np.random.random(len(jobs.p)) if calls.count(0) == 1 else None

@ptas_bench.priority
def stuck_once(jobs, seed):
    while seed == 0:
        pass
    return jobs.p
"""


@pytest.fixture
def processes(tmp_path, monkeypatch):
    """How many runs each process was given."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "jobs.csv").write_text(FIVE)
    (tmp_path / "sharing_rules.py").write_text(RULES)
    sizes, start = [], isolation._in_one_process
    monkeypatch.setattr(
        isolation, "_in_one_process", lambda tasks, first: sizes.append(len(tasks)) or start(tasks, first)
    )
    return sizes


def test_a_stateless_rule_shares_a_process_and_gives_what_it_would_alone(processes):
    runs, _ = swept("sharing_rules:drawing", "sharing_rules:drawing_alone", repetitions=6)
    assert sorted(processes) == [1] * 6 + [6]
    assert set(runs["status"]) == {"feasible"}
    shared, alone = (list(costs) for _, costs in runs.groupby("algorithm")["cost"])
    assert shared == alone and len(set(shared)) > 1


def test_a_shared_run_keeps_its_limit_and_the_others_go_on(processes):
    runs, _ = swept("sharing_rules:stuck_once", repetitions=3, time_limit=0.05)
    assert processes == [3, 2]
    assert list(runs["status"]) == ["killed", "feasible", "feasible"]


def test_what_one_task_leaves_does_not_count_against_the_next():
    left = []

    def leaving():
        left.append(bytearray(b"x") * 30 * 2**20)
        return {"process": os.getpid()}

    def processes_at(limit):
        return {record["process"] for record in isolation.isolated([isolation.Task(leaving, 5, limit)] * 2)}

    assert (len(processes_at(50)), len(processes_at(4000))) == (2, 1)
