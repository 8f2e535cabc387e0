"""How much a sweep may ask for. Its whole plan is held in memory, so it is counted before it is made."""

from ptas import InputError
from ptas.files.formats.decoding import MAX_JOBS

MOST_RUNS = 1_000_000
MOST_JOBS = MAX_JOBS
"""Each instance is saved as a job file."""
MOST_MACHINES = 1_000_000
MOST_TIMES = 100_000_000
"""In the matrix of one instance on unrelated machines."""
MOST_JOBS_OF_A_SEARCH = 200
"""The adversary's own limit, repeated as that package is slow to import."""
MOST_NOISE = 1e100
MOST_BATCHES = 10_000


def require_few(count: int, things: str = "runs") -> None:
    if count > MOST_RUNS:
        raise InputError(f"it asks for {count:,} {things}, and the limit of a sweep is {MOST_RUNS:,}")


def require_small_matrix(n: int, m: int) -> None:
    if n * m > MOST_TIMES:
        raise InputError(
            f"{n:,} jobs on {m:,} unrelated machines have more times than the limit of {MOST_TIMES:,}"
        )
