"""Branch-and-bound (Land and Doig 1960) on the window in which each item completes.

This is the search with preemption on several machines.

A node gives each item a *window* for its completion. Prices (preemptive_subproblem.py) or a linear program
(window_lp.py) bound the node, and each also gives a plan. Their *doubt* about an item is how unsure its
completion time is. The item of greatest weighted doubt has its window cut in two.

Narrow windows never end the doubt between items that tie. Such an item joins a *chain* instead, and the
search branches on its place in that order of completions. docs/proofs.md has the proofs, under "The search
tree" and "The chain".
"""

from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

import numpy as np

from ptas.arrays import A_HAIR, ROUNDING_OF_COST, Floats
from ptas.bounds.combinatorial import cheap_bound
from ptas.bounds.lagrangian.multipliers import Prices
from ptas.bounds.lagrangian.preemptive_subgradient import PurchaseFit
from ptas.bounds.lagrangian.preemptive_subproblem import Windows
from ptas.budget import Budget
from ptas.jobs import Jobs
from ptas.schedule import Schedule
from ptas.search.branch_and_bound.completion_orders import along, classes_of, insertions, reordered
from ptas.search.branch_and_bound.window_lp import Chain, count_shares, share_out
from ptas.search.greedy_paths import bidding_path, smith_path
from ptas.simplify.rounding import rounded_up

FEW_SHARES = 2000
"""A share is one variable of the program.

Larger programs are slower than prices, and are solved only where nothing else is left.
"""
MOST_SHARES_TO_REORDER = 40_000
LEAST_CUT = 0.02
"""Each side of a cut gets this share of the window, on a log scale. That bounds the depth."""
NARROW = 0.05
"""An item joins the chain once its window is this share of its length."""
LONGEST_CHAIN = 64
"""So that the number of orders does not grow with the number of machines."""
STEPS_PER_ITEM = 12
MOST_STEPS = 400
STRIDE = 0.2
ITERATIONS_AT_THE_ROOT = 200
ITERATIONS = 40
DOUBT_PER_WIDTH = 1e-6
"""Among items without doubt, the widest window is cut."""
TELLING_DOUBT = 0.1
"""Where the doubt of the prices is a smaller share of the gap, that of the program is used."""


class _Node(NamedTuple):
    bound: float
    number: int
    """It breaks ties in the queue, and is 0 for the root."""
    windows: Windows
    rate: Floats
    """The prices from which its fit starts."""
    chain: Chain = ()


