"""Skutella's rounding: each job draws one of its pieces, and with it a machine and a slot.

A machine runs its slots in turn, each in Smith order. So a job ends by the opening of its slot, plus its own
length, plus all work that is ahead of it. The method of conditional expectations keeps the weighted sum of
these times at most its mean. Segment trees give the work ahead and the weight behind, in O(log n) per piece.
They never subtract, so a huge job leaves no rounding error among tiny ones.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from baselines.rounding.slot_filling import Machine, fill_slots
from ptas import Schedule
from ptas.arrays import Floats, Ints
from ptas.dispatching.list_scheduling import in_order
from ptas.jobs import Jobs
from ptas.runtime.kernel import inlined, kernel

SLIVER = 0.05
"""A piece is a sliver if it is less than this share of its job's greatest piece."""


class _Pieces(NamedTuple):
    """Sorted by machine, and then by time."""

    job: Ints
    machine: Ints
    opens: Floats
    p: Floats
    w: Floats
    chance: Floats


def roundings(jobs: Jobs, machines: list[Machine], share: Floats) -> Iterator[Schedule]:
    """The first schedule costs no more than the mean of the draws. `share` has a row per machine."""
    by_machine = [_pieces_on(machine, i, share[i]) for i, machine in enumerate(machines)]
    pieces = _Pieces(*map(np.concatenate, zip(*by_machine, strict=True)))
    yield _derandomised(jobs, pieces)
    if jobs.r.any():
        # Inexact shares leave slivers in early slots, which the estimate of a job's end favours too much.
        greatest = np.zeros(jobs.n)
        np.maximum.at(greatest, pieces.job, pieces.chance)
        kept = pieces.chance >= SLIVER * greatest[pieces.job]
        yield _derandomised(jobs, _Pieces._make(column[kept] for column in pieces))


def _derandomised(jobs: Jobs, pieces: _Pieces) -> Schedule:
    pieces = pieces._replace(chance=pieces.chance / np.bincount(pieces.job, pieces.chance)[pieces.job])
    first = np.append(0, np.cumsum(np.bincount(pieces.job)))
    border = np.searchsorted(pieces.machine, np.arange(jobs.kinds + 1))
    chosen = np.sort(_choose(pieces, np.argsort(pieces.job, kind="stable"), first, border))
    return in_order(jobs, pieces.job[chosen], pieces.machine[chosen])


def _pieces_on(machine: Machine, i: int, share: Floats) -> _Pieces:
    filling = fill_slots(machine, share[machine.job])
    in_time = np.argsort(filling.slot, kind="stable")
    place = filling.place[in_time]
    return _Pieces(
        job=machine.job[place],
        machine=np.full(len(place), i),
        opens=machine.opens[filling.slot[in_time]],
        p=machine.p[place],
        w=machine.w[place],
        chance=filling.fraction[in_time],
    )


@kernel
def _choose(pieces: _Pieces, by_job: Ints, first: Ints, border: Ints) -> Ints:
    """A piece per job. Job j's pieces start at `first[j]` in `by_job`, and machine i's at `border[i]`."""
    _, machine, opens, p, w, chance = pieces
    count = len(chance)
    work, weight = np.zeros(2 * count), np.zeros(2 * count)
    for s in range(count):
        if chance[s] > 0:
            _put(work, s, chance[s] * p[s])
            _put(weight, s, chance[s] * w[s])
    chosen = np.empty(len(first) - 1, np.int64)
    for j in range(len(chosen)):
        own = by_job[first[j] : first[j + 1]]
        for s in own:
            if chance[s] > 0:
                _put(work, s, 0.0)
                _put(weight, s, 0.0)
        best, least = own[0], np.inf
        for s in own:
            ahead = _sum(work, border[machine[s]], s)
            behind = _sum(weight, s, border[machine[s] + 1])
            cost = w[s] * (opens[s] + ahead + p[s]) + p[s] * behind
            if cost < least:
                best, least = s, cost
        _put(work, best, p[best])
        _put(weight, best, w[best])
        chosen[j] = best
    return chosen


@inlined
def _put(tree: Floats, leaf: int, value: float) -> None:
    node = len(tree) // 2 + leaf
    tree[node] = value
    while node > 1:
        node //= 2
        tree[node] = tree[2 * node] + tree[2 * node + 1]


@inlined
def _sum(tree: Floats, start: int, stop: int) -> float:
    start, stop, total = start + len(tree) // 2, stop + len(tree) // 2, 0.0
    while start < stop:
        if start % 2:
            total += tree[start]
        if stop % 2:
            total += tree[stop - 1]
        start, stop = (start + 1) // 2, stop // 2
    return total
