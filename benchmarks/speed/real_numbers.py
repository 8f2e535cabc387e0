"""The target for times that are real, or whole and large: Hariri and Potts' family without its rounding."""

from itertools import product

import numpy as np
import pandas as pd

from benchmarks.speed.timing import WHOLE, Outcome, Shop, timed
from ptas import Instance
from ptas.problems import Problem
from ptas_bench.families.shaping import shaped

SIZES = ((WHOLE[1], 100), (WHOLE[2], 150))
NUMBERS = ("real", "large whole")
RHO = 0.6
LONGEST = 100
LARGE_WHOLE = 10_000
HEAVIEST = 10


def unrounded(shop: Shop, n: int, seed: int, numbers: str) -> Instance:
    """Large whole times are the real ones of the same seed, scaled and then rounded."""
    rng = np.random.default_rng(seed)
    p = rng.uniform(1, LONGEST, (n, shop.m if shop.problem.unrelated else 1))
    r = rng.uniform(0, RHO * p.min(axis=1).sum() / shop.m, n)
    w = rng.integers(1, HEAVIEST + 1, n)
    if numbers == "large whole":
        p, r = np.rint(p * LARGE_WHOLE / LONGEST), np.rint(r * LARGE_WHOLE / LONGEST)
    return shaped(shop.problem, shop.m, p.squeeze(), r, w)


def gaps(eps: float = 5e-4, seconds: float = 10, seeds: int = 10, needed: float = 0.8) -> Outcome:
    """The share `needed` must be proven in time for each problem and each kind of numbers."""
    runs = pd.DataFrame(
        shop._asdict()
        | {"family": f"{shop.family}, {numbers}", "n": n, "rho": RHO, "seed": seed}
        | timed("ptas-hybrid", unrounded(shop, n, seed, numbers), eps, seconds)
        for (shop, n), numbers, seed in product(SIZES, NUMBERS, range(seeds))
    )
    in_time = runs["proven"] & (runs["seconds"] <= seconds)
    kinds = runs.assign(in_time=in_time).groupby(["problem", "family"], sort=False)
    measured = "; ".join(
        f"{Problem(str(problem)).slug}, {family}: {kind['in_time'].sum()} of {len(kind)}, "
        f"a median gap of {100 * kind['gap'].median():.2g} % and at most {100 * kind['gap'].max():.2g} %"
        for (problem, family), kind in kinds
    )
    return Outcome(runs, bool((kinds["in_time"].mean() >= needed).all()), measured)
