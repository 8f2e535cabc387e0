"""The hybrid loop, with its three stopping rules: eps on the cost, eps on the flow time, or the optimum.

A run begins with the simple rules and bounds, and then cuts the jobs into parts (decomposition.py). From
there the parts and the scheme take turns (turns.py), and the stopping rule is tried after every step. The
parts count in flow time, which is the cost less Σ w·r, so that late releases cancel no digits. docs/proofs.md
has the proofs, under "The hybrid".
"""

import math
from collections.abc import Iterator
from itertools import chain
from typing import get_args

import numpy as np

from ptas.arrays import ROUNDING_OF_COST, roundoff
from ptas.bounds.combinatorial import cheap_bound
from ptas.budget import Budget
from ptas.errors import InputError, LimitReached
from ptas.hybrid.decomposition import WORK_PER_JOB, Decomposition
from ptas.hybrid.heuristics.priority_rules import patient_lists, simple_rules
from ptas.hybrid.lagrangian.ratio_scale import is_on_ratio_scale
from ptas.hybrid.portfolio import work_shares
from ptas.hybrid.portfolio.switches import ALL_METHODS, Methods
from ptas.hybrid.portfolio.turns import Steps, Turns
from ptas.hybrid.preemptive.integral_rounding import without_noise
from ptas.hybrid.whole_numbers import LARGEST_EXACT, are_integers, has_whole_optimum
from ptas.instance import Instance
from ptas.jobs import jobs_of
from ptas.ratio.scheme import ratio_steps
from ptas.result import Objective, Result, conclude
from ptas.runtime.blas_threads import one_blas_thread
from ptas.schedule import Schedule
from ptas.schemes.certifying import certifying_steps
from ptas.schemes.low_memory import frugal_result, has_room_to_begin
from ptas.schemes.scheme_run import SchemeRun, checked_eps, take_steps

POLISH = 2e8
"""The work spent on a cheaper schedule once eps is proven: about a fifth of a second."""
MANY_JOBS = 3000
"""With more, the scheme's bundles and samples pay."""
WORK_TO_LIST_A_JOB = 300
WORK_TO_PREPARE_A_JOB = 1000
WORK_TO_BEGIN_THE_SCHEME = 3e6
WORK_TO_SIMPLIFY_A_JOB = 2000.0


def hybrid_scheme(
    instance: Instance,
    eps: float,
    budget: Budget | None = None,
    objective: Objective = "completion",
    *,
    methods: Methods = ALL_METHODS,
) -> Result:
    """Solve to within eps on the objective, and never costlier than SPT, Smith's rule or WSRPT.

    On Σ w·C the scheme takes turns with the other methods, so the time is polynomial. On flow time
    no polynomial method can keep this promise unless P = NP.
    """
    return _run(instance, checked_eps(eps), checked_objective(objective), budget or Budget(), methods)


def find_optimum(
    instance: Instance,
    budget: Budget | None = None,
    objective: Objective = "completion",
    *,
    methods: Methods = ALL_METHODS,
) -> Result:
    """Find and prove an optimum, in exponential time. At a limit, return the best schedule and bound."""
    return _run(instance, 0.0, checked_objective(objective), budget or Budget(), methods)


def checked_objective(objective: Objective) -> Objective:
    if objective not in get_args(Objective):
        raise InputError(f"the objective is {objective!r}; it must be 'completion' or 'flow'")
    return objective


@one_blas_thread()
def _run(instance: Instance, eps: float, objective: Objective, budget: Budget, methods: Methods) -> Result:
    if not has_room_to_begin(instance, budget):
        return frugal_result(instance, objective)
    return _Loop(instance, eps, objective, budget, methods).run()


