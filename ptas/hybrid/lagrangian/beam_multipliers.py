"""Lagrangian multipliers that are fitted again during a beam search, to the states of a wide layer.

The multipliers of a part are the best for its empty schedule, and bound most later states poorly.
Branch-and-price fits them again at every node, which is too costly for millions of states. A *refit* does it
once for the mean of a layer: a fractional state, which has a share of each job left and its machines spread
over positions. The states of a layer are so alike that these multipliers rule out many of them, and of their
successors.

Any multipliers give a valid bound, so a refit changes only how soon a pass ends. docs/proofs.md has the
proof, under "Routes".
"""

from typing import NamedTuple

import numpy as np

from ptas.arrays import Flags, Floats, Ints
from ptas.budget import Budget
from ptas.hybrid.lagrangian.assignment_multipliers import (
    EVALUATIONS_PER_ROUND,
    WORK_PER_EVALUATION,
    MultiplierFit,
    Pace,
)
from ptas.hybrid.lagrangian.beam_moves import RouteMoves, position_of
from ptas.hybrid.lagrangian.network import Network, best_successor, cheapest_from, excess_from, restricted
from ptas.hybrid.lagrangian.shor_r_algorithm import RAlgorithm
from ptas.runtime.kernel import kernel
from ptas.search.program import work_per_state
from ptas.search.states.beam_layers import Children, Layer, is_done

SETS_OF_MULTIPLIERS = 8
"""A pass keeps the part's own, and those of the latest refits."""
SAMPLE = 2000
"""The mean is taken over about so many states."""
PACE = Pace(core_nodes_per_job=160, leash=1000.0)
STRIDES_IN_THE_GAP = 10
GAPS_BEYOND_THE_CUTOFF = 2
"""A refit stops once the mean bound is so far above the cutoff."""
LAYERS_TO_REPAY = 10
"""No refit is made for a layer so narrow that this many like it would not earn it."""
BYTES_PER_NODE = 100
COPIES_OF_THE_ROUTES = 3
"""What a fit takes for its labels, and what taking in its multipliers does."""


class Refits(NamedTuple):
    """How much a pass spends on refits."""

    share: float
    """Their work over that of the states."""
    rounds: int
    """Of each."""


USUAL_REFITS = Refits(share=1.25, rounds=12)


class MeanState(NamedTuple):
    cost: float
    left: Floats
    """Per job, the share of the states that have it left."""
    machines: Floats
    """Per node, the mean number of machines whose routes go on from it, less those whose routes end there."""

    def bound(self, multiplier: Floats, cost_of_routes: float) -> float:
        return self.cost + float(self.left @ multiplier) + cost_of_routes


