"""Skutella's slots on one machine: their best filling for given shares of the jobs, and its tangent.

A slot is the time from one release date to the next. Once a machine's share of each job is fixed, it is best
to pour the jobs, in Smith order, into the earliest slots that have room. That is the preemptive schedule of
least mean busy times M (Goemans, SODA 1997). So only the shares are variables, and not the slots.

The tangent rests on one inequality. Any jobs that are released at b or later, with the work A in all, have
Σ work·M ≥ A·(b + A/2) ≥ A·(b + d) − d²/2 for every d. It is applied to the busy period that each job ends,
with its length as d. These periods are nested, and their multipliers add up to each job's w/p. Rounding
may choose other periods and lengths, but those give a valid bound too.
"""

from typing import NamedTuple

import numpy as np

from ptas.arrays import Floats, Ints
from ptas.jobs import Jobs
from ptas.runtime.kernel import kernel


class Machine(NamedTuple):
    """The jobs that can run on a machine, in Smith order, and the times at which its slots open.

    `density` is w/p, or 0 for the jobs of no length, which come first.
    """

    job: Ints
    p: Floats
    w: Floats
    density: Floats
    first_slot: Ints
    opens: Floats


class Filling(NamedTuple):
    """Σ w·share·M ≥ slope·share − offset for all shares, with equality for those that were poured.

    The last three have an entry per piece: its job's place in Smith order, its slot and its part of the job.
    """

    slope: Floats
    offset: float
    place: Ints
    slot: Ints
    fraction: Floats


def machines_of(jobs: Jobs) -> list[Machine]:
    opens, first_slot = np.unique(jobs.r, return_inverse=True)
    machines = []
    for p in jobs.p.T:
        density = np.divide(jobs.w, p, out=np.zeros(jobs.n), where=p > 0)
        job = np.lexsort((-density, p > 0))
        job = job[np.isfinite(p[job])]
        machines.append(Machine(job, p[job], jobs.w[job], density[job], first_slot[job], opens))
    return machines


@kernel
def fill_slots(machine: Machine, share: Floats) -> Filling:
    """Pour the shares, given in Smith order, into the slots. Nearly linear time, by union-find."""
    _, p, w, density, first_slot, opens = machine
    n, slots = len(p), len(opens)
    room = np.append(opens[1:] - opens[:-1], np.inf)
    with_room = np.arange(slots)  # leads from a full slot to a later one
    # A busy period is kept at its last slot, the only one that has room.
    begin, work, last_job = opens.copy(), np.zeros(slots), np.full(slots, n)
    length, end = np.empty(n), np.empty(n)
    parent = np.full(n + 1, n)  # the next job to extend a job's period; n stands for none
    place, slot, fraction = np.empty(n + slots, np.int64), np.empty(n + slots, np.int64), np.empty(n + slots)
    pieces = 0
    for j in range(n):
        k = _root(with_room, first_slot[j])
        parent[last_job[k]] = j
        work[k] += share[j] * p[j]
        left = share[j]
        while left * p[j] > room[k]:
            part = min(room[k] / p[j], left)
            place[pieces], slot[pieces], fraction[pieces] = j, k, part
            pieces += 1
            left -= part
            following = with_room[k] = _root(with_room, k + 1)
            parent[last_job[following]] = j
            begin[following] = begin[k]
            work[following] += work[k]
            k = following
        place[pieces], slot[pieces], fraction[pieces] = j, k, left
        pieces += 1
        room[k] -= left * p[j]
        last_job[k] = j
        length[j], end[j] = work[k], begin[k] + work[k]

    price, slope, offset = np.zeros(n + 1), np.empty(n), 0.0  # the price is that of a unit of work
    for j in range(n - 1, -1, -1):
        multiplier = density[j] - (density[parent[j]] if parent[j] < n else 0.0)
        price[j] = price[parent[j]] + multiplier * end[j]
        slope[j] = price[j] * p[j] if p[j] > 0 else w[j] * end[j]
        offset += multiplier * length[j] * length[j] / 2
    return Filling(slope, offset, place[:pieces], slot[:pieces], fraction[:pieces])


@kernel
def _root(link: Ints, k: int) -> int:
    while link[k] != k:
        link[k] = link[link[k]]
        k = link[k]
    return k
