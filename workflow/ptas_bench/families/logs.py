"""Windows of a cluster log, or of any other job file."""

import warnings
from functools import cache

import numpy as np

import ptas
from ptas.errors import InputNote
from ptas.problems import Problem
from ptas_bench.families.shaping import shaped


def log_window(
    problem: Problem, n: int, m: int, rng: np.random.Generator, file: str = "", ignore: str = ""
) -> ptas.Instance:
    """n jobs in a row, by release date, from a random place. Time counts from the first of them."""
    if not file:
        raise ptas.InputError("log-window needs the option file")
    log = _log(file, ignore)
    if log.n < n:
        raise ptas.InputError(f"{file} has {log.n} jobs, too few for a window of {n}")
    window = np.argsort(log.r, kind="stable")[rng.integers(log.n - n + 1) :][:n]
    predicted = None if log.predicted is None else log.predicted[window]
    return shaped(problem, m, log.p[window], log.r[window] - log.r[window].min(), log.w[window], predicted)


@cache
def _log(file: str, ignore: str) -> ptas.Instance:
    with warnings.catch_warnings(action="ignore", category=InputNote):
        return ptas.read(file, ignore=ignore)
