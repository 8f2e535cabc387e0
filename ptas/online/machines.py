"""The machines during a simulation: running the jobs at given rates until the next event.

A job at rate 1 *holds* a machine, and its piece is recorded as it is. The other jobs share the machines that
are left, and sharing.py lays them out.
"""

from typing import NamedTuple

import numpy as np

from ptas.arrays import Floats, Ints
from ptas.dispatching.preemptive_list_scheduling import work_of
from ptas.dispatching.ties import slack
from ptas.jobs import Jobs
from ptas.runtime.kernel import inlined, kernel

WHOLE = 1 - 1e-12
"""A rate from here up counts as 1."""


class Shop(NamedTuple):
    """Times are in ticks, and work is as `work_of` counts it."""

    time_per_work: Floats
    """Per job and kind of machine."""
    work: Floats
    left: Floats
    received: Floats
    """The time that each job has run on each kind."""
    end: Floats
    """When each job ended."""
    machine: Ints
    """The one that each job holds, or held at its end, or -1."""
    holder: Ints
    """The job that holds each machine, or -1."""
    since: Floats
    copies: int
    preemptive: bool


def shop_of(jobs: Jobs) -> Shop:
    time_per_work, work = work_of(jobs)
    return Shop(
        time_per_work=time_per_work,
        work=work,
        left=work.copy(),
        received=np.zeros(jobs.p.shape),
        end=np.zeros(jobs.n),
        machine=np.full(jobs.n, -1),
        holder=np.full(jobs.m, -1),
        since=np.zeros(jobs.m),
        copies=jobs.copies,
        preemptive=jobs.preemptive,
    )


@kernel
def advance(
    shop: Shop, present: Ints, rates: Floats, now: float, since_release: float, wait: float
) -> tuple[float, Ints, Floats, int, bool]:
    """Run the jobs `present` until one ends, or at most for `wait`. Only the shares stay in `rates`.

    It returns how long they ran, the jobs that have ended, the pieces that are over as rows of job, machine,
    start and end, and whether any machine was shared. Between the last two stands the number of pieces that
    were cut short. The others still lack their end.
    """
    pieces = np.empty((2 * len(shop.holder), 4))
    count = cut = _hand_out_machines(shop, present, rates, now, pieces)
    pace = np.full(len(present), np.inf)  # the time per work of each job
    needs = np.full(len(present), np.inf)
    spare = np.zeros(len(present))
    is_shared = False
    for k, j in enumerate(present):
        if shop.machine[j] >= 0:
            pace[k] = shop.time_per_work[j, shop.machine[j] // shop.copies]
        else:
            progress = 0.0
            for kind in range(rates.shape[1]):
                if rates[k, kind] > 0:
                    progress += rates[k, kind] / shop.time_per_work[j, kind]
                    is_shared = True
            pace[k] = 1 / progress
        if pace[k] < np.inf:
            needs[k], spare[k] = shop.left[j] * pace[k], slack(shop.work[j] * pace[k], since_release)
    run = wait if wait <= (needs + spare).min() else needs.min()
    if run == np.inf:
        return run, present[:0], pieces[:count], cut, False
    ended = np.empty(len(present), np.int64)
    endings = 0
    for k, j in enumerate(present):
        machine = shop.machine[j]
        if machine >= 0:
            shop.received[j, machine // shop.copies] += run
        for kind in range(rates.shape[1]):
            shop.received[j, kind] += run * rates[k, kind]
        if needs[k] > run + spare[k]:
            shop.left[j] -= run / pace[k]
            continue
        shop.left[j] = 0.0
        ended[endings] = j
        endings += 1
        if machine >= 0:
            _free(shop, machine, np.nan, pieces[count])
            count += 1
    return run, ended[:endings], pieces[:count], cut, is_shared


@kernel
def _hand_out_machines(shop: Shop, present: Ints, rates: Floats, now: float, pieces: Floats) -> int:
    """It returns how many pieces it has cut short."""
    count = 0
    if shop.preemptive:
        may_hold = _leaves_room_for_shares(rates, shop.copies)
        for k, j in enumerate(present):
            machine = shop.machine[j]
            if machine >= 0 and not (may_hold and rates[k, machine // shop.copies] >= WHOLE):
                _free(shop, machine, now, pieces[count])
                shop.machine[j] = -1
                if now > shop.since[machine]:
                    count += 1
        if not may_hold:
            return count
    for kind in range(rates.shape[1]):
        machine, beyond = kind * shop.copies, (kind + 1) * shop.copies
        for k, j in enumerate(present):
            if shop.machine[j] < 0 and rates[k, kind] >= WHOLE:
                while machine < beyond and shop.holder[machine] >= 0:
                    machine += 1
                if machine < beyond:
                    shop.holder[machine], shop.machine[j], shop.since[machine] = j, machine, now
    for k, j in enumerate(present):
        if shop.machine[j] >= 0 or not shop.preemptive:
            for kind in range(rates.shape[1]):
                rates[k, kind] = 0.0
    return count


@inlined
def _leaves_room_for_shares(rates: Floats, copies: int) -> bool:
    """It does not where some rates are so small that the others round to 1. Then all jobs share."""
    for kind in range(rates.shape[1]):
        wholes = shares = 0
        for k in range(len(rates)):
            if rates[k, kind] >= WHOLE:
                wholes += 1
            elif rates[k, kind] > 0:
                shares += 1
        if shares > 0 and wholes >= copies:
            return False
    return True


@inlined
def _free(shop: Shop, machine: int, time: float, piece: Floats) -> None:
    piece[0], piece[1], piece[2], piece[3] = shop.holder[machine], machine, shop.since[machine], time
    shop.holder[machine] = -1
