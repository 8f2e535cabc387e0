"""The network of the state-space relaxation: its paths are the pseudo-schedules, or *routes*.

A *route* is what one machine runs. It idles only for a release, and has no two neighbours that would gain by
a swap, but it may repeat and skip jobs. A path pays w·C for each of its slots, and earns the job's
multiplier. Unrelated machines are put in series, so that one path holds a route for each. docs/proofs.md has
the bound that the cheapest path gives, under "Routes".

Beside the slots there are two kinds of node. At a *pause* a machine idles until a release date. A *junction*
leads to all slots of one time from some place in Smith order on. It saves an arc for each pair of slots.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ptas.arrays import Flags, Floats, Ints
from ptas.runtime.kernel import inlined, kernel

SmallInts = NDArray[np.int32]
PAUSE = -1
JUNCTION = -2
WORK_PER_NODE = 6
WORK_PER_ARC = 2
ARCS_WORTH_A_NODE = 6


class Network(NamedTuple):
    """Paths run from the first node to the last, and every arc leads to a later node."""

    job: SmallInts
    """Per node, the job of its slot, or PAUSE or JUNCTION."""
    start: SmallInts
    """Per node, when it starts, as a node of the timetable."""
    cost: Floats
    """Per node, the w·C of its slot."""
    first_arc: Ints
    """Per node and one more, where its arcs begin in `head`."""
    head: SmallInts

    @property
    def work(self) -> float:
        """What one pass over it takes."""
        return WORK_PER_NODE * len(self.job) + WORK_PER_ARC * len(self.head)


@inlined
def paid_at(network: Network, multiplier: Floats, node: int) -> float:
    """What a path pays at a node: the slot's w·C less its job's multiplier, and nothing at other nodes."""
    job = network.job[node]
    paid: float = network.cost[node] - multiplier[job] if job >= 0 else 0.0
    return paid


@inlined
def head_of(network: Network, arc: int) -> int:
    """Unsigned indices spare numba its test for negative ones, which halves the time of a pass."""
    return np.uint32(network.head[np.uint64(arc)])  # type: ignore[return-value]


@kernel
def cheapest_from(network: Network, multiplier: Floats) -> Floats:
    """Per node, the cheapest path from it to the end."""
    onward = np.zeros(len(network.job))
    for node in range(len(onward) - 2, -1, -1):
        best = np.inf
        for arc in range(network.first_arc[node], network.first_arc[node + 1]):
            best = min(best, onward[head_of(network, arc)])
        onward[node] = paid_at(network, multiplier, node) + best
    return onward


@kernel
def excess_from(network: Network, multiplier: Floats, onward: Floats, sources: Ints) -> Floats:
    """Per node, the least that a path from one of the sources loses by passing through it."""
    label = np.full(len(network.job), np.inf)  # until a node's turn, the cheapest path to just before it
    for source in sources:
        label[source] = -onward[source]
    for node in range(len(label)):
        reached = label[node] + paid_at(network, multiplier, node)
        for arc in range(network.first_arc[node], network.first_arc[node + 1]):
            head = head_of(network, arc)
            label[head] = min(label[head], reached)
        label[node] += onward[node]
    return label


@inlined
def best_successor(network: Network, onward: Floats, node: int) -> int:
    """The next node on the cheapest path from this one."""
    first, stop = network.first_arc[node], network.first_arc[node + 1]
    best = network.head[first]
    for arc in range(first + 1, stop):
        if onward[network.head[arc]] < onward[best]:
            best = network.head[arc]
    return int(best)


@kernel
def cheapest_path(network: Network, onward: Floats) -> Ints:
    """The slots of the cheapest path, as nodes. There must be a path."""
    path = np.empty(len(onward), np.int64)
    node = length = 0
    while node < len(onward) - 1:
        node = best_successor(network, onward, node)
        if network.job[node] >= 0:
            path[length] = node
            length += 1
    return path[:length]


@kernel
def restricted(network: Network, kept: Flags) -> tuple[Network, Flags]:
    """The paths that use kept nodes only, and which nodes are left.

    A pause or junction that saves few arcs is *bypassed*: the arcs into it go on to where it leads.
    """
    is_left, arcs = _nodes_left(network, kept)
    place = np.empty(len(kept), np.int32)
    nodes = 0
    for node in range(len(kept)):
        place[node] = nodes
        if is_left[node]:
            nodes += 1
    new = room_for_network(nodes, arcs)
    pending = np.empty(len(kept), np.int32)
    arcs = 0
    for node in range(len(kept)):
        if not is_left[node]:
            continue
        copy_node(network, node, new, place[node])
        pending[0] = node
        count = 1
        while count > 0:
            count -= 1
            tail = pending[count]
            for arc in range(network.first_arc[tail], network.first_arc[tail + 1]):
                head = head_of(network, arc)
                if is_left[head]:
                    new.head[arcs] = place[head]
                    arcs += 1
                elif kept[head]:
                    pending[count] = head
                    count += 1
        new.first_arc[place[node] + 1] = arcs
    return new, is_left


@kernel
def _nodes_left(network: Network, kept: Flags) -> tuple[Flags, int]:
    """The kept nodes that are not bypassed, and the number of arcs between them."""
    arcs_in = np.zeros(len(kept), np.int32)
    for node in range(len(kept)):
        if kept[node]:
            for arc in range(network.first_arc[node], network.first_arc[node + 1]):
                arcs_in[head_of(network, arc)] += 1
    is_left = kept.copy()
    stands_for = np.zeros(len(kept), np.int32)  # how many arcs an arc into this node becomes
    arcs = 0
    for node in range(len(kept) - 1, -1, -1):
        if not kept[node]:
            continue
        arcs_out = 0
        for arc in range(network.first_arc[node], network.first_arc[node + 1]):
            arcs_out += stands_for[head_of(network, arc)]
        is_waypoint = network.job[node] < 0 and 0 < node < len(kept) - 1
        if is_waypoint and arcs_in[node] * arcs_out <= arcs_in[node] + arcs_out + ARCS_WORTH_A_NODE:
            is_left[node] = False
            stands_for[node] = arcs_out
        else:
            stands_for[node] = 1
            arcs += arcs_out
    return is_left, arcs


@kernel
def room_for_network(nodes: int, arcs: int) -> Network:
    job, start = np.empty(nodes, np.int32), np.empty(nodes, np.int32)
    first_arc = np.empty(nodes + 1, np.int64)
    first_arc[0] = 0
    return Network(job, start, np.empty(nodes), first_arc, np.empty(arcs, np.int32))


@kernel
def trimmed(room: Network, nodes: int) -> Network:
    """The part of the room that has been filled."""
    first_arc = room.first_arc[: nodes + 1]
    return Network(
        room.job[:nodes], room.start[:nodes], room.cost[:nodes], first_arc, room.head[: first_arc[-1]]
    )


@inlined
def copy_node(source: Network, node: int, target: Network, place: int) -> None:
    target.job[place] = source.job[node]
    target.start[place] = source.start[node]
    target.cost[place] = source.cost[node]
