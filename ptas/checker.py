"""The one checker: feasibility and cost of a schedule, recomputed from the original instance."""

from collections.abc import Callable

import numpy as np

from ptas.arrays import Flags, Floats, Ints
from ptas.errors import InvalidResult, TooCoarse
from ptas.instance import Instance
from ptas.schedule import Schedule

# Times may be off in their last digits only, so that huge release dates hide no overlap.
TIME_TOLERANCE = 2.0**-48
WORK_TOLERANCE = 1e-9
MOST_DOUBT = 0.01
"""The share of a job that all those last digits together may excuse."""


def check(instance: Instance, schedule: Schedule) -> float:
    """Check that a schedule is feasible, and work out its cost from the instance.

    Times may be off in their last four bits, and a job's work by 1e-9 of it.

    Args:
        instance: The jobs and machines.
        schedule: Its pieces, in any order.

    Returns:
        The cost, Σ w·C.

    Raises:
        InvalidResult: The schedule breaks a rule. The message names the first.

    Example:
        >>> instance = Instance(p=[3, 1], r=[0, 2])
        >>> check(instance, Schedule(job=[0, 1], machine=[0, 0], start=[0, 3], end=[3, 4]))
        7.0
        >>> check(instance, Schedule(job=[0, 1], machine=[0, 0], start=[0, 2], end=[3, 3]))
        Traceback (most recent call last):
        ptas.errors.InvalidResult: job 1 and job 2 overlap on machine 1
    """
    job, machine, start, end = schedule.job, schedule.machine, schedule.start, schedule.end
    _require((job >= 0) & (job < instance.n), lambda k: f"there is no job at position {job[k]}")

    def name(piece: int) -> str:
        return f"job {instance.ids[job[piece]]}"

    _require(
        (machine >= 0) & (machine < instance.machines),
        lambda k: f"{name(k)} is on machine {machine[k] + 1}, but there are {instance.machines}",
    )
    _require(
        np.isfinite(start) & np.isfinite(end) & (start <= end),
        lambda k: f"{name(k)} runs from {start[k]:.15g} to {end[k]:.15g}",
    )
    release = instance.r[job]
    size = instance.time_on(job, machine)
    _require(
        start >= release * (1 - TIME_TOLERANCE),
        lambda k: f"{name(k)} starts at {start[k]:.15g}, before its release at {release[k]:.15g}",
    )
    _require(np.isfinite(size), lambda k: f"{name(k)} cannot run on machine {machine[k] + 1}")
    doubt = _check_work(instance, schedule, size)
    # With preemption a piece of no length interrupts another at no cost.
    occupying = np.flatnonzero(end > start) if instance.preemptive else np.arange(len(job))
    excused = np.maximum(release - start, 0.0)
    excused += _check_apart(
        schedule,
        machine,
        occupying,
        lambda a, b: f"{name(a)} and {name(b)} overlap on machine {machine[a] + 1}",
    )
    if len(job) > instance.n:
        excused += _check_apart(
            schedule,
            job,
            occupying,
            lambda a, b: f"{name(a)} runs on two machines at once, at {start[b]:.15g}",
        )
    if excused.any():
        doubt += np.bincount(job, np.minimum(excused, end - start) / np.where(size > 0, size, np.inf))
    doubt[job[_hidden_by_the_origin(instance, schedule, size)]] = 1.0
    completion = schedule.completion_times(instance.n)
    if doubt.max() > MOST_DOUBT:
        j = int(doubt.argmax())
        raise TooCoarse(
            f"near {completion[j]:.6g}, floating-point times are too coarse to tell an overlap or missing "
            f"work of job {instance.ids[j]} from rounding; count time from the first release, as "
            "--from-first-release does"
        )
    return float(np.sum(instance.w * completion))


def _require(holds: Flags, complaint: Callable[[int], str]) -> None:
    if not holds.all():
        raise InvalidResult(complaint(int(np.argmin(holds))))


