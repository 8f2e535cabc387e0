"""The search over whole completion times ends, whatever the solver answers."""

from itertools import cycle, islice

import numpy as np
import pytest

from baselines.exact import exact
from benchmarks.exact_methods import cost_found
from ptas import Instance
from ptas.budget import Budget
from ptas.hybrid.part import Part
from ptas.hybrid.portfolio.switches import ALL_METHODS
from ptas.hybrid.preemptive import branch_and_cut
from ptas.hybrid.preemptive.completion_time_lp import Solution
from ptas.jobs import jobs_of

MANY = 100


def tree_of(instance):
    part = Part(jobs_of(instance), np.inf, ALL_METHODS, Budget())
    part.cost = 1e6
    return branch_and_cut._Tree(part)


def test_rounds_end_if_the_solver_goes_in_circles(monkeypatch):
    monkeypatch.setattr(branch_and_cut, "ROUNDS_WITH_DROPPING", 20)
    tree = tree_of(Instance([2, 2, 2, 3], [0, 0, 1, 0], machines=2, preemptive=True))
    program, (root,) = tree._program, tree._open
    job, end = program.endings
    too_early = [end == (root.earliest + delay)[job] for delay in ([0, 0, 0, 0], [1, 0, 0, 0])]
    answers = cycle(Solution(0.0, np.zeros(len(job)), share.astype(float)) for share in too_early)
    solve = program.solve
    monkeypatch.setattr(program, "solve", lambda: solve() and next(answers))
    assert 20 <= len(list(islice(tree._solved(root), MANY))) < MANY


def test_a_node_is_never_its_own_child():
    tree = tree_of(Instance([2, 2, 2], [0, 0, 1], machines=2, preemptive=True))
    root = tree._open.pop()
    job, end = tree._program.endings
    is_allowed = end == root.earliest[job]
    leaking = Solution(0.0, np.where(is_allowed, 0.0, np.inf), np.where(is_allowed, 1.0, 1e-6))
    tree._split(root._replace(latest=root.earliest), leaking)
    assert (tree._open, tree._least_unsolved) == ([], root.bound)


@pytest.mark.parametrize("seed", range(10))
def test_keeping_all_rows_finds_the_optimum_too(monkeypatch, seed):
    monkeypatch.setattr(branch_and_cut, "ROUNDS_WITH_DROPPING", 0)
    p, r, w = np.random.default_rng(seed).integers(1, 8, (3, 5))
    instance = Instance(p, r, w, machines=2, preemptive=True)
    best = round(exact(instance, Budget()).cost)
    assert cost_found("whole completion times", instance, best + 3) == best
