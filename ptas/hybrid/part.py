"""One part of an instance as the methods see it: from its own origin, and in whole numbers if it has them.

The methods offer their schedules to the part and prove their bounds on it. A schedule *fits* if it ends
before the next part begins, since only then can the parts' schedules be joined. The part is *closed* once a
fitting schedule meets its bound. docs/proofs.md has the proofs, under "Parts" and "Whole numbers".
"""

from __future__ import annotations

import math

import numpy as np

from ptas.arrays import ROUNDING_OF_TIME, roundoff
from ptas.bounds.lagrangian.multipliers import no_prices
from ptas.budget import Budget
from ptas.dispatching.pieces import shifted_left
from ptas.hybrid.heuristics.adjacent_swaps import after_swaps
from ptas.hybrid.portfolio.switches import Methods
from ptas.hybrid.preemptive.integral_rounding import NOISE, is_nearly_whole, whole_schedule
from ptas.hybrid.whole_numbers import Whole, in_whole_numbers
from ptas.incumbent import Incumbent
from ptas.jobs import Jobs
from ptas.schedule import Schedule

QUICK_TO_RESTART = 300
SHARE_WORTH_A_RESTART = 0.1
"""A part of more jobs is joined with the next only if that share of its gap is at stake."""
ERRORS_OF_A_GAP = 8
"""No tolerance is below this many times the rounding of a sum over the jobs."""
NEARLY_ONE = 0.99
"""A whole unit of cost, less an allowance for rounding."""
CLOSED = 5e-10
"""A part with no greater gap is solved. The rest of the tolerance of `optimal` is left to rounding."""


class Part(Incumbent):
    """`schedule` is the best for the part alone, and `fitting` the best that ends before the next part."""

    def __init__(
        self, jobs: Jobs, next_release: float, methods: Methods, budget: Budget, on_flow: bool = False
    ) -> None:
        origin = float(jobs.r.min())
        local = jobs._replace(r=jobs.r - origin, copies=min(jobs.copies, jobs.n))
        whole = in_whole_numbers(local) if methods.whole_numbers else None
        self.is_whole = whole is not None
        self._units = whole or Whole(local, 1.0, 1.0, 0.0)
        super().__init__(self._units.jobs)
        self.methods = methods
        self.budget = budget
        self.prices = no_prices(self.jobs)
        self.time_unit, self.weight_unit = self._units.time_unit, self._units.weight_unit
        self.joined: list[tuple[range, Part | None]] = []
        """The parts that it was joined from, for as long as its bound is only the sum of theirs."""
        self._room = (next_release - origin) / self.time_unit * (1 + ROUNDING_OF_TIME)
        self._cost_unit = self.time_unit * self.weight_unit
        self._released = float(np.sum(self.jobs.w * self.jobs.r))
        self._not_counted = self._released if on_flow else 0.0
        self._doubt = 3 * self._units.noise + roundoff(0)
        """By what share a cost in whole numbers can differ from the real one. See "Whole numbers"."""
        self.fitting, self.fitting_cost = self.schedule, math.inf

    def begin(self, fitting: Schedule, flow_bound: float, proof: str, found_by: str) -> None:
        """Start from what is known in the original units."""
        self._keep(self.retimed(fitting), found_by)
        self.fitting, self.fitting_cost = self.schedule, self.cost
        self.prove((flow_bound / self._cost_unit + self._released) * (1 - self._doubt), proof)

    def retimed(self, plan: Schedule) -> Schedule:
        """Turn a plan in the original units, with its pieces in order, into a schedule of this part."""
        if self.jobs.copies < plan.machine.max() + 1 and self.jobs.kinds == 1:
            _, renumbered = np.unique(plan.machine, return_inverse=True)  # the part has fewer machines
            plan = Schedule(plan.job, renumbered, plan.start, plan.end)
        return shifted_left(self.jobs, _stretched(plan, 1 / self.time_unit))

    def exported(self, schedule: Schedule) -> Schedule:
        """Turn a schedule of this part into pieces in the original units, timed from the part's origin."""
        return _stretched(schedule.by_start(), self.time_unit)

    def offer(self, schedule: Schedule, found_by: str) -> bool:
        """Keep a schedule if it is the best, or the best that fits. Returns whether it is the best."""
        if is_best := self._keep(schedule, found_by):
            self.try_swaps()
        return is_best

    def try_swaps(self) -> None:
        """With preemption on one machine they cost so little that each best schedule gets them at once."""
        if self.methods.local_search and self.jobs.preemptive and self.jobs.m == 1:
            self._keep(after_swaps(self.jobs, self.schedule, self.budget), "local search")

    def _keep(self, schedule: Schedule, found_by: str) -> bool:
        if schedule.end.max() <= self._room and (cost := self.jobs.cost(schedule)) < self.fitting_cost:
            self.fitting, self.fitting_cost = schedule, cost
        return super().offer(schedule, found_by)

    def prove(self, bound: float, proof: str) -> None:
        """Keep a bound if it is the best so far.

        It need hold only for schedules that are cheaper than the best, and in whole numbers up to `wanted`.
        """
        bound = min(bound, self.cost)
        if bound > self.bound:
            self.joined = []
        if self.is_whole and bound > 0:
            bound = min(math.ceil(bound), self.wanted + 1)
        super().prove(bound, proof)

    def offer_rounded(self, plan: Schedule, found_by: str) -> None:
        """Offer a plan whose times may be fractions, and the whole schedule that it rounds to, if any."""
        is_better = self.offer(plan, found_by)
        if is_better and self.is_whole and self.jobs.preemptive and not is_nearly_whole(plan):
            rounded = whole_schedule(self.jobs, plan.completion_times(self.jobs.n), self.budget)
            if rounded:
                self.offer(rounded, found_by)

    @property
    def wanted(self) -> float:
        """In whole numbers, the greatest cost that is worth looking for.

        A schedule of a fractional cost rounds to a whole one that costs no more, so we count that as known.
        """
        return float(math.floor(self.cost + NOISE) - 1)

    @property
    def tolerance(self) -> float:
        """The gap at which it is solved, as a share of its cost. On flow time that share is smaller."""
        counted = 1 - self._not_counted / self.cost if self._not_counted else 1.0
        return min(CLOSED, max(CLOSED * counted, ERRORS_OF_A_GAP * roundoff(self.jobs.n)))

    @property
    def cutoff(self) -> float:
        """A bound of this much shows that no better schedule lies behind it."""
        by_tolerance = self.cost * (1 - self.tolerance / 2)
        return min(by_tolerance, self.cost - NEARLY_ONE) if self.is_whole else by_tolerance

    @property
    def closed(self) -> bool:
        return self.fitting_cost <= self.bound * (1 + self.tolerance)

    @property
    def overruns(self) -> bool:
        """Whether a good share of the gap is there only because the next part begins."""
        share = SHARE_WORTH_A_RESTART if self.jobs.n > QUICK_TO_RESTART else 0.0
        return not self.closed and self.fitting_cost - self.cost > share * (self.fitting_cost - self.bound)

    @property
    def flow(self) -> float:
        """The flow time of the best fitting schedule, in the original units."""
        return (self.fitting_cost - self._released) * self._cost_unit

    @property
    def flow_bound(self) -> float:
        """The bound on flow time, in the original units."""
        return (self.bound * (1 - self._doubt) - self._released) * self._cost_unit


def _stretched(plan: Schedule, factor: float) -> Schedule:
    return plan if factor == 1 else Schedule(plan.job, plan.machine, plan.start * factor, plan.end * factor)
