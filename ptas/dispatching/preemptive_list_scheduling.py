"""List scheduling with preemption: at every moment the jobs of least key run.

It jumps from one release or completion to the next, and gives out the machines anew at each. It records only
what fraction of which job runs where, and pieces.py then times those pieces exactly.
"""

from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from ptas.arrays import Flags, Floats, Ints
from ptas.checker import MOST_DOUBT
from ptas.dispatching.pieces import Pieces, timed
from ptas.dispatching.ties import in_ticks, slack, whole_weights
from ptas.jobs import Jobs, weight_exponent
from ptas.runtime.kernel import inlined, inlined_with_lists, kernel
from ptas.schedule import Schedule, joined

Queue = list[tuple[float, int]]


class _Shop(NamedTuple):
    key: Floats
    """Per job and kind of machine. If `shrinking`, it is a weight, and the time left over it is the key."""
    shrinking: bool
    time_per_work: Floats
    work: Floats
    left: Floats
    """The work that is not done."""
    waiting: Flags
    running: Ints
    """The job on each machine, or -1."""


class _Pairs(NamedTuple):
    """Candidates for a match: one per machine from its queue, then one per job that has just been running."""

    key: Floats
    job: Ints
    machine: Ints
    """-1 where there is no candidate."""


def preempting(jobs: Jobs, key: Floats) -> Schedule:
    """Give out machines greedily by `key`, which has the shape of `jobs.p`; ties go in input order."""
    return _dispatched(jobs, key, shrinking=False)


def by_time_left(jobs: Jobs, w: Floats) -> Schedule:
    """The same, where the key is the time that a job has left over its weight in `w`, as in SRPT."""
    w = np.ldexp(whole_weights(w), weight_exponent(jobs.p, w))
    return _dispatched(jobs, np.repeat(w[:, None], jobs.kinds, axis=1), shrinking=True)


def work_of(jobs: Jobs) -> tuple[Floats, Floats]:
    """The time per unit of work on each kind of machine, and each job's work.

    Work is counted in time on identical machines, so whole numbers stay whole, and otherwise in jobs.
    """
    return (jobs.p, np.ones(jobs.n)) if jobs.kinds > 1 else (np.ones((jobs.n, 1)), jobs.fastest)


def _dispatched(jobs: Jobs, key: Floats, shrinking: bool) -> Schedule:
    instant = np.flatnonzero(jobs.fastest == 0)
    if instant.size:  # they end at their release dates, and disturb no other job
        at_once = Schedule(instant, jobs.p[instant].argmin(axis=1), jobs.r[instant], jobs.r[instant])
        rest = np.flatnonzero(jobs.fastest > 0)
        return (
            joined([at_once, _dispatched(jobs.subset(rest), key[rest], shrinking).of(rest)])
            if rest.size
            else at_once
        )
    ticks = in_ticks(jobs)
    time_per_work, work = work_of(ticks.jobs)
    waiting, running = np.zeros(jobs.n, bool), np.full(jobs.m, -1)
    shop = _Shop(np.array(key, float), shrinking, time_per_work, work, work.copy(), waiting, running)
    pieces = Pieces(*_run(ticks.jobs, shop, np.argsort(jobs.r)))
    schedule = ticks.in_time(timed(ticks.jobs, pieces))
    if ticks.per_unit == 1:
        return schedule
    # Ticks keep a long run from drifting, but a job of a few last bits needs each rounding made up for.
    rounding = np.bincount(schedule.job, np.spacing(schedule.end))
    return schedule if (rounding <= MOST_DOUBT * jobs.fastest).all() else timed(jobs, pieces)


def by_rank(jobs: Jobs, rank: Floats) -> Schedule:
    """A priority list: in the order of `rank`, each job takes the fastest machine that is left."""
    place = np.empty(jobs.n)
    place[np.argsort(rank, kind="stable")] = np.arange(jobs.n)
    return preempting(
        jobs, place[:, None] + (jobs.p.argsort().argsort() / jobs.kinds if jobs.kinds > 1 else 0)
    )