class WindowTree:
    """Best first over one block, from the plan `first`.

    With no node open, cost ≤ (1 + δ) · bound, to the solver's accuracy. With `ordered`, equal items complete
    in order of weight.
    """

    def __init__(
        self,
        items: Jobs,
        delta: float,
        prices: Prices,
        budget: Budget,
        first: Schedule | None = None,
        ordered: bool = True,
    ) -> None:
        self.items, self.delta, self.budget = items, delta, budget
        self.plan = first or smith_path(items)
        self.cost = items.cost(self.plan)
        self._fit: PurchaseFit | None = None
        if prices.rate.any():
            fit = PurchaseFit(items, self.plan, min(STEPS_PER_ITEM * items.n, MOST_STEPS), prices)
            if len(fit.sample) == items.n:  # a sample gives no bound
                self._fit = fit
        earliest = items.r + items.fastest
        work = min(items.fastest.sum(), items.fastest.sum() / items.copies + items.fastest.max())
        latest = np.full(items.n, (items.r.max() + work) * (1 + A_HAIR))
        self._classes = classes_of(items) if ordered else []
        self._numbers = count(1)
        self._least_closed = np.inf
        self._cost_at_last_improving = np.inf
        root = _Node(
            cheap_bound(items)[0],
            0,
            self._affordable(Windows(earliest, latest)),
            self._fit.rate if self._fit else earliest,
        )
        self.open = [root]

    @property
    def bound(self) -> float:
        least_open = self.open[0].bound if self.open else np.inf
        return min(self.cost * (1 - ROUNDING_OF_COST), self._least_closed, least_open)

    def expand(self) -> None:
        """Bound the node of least bound, then close it or branch on one of its items."""
        self.budget.check()
        node, doubt, cut = self._examine(self.open[0])
        if self.cost < self._cost_at_last_improving and not self._settled(node.bound):
            self._improve_plan()
        heappop(self.open)
        if self._settled(node.bound) or self._is_leaf(node):
            self._least_closed = min(self._least_closed, node.bound)
            return
        for windows, chain in self._branches(node, doubt, cut):
            heappush(self.open, node._replace(number=next(self._numbers), windows=windows, chain=chain))

    def offer(self, plan: Schedule) -> Floats:
        """Keep a plan if it is the best so far. Returns its completion times."""
        end = plan.completion_times(self.items.n)
        if self.items.w @ end < self.cost:
            self.plan = plan
            self.cost = float(self.items.w @ end)
        return end

    def _improve_plan(self) -> None:
        """Try to improve the best plan by linear programs that keep its order of completions, up to ties."""
        end = self.plan.completion_times(self.items.n)
        variables = count_shares(self.items, Windows(end, end))
        if variables <= MOST_SHARES_TO_REORDER:
            for plan in reordered(self.items, self.plan, self.budget):
                self.offer(plan)
        self._cost_at_last_improving = self.cost

    def _affordable(self, windows: Windows) -> Windows:
        """Cut off the completion times at which an item alone would lift the cost above the best."""
        spare = max(self.cost - float(self.items.w @ windows.earliest), 0.0) + A_HAIR * self.cost
        latest = np.minimum(windows.latest, (windows.earliest + spare / self.items.w) * (1 + A_HAIR))
        return Windows(windows.earliest, latest)

    def _is_leaf(self, node: _Node) -> bool:
        """Whether its program is within 1 + δ of exact: all items are chained, or all windows narrow."""
        if node.chain:
            return len(node.chain) == self.items.n
        return bool((node.windows.latest <= (1 + self.delta) * node.windows.earliest).all())

    def _branches(self, node: _Node, doubt: Floats, cut: Floats) -> Iterator[tuple[Windows, Chain]]:
        """Cut the window of the most doubtful item near `cut`, or else put that item into the chain."""
        items = self.items
        earliest, latest = node.windows
        is_wide = latest > (1 + self.delta) * earliest
        is_free = np.isin(np.arange(items.n), node.chain, invert=True) if node.chain else is_wide
        urgency = items.w * (doubt + DOUBT_PER_WIDTH * (latest - earliest))
        j = int(np.argmax(np.where(is_free, urgency, -np.inf)))
        is_ready_for_chain = items.n <= LONGEST_CHAIN and latest[j] - earliest[j] <= NARROW * items.fastest[j]
        releases_inside = items.r[(earliest[j] < items.r) & (items.r < latest[j])]
        if is_wide[j] and not is_ready_for_chain:
            margin = (latest[j] / earliest[j]) ** LEAST_CUT
            point = np.clip(cut[j], earliest[j] * margin, latest[j] / margin)
            yield from self._halves(node, j, _on_grid(point, earliest[j], latest[j], self.delta))
        elif releases_inside.size:  # the window of a chained item must hold none
            yield from self._halves(node, j, releases_inside[np.abs(releases_inside - cut[j]).argmin()])
        else:
            yield from insertions(node.windows, node.chain, j)

    def _halves(self, node: _Node, j: int, point: float) -> Iterator[tuple[Windows, Chain]]:
        """Item j completes by the point, or from it on. A half that the chains rule out is left out."""
        earliest, latest = node.windows
        before, after = latest.copy(), earliest.copy()
        before[j] = after[j] = point
        for windows in Windows(earliest, before), Windows(after, latest):
            narrowed: Windows | None = self._affordable(windows)
            for order in *self._classes, node.chain:
                narrowed = narrowed and along(narrowed, order)
            if narrowed:
                yield narrowed, node.chain

    def _examine(self, node: _Node) -> tuple[_Node, Floats, Floats]:
        """Bound a node, and offer the plans met on the way.

        It returns the node with its new bound, the doubt about each item, and where to cut each window.
        """
        items = self.items
        earliest, latest = node.windows
        price_bound = -np.inf
        doubt = latest - earliest
        cut = np.sqrt(earliest) * np.sqrt(latest)
        if self._fit and not self._settled(node.bound) and not node.chain:
            iterations = ITERATIONS if node.number else ITERATIONS_AT_THE_ROOT
            ascent = self._fit.ascend(node.rate, node.windows, STRIDE, iterations, self.budget)
            price_bound, doubt, cut = ascent.bound, ascent.end_spread, ascent.end
            node = node._replace(bound=max(node.bound, price_bound), rate=ascent.rate)
            self.offer(bidding_path(items, ascent.end, ascent.multiplier, self.budget))
        if not self._wants_program(node):
            return node, doubt, cut
        sharing = share_out(items, node.windows, self.budget, node.chain)
        if sharing:
            real_end = self.offer(sharing.plan)
            node = node._replace(bound=max(node.bound, sharing.bound))
            if sharing.bound >= price_bound or items.w @ doubt < TELLING_DOUBT * (self.cost - node.bound):
                if not node.chain:
                    real_end = np.minimum(real_end, latest)
                doubt = np.maximum(real_end - sharing.end, 0.0)
                cut = (real_end + sharing.end) / 2
        return node, doubt, cut

    def _wants_program(self, node: _Node) -> bool:
        """Whether the node is open, and its program is either small or the only way on."""
        if self._settled(node.bound):
            return False
        if node.chain or self._is_leaf(node) or not self._fit:
            return True
        return count_shares(self.items, node.windows) <= FEW_SHARES

    def _settled(self, bound: float) -> bool:
        """Whether this bound proves that the best plan is good enough."""
        return bound * (1 + self.delta) >= self.cost


def _on_grid(point: float, earliest: float, latest: float, delta: float) -> float:
    """Move a point to a near power of 1 + δ, if one lies inside the window.

    On a common grid, items of a class are cut by counts.
    """
    above = float(rounded_up(np.array([point]), delta)[0])
    return next((x for x in (above, above / (1 + delta)) if earliest < x < latest), point)
