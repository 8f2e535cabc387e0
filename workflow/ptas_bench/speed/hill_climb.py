"""The adversary of release 0.2.0, a hill climb against `exact`, as a peer of ours."""

import numpy as np

from ptas import Instance
from ptas.budget import Budget
from ptas.problems import Problem
from ptas_bench.algorithms import ALGORITHMS, Algorithm
from ptas_bench.families import FAMILIES
from ptas_bench.running import run_algorithm

JOBS = 5
STEPS_PER_START = 400
LARGEST = 1e6
DEVIATIONS = 0.03, 0.3, 2.0
CHANCES = 0.8, 0.14, 0.06
"""That a mutation scales a value, copies another, or sets it to 0."""


def highest_ratio(algorithm: Algorithm, problem: Problem, seconds: float, seed: int, eps: float) -> float:
    """Climb from random instances for so much CPU time, and keep each mutation that loses nothing."""
    rng = np.random.default_rng(seed)
    budget = Budget(seconds, cpu=True)
    highest = 1.0

    def ratio_on(instance: Instance) -> float:
        optimum = run_algorithm(ALGORITHMS["exact"], instance).cost
        return run_algorithm(algorithm, instance, eps, seed=seed).cost / optimum if optimum else 1.0

    while not budget.stopped_by:
        machines = 1 if problem.single else 2
        current = FAMILIES["hariri-potts"].generate(problem, JOBS, machines, int(rng.integers(2**31)))
        ratio = ratio_on(current)
        for _ in range(1, STEPS_PER_START):
            if budget.stopped_by:
                break
            mutant = _mutated(current, problem, rng)
            if (mutant_ratio := ratio_on(mutant)) >= ratio:
                current, ratio = mutant, mutant_ratio
        highest = max(highest, ratio)
    return highest


def _mutated(instance: Instance, problem: Problem, rng: np.random.Generator) -> Instance:
    p, r, w = instance.p.copy(), instance.r.copy(), instance.w.copy()
    fields = [p.reshape(-1)]
    if problem.releases:
        fields.append(r)
    if problem.weighted:
        fields.append(w)
    for _ in range(rng.integers(1, 4)):
        values = fields[rng.integers(len(fields))]
        k, other = rng.integers(len(values), size=2)
        scaled = np.clip(
            (values[k] or 1.0) * np.exp(rng.normal() * rng.choice(DEVIATIONS)), 1 / LARGEST, LARGEST
        )
        values[k] = rng.choice([float(f"{scaled:.4g}"), values[other], 0.0], p=CHANCES)
    return Instance(p, r, w, instance.machines, instance.preemptive)
