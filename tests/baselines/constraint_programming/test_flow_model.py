"""CP-SAT's flow model, against brute force."""

import numpy as np
import pytest

from baselines.constraint_programming import cpsat as module
from baselines.constraint_programming.cpsat import cpsat
from ptas import Instance
from ptas.budget import Budget
from ptas.errors import TooLarge
from ptas.problems import Problem
from ptas_bench.families import FAMILIES
from truth import NON_PREEMPTIVE, optimum


def tiny_numbers(problem, rng):
    """Full of zeros and ties, where a rule that leaves out starts would go wrong."""
    n, m = rng.integers(2, 7), 1 if problem.single else rng.integers(2, 4)
    p = rng.integers(0, rng.choice([3, 9]), (n, m) if problem.unrelated else n).astype(float)
    if problem.unrelated:
        p[:, 1:][rng.random((n, m - 1)) < 0.2] = np.inf
    r = rng.integers(0, rng.choice([3, 12]), n) if problem.releases else None
    return Instance(p, r, rng.integers(0, 6, n) if problem.weighted else None, m)


@pytest.mark.parametrize("problem", NON_PREEMPTIVE)
def test_it_proves_the_optimum(problem):
    rng = np.random.default_rng(0)
    for _ in range(120):
        instance = tiny_numbers(problem, rng)
        result = cpsat(instance, Budget(), model="flow")
        assert (result.status, result.cost) == ("optimal", optimum(instance))


@pytest.mark.parametrize("gap", [0, 0.02, 0.3])
def test_the_flow_takes_over_from_the_intervals(monkeypatch, gap):
    monkeypatch.setattr(module, "FIRST_EFFORT", 1e-4)
    instance = FAMILIES["hariri-potts"].generate(Problem.IDENTICAL, 7, 2, 1)
    result = cpsat(instance, Budget(), gap=gap)
    assert result.status in ("optimal", "certified")
    assert result.cost / (1 + gap) <= result.lower_bound * (1 + 1e-9) <= optimum(instance) * (1 + 1e-9)


def test_large_numbers_are_left_to_the_intervals():
    instance = Instance([10**6 + 1, 10**6, 3 * 10**6], [0, 1, 2])
    assert cpsat(instance, Budget()).status == "optimal"
    with pytest.raises(TooLarge):
        cpsat(Instance([10**6 + k for k in range(9)], range(9, 0, -1)), Budget(), model="flow")
