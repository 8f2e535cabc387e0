"""When the methods on routes run: list the slots, fit routes to them, and then close the gap.

They need whole numbers and no preemption.

Once the route bound stalls, two methods take turns on the slots that are left: routes with memory, and the
dynamic program along the routes. docs/proofs.md has the proofs, under "Routes" and the headings that
follow it.
"""

from collections.abc import Generator

import numpy as np

from ptas.arrays import Floats
from ptas.hybrid.beam_search import one_pass, work_of_pass
from ptas.hybrid.lagrangian.assignment_multipliers import greatest_exact
from ptas.hybrid.lagrangian.ratio_scale import Ratios
from ptas.hybrid.lagrangian.reduced_cost_fixing import Timetable, slots_left
from ptas.hybrid.lagrangian.state_space_relaxation import WORK_TO_LINK_A_SLOT, Routes
from ptas.hybrid.lagrangian.successive_sublimation import remembering_steps
from ptas.hybrid.part import Part
from ptas.hybrid.portfolio import work_shares
from ptas.hybrid.portfolio.turns import Steps, Turns

MOST_JOBS = 600
MOST_JOBS_BY_RATIO = 3000
"""Without releases most jobs have one machine left, and their multipliers hardly move."""
BYTES_PER_PAIR_OF_JOBS = 16.0
"""The matrix of Shor's algorithm, and its update."""
ATTEMPTS_TO_LIST = 8
WORK_TO_LIST_A_JOB = 1e6
WORK_TO_LIST_A_JOB_BY_RATIO = 1e5
STRIDES_TO_THE_BEST = 100
"""The fit of the multipliers begins with a stride of the gap over this."""
LEAST_NARROWING = 0.3
"""While the multipliers are fitted, the network is copied only if this share of it goes."""
PROGRESS = 0.99
"""A round makes progress if it leaves at most this share of the gap."""
SETTLED = 1.1
"""A round without progress counts as stalled only if its own gap is within this factor of the best."""
PATIENCE = 3
JOBS_PER_MORE_PATIENCE = 150
"""How many stalled rounds end the fit, and for how many jobs one more is allowed."""
FIRST_WIDTH = 1024
FIRST_STATES = 256
"""What that width amounts to in a pass without routes, as routes leave few moves."""
WIDENING = 3


class RouteLineup:
    """With `ratios` the slots come from the prices on ratios, and otherwise from those on time."""

    def __init__(self, part: Part, turns: Turns, ratios: Ratios | None = None) -> None:
        self.part, self.turns, self._ratios = part, turns, ratios
        self.is_under_way = False

    @property
    def applies(self) -> bool:
        part, jobs = self.part, self.part.jobs
        fits = jobs.n <= (MOST_JOBS_BY_RATIO if self._ratios else MOST_JOBS)
        return bool(
            part.methods.routes and fits and part.is_whole and not jobs.preemptive and jobs.p.min() > 0
        )

    def steps(self) -> Steps:
        """Fit the routes, and then hand over to the methods that close the gap on their slots."""
        part = self.part
        routes = yield from self._first_routes()
        if not routes:
            return
        self.is_under_way = True
        yield from self._fitting(routes)
        if not self._narrow(routes):
            return
        if self._remembers:
            self.turns.add(remembering_steps(part, routes), work_shares.MEMORY)
        if part.methods.search and not routes.breaks_ties:
            self.turns.add(self._passes(routes), work_shares.ROUTED_PASSES)

    @property
    def _remembers(self) -> bool:
        """On identical machines no one route runs every job, so there is nothing to remember."""
        return self.part.methods.memory and self.part.jobs.copies == 1

    def _first_routes(self) -> Generator[float, None, Routes | None]:
        """List the slots and link them.

        None if they are too many, or if sums over them would not be exact.
        """
        part, jobs = self.part, self.part.jobs
        listed = yield from self._listing()
        if not listed:
            return None
        table, multiplier = listed
        if jobs.w.max() * table.times > greatest_exact(jobs, table.times):
            return None
        part.budget.require(BYTES_PER_PAIR_OF_JOBS * jobs.n**2)
        part.budget.check(WORK_TO_LINK_A_SLOT * len(table.job))
        break_ties = self._ratios is not None or (self._remembers and jobs.m == 1)
        return Routes(jobs, table, multiplier, (part.cost - part.bound) / STRIDES_TO_THE_BEST, break_ties)

    def _listing(self) -> Generator[float, None, tuple[Timetable, Floats] | None]:
        """If the slots are too many, wait ever longer for a better schedule, and try again."""
        part, listed_at = self.part, np.inf
        work_per_job = WORK_TO_LIST_A_JOB_BY_RATIO if self._ratios else WORK_TO_LIST_A_JOB
        for attempt in range(ATTEMPTS_TO_LIST):
            yield 2**attempt * work_per_job * part.jobs.n
            if self._ratios:
                listed = self._ratios.slots_left()
            elif part.cost < listed_at:
                listed = slots_left(part.jobs, part.prices, part.wanted, part.budget)
                listed_at = part.cost
            if listed:
                return listed
        return None

    def _fitting(self, routes: Routes) -> Steps:
        """Fit the multipliers until the bound stalls."""
        part = self.part
        stalled = 0
        gap = np.inf
        while stalled < PATIENCE + part.jobs.n // JOBS_PER_MORE_PATIENCE:
            yield routes.fit.work_of_round
            routes.fit.improve(part.wanted, part.budget)
            if routes.fit.schedule:
                part.offer(routes.fit.schedule, "routes")
            if not self._narrow(routes, LEAST_NARROWING):
                return
            if part.cost - routes.bound < PROGRESS * gap:
                stalled = 0
                gap = part.cost - routes.bound
            elif part.cost - routes.fit.latest_bound < SETTLED * gap:
                stalled += 1

    def _narrow(self, routes: Routes, least_share: float = 0.0) -> bool:
        """Drop the slots that the best schedule now rules out. Returns whether a gap is left."""
        part = self.part
        routes.narrow(part.wanted, part.budget, least_share)
        part.prove(routes.bound, "routes")
        return part.bound < part.cost

    def _passes(self, routes: Routes) -> Steps:
        """Ever wider passes of the dynamic program along the routes."""
        part, width = self.part, FIRST_WIDTH
        work = work_of_pass(part.jobs, FIRST_STATES)
        while True:
            yield work
            before = part.budget.work
            if not self._narrow(routes) or one_pass(part, width, part.prices, routes):
                return
            work, width = WIDENING * (part.budget.work - before), WIDENING * width