def _check_work(instance: Instance, schedule: Schedule, size: Floats) -> Floats:
    """Returns the share by which each job's work is off, beyond the last bit of one time."""
    job, n = schedule.job, instance.n
    pieces = np.bincount(job, minlength=n)
    _require(pieces > 0, lambda j: f"job {instance.ids[j]} is not scheduled")
    if not instance.preemptive:
        _require(
            pieces == 1, lambda j: f"job {instance.ids[j]} is in {pieces[j]} pieces, but preemption is off"
        )
    length = schedule.end - schedule.start
    instant = size == 0
    _require(
        ~instant | (length <= schedule.end * TIME_TOLERANCE),
        lambda k: f"job {instance.ids[job[k]]} runs longer than its time, 0",
    )
    size = np.where(instant, np.inf, size)
    done = np.bincount(job, length / size, n)
    done[job[instant]] = np.maximum(done[job[instant]], 1.0)
    error = np.abs(done - 1)
    if error.max() <= WORK_TOLERANCE:
        return error
    noise = np.zeros(n)
    last_bit = np.spacing(schedule.end) / size
    coarsest = np.zeros(n)
    np.maximum.at(noise, job, schedule.end * TIME_TOLERANCE / size)
    np.maximum.at(coarsest, job, last_bit)
    all_last_bits = np.bincount(job, np.where(length > 0, last_bit, 0.0))
    _require(
        error <= WORK_TOLERANCE + noise + np.minimum(all_last_bits, MOST_DOUBT),
        lambda j: f"job {instance.ids[j]} gets {100 * done[j]:.10g} % of its work",
    )
    return np.maximum(error - coarsest, 0.0)


def _check_apart(
    schedule: Schedule, group: Ints, pieces: Ints, complaint: Callable[[int, int], str]
) -> Floats:
    """No two of `pieces` in one group share more than rounding. Returns how much each piece shares."""
    start, end = schedule.start, schedule.end
    shared: Floats = np.zeros(len(group))
    order = pieces[np.lexsort((end[pieces], start[pieces], group[pieces]))]
    earlier, later = order[:-1], order[1:]
    if not ((group[earlier] == group[later]) & (start[later] < end[earlier])).any():
        return shared
    # A short piece may stand between two that overlap, so compare with the one that ends last so far.
    by_end = order[np.lexsort((end[order], group[order]))]
    rank = np.zeros(len(group), np.int64)
    rank[by_end] = np.arange(len(by_end))
    earlier = by_end[np.maximum.accumulate(rank[order])][:-1]
    depth = np.minimum(end[earlier] - start[later], end[later] - start[earlier])
    depth = np.where(group[earlier] == group[later], np.maximum(depth, 0.0), 0.0)
    _require(
        depth <= np.minimum(end[earlier], end[later]) * TIME_TOLERANCE,
        lambda k: complaint(int(earlier[k]), int(later[k])),
    )
    shared += np.bincount(earlier, depth, len(group)) + np.bincount(later, depth, len(group))
    return shared


def _hidden_by_the_origin(instance: Instance, schedule: Schedule, size: Floats) -> Ints:
    """Jobs in one place that are too short to show in their times, though they would from the first release.

    Where no origin would show them, a job's start and end are rightly the same number.
    """
    job, end = schedule.job, schedule.end
    empty = np.flatnonzero((schedule.start == end) & (size > 0))
    empty = empty[size[empty] * MOST_DOUBT > (end[empty] - instance.r.min()) * TIME_TOLERANCE]
    if len(empty) < 2:
        return np.zeros(0, np.int64)
    empty = empty[np.bincount(job, end - schedule.start)[job[empty]] == 0]
    empty = empty[np.lexsort((end[empty], schedule.machine[empty]))]
    together = (np.diff(end[empty]) == 0) & (np.diff(schedule.machine[empty]) == 0)
    hidden: Ints = empty[1:][together & (np.diff(job[empty]) != 0)]
    return hidden
