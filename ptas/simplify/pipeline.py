"""Which lemmas apply to a problem, in which order, and what they lose together.

Each lemma turns jobs into simpler ones, and raises the optimum by at most its factor. No time ever shrinks,
so a schedule of the result is one of the original jobs. docs/proofs.md has the proofs, under "The lemmas".
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ptas.arrays import Ints
from ptas.jobs import Jobs
from ptas.simplify.bundles import bundle_factor, bundle_small_jobs
from ptas.simplify.delay import delay_releases, pace_releases
from ptas.simplify.profiles import drop_slow_entries, drop_wasteful_entries, raise_tiny_entries
from ptas.simplify.rounding import round_geometrically
from ptas.simplify.shifting import shift_large_jobs
from ptas.simplify.step import Step


class Lemma(NamedTuple):
    name: str
    apply: Callable[[Jobs, float], Step]
    worst_factor: Callable[[float], float]


DROP_SLOW = Lemma("5.1 slow entries", drop_slow_entries, lambda delta: 1 + delta)
DELAY = Lemma("2.2 release delay", delay_releases, lambda delta: 1 + delta)
PACE = Lemma("pacing", pace_releases, lambda delta: 1 + 5 * delta)
ROUND = Lemma("2.1 rounding", round_geometrically, lambda delta: 1 + delta)
RAISE_TINY = Lemma("tiny entries", raise_tiny_entries, lambda delta: 1 + delta)
DROP_WASTEFUL = Lemma("wasteful entries", drop_wasteful_entries, lambda delta: 1 + 2 * delta)
SHIFT = Lemma("4.2 shifting", shift_large_jobs, lambda delta: 1.0)
BUNDLE = Lemma("4.4 bundles", bundle_small_jobs, bundle_factor)


class Simplified(NamedTuple):
    """Items with OPT(items) ≤ factor · OPT(jobs). Item k holds the next `sizes[k]` jobs of `members`."""

    items: Jobs
    delta: float
    factor: float
    members: Ints
    sizes: Ints


def lemmas_for(jobs: Jobs) -> list[Lemma]:
    if jobs.kinds == 1:
        return [DELAY, PACE, ROUND, BUNDLE] if jobs.preemptive else [DELAY, ROUND, SHIFT, BUNDLE]
    if jobs.preemptive:
        return [DROP_SLOW, DELAY, PACE, ROUND, BUNDLE]
    if jobs.r.any():
        return [DELAY, PACE, ROUND, RAISE_TINY, DROP_WASTEFUL, SHIFT, BUNDLE]
    return [DROP_SLOW, DELAY, ROUND, SHIFT, BUNDLE]


def simplify(jobs: Jobs, delta: float, lemmas: list[Lemma] | None = None) -> Simplified:
    """Apply the lemmas, by default those of the problem, to jobs with w > 0 and r + p > 0."""
    step = Step(jobs, 1.0)
    factor = 1.0
    lemmas = lemmas_for(jobs) if lemmas is None else lemmas
    for lemma in lemmas:
        step = lemma.apply(step.jobs, delta)
        factor *= step.factor
    if step.members is None or step.sizes is None:  # only the last lemma bundles
        return Simplified(step.jobs, delta, factor, np.arange(jobs.n), np.ones(jobs.n, np.int64))
    return Simplified(step.jobs, delta, factor, step.members, step.sizes)


def loss(jobs: Jobs, delta: float, lemmas: list[Lemma] | None = None) -> float:
    """The most that the lemmas and a finished search lose on any instance of this problem.

    Every search has at most two restrictions of factor 1 + δ each.
    """
    lemmas = lemmas_for(jobs) if lemmas is None else lemmas
    return math.prod(lemma.worst_factor(delta) for lemma in lemmas) * (1 + delta) ** 2


def certifying_precision(jobs: Jobs, eps: float, lemmas: list[Lemma] | None = None) -> float:
    """A δ with loss(δ) ≤ 1 + eps/2. The rest of eps is the slack at which a search may stop early."""
    delta = min(eps, 1.0)
    while loss(jobs, delta, lemmas) > 1 + eps / 2:
        delta /= 2
    return delta
