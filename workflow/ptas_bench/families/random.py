"""Random families. Releases are spread over `rho` times the load, which is the least work per machine."""

from typing import Annotated, Literal

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from pydantic import Field

from ptas import Instance
from ptas.problems import Problem
from ptas_bench.families.shaping import shaped

Numbers = NDArray[np.float64] | NDArray[np.int64]
LOGNORMAL_SIGMA = 1.5
PARETO_SHAPE = 1.5
"""Of the sizes of `poisson`. The variance of the first is 8.5, and that of the second is infinite."""


def hariri_potts(problem: Problem, n: int, m: int, rng: Generator, rho: float = 0.6) -> Instance:
    """Hariri and Potts (1983): p in 1..100 and w in 1..10."""
    return _released(problem, m, rng, rho, rng.integers(1, 101, _shape(problem, n, m)))


def parmentier_tkindt(problem: Problem, n: int, m: int, rng: Generator, rho: float = 0.6) -> Instance:
    """Parmentier and T'kindt: p in 1..100, and r up to rho times the expected load, rounded up."""
    mean_time = 50.5
    p = rng.integers(1, 101, n)
    return shaped(problem, m, p, np.ceil(rng.random(n) * mean_time * n * rho), np.ones(n))


def lindermayr_megow(problem: Problem, n: int, m: int, rng: Generator) -> Instance:
    """Lindermayr and Megow (2022): Pareto times. On several machines, weights and releases are Pareto too."""
    p = 1 + rng.pareto(1.1, n)
    if problem.single:
        return shaped(problem, m, p, np.zeros(n), np.ones(n))
    return shaped(problem, m, p, np.rint(1 + rng.pareto(2, n)), 1 + rng.pareto(2, n))


def two_types(problem: Problem, n: int, seed: int, rng: Generator, short: float = 0.25) -> Instance:
    """Merlis et al. (2023): exponential times, half of them with the mean `short` and the rest with 1.

    A job's prediction is the mean of its type. The generator is theirs, so that the times are too. The types
    are interleaved at random, each in its own order, so that a job's place does not tell its type.
    """
    means = np.where(np.arange(n) < n // 2, short, 1.0)
    p = np.random.RandomState(seed).exponential(means)
    places = rng.permutation(n)
    order = np.argsort(np.append(np.sort(places[: n // 2]), np.sort(places[n // 2 :])))
    return Instance(p[order], preemptive=problem.preemptive, predicted=means[order])


def poisson(
    problem: Problem,
    n: int,
    m: int,
    rng: Generator,
    load: Annotated[float, Field(gt=0, allow_inf_nan=False)] = 0.7,
    sizes: Literal["exponential", "lognormal", "pareto"] = "exponential",
) -> Instance:
    """An M/G/m queue with unit weights: load · m jobs arrive per unit of time, and their mean size is 1."""
    r = np.cumsum(rng.exponential(1 / (load * m), n))
    match sizes:
        case "exponential":
            p = rng.exponential(1, n)
        case "lognormal":
            p = rng.lognormal(-(LOGNORMAL_SIGMA**2) / 2, LOGNORMAL_SIGMA, n)
        case "pareto":
            p = (1 + rng.pareto(PARETO_SHAPE, n)) * (PARETO_SHAPE - 1) / PARETO_SHAPE
    return shaped(problem, m, p, r, np.ones(n))


def correlated(problem: Problem, n: int, m: int, rng: Generator, rho: float = 0.6) -> Instance:
    p = rng.integers(1, 101, _shape(problem, n, m))
    return _released(problem, m, rng, rho, p, p.reshape(n, -1).min(axis=1) + rng.integers(0, 11, n))


def heavy_tails(problem: Problem, n: int, m: int, rng: Generator, rho: float = 0.6) -> Instance:
    size = 1 + rng.pareto(1.1, (n, 1))
    p = np.ceil(size * rng.uniform(5, 15, (n, m if problem.unrelated else 1))).reshape(_shape(problem, n, m))
    return _released(problem, m, rng, rho, p, np.ceil(rng.pareto(1.5, n) + 1e-9))


def bursts(problem: Problem, n: int, m: int, rng: Generator, rho: float = 0.6) -> Instance:
    steady = hariri_potts(problem, n, m, rng, rho)
    r = rng.choice(steady.r[: max(2, round(n**0.5 / 2))], n) + rng.integers(0, 10, n)
    return shaped(problem, m, steady.p, r, steady.w)


def many_scales(problem: Problem, n: int, m: int, rng: Generator, decades: float = 6) -> Instance:
    """Weights fall as times grow, so that every scale has its share of the cost."""
    scale = 10 ** rng.uniform(0, decades, n)
    p = (scale * rng.uniform(0.1, 1, _shape(problem, n, m)).T).T
    return shaped(problem, m, p, scale * rng.uniform(0, 2, n), rng.uniform(1, 10, n) / scale)


def job_correlated(problem: Problem, n: int, m: int, rng: Generator, rho: float = 0.6) -> Instance:
    return _released(problem, m, rng, rho, rng.integers(1, 101, (n, 1)) + rng.integers(0, 21, (n, m)))


def machine_correlated(problem: Problem, n: int, m: int, rng: Generator, rho: float = 0.6) -> Instance:
    p = rng.integers(1, 101, (n, 1)) * rng.uniform(1, 4, m) * rng.uniform(0.95, 1.05, (n, m))
    return _released(problem, m, rng, rho, np.ceil(p))


def restricted(problem: Problem, n: int, m: int, rng: Generator, rho: float = 0.6) -> Instance:
    allowed = rng.random((n, m)) < 0.4
    allowed[np.arange(n), rng.integers(m, size=n)] = True
    return _released(problem, m, rng, rho, np.where(allowed, rng.integers(1, 101, (n, 1)), np.inf))


def _shape(problem: Problem, n: int, m: int) -> tuple[int, ...]:
    return (n, m) if problem.unrelated else (n,)


def _released(
    problem: Problem, m: int, rng: Generator, rho: float, p: Numbers, w: Numbers | None = None
) -> Instance:
    n = len(p)
    load = p.reshape(n, -1).min(axis=1).sum() / m
    w = rng.integers(1, 11, n) if w is None else w
    return shaped(problem, m, p, rng.integers(0, int(rho * load) + 1, n), w)