class RefittedMoves:
    """The moves along routes, with a refit before each layer by which the states have earned one.

    `cutoff` is that of the pass. `gap` is the best cost less the route bound, and gives the scale.
    """

    def __init__(self, moves: RouteMoves, cutoff: float, gap: float, refits: Refits, budget: Budget) -> None:
        self.moves, self._refits, self._budget = moves, refits, budget
        self.columns, self.compared = moves.columns, moves.compared
        self._stride = gap / STRIDES_IN_THE_GAP
        self._enough = cutoff + GAPS_BEYOND_THE_CUTOFF * gap
        self._earned = 0.0
        network, n = moves.positions.network, moves.items.n
        core_share = min(1.0, PACE.core_nodes_per_job * n / len(network.job))
        self._work = refits.rounds * EVALUATIONS_PER_ROUND * (WORK_PER_EVALUATION + core_share * network.work)
        """Of one refit."""

    def expand(self, layer: Layer, children: Children, first: int, stop: int) -> None:
        if first == 0:
            earning = self._refits.share * len(layer.cost) * work_per_state(self.moves.items, routed=True)
            self._earned += earning
            if min(self._earned, LAYERS_TO_REPAY * earning) >= self._work and self._has_room():
                self._earned = 0.0
                self._add(self._fitted_to(layer))
        self.moves.expand(layer, children, first, stop)

    def _has_room(self) -> bool:
        """Near its memory limit a pass goes on without refits."""
        nodes = len(self.moves.positions.network.job)
        return BYTES_PER_NODE * nodes + COPIES_OF_THE_ROUTES * self.moves.onward.nbytes < self._budget.room

    def _fitted_to(self, layer: Layer) -> Floats:
        moves = self.moves
        mean = _mean_of(moves, layer, np.arange(0, len(layer.cost), 1 + len(layer.cost) // SAMPLE))
        mean.machines[moves.positions.last_pauses] -= moves.items.copies
        fit = _MeanFit(moves, mean, self._stride)
        for _ in range(self._refits.rounds):
            fit.improve(self._enough, self._budget)
        return fit.multiplier

    def _add(self, multiplier: Floats) -> None:
        """Take in a set of multipliers, in place of the oldest refit if there is no room."""
        moves = self.moves
        sets = moves.multiplier.shape[1]
        kept = [0, *range(2, sets)] if sets == SETS_OF_MULTIPLIERS else list(range(sets))
        self.moves = moves._replace(
            multiplier=np.ascontiguousarray(np.column_stack([moves.multiplier[:, kept], multiplier])),
            onward=np.ascontiguousarray(
                np.column_stack([moves.onward[:, kept], moves.positions.routes_from(multiplier)])
            ),
        )


class _MeanFit(MultiplierFit):
    """Its `bound` is the mean of the states' bounds. That proves nothing, and only steers the fit."""

    def __init__(self, moves: RouteMoves, mean: MeanState, stride: float) -> None:
        self._mean = mean
        self._machines_in_core = mean.machines
        self._sources = np.flatnonzero(mean.machines)
        pace = PACE._replace(core_nodes_per_job=1 + int(PACE.core_nodes_per_job * mean.left.mean()))
        start = RAlgorithm(moves.multiplier[:, 0], stride)
        super().__init__(moves.items, moves.positions.times, moves.positions.network, start, pace)

    def _restricted(self, kept: Flags) -> Network:
        job = self.network.job.copy()
        job[self._sources] = 0  # only a slot is sure not to be bypassed
        core, is_left = restricted(self.network._replace(job=job), kept)
        self._machines_in_core = self._mean.machines[is_left]
        return core._replace(job=self.network.job[is_left])

    def _bound_and_slope(self, core: Network, multiplier: Floats) -> tuple[float, Floats]:
        routes, runs = _cheapest_routes(
            core, cheapest_from(core, multiplier), self._machines_in_core, self.jobs.n
        )
        return self._mean.bound(multiplier, routes), self._mean.left - runs

    def _bound_and_excess(self, multiplier: Floats) -> tuple[float, Floats]:
        onward = cheapest_from(self.network, multiplier)
        routes, _ = _cheapest_routes(self.network, onward, self._mean.machines, self.jobs.n)
        return self._mean.bound(multiplier, routes), excess_from(
            self.network, multiplier, onward, self._sources
        )


@kernel
def _mean_of(moves: RouteMoves, layer: Layer, states: Ints) -> MeanState:
    """The mean of these states, as if no route ended."""
    left, machines = np.zeros(len(moves.multiplier)), np.zeros(len(moves.positions.network.job))
    cost, share = 0.0, 1 / len(states)
    for state in states:
        cost += share * layer.cost[state]
        for j in range(len(left)):
            if not is_done(layer.done, state, j):
                left[j] += share
        frontier = layer.frontier[state]
        for machine in range(len(frontier) // 2):
            machines[moves.positions.node[position_of(moves, frontier, machine)]] += share
    return MeanState(cost, left, machines)


@kernel
def _cheapest_routes(network: Network, onward: Floats, machines: Floats, jobs: int) -> tuple[float, Floats]:
    """Send the machines along their cheapest routes. Returns their cost, and how often each job runs."""
    flow, runs, paid = machines.copy(), np.zeros(jobs), 0.0
    for node in range(len(flow) - 1):
        if flow[node] != 0:
            successor = best_successor(network, onward, node)
            paid += machines[node] * onward[successor]
            flow[successor] += flow[node]
            if network.job[successor] >= 0:
                runs[network.job[successor]] += flow[node]
    return paid, runs
