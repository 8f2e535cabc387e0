"""The form in which algorithms see an instance, the same for every machine model."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ptas.arrays import Flags, Floats, Ints
from ptas.instance import Instance
from ptas.schedule import Schedule

WIDEST_EXPONENT = 300
"""With the spread that an `Instance` allows in times and in weights, any p/w is then still a float."""


class Jobs(NamedTuple):
    """`p` has a column per kind of machine, and there are `copies` machines of each kind.

    Identical machines are one kind in m copies; unrelated machines are m kinds in one copy.
    """

    p: Floats
    r: Floats
    w: Floats
    copies: int
    preemptive: bool

    @property
    def n(self) -> int:
        return len(self.r)

    @property
    def kinds(self) -> int:
        return int(self.p.shape[1])

    @property
    def m(self) -> int:
        return self.kinds * self.copies

    @property
    def fastest(self) -> Floats:
        """Each job's least processing time, the paper's p_j."""
        least: Floats = self.p.min(axis=1)
        return least

    @property
    def slowest(self) -> Floats:
        """Each job's greatest finite processing time."""
        greatest: Floats = self.p.max(axis=1, where=np.isfinite(self.p), initial=0.0)
        return greatest

    def cost(self, schedule: Schedule) -> float:
        """Σ w·C, without any check."""
        return float(np.sum(self.w * schedule.completion_times(self.n)))

    def flow(self, schedule: Schedule) -> float:
        """Σ w·(C − r), which keeps its digits where the cost has lost them to the release dates."""
        return float(np.sum(self.w * (schedule.completion_times(self.n) - self.r)))

    def as_instance(self) -> Instance:
        return Instance(self.p if self.kinds > 1 else self.fastest, self.r, self.w, self.m, self.preemptive)

    def subset(self, chosen: Ints | Flags | slice) -> Jobs:
        return self._replace(p=self.p[chosen], r=self.r[chosen], w=self.w[chosen])

    def confined(self, kind: Ints) -> Jobs:
        """The same jobs, each allowed on the given kind of machine only."""
        return self._replace(p=np.where(np.arange(self.kinds) == kind[:, None], self.p, np.inf))


def jobs_of(instance: Instance) -> Jobs:
    copies = 1 if instance.unrelated else min(instance.machines, instance.n)
    p = instance.p.reshape(instance.n, -1)
    return Jobs(p.copy(), instance.r.copy(), instance.w.copy(), copies, instance.preemptive)


def smith_ratio(p: Floats, w: Floats) -> Floats:
    """p/w up to a common factor, least first in Smith's rule. Length 0 comes first, and weight 0 last."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(p == 0, 0.0, p / np.ldexp(w, weight_exponent(p, w)))


def weight_exponent(p: Floats, w: Floats) -> int:
    """Weights times this power of two keep p/w from overflowing and underflowing. In usual units it is 0."""
    apart = math.frexp(p.max(where=p < np.inf, initial=0.0))[1] - math.frexp(w.max(initial=0.0))[1]
    return apart if abs(apart) > WIDEST_EXPONENT else 0
