"""From a schedule of the simplified instance back to the original jobs, at no more cost.

No lemma makes a time shorter or a release earlier. So each job fits into the place of its item, and the jobs
of a bundle share that place in turn. docs/proofs.md has the argument, under "The lemmas".
"""

import numpy as np

from ptas.arrays import Floats, Ints
from ptas.dispatching.list_scheduling import in_order
from ptas.dispatching.pieces import Pieces, pieces_of, timed
from ptas.dispatching.preemptive_list_scheduling import by_rank
from ptas.jobs import Jobs
from ptas.runtime.kernel import kernel
from ptas.schedule import Schedule
from ptas.simplify.pipeline import Simplified


def lift(jobs: Jobs, simplified: Simplified, plan: Schedule) -> Schedule:
    """Keep the machines and the order of `plan`, restore the original numbers, and shift left."""
    if not jobs.preemptive:
        machine = np.repeat(plan.machine, simplified.sizes[plan.job])
        return in_order(jobs, unbundled(simplified, plan.job), machine)
    pieces = pieces_of(simplified.items, plan)
    time = pieces.fraction * simplified.items.p[pieces.job, pieces.machine // jobs.copies]
    stop = np.cumsum(simplified.sizes)
    return timed(
        jobs, Pieces(*_trimmed(jobs, pieces, time, simplified.members, (stop - simplified.sizes, stop)))
    )


def retimed(jobs: Jobs, schedule: Schedule) -> Schedule:
    """The priority list in the order of completion. On one machine it is never costlier."""
    return by_rank(jobs, schedule.completion_times(jobs.n))


def unbundled(simplified: Simplified, order: Ints) -> Ints:
    """The jobs of the items in `order`."""
    sizes = simplified.sizes[order]
    first = (np.cumsum(simplified.sizes) - simplified.sizes)[order]
    place: Ints = np.arange(sizes.sum()) + np.repeat(first - (np.cumsum(sizes) - sizes), sizes)
    return simplified.members[place]


@kernel
def _trimmed(
    jobs: Jobs, pieces: Pieces, time: Floats, members: Ints, span: tuple[Ints, Ints]
) -> tuple[Ints, Ints, Floats]:
    """An item's jobs use its pieces in turn, and leave the surplus. The last piece takes all that is left."""
    turn, stop = span
    last = np.zeros(len(turn), np.int64)
    for k, item in enumerate(pieces.job):
        last[item] = k
    size = len(time) + len(members)
    count = 0
    job, machine = np.empty(size, np.int64), np.empty(size, np.int64)
    fraction = np.empty(size)
    left = np.ones(len(members))
    for k, item in enumerate(pieces.job):
        room = np.inf if k == last[item] else time[k]
        while turn[item] < stop[item] and room > 0:
            j = members[turn[item]]
            p = jobs.p[j, pieces.machine[k] // jobs.copies]
            done = min(left[j], room / p)
            job[count], machine[count], fraction[count] = j, pieces.machine[k], done
            count += 1
            if done == left[j]:
                room -= done * p
                turn[item] += 1
            else:
                room = 0.0
            left[j] -= done
    return job[:count], machine[:count], fraction[:count]
