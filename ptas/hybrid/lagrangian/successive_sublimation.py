"""Successive sublimation (Ibaraki 1987; Tanaka and Fujikuma, J. Scheduling 15, 2012), or *memory*.

It closes the route bound's gap, by remembering ever more jobs until the cheapest path is a schedule.

A path through the network (network.py) may repeat and skip jobs. It pays w·C for each, and earns the job's
*multiplier*, so the sum of all multipliers plus the cheapest path is a bound. A network *remembers* a job if
every path runs it exactly once. That takes more nodes, which are called *states*.

Each round makes the network remember the few jobs that its cheap paths most often repeat or skip, and then
fits the multipliers again. Only paths up to an *aim* are kept. All costs are whole, so an attempt finds the
optimum, or proves that it is at least the aim + 1. Where the network would grow too large the aim is lowered,
and the next attempt has more room. docs/proofs.md has the proof, under "Remembering jobs".
"""

import math
from itertools import count

import numpy as np

from ptas.arrays import Ints
from ptas.hybrid.lagrangian.assignment_multipliers import FROM_NEARBY, MultiplierFit
from ptas.hybrid.lagrangian.network import Network
from ptas.hybrid.lagrangian.network_building import network_of
from ptas.hybrid.lagrangian.shor_r_algorithm import RAlgorithm
from ptas.hybrid.lagrangian.state_expansion import JOBS_AT_ONCE, memory_of, states_within
from ptas.hybrid.lagrangian.state_space_relaxation import WORK_TO_LINK_A_SLOT, Routes
from ptas.hybrid.lagrangian.three_job_dominance import without_poor_orders
from ptas.hybrid.part import Part
from ptas.hybrid.portfolio.turns import Steps
from ptas.runtime.kernel import kernel

NAME = "routes with memory"
FIRST_SLOTS = 1_100_000
"""The most slots with which the first attempt begins."""
GROWTH = 3
"""How much more room each attempt has than the one before."""
STATES_PER_SLOT = 5
"""How far a network may grow beyond the slots that its attempt may begin with."""
BYTES_PER_STATE = 300
"""A node has 20 bytes for each of its 8 sets. The rest is two networks, and the labels of the fit."""
RETREAT = 0.8
"""The share of the way from the bound to the aim that is kept when the states do not fit."""
ROUNDS_OF_FITTING = 2
STRIDES_TO_THE_AIM = 200
SPAN_POWER = 1.5
"""The growth from remembering a job is taken to be this power of the share of the nodes that it spans."""
SPAN_FLOOR = 0.03
"""Remembering even the briefest job is taken to cost as much as one that spans this share of the nodes."""
PASSES_TO_REMEMBER = 12
"""What labelling, listing and tidying the states takes, in plain passes over the network."""


def remembering_steps(part: Part, routes: Routes) -> Steps:
    """Attempts with ever more room. Each machine must be of a kind of its own."""
    for attempt in count():
        slots = FIRST_SLOTS * GROWTH**attempt
        yield WORK_TO_LINK_A_SLOT * min(slots, len(routes.table.job))
        affordable = part.budget.room / (BYTES_PER_STATE * STATES_PER_SLOT)
        yield from Attempt(part, routes, int(min(slots, affordable))).steps()
        if part.bound >= part.cost or slots >= affordable:
            return


class Attempt:
    """Its network holds an optimal schedule, unless the optimum is above `aim`."""

    def __init__(self, part: Part, routes: Routes, most_slots: int) -> None:
        self.part, self._times = part, routes.table.times
        self._most_states = STATES_PER_SLOT * most_slots
        self._is_remembered = np.zeros(part.jobs.n, bool)
        excess = routes.fit.excess[routes.fit.network.job >= 0]
        self.aim = part.wanted  # the best cost less 1
        if len(excess) > most_slots:
            first_left_out = routes.bound + np.partition(excess, most_slots)[most_slots]
            if first_left_out <= self.aim:
                self.aim = math.ceil(first_left_out) - 1
        self._table = routes.table.only(routes.bound + excess <= self.aim)
        self._multiplier = routes.fit.multiplier

    def steps(self) -> Steps:
        """One step per round of remembering. At the end the optimum is proven to be above the aim."""
        part = self.part
        if self.aim < part.bound:
            return
        part.budget.check(WORK_TO_LINK_A_SLOT * len(self._table.job))
        network = network_of(part.jobs, self._table, break_ties=True)
        chosen = np.zeros(0, np.int64)
        while fit := self._refined(network, chosen):
            chosen = self._worth_remembering(fit)
            most = self.aim - fit.multiplier.sum()
            network = without_poor_orders(part.jobs, self._times, fit.network, fit.multiplier, most)
            del fit
            yield PASSES_TO_REMEMBER * network.work
        part.prove(self.aim + 1, NAME)

    def _refined(self, network: Network, chosen: Ints) -> MultiplierFit | None:
        """One round: remember the chosen jobs, fit the multipliers, and drop the nodes beyond the aim.

        On the way it may lower the aim, offer a schedule and prove a bound. It returns None once no path
        meets the aim, or the part's bound has passed the aim anyway.
        """
        part, jobs = self.part, self.part.jobs
        self.aim = min(self.aim, part.wanted)
        part.budget.check(PASSES_TO_REMEMBER * network.work)
        memory = memory_of(network, self._multiplier, chosen)
        self._is_remembered[chosen] = True
        total_multiplier = float(self._multiplier.sum())
        bound = total_multiplier + memory.cheapest_path
        has_room = False
        while not has_room:
            if bound > self.aim or self.aim < part.bound:
                return None
            network, has_room = states_within(memory, self.aim - total_multiplier, self._most_states)
            if not has_room:
                part.budget.check(PASSES_TO_REMEMBER * memory.network.work)
                self.aim = math.floor(bound + RETREAT * (self.aim - bound)) - 1  # so that it always falls
        del memory  # to make room for the fit
        start = RAlgorithm(self._multiplier, (self.aim + 1 - bound) / STRIDES_TO_THE_AIM)
        fit = MultiplierFit(jobs, self._times, network, start, FROM_NEARBY)
        for _ in range(ROUNDS_OF_FITTING):
            fit.improve(self.aim, part.budget)
        if fit.schedule:
            part.offer(fit.schedule, NAME)
        self.aim = min(self.aim, part.wanted)
        self._multiplier = fit.multiplier
        if fit.bound > self.aim:
            return None
        part.prove(fit.bound, NAME)
        fit.keep_only(fit.excess <= self.aim - fit.bound)
        return fit

    def _worth_remembering(self, fit: MultiplierFit) -> Ints:
        """The jobs with the most misfit for the stretch of the network that they would split."""
        slots, span = extents(fit.network, self.part.jobs.n)
        growth = (1 + slots) * (SPAN_FLOOR + span / len(fit.network.job)) ** SPAN_POWER
        promise = np.where(self._is_remembered, -1.0, fit.misfit / growth)
        return np.argsort(-promise, kind="stable")[:JOBS_AT_ONCE].copy()


@kernel
def extents(network: Network, n: int) -> tuple[Ints, Ints]:
    """Per job, how many slots it has, and how many nodes lie between its first and its last."""
    slots, first, last = np.zeros(n, np.int64), np.zeros(n, np.int64), np.zeros(n, np.int64)
    for node in range(len(network.job)):
        job = network.job[node]
        if job >= 0:
            if slots[job] == 0:
                first[job] = node
            slots[job] += 1
            last[job] = node
    return slots, last - first
