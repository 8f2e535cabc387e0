"""The waiting limit (Lemma 4.5): every item ends within a bounded factor of its release date.

An item that would wait longer can be put into room that a slight stretch of the schedule opens. So the
dynamic program needs to remember only the items of a bounded number of intervals. docs/proofs.md has the
proof, under "Waiting limit".
"""

import numpy as np

from ptas.arrays import Floats
from ptas.jobs import Jobs
from ptas.simplify.rounding import ROUNDING_OF_LEVELS


def largest_backlog(r: Floats, amount: Floats) -> float:
    """The greatest ratio of the amount released by a time to that time."""
    order = np.argsort(r)
    return float(np.max(np.cumsum(amount[order]) / r[order]))


def patience(jobs: Jobs, delta: float) -> float:
    """A K ≥ 1 such that the work released by any time t, dealt out to the copies, fits in δ·K·t."""
    p = jobs.fastest
    imbalance = (1 - 1 / jobs.copies) * float(np.max(p / jobs.r))
    return max(1.0, (largest_backlog(jobs.r, p) / jobs.copies + imbalance) / delta)


def limit_waiting(jobs: Jobs, delta: float) -> tuple[Floats, float]:
    """Deadlines (1 + δ)·K·r and their factor, 1 + δ.

    A deadline that no schedule without needless idling can miss is inf. If all are, the factor is 1.
    """
    deadline = (1 + delta) * patience(jobs, delta) * jobs.r * (1 + ROUNDING_OF_LEVELS)
    deadline[deadline > (jobs.r.max() + jobs.slowest.sum()) * (1 + ROUNDING_OF_LEVELS)] = np.inf
    return deadline, 1 + delta if np.isfinite(deadline).any() else 1.0
