"""The dynamic program of §4.2 as a beam search (Ow and Morton 1988) that also gives a bound.

It places an item at a time, and visits only the states of least bound.

Layer k holds states with k items done. A *pass* goes through the layers once, and keeps in each at most its
*width* of states. Any better schedule lies behind a state that was given up, so the least bound of those is a
bound on the optimum. A pass that gives up nothing for lack of width is exact. The moves come from
nonpreemptive_moves.py or preemptive_moves.py. docs/proofs.md has the proof, under "The invariant".
"""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from ptas.arrays import Ints
from ptas.bounds.lagrangian.multipliers import Prices, made_safe, no_prices
from ptas.budget import Budget
from ptas.dispatching.list_scheduling import in_order
from ptas.dispatching.preemptive_list_scheduling import by_rank
from ptas.jobs import Jobs
from ptas.schedule import Schedule
from ptas.search.states.beam_layers import (
    LEAST_DROPPED,
    THRESHOLD,
    Children,
    Layer,
    first_layer,
    mark_done,
    room_for_children,
)
from ptas.search.states.dominance import undominated
from ptas.search.states.nonpreemptive_moves import placing_moves
from ptas.search.states.preemptive_moves import finishing_moves
from ptas.search.states.restrictions import restrict

FEW_STATES = 256
WIDTH_PER_SPARE_STATE = 32
"""A layer keeps at least FEW_STATES, and one for each so many of its width, even if they prove nothing."""
COPIES_OF_A_LAYER = 4
"""The parents, their children, the children's free times for dominance, and the children that are kept."""
NUMBERS_PER_STATE = 6
"""Beside the set of items and the frontier: bound, cost, weight left, parent, item and machine."""
WORK_PER_CALL = 2 * 10**5  # moves tried between two looks at the clock
FEWEST_STATES_PER_CALL = 16
WORK_PER_STATE = 500
WORK_PER_MACHINE = 100
WORK_PER_MOVE = 12
WORK_PER_ROUTED_MOVE = 4
ITEMS_ALWAYS_NEAR = 100
ITEMS_PER_NEAR_ITEM = 8
"""A state is taken to look at so many items, and at one more for each so many that there are."""


class Moves(Protocol):
    @property
    def columns(self) -> int:
        """The length of a frontier. All entries begin at 0."""

    @property
    def compared(self) -> int:
        """How many of the first columns are times, in which a lower value is never worse."""

    def expand(self, layer: Layer, children: Children, first: int, stop: int) -> None:
        """Offer the successors of the states from `first` to `stop`."""


class Pass(NamedTuple):
    plan: Schedule | None
    """A better schedule of the items, if one was found."""
    cost: float
    """What the search charged for it."""
    bound: float
    """A lower bound on the optimum of the items."""
    finished: bool
    """Nothing was given up for lack of width."""


