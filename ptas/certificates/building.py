"""From a result to a certificate: find the parts again, and give each the cheapest argument that will do.

The run's own proof may rest on methods that the format cannot hold. So the parts are solved again with prices
and the search only. Each part then gets a simple bound, its prices, or a search, as far as the total needs
it. Without releases, a tree of assignments is tried before all that. The verifier's own code says what each
argument proves.
"""

import math
from contextlib import suppress
from fractions import Fraction
from typing import Any

import numpy as np

from ptas.bounds.combinatorial import flattered_jobs
from ptas.budget import Budget
from ptas.certificates.arguments import Argument, Subject, price_content, search_argument, simple_argument
from ptas.certificates.assignment_tree import assignment_argument
from ptas.certificates.decimals import ALL_DIGITS, exact_jobs, exact_pieces, exactly, roughly, rounded
from ptas.certificates.verifier import FORMAT, MOST_VALUES, cost_of, digest
from ptas.errors import LimitReached
from ptas.hybrid.decomposition import WORK_PER_JOB, Decomposition
from ptas.hybrid.lagrangian.price_stages import pricing_steps, stages_for
from ptas.hybrid.loop import POLISH
from ptas.hybrid.part import NEARLY_ONE, Part
from ptas.hybrid.portfolio.switches import Methods
from ptas.incumbent import Incumbent
from ptas.instance import Instance
from ptas.jobs import jobs_of
from ptas.result import OPTIMALITY_TOLERANCE, Objective, Result
from ptas.schemes.essential_jobs import Essentials

FEW_STATES = 2000
"""A search of this size is tried on the prices at hand, and also where eps is already proven."""
VALUES_PER_STATE = 5
MOST_STATES = MOST_VALUES // VALUES_PER_STATE
FINEST_GAP = 0.9 * OPTIMALITY_TOLERANCE
ROUNDING_OF_CLAIM = 1e-10
LOST_IN_WRITING = 1e-6
"""What the parts prove in floating point is about this share more than their arguments will."""
SAME_UNIT = 0.999
"""The verifier's unit of cost is the part's if it is above this share of it."""


def certificate_of(
    instance: Instance, result: Result, eps: float, objective: Objective, budget: Budget
) -> dict[str, Any]:
    """It proves eps if the run did and the budget allows, and as much more as comes cheaply."""
    jobs = exact_jobs(instance)
    m = instance.machines
    preemptive = instance.preemptive
    schedule = exact_pieces(result.schedule)
    cost = cost_of(jobs, m, preemptive, schedule)
    released = sum(job.w * job.r for job in jobs)
    base = released if objective == "flow" else 0
    needed = base + (cost - base) / (1 + exactly(max(float(eps), FINEST_GAP)))
    proven = max(exactly(result.lower_bound or 0.0), released + exactly(result.flow_bound or 0.0))
    if result.status == "optimal" and not eps:
        needed = proven = cost
    builder = _Builder(Subject(list(range(instance.n)), jobs, m, preemptive), instance, result, budget)
    found = builder.argument(min(needed, proven), min(proven, cost))
    return {
        "format": FORMAT,
        "jobs": digest(jobs, m, preemptive),
        "machines": m,
        "preemptive": preemptive,
        "cost": rounded(cost, up=True),
        "lower_bound": rounded(found.bound, up=False),
        "schedule": schedule,
        "argument": found.content,
    }


