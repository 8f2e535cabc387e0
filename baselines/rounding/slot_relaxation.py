"""Skutella's convex relaxation as a function of the machines' shares of the jobs, and its minimisation.

Only tangents are used, so there is no matrix. The minimum of a tangent, or of a mean of tangents, is a lower
bound. Without release dates the function is a quadratic, which Frank–Wolfe minimises quickly. With them it
has a kink wherever a slot fills up. Frank–Wolfe stalls there, and regret matching does not.
"""

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from baselines.rounding.slot_filling import Machine, fill_slots
from ptas.arrays import Floats, roundoff
from ptas.budget import Budget
from ptas.jobs import Jobs

STEPS_PER_ROUND = 32
MOST_OF_LAST_TARGET = 0.99
"""The rest of a target is the new vertex, which keeps every step a descent."""
WORK_PER_SHARE = 40
"""The nanoseconds that a step takes per job and machine."""


class Estimate(NamedTuple):
    """Shares with a row per machine, their value, a bound on the least value, and the steps taken so far."""

    share: Floats
    value: float
    bound: float
    steps: int


class Tangent(NamedTuple):
    """The function is at least slope·share − offset."""

    slope: Floats
    offset: float


class Relaxation:
    """Σ w·(M + own·p), where M is a job's mean busy time and p its time on the machines that share it."""

    def __init__(self, jobs: Jobs, machines: list[Machine], own: float, budget: Budget) -> None:
        p = np.ascontiguousarray(jobs.p.T)
        self._machines = machines
        self._budget = budget
        self._allowed = np.isfinite(p)
        self._linear = own * jobs.w * np.where(self._allowed, p, 0.0)
        self._fastest = self._vertex(p)

    def estimates(self) -> Iterator[Estimate]:
        """One per round, without end. The gap between value and bound tends to 0."""
        has_one_slot = len(self._machines[0].opens) == 1
        return self._frank_wolfe() if has_one_slot else self._regret_matching()

    def _frank_wolfe(self) -> Iterator[Estimate]:
        """Each step goes towards a mix of the best vertex and the last target, conjugate to the last step.

        The slope of a quadratic is affine in the shares, so a mix of shares has the same mix of slopes.
        """
        share = target = self._fastest
        slope = target_slope = self._tangent(share).slope
        for steps in count(STEPS_PER_ROUND, STEPS_PER_ROUND):
            for _ in range(STEPS_PER_ROUND):
                vertex = self._vertex(slope)
                vertex_slope = self._tangent(vertex).slope
                bend = target_slope - slope
                kept = _quotient(_dot(bend, share - vertex), _dot(bend, target - vertex))
                kept = min(kept, MOST_OF_LAST_TARGET)
                target = vertex + kept * (target - vertex)
                target_slope = vertex_slope + kept * (target_slope - vertex_slope)
                direction, bend = target - share, target_slope - slope
                descent, curvature = -_dot(slope, direction), _dot(bend, direction)
                step = 1.0 if descent > max(curvature, 0) else _quotient(descent, curvature)
                share, slope = share + step * direction, slope + step * bend
            yield self._estimate(share, steps)

    def _regret_matching(self) -> Iterator[Estimate]:
        """Each job is shared in proportion to what each machine would have saved it so far, by the tangents.

        This is regret matching⁺, which needs no step size. Over a round of T steps, the value of the mean
        shares exceeds the minimum of the mean tangent by at most the mean regrets, which fall as 1/√T.
        """
        share, regret = self._fastest.copy(), np.zeros_like(self._fastest)
        steps = 0
        while True:
            length = max(steps, STEPS_PER_ROUND)
            shares, slopes, offsets = np.zeros_like(share), np.zeros_like(share), 0.0
            for _ in range(length):
                slope, offset = self._tangent(share)
                shares += share
                slopes += slope
                offsets += offset
                saving = (share * slope).sum(axis=0) - slope
                regret = np.maximum(regret + saving, 0.0) * self._allowed
                total = regret.sum(axis=0)
                np.divide(regret, total, out=share, where=total > 0)
            steps += length
            yield self._estimate(shares / length, steps, Tangent(slopes / length, offsets / length))

    def _tangent(self, share: Floats) -> Tangent:
        self._budget.check(WORK_PER_SHARE * share.size)
        slope, offset = self._linear.copy(), 0.0
        for i, machine in enumerate(self._machines):
            filling = fill_slots(machine, share[i][machine.job])
            slope[i][machine.job] += filling.slope
            offset += filling.offset
        return Tangent(slope, offset)

    def _vertex(self, slope: Floats) -> Floats:
        """The shares that put each job where its slope is least."""
        best = np.where(self._allowed, slope, np.inf).argmin(axis=0)
        vertex: Floats = (np.arange(len(slope))[:, None] == best).astype(float)
        return vertex

    def _estimate(self, share: Floats, steps: int, *others: Tangent) -> Estimate:
        at_share = self._tangent(share)
        error = roundoff(share.size + steps)  # slopes and offsets are sums of terms that are not negative
        bound = max(
            float(_dot(slope, self._vertex(slope))) * (1 - error) - offset * (1 + error)
            for slope, offset in (at_share, *others)
        )
        return Estimate(share, float(_dot(at_share.slope, share)) - at_share.offset, bound, steps)


def _quotient(numerator: float, denominator: float) -> float:
    """Clipped to the range from 0 to 1."""
    return min(max(float(numerator) / float(denominator), 0.0), 1.0) if denominator else 0.0


def _dot(first: Floats, second: Floats) -> float:
    return float(np.vdot(first, second))
