"""Instances built to hurt. The size parameter is n."""

import numpy as np
from numpy.random import Generator

from ptas import Instance
from ptas.problems import Problem
from ptas_bench.families.shaping import shaped


def long_job(problem: Problem, n: int, m: int) -> Instance:
    """Each machine takes a long job just before the short ones arrive. SPT and Smith lose a factor Θ(n/m)."""
    is_long = np.arange(n) < m
    return shaped(problem, m, np.where(is_long, n * n, 1), np.where(is_long, 0, 1), np.ones(n))


def heavy_job(problem: Problem, n: int, m: int) -> Instance:
    """SPT keeps one heavy job behind all the slightly shorter ones, and loses a factor Θ(n/m)."""
    is_heavy = np.arange(n) == 0
    return shaped(problem, m, np.where(is_heavy, 2, 1), np.zeros(n), np.where(is_heavy, n * n, 1))


def kawaguchi_kyan(problem: Problem, n: int, m: int) -> Instance:
    """With w = p, Smith's rule takes the tiny jobs first and loses (1 + √2)/2 (Kawaguchi, Kyan, 1986)."""
    tiny = max(1, n - max(1, round((1 - 0.5**0.5) * m)))
    p = np.where(np.arange(n) < tiny, 1.0, (1 + 2**0.5) * tiny / m)
    return shaped(problem, m, p, np.zeros(n), p)


def lp_gap(problem: Problem, n: int, m: int) -> Instance:
    """OPT over the mean-busy-time bound tends to e/(e − 1) (Goemans et al., 2002)."""
    j = np.arange(n)
    others = max(n - 1, 1)
    w = np.where(j == 0, 1 / n, (1 + 1 / others) ** (n - j) / (n * others))
    return shaped(problem, m, np.where(j == 0, n, 0), j, w)


def partition(problem: Problem, n: int, m: int, rng: Generator) -> Instance:
    """All ratios are equal, so only the balance counts. On one machine an urgent job cuts the work in two."""
    p = rng.integers(500, 1001, n).astype(float)
    r = np.zeros(n)
    w = p.copy()
    if problem.single:
        r[0] = p[1:].sum() // 2
        w[0] = p.sum()
    return shaped(problem, m, p, r, w)


def slow_machine(problem: Problem, n: int, m: int, rng: Generator) -> Instance:
    """The example of §5, repeated: a long job holds the machine on which a newcomer would be instant."""
    pair, is_second = np.divmod(np.arange(n), 2)
    own = np.arange(m) == (pair % max(m - 1, 1))[:, None]
    first, second = np.where(own, 4.0, np.inf), np.where(own, 0.0, 1.0)
    r = 4 * (pair // max(m - 1, 1)) + np.where(is_second, 2, 0)
    return shaped(problem, m, np.where(is_second[:, None], second, first), r, rng.integers(1, 4, n))


def above_powers(problem: Problem, n: int, m: int, rng: Generator, delta: float = 0.1) -> Instance:
    """Times lie at both ends of a rounding class of 1 + δ, so that rounding hides the greatest difference."""

    def near_powers(top: float) -> np.ndarray:
        exponent = np.floor(np.log(rng.uniform(1, top, n)) / np.log1p(delta))
        return np.asarray((1 + delta) ** exponent * rng.choice([1 + 1e-9, 1 + 1e-9, 1 - 1e-9], n))

    return shaped(problem, m, near_powers(100), near_powers(2 + 30 * n / m), rng.integers(1, 11, n))


def rocks_in_dust(problem: Problem, n: int, m: int, rng: Generator) -> Instance:
    """A few large jobs hold half of the work and the weight, among a stream of tiny ones."""
    rocks = min(n, 2 * m + 2)
    scale = np.where(np.arange(n) < rocks, max(n / rocks, 100.0), 1.0)
    p = scale * rng.uniform(0.5, 1.5, n)
    return shaped(problem, m, p, rng.uniform(0, 0.8 * p.sum() / m, n), scale * rng.uniform(0.5, 1.5, n))


def price_gap(problem: Problem, n: int, m: int, rng: Generator) -> Instance:
    """Jobs of no length pay no price for the gaps that they need, so the price bound cannot see them wait."""
    is_long = np.arange(n) < max(m, min(n // 4, 6))
    p = np.where(is_long, rng.integers(50, 101, n), 0)
    r = np.where(is_long, 0, rng.integers(0, p.sum() // m + 1, n))
    return shaped(problem, m, p, r, np.where(is_long, n / 4, rng.integers(1, 11, n)))


def anderson_potts(problem: Problem, n: int) -> Instance:
    """The delayed rule starts the long job when the optimum ends it, just before the short ones arrive."""
    is_long = np.arange(n) == 0
    return shaped(problem, 1, np.where(is_long, n * n, 1), np.where(is_long, 0, n * n + 1), np.ones(n))
