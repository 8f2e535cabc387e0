"""Small instances with all that tends to break a solver."""

import numpy as np

from ptas import Instance
from ptas.arrays import Floats
from ptas.problems import Problem

SHARE_OF_ZEROS = 0.07


def awkward(problem: Problem, n: int, m: int, rng: np.random.Generator) -> Instance:
    """Zeros, ties, equal jobs, inf, speeds 1,000 times apart, and scales from 1e-6 to 1e12, at random."""
    style = rng.integers(5)
    scale = 10.0 ** rng.integers(-6, 13)

    def values(shape: tuple[int, ...], top: float) -> Floats:
        drawn: Floats = [
            rng.integers(0, 4, shape) * top / 3,
            np.ceil(rng.uniform(0, 20 * top, shape)) / 20,
            rng.uniform(0, top, shape),
            top * 10 ** rng.uniform(-3, 0, shape),
            10 ** rng.uniform(-6, 12, shape) / scale,
        ][style]
        return np.where(rng.random(shape) > SHARE_OF_ZEROS, drawn, 0.0)

    p = scale * values((n, m) if problem.unrelated else (n,), 3.0)
    if problem.unrelated:
        p *= rng.choice([1.0, 1.0, 1.0, 1000.0], m)
        forbidden = rng.random((n, m)) < 0.2
        forbidden[np.arange(n), rng.integers(m, size=n)] = False
        p[forbidden] = np.inf
    if rng.random() < 0.3:  # classes of equal jobs, which shifting and the class order act on
        p = p[rng.integers(min(n, int(rng.integers(1, 4))), size=n)]
    r = scale * values((n,), rng.choice([1.0, 3.0, 1.5 * n / m])) if problem.releases else None
    w = values((n,), 3.0) * 10.0 ** rng.integers(-3, 4) if problem.weighted else None
    return Instance(p, r, w, m, problem.preemptive)


def small_awkward(problem: Problem, seed: int, most: int) -> Instance:
    """An awkward instance of at most `most` jobs, at times on more machines than jobs."""
    rng = np.random.default_rng([seed, list(Problem).index(problem)])
    n = int(max(rng.integers(1, most + 1, 2)))
    m = 1 if problem.single else int(rng.choice([2, 2, 3, 4]))
    return awkward(problem, n, m, rng)


def small_crowded(problem: Problem, seed: int, n: int) -> Instance:
    """Jobs of a few sizes and profiles that arrive together, so that every lemma has work to do."""
    rng = np.random.default_rng([seed, list(Problem).index(problem)])
    p = rng.choice([0.002, 0.01, 0.06, 0.3, 1.0], 2)[rng.integers(2, size=n)]
    if problem.unrelated:
        p = p[:, None] * rng.choice([1, 1, 2, 3, 300], (2, 2))[(rng.random(n) < 0.2).astype(int)]
    r = rng.choice([0.0, 1.0, 1.0, 1.0, 1.0, 2.0], n) if problem.releases else None
    w = 10 ** rng.uniform(-1, 1, n) ** rng.choice([1, 3]) * 10 ** rng.choice([0, 0, 0, 0, 6], n)
    return Instance(p, r, w if problem.weighted else None, 1 if problem.single else 2, problem.preemptive)


def small_whole(problem: Problem, seed: int, most: int, off_by: float = 0.0) -> Instance:
    """Whole numbers in spells of light and heavy load, some of them off by a share `off_by`."""
    rng = np.random.default_rng([seed, list(Problem).index(problem)])
    n = int(rng.integers(most // 2 + 1, most + 1))
    several = 3 if seed % 3 == 0 else 2
    m = 1 if problem.single else several
    top = 4 ** int(rng.integers(1, 4))
    speed = m**2 if problem.unrelated else m  # the least of m times is about m times shorter

    def drawn(low: int, high: float, shape: tuple[int, ...]) -> Floats:
        return np.array(
            rng.integers(low, int(high) + 1, shape) * (1 + off_by * rng.integers(-1, 2, shape)), float
        )

    p = drawn(1, top, (n, m) if problem.unrelated else (n,))
    r = drawn(0, rng.choice([0.1, 0.3, 0.6]) * top * n / speed, (n,)) if problem.releases else None
    return Instance(p, r, drawn(1, 6, (n,)) if problem.weighted else None, m, problem.preemptive)


def small_twins(problem: Problem, seed: int, n: int) -> Instance:
    """Pairs of jobs that differ only in a last digit, so that their ratios can round to a tie."""
    rng = np.random.default_rng([seed, list(Problem).index(problem)])
    m = 1 if problem.single else 2
    pair = np.arange(n) // 2

    def paired(low: float, top: float, *shape: int, share: float = 0.3) -> Floats:
        values = rng.uniform(low, top, (n, *shape))[pair]
        nudged: Floats = np.where(rng.random(values.shape) < share, np.nextafter(values, np.inf), values)
        return nudged

    p = paired(1, 2, m, share=0.5) if problem.unrelated else paired(1, 2, share=0.5)
    r = np.where(pair > 0, paired(0, 0.7 * n / m), 0.0) if problem.releases else None
    return Instance(p, r, paired(1, 2) ** 3 if problem.weighted else None, m, problem.preemptive)