class Program:
    """The search on these items, at the precision δ.

    `factor` is what the waiting limit can lose on these items, and `loss` adds the grid.
    """

    name = "dynamic program"

    def __init__(self, items: Jobs, delta: float, budget: Budget, without: str | None = None) -> None:
        self.items = items
        self.prices = no_prices(items)
        self.budget = budget
        self._restrictions, self.factor = restrict(items, delta, without)
        self._uses_dominance = without != "dominance"
        self.loss = self.factor * (1.0 if items.preemptive else 1 + delta)
        self.most_rivals: int | None = None
        """If set, dominance compares a state only with so many of its set, and with those of its frontier."""
        self._keys = np.random.default_rng(0).integers(2**63, size=items.n)
        """The hash of a set is the exclusive or of its items' keys."""

    def use(self, prices: Prices) -> None:
        """Bound the states by these prices from now on."""
        self.prices = prices
        vars(self).pop("moves", None)

    @cached_property
    def moves(self) -> Moves:
        build = finishing_moves if self.items.preemptive else placing_moves
        return build(self.items, self._restrictions, self.prices, self.budget)

    def run(
        self, width: int, cutoff: float, count_states: Callable[[int], None], slack: float = 0.0
    ) -> Iterator[Pass]:
        """One pass that keeps, per layer, at most `width` successors with a bound below `cutoff`.

        States within `slack` of the cutoff, or above a bound already given up, add nothing to the proof.
        Only a few of them stay, to find a better plan.
        """
        columns = self.moves.columns
        layer = first_layer(self.items.n, columns)
        self.budget.require(COPIES_OF_A_LAYER * 8 * width * (layer.done.size + columns + NUMBERS_PER_STATE))
        children = room_for_children(width, columns)
        history: list[np.ndarray] = []
        finished = True
        while len(history) < self.items.n and len(layer.cost):
            self._expand(layer, children, cutoff)
            count_states(len(layer.cost))
            finished &= bool(children.filled[0] < width)
            layer, kept = self._next_layer(layer, children)
            worth_proving = min(children.limits[LEAST_DROPPED], cutoff / (1 + slack))
            useful = int(np.searchsorted(children.bound[kept], worth_proving))
            stop = max(useful, FEW_STATES, width // WIDTH_PER_SPARE_STATE)
            if stop < len(kept):
                first_left_out = children.bound[kept[stop]]
                children.limits[LEAST_DROPPED] = min(children.limits[LEAST_DROPPED], first_left_out)
                layer = layer.first(stop)
                kept = kept[:stop]
                finished = False
            history.append(
                np.array([children.parent[kept], children.item[kept], children.machine[kept]], np.int32)
            )
        plan = self._plan(*_trace(history, layer)) if len(layer.cost) else None
        cost = float(layer.cost.min(initial=np.inf))
        bound = min(float(children.limits[LEAST_DROPPED]), cost, cutoff)
        yield Pass(plan, cost, made_safe(bound, self.items, self.prices) / self.factor, finished)

    def _plan(self, order: Ints, kind: Ints) -> Schedule:
        """The schedule of a path. With preemption its order is a priority list."""
        if self.items.preemptive:
            return by_rank(self.items, np.argsort(order).astype(float))
        return in_order(self.items, order, kind if self.items.kinds > 1 else None)

    def _expand(self, layer: Layer, children: Children, cutoff: float) -> None:
        """Fill `children` with the best successors of a layer."""
        children.filled[0] = 0
        children.limits[THRESHOLD] = cutoff
        size = len(layer.cost)
        chunk = max(FEWEST_STATES_PER_CALL, WORK_PER_CALL // self.items.p.size)
        for first in range(0, size, chunk):
            stop = min(size, first + chunk)
            is_routed = self.moves.columns > self.items.m
            self.budget.check((stop - first) * work_per_state(self.items, is_routed))
            self.moves.expand(layer, children, first, stop)

    def _next_layer(self, layer: Layer, children: Children) -> tuple[Layer, Ints]:
        """Make states of the undominated children, by rising bound. Also returns which children they are."""
        count = children.filled[0]
        parent, item = children.parent[:count], children.item[:count]
        done = layer.done[parent]
        mark_done(done, item)
        born = Layer(
            done, layer.key[parent] ^ self._keys[item], children.frontier[:count], children.cost[:count]
        )
        free_times = np.ascontiguousarray(born.frontier[:, : self.moves.compared])
        kept = np.arange(count)
        if self._uses_dominance:
            kept = undominated(born._replace(frontier=free_times), children, self.budget, self.most_rivals)
        # Good parents go first, as their children tighten the threshold.
        kept = kept[np.argsort(children.bound[kept], kind="stable")]
        return Layer(born.done[kept], born.key[kept], born.frontier[kept], born.cost[kept]), kept


def work_per_state(items: Jobs, routed: bool) -> float:
    """Estimate what it takes to expand one state."""
    near_items = min(items.n, ITEMS_ALWAYS_NEAR + items.n // ITEMS_PER_NEAR_ITEM)
    per_move = WORK_PER_ROUTED_MOVE if routed else WORK_PER_MOVE
    return WORK_PER_STATE + WORK_PER_MACHINE * items.m + per_move * items.kinds * near_items


def _trace(history: list[np.ndarray], last: Layer) -> tuple[Ints, Ints]:
    """The items of the cheapest path in the order placed, and the kind of machine of each."""
    state = int(last.cost.argmin())
    moves = []
    for moves_into_layer in reversed(history):
        state, item, kind = moves_into_layer[:, state]
        moves.append((item, kind))
    order, kinds = np.array(moves[::-1], np.int64).T
    return order, kinds
