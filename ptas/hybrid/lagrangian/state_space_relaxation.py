"""State-space relaxation (Abdul-Razaq and Potts, J. Oper. Res. Soc. 39, 1988), or the *route bound*.

Each job is paid its Lagrangian multiplier. Each machine takes its cheapest
pseudo-schedule, or *route*, through the slots.

OPT ≥ Σ multiplier + Σ over machines of the least Σ (w·C − multiplier) along a route, for any multipliers. A
route may repeat and skip jobs, but it idles only for a release and has no two neighbours that gain by a swap.
That last rule is what prices cannot see. docs/proofs.md has the proof, under "Routes".
"""

import numpy as np

from ptas.arrays import Floats
from ptas.budget import Budget
from ptas.hybrid.lagrangian.assignment_multipliers import FROM_AFAR, MultiplierFit
from ptas.hybrid.lagrangian.beam_moves import Positions, RouteMoves
from ptas.hybrid.lagrangian.network import PAUSE
from ptas.hybrid.lagrangian.network_building import network_of
from ptas.hybrid.lagrangian.reduced_cost_fixing import Timetable
from ptas.hybrid.lagrangian.shor_r_algorithm import RAlgorithm
from ptas.jobs import Jobs
from ptas.search.states.outlook import Outlook
from ptas.search.states.restrictions import class_order

WORK_TO_LINK_A_SLOT = 100
WORK_TO_NARROW_A_SLOT = 40


class Routes:
    """The slots that are left, and their best multipliers. Without `break_ties` they hold every optimum."""

    def __init__(
        self, jobs: Jobs, table: Timetable, multiplier: Floats, stride: float, break_ties: bool = False
    ) -> None:
        self.jobs, self.table, self.breaks_ties = jobs, table, break_ties
        network = network_of(jobs, table, break_ties)
        self.fit = MultiplierFit(jobs, table.times, network, RAlgorithm(multiplier, stride), FROM_AFAR)

    @property
    def bound(self) -> float:
        return self.fit.bound

    def narrow(self, most: float, budget: Budget, least_share: float = 0.0) -> None:
        """Drop the slots that lift the bound above `most`, if more than `least_share` would go."""
        if self.bound > most:
            return
        kept = self.fit.excess <= most - self.bound
        if 1 - kept.mean() <= least_share:
            return
        budget.check(WORK_TO_NARROW_A_SLOT * len(self.table.job))
        self.table = self.table.only(kept[self.fit.network.job >= 0])
        self.fit.keep_only(kept)
        if not np.bincount(self.table.job, minlength=self.jobs.n).all():
            self.fit.bound = np.inf

    def moves(self, outlook: Outlook) -> RouteMoves:
        """The dynamic program's moves along these routes. Its bounds hold only if ties are not broken."""
        jobs, table, multiplier = self.jobs, self.table, self.fit.multiplier
        positions = self._positions()
        onward = positions.routes_from(multiplier)
        value = (
            jobs.w[table.job] * (table.head % table.times) - multiplier[table.job] + onward[: positions.slots]
        )
        order = np.lexsort((value, table.tail))
        job, start = table.job[order], table.start
        slots_in_order = np.append(order, np.arange(positions.slots, len(onward)))
        latest = np.zeros(jobs.n)
        np.maximum.at(latest, job, start.astype(float))
        at_release = np.full(jobs.p.shape, -1)
        punctual = np.flatnonzero(start == jobs.r[job])
        at_release[job[punctual], table.kind[punctual]] = punctual
        return RouteMoves(
            items=jobs,
            outlook=outlook,
            predecessor=class_order(jobs),
            by_release=np.argsort(jobs.r),
            positions=positions._replace(node=positions.node[slots_in_order]),
            multiplier=multiplier.reshape(-1, 1),
            onward=onward[slots_in_order].reshape(-1, 1),
            latest=latest,
            first_slot=np.searchsorted(table.tail, np.arange(jobs.kinds * table.times + 1)),
            item=job,
            value=value[order],
            at_release=at_release,
        )

    def _positions(self) -> Positions:
        """With the slots in the order of the timetable."""
        table = self.table
        network = network_of(self.jobs, table, self.breaks_ties)
        pauses = np.flatnonzero(network.job == PAUSE)
        next_pause = pauses[np.searchsorted(network.start[pauses], np.arange(self.jobs.kinds * table.times))]
        node = np.append(np.flatnonzero(network.job >= 0), next_pause)
        return Positions(network, node, len(table.job), table.times)