class _Builder:
    def __init__(self, whole: Subject, instance: Instance, result: Result, budget: Budget) -> None:
        self.whole, self.instance, self.result, self.budget = whole, instance, result, budget
        self.essentials = Essentials(instance)
        self.released = sum(job.w * job.r for job in whole.jobs)
        self.subjects: list[Subject] = []
        self.arguments: list[Argument] = []
        self.states_left = MOST_STATES

    def argument(self, needed: Fraction, wanted: Fraction) -> Argument:
        """Find an argument. It takes any effort to prove `needed`, and a little more to prove `wanted`."""
        options = [simple_argument(self.whole)]
        if options[0].bound < needed and (by_machines := self._by_assignments(needed)):
            options.append(by_machines)
            if by_machines.bound >= wanted:
                return by_machines
            if by_machines.bound >= needed:
                needed = options[0].bound  # the others need make no effort
        if options[0].bound < wanted:
            flattered = flattered_jobs(jobs_of(self.instance))
            self._begin([np.flatnonzero(side).tolist() for side in (flattered, ~flattered)])
            options.append(self._total())
        if max(option.bound for option in options) < wanted and self.essentials.jobs.n:
            with suppress(LimitReached):
                self._by_parts(needed, wanted)
            options.append(self._total())
        return max(options, key=lambda option: option.bound)

    def _by_assignments(self, aim: Fraction) -> Argument | None:
        """In half of the time that is left."""
        if self.whole.preemptive or np.ptp(self.instance.r):
            return None
        schedule = self.result.schedule
        machine_of = schedule.machine[np.argsort(schedule.job)]
        return assignment_argument(self.whole, machine_of, aim, self.budget.share(0.5))

    def _begin(self, groups: list[list[int]]) -> None:
        self.subjects = [
            self.whole._replace(members=own, jobs=[self.whole.jobs[j] for j in own]) for own in groups if own
        ]
        self.arguments = list(map(simple_argument, self.subjects))

    def _total(self) -> Argument:
        parts = [
            {"jobs": one.members} | own.content
            for one, own in zip(self.subjects, self.arguments, strict=True)
        ]
        return Argument(
            sum((own.bound for own in self.arguments), Fraction(0)), {"kind": "parts", "parts": parts}
        )

    def _by_parts(self, needed: Fraction, wanted: Fraction) -> None:
        leaves = self._parts(needed, wanted).leaves()
        kept = self.essentials.kept
        groups = [kept[members].tolist() for members, _ in leaves]
        self._begin(groups + [[j] for j in np.setdiff1d(np.arange(self.instance.n), kept).tolist()])
        opened = [(k, part) for k, (_, part) in enumerate(leaves) if part]
        opened.sort(key=lambda pair: self.arguments[pair[0]].bound - self._reach(*pair))
        total = self._total().bound
        for k, part in opened:
            if part.prices.rate.any() and total < wanted:
                total += self._offer(k, self.subjects[k].judged(self._prices(k, part)))
        if self.whole.preemptive:  # the format has no search for it
            return
        for k, part in opened:
            if total < needed:
                total += self._search(k, part, self.arguments[k].bound + needed - total, MOST_STATES)
        polished_at = self.budget.work + POLISH
        for k, part in opened:
            if total < wanted and self.budget.work < polished_at:
                total += self._search(k, part, self._reach(k, part), FEW_STATES)

    def _parts(self, needed: Fraction, wanted: Fraction) -> Decomposition:
        """Solved again with the methods that a certificate can hold, in half of the time that is left."""
        best = Incumbent(self.essentials.jobs)
        half = self.budget.share(0.5)
        best.offer(self.essentials.essential_schedule(self.result.schedule), "the run")
        methods = Methods(local_search=False, routes=False, ratios=False, search=not self.whole.preemptive)
        parts = Decomposition(best, methods, half)
        least, most = (float(bound - self.released) * (1 + LOST_IN_WRITING) for bound in (needed, wanted))
        stop = np.inf
        with suppress(LimitReached):
            for step in parts.steps():
                bound = self.essentials.full_flow(parts.flow_bound)
                if bound >= least:
                    stop = min(stop, half.work + POLISH + WORK_PER_JOB * best.jobs.n)
                if bound >= most or half.work + step > stop:
                    break
        return parts

    def _units(self, part: Part) -> tuple[float, float]:
        return self.essentials.time_unit * part.time_unit, self.essentials.weight_unit * part.weight_unit

    def _prices(self, k: int, part: Part) -> dict[str, Any]:
        return price_content(self.subjects[k], part, self._units(part), self.budget)

    def _shift(self, k: int) -> Fraction:
        """What part k costs beyond its cost in its own time, which begins at its first release."""
        jobs = self.subjects[k].jobs
        return Fraction(min(job.r for job in jobs) * sum(job.w for job in jobs))

    def _reach(self, k: int, part: Part) -> Fraction:
        """The least claim that proves what the part is known to cost. The verifier rounds up to its unit."""
        unit = math.prod(self._units(part))
        is_whole = part.is_whole and self.subjects[k].unit > SAME_UNIT * unit
        claim = part.bound - NEARLY_ONE if is_whole else part.bound * (1 - ROUNDING_OF_CLAIM)
        return self._shift(k) + roughly(claim * unit, ALL_DIGITS)

    def _search(self, k: int, part: Part, aim: Fraction, most_states: int) -> Fraction:
        """Try to prove `aim` for part k by a search. Returns how much its bound has risen."""
        aim = min(aim, self._reach(k, part))
        if aim <= self.arguments[k].bound:
            return Fraction(0)
        subject = self.subjects[k]
        claim = rounded(aim - self._shift(k), up=True)
        found = search_argument(
            subject, self._prices(k, part), claim, self.budget, min(FEW_STATES, self.states_left)
        )
        if not found and most_states > FEW_STATES:
            part.budget = self.budget
            for _ in pricing_steps(part, stages_for(part.jobs.n)[2:]):
                pass
            found = search_argument(subject, self._prices(k, part), claim, self.budget, self.states_left)
        if not found:
            return Fraction(0)
        self.states_left -= sum(map(len, found.content["layers"]))
        return self._offer(k, found)

    def _offer(self, k: int, argument: Argument) -> Fraction:
        """Keep an argument for part k if it is better. Returns the gain."""
        gain = max(argument.bound - self.arguments[k].bound, Fraction(0))
        if gain:
            self.arguments[k] = argument
        return gain
