"""Dominance of three successive jobs (after Tanaka and Fujikuma), on the arcs of a network.

Arcs are dropped that lie only on paths with three jobs in a poor order.

Three jobs in a row are in a *poor order* if another order of them costs less and ends no later. No optimal
schedule has such a row. A path cannot remember its last job but one, so the rule is used only to prune: each
arc gets the cost of the cheapest path to it that has no such row. docs/proofs.md has the proof, under
"Remembering jobs".
"""

import numpy as np

from ptas.arrays import Flags, Floats
from ptas.hybrid.lagrangian.network import Network, cheapest_from, head_of, paid_at
from ptas.jobs import Jobs
from ptas.runtime.kernel import inlined, kernel

Row = tuple[int, int, int]


@kernel
def without_poor_orders(jobs: Jobs, times: int, network: Network, multiplier: Floats, most: float) -> Network:
    """The same nodes, with the arcs that can be on a path without a poor order that costs at most `most`."""
    first_arc = network.first_arc
    job = network.job
    end = len(network.job) - 1
    onward = cheapest_from(network, multiplier)
    into = np.full(len(network.head), np.inf)  # per arc, the cheapest path up to its head
    into[: first_arc[1]] = 0.0
    is_useful = np.zeros(len(network.head), np.bool_)
    for first in range(end):
        for arc in range(first_arc[first], first_arc[first + 1]):
            second = head_of(network, arc)
            if into[arc] + onward[second] > most:
                continue
            goes_on = second == end
            reached = into[arc] + paid_at(network, multiplier, second)
            for next_arc in range(first_arc[second], first_arc[second + 1]):
                third = head_of(network, next_arc)
                has_no_news = goes_on and reached >= into[next_arc]
                if has_no_news or reached + onward[third] > most:
                    continue
                row = job[first], job[second], job[third]
                if min(row) < 0 or not _is_poor(jobs, times, network, (first, second, third)):
                    goes_on = True
                    into[next_arc] = min(into[next_arc], reached)
            is_useful[arc] = goes_on
    return _with_arcs(network, is_useful)


@inlined
def _is_poor(jobs: Jobs, times: int, network: Network, nodes: Row) -> bool:
    """Whether the jobs of three slots in a row are in a poor order.

    The network has no two neighbours that gain by a swap, so three other orders are left to try.
    """
    a, b, c = network.job[nodes[0]], network.job[nodes[1]], network.job[nodes[2]]
    if a == c:
        return True
    kind = 0
    start = network.start[nodes[0]]
    if jobs.p.shape[1] > 1:
        kind = start // times
        start = start % times
        if network.start[nodes[2]] // times != kind:
            return False
    cost, end = _timed(jobs, kind, start, (a, b, c))
    for other in (b, c, a), (c, a, b), (c, b, a):
        if jobs.r[other[0]] <= start:
            other_cost, other_end = _timed(jobs, kind, start, other)
            if other_cost < cost and other_end <= end:
                return True
    return False


@inlined
def _timed(jobs: Jobs, kind: int, start: float, row: Row) -> tuple[float, float]:
    """The cost and the end of three jobs, each as early as it can run from `start` on."""
    cost = 0.0
    now = float(start)
    for j in row:
        now = max(now, jobs.r[j]) + jobs.p[j, kind]
        cost += jobs.w[j] * now
    return cost, now


@kernel
def _with_arcs(network: Network, kept: Flags) -> Network:
    first_arc = np.zeros_like(network.first_arc)
    head = np.empty_like(network.head)
    arcs = 0
    for node in range(len(network.job)):
        for arc in range(network.first_arc[node], network.first_arc[node + 1]):
            if kept[arc]:
                head[arcs] = network.head[arc]
                arcs += 1
        first_arc[node + 1] = arcs
    return Network(network.job, network.start, network.cost, first_arc, head[:arcs])