@kernel
def _run(jobs: Jobs, shop: _Shop, by_release: Ints) -> tuple[Ints, Ints, Floats]:
    """Run all jobs, and return the job, the machine and the fraction of each piece."""
    n, kinds = jobs.p.shape
    queues = [[(0.0, 0) for _ in range(0)] for _ in range(kinds)]
    job, machine, fraction = [0][:0], [0][:0], [0.0][:0]  # empty lists whose types numba can tell
    piece = np.full(len(shop.running), -1)  # per machine, the piece that it is in
    pairs = _Pairs(np.empty(2 * kinds), np.empty(2 * kinds, np.int64), np.empty(2 * kinds, np.int64))
    last_release = 0.0
    since_release = 0.0
    released = 0
    finished = 0
    while finished < n:
        while released < n and jobs.r[by_release[released]] <= last_release:
            _enqueue(jobs, shop, queues, by_release[released])
            released += 1
        if kinds == 1:
            _serve_identical(jobs, shop, queues)
        else:
            _serve_unrelated(jobs, shop, queues, pairs)
        next_release = jobs.r[by_release[released]] if released < n else np.inf
        to_release = max(next_release - last_release - since_release, 0.0)
        first_end = latest = np.inf
        for i, j in enumerate(shop.running):
            if j >= 0:
                needs, spare = _time_left(shop, j, i // jobs.copies, since_release)
                first_end, latest = min(first_end, needs), min(latest, needs + spare)
        is_release = to_release <= latest
        run = to_release if is_release else first_end
        for i, j in enumerate(shop.running):
            if j < 0:
                piece[i] = -1
                continue
            if piece[i] < 0 or job[piece[i]] != j:
                piece[i] = len(job)
                job.append(j)
                machine.append(i)
                fraction.append(0.0)
            needs, spare = _time_left(shop, j, i // jobs.copies, since_release)
            ends = needs <= run + spare
            done = shop.left[j] if ends else run / shop.time_per_work[j, i // jobs.copies]
            fraction[piece[i]] += done / shop.work[j]
            shop.left[j] -= done
            if ends:
                shop.running[i] = -1
                finished += 1
        since_release += run
        if is_release:
            last_release, since_release = next_release, 0.0
    return np.array(job), np.array(machine), np.array(fraction)


@inlined
def _time_left(shop: _Shop, j: int, kind: int, since_release: float) -> tuple[float, float]:
    """The time that job j still needs on this kind of machine, and how far rounding may have moved that."""
    pace = shop.time_per_work[j, kind]
    return shop.left[j] * pace, slack(shop.work[j] * pace, since_release)


@inlined
def _entry(shop: _Shop, j: int, kind: int) -> tuple[float, int]:
    if not shop.shrinking:
        return shop.key[j, kind], j
    needs, spare = _time_left(shop, j, kind, 0.0)
    whole = np.rint(needs)  # on unrelated machines it comes from a fraction
    return (whole if abs(needs - whole) <= spare else needs) / shop.key[j, kind], j


@inlined_with_lists
def _enqueue(jobs: Jobs, shop: _Shop, queues: list[Queue], j: int) -> None:
    shop.waiting[j] = True
    for kind in range(len(queues)):
        if jobs.p[j, kind] < np.inf:
            heappush(queues[kind], _entry(shop, j, kind))


@inlined_with_lists
def _serve_identical(jobs: Jobs, shop: _Shop, queues: list[Queue]) -> None:
    """Fill idle machines, then replace the worst running job while a better one waits."""
    queue, running = queues[0], shop.running
    while queue:
        worst = 0
        for i in range(len(running)):
            if running[i] < 0:
                worst = i
                break
            if _entry(shop, running[i], 0) > _entry(shop, running[worst], 0):
                worst = i
        if running[worst] >= 0:
            if _entry(shop, running[worst], 0) < queue[0]:
                return
            _enqueue(jobs, shop, queues, running[worst])
        running[worst] = heappop(queue)[1]


@kernel
def _serve_unrelated(jobs: Jobs, shop: _Shop, queues: list[Queue], pairs: _Pairs) -> None:
    """Again and again, match the pair of least key among the jobs and machines not yet matched.

    A candidate is renewed only when it is the least and one of its two sides has been taken. Its key
    can only rise then, so an event takes about m² steps, where renewing them all would take m³.
    """
    running = shop.running
    m = len(shop.running)
    pairs.job[m:] = running
    running[:] = -1
    for i in range(m):
        _propose_from_queue(shop, queues[i], pairs, i)
        pairs.machine[m + i] = -1
        if pairs.job[m + i] >= 0:
            _propose_machine(jobs, shop, pairs, m + i)
    least = _least_pair(pairs)
    while least >= 0:
        j, i = pairs.job[least], pairs.machine[least]
        is_from_queue = least < m
        if is_from_queue and not shop.waiting[j]:
            _propose_from_queue(shop, queues[i], pairs, i)
        elif running[i] >= 0:
            _propose_machine(jobs, shop, pairs, least)
        else:
            running[i] = j
            shop.waiting[j] = False
            pairs.job[least] = pairs.machine[least] = pairs.machine[i] = -1
        least = _least_pair(pairs)
    for j in pairs.job[m:]:
        if j >= 0:
            _enqueue(jobs, shop, queues, j)


@inlined_with_lists
def _propose_from_queue(shop: _Shop, queue: Queue, pairs: _Pairs, machine: int) -> None:
    while queue and not shop.waiting[queue[0][1]]:
        heappop(queue)
    pairs.machine[machine] = -1
    if queue:
        pairs.key[machine], pairs.job[machine] = queue[0]
        pairs.machine[machine] = machine


@inlined
def _propose_machine(jobs: Jobs, shop: _Shop, pairs: _Pairs, place: int) -> None:
    """Give the job at `place` its best machine among those not yet matched."""
    j = pairs.job[place]
    best = -1
    least = np.inf
    for i in range(len(shop.running)):
        if shop.running[i] < 0 and jobs.p[j, i] < np.inf:
            key = _entry(shop, j, i)[0]
            if best < 0 or key < least:
                best, least = i, key
    pairs.key[place], pairs.machine[place] = least, best


@inlined
def _least_pair(pairs: _Pairs) -> int:
    """The place of the candidate with the least key, then job, then machine; -1 if there is none."""
    key, job, machine = pairs.key, pairs.job, pairs.machine
    least = -1
    for k in range(len(key)):
        if machine[k] < 0:
            continue
        if least < 0 or (key[k], job[k], machine[k]) < (key[least], job[least], machine[least]):
            least = k
    return least
