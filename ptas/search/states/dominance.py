"""Dominance between states of the dynamic program that have the same items left.

A state's *frontier* is its machines' free times. If A's frontier is at most L later than B's, then A can run
whatever B can, L later. So A dominates B if cost(A) + L · (the weight left) ≤ cost(B), and B is dropped.
docs/proofs.md has the proof, under "The invariant".
"""

from typing import NamedTuple

import numpy as np

from ptas.arrays import A_HAIR, Floats, Ints
from ptas.budget import Budget
from ptas.runtime.kernel import inlined, lean
from ptas.search.states.beam_layers import Children, Layer

COMPARISONS_PER_CALL = 10**7
"""Between two looks at the clock."""
COMPARISONS_PER_STATE = 20
"""What a state takes before it meets any rival, in comparisons."""
WORK_PER_COMPARISON = 2
COST = 0
TOTAL_FREE_TIME = 1


class _Queue(NamedTuple):
    order: Ints
    """The states by group and then by cost. The survivors move to its front."""
    group: Ints
    """For each place in the order as it was, the hash of what that state shares with its group."""
    summary: Floats
    """Per survivor, its COST and TOTAL_FREE_TIME side by side, which rule out most pairs at a glance."""


def undominated(layer: Layer, children: Children, budget: Budget, most_rivals: int | None = None) -> Ints:
    """Find the states that no other dominates. Each takes over the bounds of those it replaces, if lower.

    Comparing all pairs of a set takes quadratic time. With `most_rivals` a state is held only against so many
    of the cheapest, and against those with its own frontier, so some dominated states may stay.
    """
    queue = _by_key_and_cost(np.arange(len(layer.cost)), layer.key, layer.cost)
    survivors = _survivors(layer, children, queue, most_rivals or len(layer.cost), budget)
    if not most_rivals or len(survivors) <= most_rivals:
        return survivors
    keys_of_machines = np.random.default_rng(1).integers(2**63, size=layer.frontier.shape[1])
    key = layer.key[survivors] ^ (layer.frontier[survivors].astype(np.int64) @ keys_of_machines)
    queue = _by_key_and_cost(survivors, key, layer.cost[survivors])
    return _survivors(layer, children, queue, most_rivals, budget)


def _survivors(layer: Layer, children: Children, queue: _Queue, most_rivals: int, budget: Budget) -> Ints:
    seen = kept = first_of_group = 0
    while seen < len(queue.order):
        budget.check()
        seen, kept, first_of_group, comparisons = _filter(
            layer, children, queue, most_rivals, (seen, kept, first_of_group)
        )
        budget.work += WORK_PER_COMPARISON * comparisons
    survivors: Ints = queue.order[:kept]
    return survivors


def _by_key_and_cost(states: Ints, key: Ints, cost: Floats) -> _Queue:
    """Sort once, on numbers that hold the key in their high bits and the cost's rank in the rest."""
    by_cost = np.argsort(cost)
    rank_bits = len(by_cost).bit_length()
    rank_mask = (1 << rank_bits) - 1
    keys = np.sort((key[by_cost] & ~rank_mask) | np.arange(len(by_cost)))
    return _Queue(states[by_cost[keys & rank_mask]], keys >> rank_bits, np.empty((len(keys), 2)))


@lean
def _filter(
    layer: Layer, children: Children, queue: _Queue, most_rivals: int, progress: tuple[int, int, int]
) -> tuple[int, int, int, int]:
    """Hold each next state against the cheaper survivors of its group, for a bounded while.

    `progress` is the number of states seen, the number kept, and the first survivor of the present group.
    It returns those three, and the number of comparisons.
    """
    order, group, summary = queue
    seen, kept, first_of_group = progress
    machines = layer.frontier.shape[1]
    comparisons = 0
    while seen < len(order) and comparisons < COMPARISONS_PER_CALL:
        if seen == 0 or group[seen] != group[seen - 1]:
            first_of_group = kept
        state = order[seen]
        seen += 1
        cost, weight = layer.cost[state], children.weight_left[state]
        total = 0.0
        for i in range(machines):
            total += layer.frontier[state, i]
        # A rival's total free time exceeds ours by at most `machines` times its lateness.
        time_per_cost = machines / weight if weight > 0 else np.inf
        generous_total = total * (1 + A_HAIR)
        last_rival = min(kept, first_of_group + most_rivals) - 1
        for rival in range(last_rival, first_of_group - 1, -1):
            saving = cost - summary[rival, COST]
            if summary[rival, TOTAL_FREE_TIME] - generous_total > saving * time_per_cost:
                continue
            comparisons += machines
            if _dominates(layer, order[rival], state, weight):
                children.bound[order[rival]] = min(children.bound[order[rival]], children.bound[state])
                break
        else:
            order[kept] = state
            summary[kept, COST] = cost
            summary[kept, TOTAL_FREE_TIME] = total
            kept += 1
        comparisons += COMPARISONS_PER_STATE + min(kept - first_of_group, most_rivals) // 2
    return seen, kept, first_of_group, comparisons


@inlined
def _dominates(layer: Layer, cheaper: int, costlier: int, weight_left: float) -> bool:
    """The rule itself. It also compares the sets, as two of them may share a hash."""
    for i in range(layer.frontier.shape[1]):
        lateness = layer.frontier[cheaper, i] - layer.frontier[costlier, i]
        if lateness > 0 and layer.cost[cheaper] + lateness * weight_left > layer.cost[costlier]:
            return False
    same_set = True
    for word in range(layer.done.shape[1]):
        same_set &= layer.done[cheaper, word] == layer.done[costlier, word]
    return same_set
