"""The earliest starts of jobs in a given order.

It works on plain arrays, because `Schedule.from_order` is built on it.
"""

from heapq import heapreplace

import numpy as np

from ptas.arrays import Floats, Ints
from ptas.runtime.kernel import kernel

Columns = tuple[Ints, Ints, Floats, Floats]
"""The job, machine, start and end of each piece of a schedule."""


def pieces_in_order(p: Floats, r: Floats, copies: int, order: Ints, machine: Ints | None) -> Columns:
    """`p` has a column per kind of machine, and there are `copies` machines of each kind.

    `machine[k]` runs `order[k]`. Without `machine`, each job goes where it ends first.
    """
    order = np.array(order, dtype=np.int64)
    machine = _earliest_machines(p, r, copies, order) if machine is None else np.array(machine, np.int64)
    size = p[order, machine // copies]
    start = left_shifted(size, r[order], machine)
    return order, machine, start, start + size


@kernel
def left_shifted(size: Floats, release: Floats, machine: Ints) -> Floats:
    """The earliest start of each job, if each machine runs its jobs in the given order."""
    free = np.zeros(machine.max() + 1)
    start = np.empty(len(size))
    for k in range(len(size)):
        start[k] = max(free[machine[k]], release[k])
        free[machine[k]] = start[k] + size[k]
    return start


@kernel
def _earliest_machines(p: Floats, r: Floats, copies: int, order: Ints) -> Ints:
    """For each job in turn, the machine on which it would end first."""
    kinds = p.shape[1]
    free = [[(0.0, kind * copies + c) for c in range(copies)] for kind in range(kinds)]
    machine = np.empty(len(order), np.int64)
    for k, j in enumerate(order):
        best, best_end = 0, np.inf
        for kind in range(kinds):
            end = max(free[kind][0][0], r[j]) + p[j, kind]
            if end < best_end:
                best, best_end = kind, end
        machine[k] = free[best][0][1]
        heapreplace(free[best], (best_end, machine[k]))
    return machine
