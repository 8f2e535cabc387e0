"""Moves for the beam search on whole numbers: only the slots that are left, bounded by routes.

The program (ptas/search/program.py) starts the jobs one by one. A state is the set of jobs done, and a
*frontier* with the machines' free times and then the slot that each has run last. Its bound is its cost, plus
the multipliers of the jobs left, plus each machine's cheapest route from there. There may be several sets of
multipliers, and then the best counts. That bound holds for the states on the way to an optimal schedule, and
only those must survive. docs/proofs.md has the proof, under "Routes".
"""

from typing import NamedTuple

import numpy as np

from ptas.arrays import Floats, Ints
from ptas.bounds.lagrangian.multipliers import tail_from
from ptas.hybrid.lagrangian.network import Network, cheapest_from
from ptas.hybrid.lagrangian.reduced_cost_fixing import may_follow
from ptas.jobs import Jobs
from ptas.runtime.kernel import inlined, lean
from ptas.search.states.beam_layers import Children, Layer, is_done, is_dropped, is_held_back, keep_child
from ptas.search.states.outlook import Outlook, least_from

IDLED = 0.0
"""In place of a machine's last slot, which counts from 1."""
NO_ITEM = -1


class Positions(NamedTuple):
    """Where a machine can be: at the end of a slot, or idle. The slots come first, then kinds and times."""

    network: Network
    node: Ints
    """Per position, its node: the slot's own, or the next pause."""
    slots: int
    times: int

    @property
    def last_pauses(self) -> Ints:
        """Per kind, the node at which its route ends. A path goes on from there through the later kinds."""
        return self.node[self.slots + self.times - 1 :: self.times]

    def routes_from(self, multiplier: Floats) -> Floats:
        """Per position, the cheapest route that is left to a machine there."""
        network, node = self.network, self.node
        onward = cheapest_from(network, multiplier)
        route: Floats = onward[node] - onward[self.last_pauses][network.start[node] // self.times]
        slots = node[: self.slots]
        route[: self.slots] -= network.cost[slots] - multiplier[network.job[slots]]
        return route


class RouteMoves(NamedTuple):
    """The slots are sorted by node and value. A slot's value is that of the cheapest route it begins."""

    items: Jobs
    outlook: Outlook
    predecessor: Ints
    by_release: Ints
    positions: Positions
    multiplier: Floats
    """Per item, with a column for each set of multipliers. The first is that of the whole part."""
    onward: Floats
    """Per position and set of multipliers, the cheapest route from there."""
    latest: Floats
    """Each item's last start."""
    first_slot: Ints
    """Per kind and time, and one more."""
    item: Ints
    value: Floats
    """At the first set of multipliers."""
    at_release: Ints
    """Per item and kind, the slot that starts at its release, or -1."""

    @property
    def columns(self) -> int:
        return 2 * self.items.m

    @property
    def compared(self) -> int:
        return self.items.m

    def expand(self, layer: Layer, children: Children, first: int, stop: int) -> None:
        n, sets = self.multiplier.shape
        left, slots = np.empty(n, np.int64), np.empty(2 * n, np.int64)
        scratch = _Scratch(left, slots, np.empty(self.columns), np.empty(sets), np.empty(sets))
        _expand(self, layer, children, (first, stop), scratch)


class _Scratch(NamedTuple):
    left: Ints
    """The items that a state has left, by release."""
    slots: Ints
    """Those that one of its machines may run next."""
    frontier: Floats
    multiplier_left: Floats
    """Per set of multipliers, their sum over the items left."""
    bounds: Floats
    """Per set of multipliers."""


class _Rest(NamedTuple):
    """Totals over the items that a state has left."""

    weight: float
    first_end: float
    """The earliest time at which any of them could end."""
    last_start: float
    """The time after which one of them has no slot left."""


@lean
def _expand(
    moves: RouteMoves, layer: Layer, children: Children, span: tuple[int, int], scratch: _Scratch
) -> None:
    """Offer the successors of the states in `span` to `children`."""
    items, limits = moves.items, children.limits
    kinds = items.p.shape[1]
    machines = kinds * items.copies
    for state in range(span[0], span[1]):
        free = layer.frontier[state]
        left = scratch.left[: _list_items_left(moves, layer, state, scratch.left)]
        if _is_stranded(moves, free, left):
            continue
        _sum_multipliers(moves, left, scratch.multiplier_left)
        own_bound = layer.cost[state] + _route_bound(moves, free, NO_ITEM, scratch)
        if is_dropped(limits, own_bound):
            continue
        # A route may repeat what is done and skip what is left, and prices do not.
        own_bound = max(own_bound, layer.cost[state] + _price_bound(moves, free, left))
        if is_dropped(limits, own_bound):
            continue
        rest = _totals(moves, free, left)
        all_are_released = items.r[left[-1]] <= free[0]
        skips_outdone = kinds == 1 and all_are_released
        for kind in range(kinds):
            if free[kind] >= rest.first_end or free[kind] > rest.last_start:
                continue
            # No child is below this, as another machine's route only gets costlier when it must idle.
            others = (
                layer.cost[state]
                + scratch.multiplier_left[0]
                - moves.onward[position_of(moves, free, kind), 0]
            )
            for machine in range(machines):
                others += moves.onward[position_of(moves, free, machine), 0]
            count = _list_slots_without_idling(moves, layer, (state, kind), (limits, others), scratch.slots)
            for j in left:
                if items.r[j] >= rest.first_end or items.r[j] > rest.last_start:
                    break
                if items.r[j] > free[kind] and moves.at_release[j, kind] >= 0:
                    scratch.slots[count] = moves.at_release[j, kind]
                    count += 1
            for slot in scratch.slots[:count]:
                j = moves.item[slot]
                start = max(free[kind], items.r[j])
                if is_held_back(layer.done, state, moves.predecessor[j]):
                    continue
                if skips_outdone and _is_outdone(items, j, start, left):
                    continue
                if is_dropped(limits, others + moves.value[slot]):
                    continue
                end = start + items.p[j, kind]
                cost = layer.cost[state] + items.w[j] * end
                _occupy(scratch.frontier, free, (kind, slot, end), items.copies)
                _idle_until_needed(items, scratch.frontier, start, j, left)
                bound = max(cost + _route_bound(moves, scratch.frontier, j, scratch), cost, own_bound)
                if not is_dropped(limits, bound):
                    weight_left = rest.weight - items.w[j]
                    keep_child(children, (state, j, kind), (bound, cost, weight_left), scratch.frontier)


@inlined
def _list_items_left(moves: RouteMoves, layer: Layer, state: int, room: Ints) -> int:
    """Fill `room` with them, by release, and return how many they are."""
    count = 0
    for j in moves.by_release:
        room[count] = j
        if not is_done(layer.done, state, j):
            count += 1
    return count


@inlined
def _totals(moves: RouteMoves, free: Floats, left: Ints) -> _Rest:
    items = moves.items
    weight = 0.0
    first_end = last_start = np.inf
    for j in left:
        weight += items.w[j]
        last_start = min(last_start, moves.latest[j])
        if items.r[j] < first_end:
            for kind in range(items.p.shape[1]):
                first_end = min(first_end, max(free[kind], items.r[j]) + items.p[j, kind])
    return _Rest(weight, first_end, last_start)


@inlined
def _sum_multipliers(moves: RouteMoves, left: Ints, sums: Floats) -> None:
    for column in range(len(sums)):
        total = 0.0
        for j in left:
            total += moves.multiplier[j, column]
        sums[column] = total


@inlined
def _route_bound(moves: RouteMoves, frontier: Floats, started: int, scratch: _Scratch) -> float:
    """What the items left must cost, by the best set of multipliers. The item `started` is no longer left."""
    bounds = scratch.bounds
    for column in range(len(bounds)):
        bounds[column] = scratch.multiplier_left[column]
        if started != NO_ITEM:
            bounds[column] -= moves.multiplier[started, column]
    for machine in range(len(frontier) // 2):
        position = position_of(moves, frontier, machine)
        for column in range(len(bounds)):
            bounds[column] += moves.onward[position, column]
    best = -np.inf
    for bound in bounds:
        best = max(best, bound)
    return best


@inlined
def _price_bound(moves: RouteMoves, free: Floats, left: Ints) -> float:
    """What the items left must cost, by the prices."""
    bound = 0.0
    for machine in range(len(free) // 2):
        bound -= tail_from(moves.outlook.prices, machine // moves.items.copies, free[machine])
    for j in left:
        bound += least_from(moves.items, moves.outlook, j, free, -1)
    return bound


@inlined
def _is_stranded(moves: RouteMoves, free: Floats, left: Ints) -> bool:
    """Whether an item is left that should have gone before the last item of every machine.

    Once all items left were released by the start of those, each machine goes on in Smith order.
    """
    items = moves.items
    machines = len(free) // 2
    for machine in range(machines):
        slot = int(free[machines + machine]) - 1
        if slot < 0 or items.r[left[-1]] > free[machine] - items.p[moves.item[slot], machine // items.copies]:
            return False
    for j in left:
        has_place = False
        for machine in range(machines):
            last = moves.item[int(free[machines + machine]) - 1]
            kind = machine // items.copies
            if items.p[j, kind] < np.inf and may_follow(items, kind, last, j, free[machine]):
                has_place = True
                break
        if not has_place:
            return True
    return False


@inlined
def _is_outdone(items: Jobs, j: int, start: float, left: Ints) -> bool:
    """Whether another item is ready by `start`, no longer and no lighter, and better in one of the two."""
    p, w = items.p[j, 0], items.w[j]
    for other in left:
        if items.r[other] > start:
            break
        if items.p[other, 0] <= p and items.w[other] >= w and (items.p[other, 0] < p or items.w[other] > w):
            return True
    return False


@inlined
def _list_slots_without_idling(
    moves: RouteMoves, layer: Layer, place: tuple[int, int], bar: tuple[Floats, float], slots: Ints
) -> int:
    """Fill `slots` with those that can start as the machine comes free, and return how many they are.

    `place` is the state and the kind. `bar` is the limits, and what a bound holds beside the slot's value.
    """
    state, kind = place
    limits, others = bar
    items, free = moves.items, layer.frontier[state]
    last = int(free[len(free) // 2 + kind]) - 1
    node = kind * moves.positions.times + int(free[kind])
    count = 0
    for slot in range(moves.first_slot[node], moves.first_slot[node + 1]):
        j = moves.item[slot]
        if is_done(layer.done, state, j):
            continue
        has_waited = items.r[j] < free[kind]
        if has_waited and (last < 0 or not may_follow(items, kind, moves.item[last], j, free[kind])):
            continue
        if is_dropped(limits, others + moves.value[slot]):
            break  # the slots are sorted by value
        slots[count] = slot
        count += 1
    return count


@inlined
def position_of(moves: RouteMoves, frontier: Floats, machine: int) -> int:
    slot = int(frontier[len(frontier) // 2 + machine]) - 1
    kind = machine if moves.items.copies == 1 else 0
    return (
        slot if slot >= 0 else moves.positions.slots + kind * moves.positions.times + int(frontier[machine])
    )


@inlined
def _occupy(frontier: Floats, before: Floats, move: tuple[int, int, float], copies: int) -> None:
    """Set the frontier after a move (machine, slot, end), with identical machines sorted by free time."""
    machine, slot, end = move
    machines = len(frontier) // 2
    for column in range(len(frontier)):
        frontier[column] = before[column]
    while machine + 1 < copies and frontier[machine + 1] < end:
        frontier[machine] = frontier[machine + 1]
        frontier[machines + machine] = frontier[machines + machine + 1]
        machine += 1
    frontier[machine] = end
    frontier[machines + machine] = slot + 1


@inlined
def _idle_until_needed(items: Jobs, frontier: Floats, start: float, started: int, left: Ints) -> None:
    """No machine is used before `start`, nor the k-th identical one before the k-th release that is left."""
    machines = len(frontier) // 2
    coming = 0
    for machine in range(machines):
        needed = start
        if items.p.shape[1] == 1:
            if coming < len(left) and left[coming] == started:
                coming += 1
            if coming < len(left):
                needed = max(start, items.r[left[coming]])
            coming += 1
        if frontier[machine] < needed:
            frontier[machine] = needed
            frontier[machines + machine] = IDLED