class _Loop:
    """One run. An eps of 0 asks for the optimum.

    `best` holds the jobs that need a search, and their best schedule.
    """

    def __init__(
        self, instance: Instance, eps: float, objective: Objective, budget: Budget, methods: Methods
    ) -> None:
        self.instance = instance
        self.eps = eps
        self.objective = objective
        self.budget = budget
        self.methods = methods
        self.listener = budget.take_listener()
        self.best = SchemeRun(instance, budget)
        self.jobs = jobs = self.best.jobs
        self.released = float(np.sum(jobs.w * jobs.r))
        self.parts: Decomposition | None = None
        self.merged_at = math.inf
        """The flow time of the parts when their schedules were last joined."""
        self.preparing = self._prepare_parts()
        self._flow_of_best = self.best.schedule, math.inf

    def run(self) -> Result:
        stopped_by = take_steps(self.best, self._steps(), self._is_done)
        if not stopped_by and self.eps:
            try:
                self._polish()
            except LimitReached as limit:  # eps is proven, but a longer run may find another schedule
                stopped_by = str(limit)
        self._merge()
        return self._result(stopped_by)

    def _steps(self) -> Iterator[None]:
        """Pause whenever there may be news."""
        # On all jobs: even one of no weight changes what a rule does.
        for schedule, name in simple_rules(jobs_of(self.instance)):
            self._offer(self.best.essentials.essential_schedule(schedule), name)
        self.best.prove(*cheap_bound(self.jobs))
        yield
        with_scheme = self.eps > 0 and self.objective == "completion"
        for _ in chain(self.preparing, self._turns(with_scheme)):
            yield
        yield

    def _prepare_parts(self) -> Steps:
        """Try the other lists, and cut the best schedule into parts."""
        n = self.jobs.n
        yield WORK_TO_PREPARE_A_JOB * n
        if self.methods.lists:
            for schedule, name in patient_lists(self.jobs):
                self._offer(schedule, name)
                self.budget.check(WORK_TO_LIST_A_JOB * n)
                yield WORK_PER_JOB * n
        self.parts = Decomposition(self.best, self.methods, self.budget, self.objective == "flow")
        self.merged_at = self.parts.flow

    def _turns(self, with_scheme: bool) -> Steps:
        turns = Turns(self.budget)
        if self.parts:
            turns.add(self.parts.steps(), work_shares.PARTS)
        if with_scheme:
            turns.add(
                self._scheme(),
                work_shares.SCHEME_ON_MANY_JOBS if self.jobs.n > MANY_JOBS else work_shares.SCHEME,
            )
        yield from turns

    def _scheme(self) -> Steps:
        """The scheme's steps.

        Its effort grows geometrically, so each takes about as long as all before it.
        """
        spent = WORK_TO_BEGIN_THE_SCHEME + WORK_TO_SIMPLIFY_A_JOB * self.jobs.n
        yield spent
        before = self.budget.work
        steps = ratio_steps if self.methods.ratios and is_on_ratio_scale(self.jobs) else certifying_steps
        for _ in steps(self.best, self.eps):
            spent += self.budget.work - before
            yield spent
            before = self.budget.work

    def _polish(self) -> None:
        """Go on with the parts for a fixed amount of work. A step that would not fit ends it."""
        stop = self.budget.work + POLISH
        if 0 < WORK_PER_JOB * self.jobs.n < POLISH:
            for step in chain(self.preparing, self._turns(with_scheme=False)):
                self._report()
                if self.budget.work + step > stop:
                    return

    def _offer(self, schedule: Schedule, found_by: str) -> None:
        if self.jobs.flow(schedule) < self._best_flow():
            self.best.adopt(schedule, found_by)

    def _best_flow(self) -> float:
        """The flow time of the best schedule, which is worked out once per schedule."""
        if self._flow_of_best[0] is not self.best.schedule:
            self._flow_of_best = self.best.schedule, self.jobs.flow(self.best.schedule)
        return self._flow_of_best[1]

    def _merge(self) -> None:
        """Join the parts' schedules and offer the result, if they have improved."""
        if self.parts and self.parts.flow < self.merged_at:
            self._offer(self.parts.schedule(), self.parts.found_by)
            self.merged_at = self.parts.flow

    def _flow_bound(self) -> float:
        """The better of the scheme's bound and the parts', on flow time."""
        own = self.best.bound - self.released * (1 + roundoff(0))
        return max(own, self.parts.flow_bound if self.parts else 0.0)

    def _bound(self) -> float:
        """The same on Σ w·C."""
        by_parts = (self._flow_bound() + self.released) * (1 - roundoff(0))
        return max(self.best.bound, by_parts)

    def _on_objective(self, flow: float) -> tuple[float, float]:
        """The value of a schedule with this flow time, and the bound, for the whole instance."""
        essentials = self.best.essentials
        if self.objective == "flow":
            return essentials.full_flow(flow), essentials.full_flow(self._flow_bound())
        return essentials.full_cost(flow + self.released), essentials.full_bound(self._bound())

    def _report(self) -> tuple[float, float]:
        """The best value and bound so far, which those who watch the run hear too."""
        value, bound = self._on_objective(min(self._best_flow(), self.parts.flow if self.parts else math.inf))
        if self.parts:
            self.budget.parts = self.parts.count - self.parts.unsolved, self.parts.count
        if self.listener:
            self.listener(value, bound)
        return value, bound

    def _is_done(self) -> bool:
        """Whether eps is proven. The optimum has no such test: its steps end when all parts are closed."""
        value, bound = self._report()
        if not self.eps or not self._is_within_eps(value, bound):
            return False
        self._merge()  # the times of the merged schedule are rounded anew
        return self._is_within_eps(*self._on_objective(self._best_flow()))

    def _is_within_eps(self, value: float, bound: float) -> bool:
        return value * (1 + ROUNDING_OF_COST) <= (1 + self.eps) * bound

    def _result(self, stopped_by: str | None) -> Result:
        """Put back the jobs that were set aside, round what must be whole, and have it all checked."""
        best, instance = self.best, self.instance
        bound = best.essentials.full_bound(self._bound())
        flow_bound = best.essentials.full_flow(self._flow_bound())
        is_whole = self.methods.whole_numbers and has_whole_optimum(self.jobs) and bound < LARGEST_EXACT
        schedule = best.essentials.full_schedule(best.schedule)
        if is_whole and all(map(are_integers, (instance.p, instance.r, instance.w))):
            bound, flow_bound = float(math.ceil(bound)), float(math.ceil(flow_bound))
            if instance.preemptive:
                schedule = without_noise(jobs_of(instance), schedule)
        by_parts = self.parts and self.parts.flow_bound >= self._flow_bound()
        best.count_states(self.parts.states if self.parts else 0)
        result = conclude(
            instance,
            schedule,
            bound,
            self.parts.proof if self.parts and by_parts else best.proof,
            eps=self.eps or None,
            stopped_by=stopped_by,
            flow_bound=flow_bound,
            objective=self.objective,
        )
        return best.described(result)
