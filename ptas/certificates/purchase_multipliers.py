"""With preemption, the multipliers that let the verifier bound a job's least value without buying time.

For any multiplier λ of the whole job, its value at C is at least w·C + λ − ∫ max(0, max_i (λ/p_i − π_i)) up
to C. The highest price that it pays at C makes this exact, and each such λ serves for some way beyond.
"""

import numpy as np

from ptas.arrays import A_HAIR, Floats
from ptas.bounds.lagrangian.multipliers import Prices
from ptas.bounds.lagrangian.preemptive_subproblem import Windows, open_windows, purchases
from ptas.budget import Budget
from ptas.jobs import Jobs

MOST_PIECES = 200
LOOKS_AHEAD = 4.0 ** -np.arange(1, 14, 2)
"""Where multipliers are tried, as shares of the completion times that are not yet covered."""
FIRST_TOLERANCE = 1e-11
LOOSENING = 10
"""The share of the least value that may be lost grows by this factor whenever no multiplier gets further."""


def multipliers(jobs: Jobs, prices: Prices, budget: Budget) -> list[list[tuple[float, float]]]:
    """Per job: pairs of the last completion time that a multiplier covers, and that multiplier."""
    least = purchases(jobs, prices, open_windows(jobs), np.ones(jobs.n), budget).least
    return [
        _cover(jobs.subset(np.full(len(LOOKS_AHEAD), j)), prices, least[j], budget) for j in range(jobs.n)
    ]


def _cover(copies: Jobs, prices: Prices, least: float, budget: Budget) -> list[tuple[float, float]]:
    """Cover the completion times of one job, each time by the multiplier that gets furthest.

    `copies` holds that job once for each look ahead, and `least` is its least value.
    """
    since = float(copies.r[0] + copies.fastest[0])
    last = least / copies.w[0]
    pieces: list[tuple[float, float]] = []
    tolerance = FIRST_TOLERANCE
    while since < last and len(pieces) < MOST_PIECES and tolerance < 1:
        ahead = since + (last - since) * LOOKS_AHEAD + A_HAIR * since
        multipliers = purchases(copies, prices, Windows(ahead, ahead), np.ones(copies.n), budget).multiplier
        until, multiplier = max(
            (_reach(copies, prices, x, since, least * (1 - tolerance)), x) for x in set(multipliers.tolist())
        )
        if until > since * (1 + A_HAIR):
            since = min(until, last)
            pieces.append((since, multiplier))
        else:
            tolerance *= LOOSENING
    return pieces


def _reach(job: Jobs, prices: Prices, multiplier: float, since: float, floor: float) -> float:
    """Up to when the bound from this multiplier stays above `floor`, from `since` on."""
    r, w, edges = job.r[0], job.w[0], prices.edges[:-1]
    times: Floats = np.unique(np.append(edges[edges > r], [r, since, 2 * max(since, edges[-1], floor / w)]))
    gain = np.maximum((multiplier / job.p[0][:, None] - prices.rate).max(axis=0), 0.0)
    slope = w - gain[np.searchsorted(edges, times[:-1], "right") - 1]
    value = w * r + multiplier + np.append(0.0, np.cumsum(slope * np.diff(times)))
    below = np.flatnonzero((value < floor * (1 - A_HAIR)) & (times >= since))
    if not below.size:
        return float(times[-1])
    k = below[0]
    return since if times[k] == since else float(times[k - 1] + (floor - value[k - 1]) / slope[k - 1])
