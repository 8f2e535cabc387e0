"""One step of successive sublimation: the network gets states that *remember* some jobs.

Each of those jobs then runs exactly once on every path.

A *state* is a node together with the set of those jobs that have run before it. The states that lie on a
cheap enough path become the nodes of the next network. A node stays single wherever only one set is
possible, so the network grows far less than the number of sets. docs/proofs.md has the proof, under
"Remembering jobs".
"""

from typing import NamedTuple

import numpy as np

from ptas.arrays import Floats, Ints
from ptas.hybrid.lagrangian.network import Network, copy_node, head_of, paid_at, room_for_network, trimmed
from ptas.runtime.kernel import kernel

JOBS_AT_ONCE = 3
SETS = 2**JOBS_AT_ONCE
"""A constant, so that the compiler can treat the labels of one node as a vector."""


class Memory(NamedTuple):
    network: Network
    multiplier: Floats
    bit: Ints
    """Per job, its bit in a set, or 0 if it is not one of these."""
    onward: Floats
    """Per node and set, the cheapest path from that state to the end."""

    @property
    def cheapest_path(self) -> float:
        """From the first node, with no job done."""
        return float(self.onward[0, 0])


@kernel
def memory_of(network: Network, multiplier: Floats, remembered: Ints) -> Memory:
    """Label the states from the end back."""
    bit = np.zeros(len(multiplier), np.int64)
    for k in range(len(remembered)):
        bit[remembered[k]] = 1 << k
    all_of_them = (1 << len(remembered)) - 1
    onward, best = np.empty((len(network.job), SETS)), np.empty(SETS)
    for done in range(SETS):
        onward[-1, done] = 0.0 if done == all_of_them else np.inf
    for node in range(len(network.job) - 2, -1, -1):
        for done in range(SETS):
            best[done] = np.inf
        for arc in range(network.first_arc[node], network.first_arc[node + 1]):
            head = head_of(network, arc)
            for done in range(SETS):
                best[done] = min(best[done], onward[head, done])
        job = network.job[node]
        if job < 0:
            for done in range(SETS):
                onward[node, done] = best[done]
            continue
        paid = paid_at(network, multiplier, node)
        for done in range(SETS):
            onward[node, done] = np.inf if done & bit[job] else paid + best[done | bit[job]]
    return Memory(network, multiplier, bit, onward)


@kernel
def states_within(memory: Memory, most: float, most_states: int) -> tuple[Network, bool]:
    """The network of the states and arcs on paths that cost at most `most`, and whether it had room.

    There must be such a path.
    """
    network, multiplier, bit, onward = memory
    nodes = len(network.job)
    before = np.full(nodes * SETS, np.inf)  # the cheapest path to just before each state
    before[0] = 0.0
    place = np.empty(nodes * SETS, np.int32)
    new = room_for_network(most_states, most_states * (len(network.head) // nodes + 2))
    states = arcs = 0
    for node in range(nodes):
        job = network.job[node]
        paid = paid_at(network, multiplier, node)
        own_bit = bit[job] if job >= 0 else 0
        first, stop = network.first_arc[node], network.first_arc[node + 1]
        for done in range(SETS):
            if before[node * SETS + done] == np.inf:
                continue
            if states == most_states or arcs + stop - first > len(new.head):
                return new, False
            reached = before[node * SETS + done] + paid
            now_done = done | own_bit
            for arc in range(first, stop):
                head = network.head[arc]
                if reached + onward[head, now_done] <= most:
                    is_the_end = head == nodes - 1  # where all paths meet in one state
                    state = head * SETS + (0 if is_the_end else now_done)
                    before[state] = min(before[state], reached)
                    new.head[arcs] = state
                    arcs += 1
            place[node * SETS + done] = states
            copy_node(network, node, new, states)
            states += 1
            new.first_arc[states] = arcs
    for arc in range(arcs):
        new.head[arc] = place[new.head[arc]]
    return trimmed(new, states), True
