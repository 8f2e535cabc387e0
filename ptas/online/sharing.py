"""Shared machines as a real schedule, in which each job ends when it would under true sharing.

Running the shares one after the other would end most jobs early, and so flatter the rule. Each job therefore
keeps a sliver of its work for the time of its true end.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ptas.arrays import Flags, Floats, Ints
from ptas.dispatching.mcnaughton import lawler_labetoulle, wrapped_around
from ptas.dispatching.preemptive_list_scheduling import preempting
from ptas.dispatching.ties import Ticks
from ptas.errors import require_size
from ptas.jobs import Jobs
from ptas.online.machines import Shop
from ptas.schedule import Schedule

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SLIVER = 1e-11
"""As a share of a job, or of the time between two events. Ends and work are right to within this share."""
MOST_PIECES = 10_000_000
"""More would take gigabytes to check."""
MOST_DRAWN = 200_000
"""So many rates are kept for the chart."""


class _Interval(NamedTuple):
    """The time between two events, in which the machines that are free were shared."""

    present: Ints
    rates: Floats
    is_free: Flags
    span: tuple[float, float]

    def bands(self) -> Floats:
        """Rows of job, machine, start and end, and from where to where in its machine's height each lies."""
        rows = []
        is_unrelated = self.rates.shape[1] > 1
        for kind, rate in enumerate(self.rates.T):
            machines = np.array([kind]) if is_unrelated else np.flatnonzero(self.is_free)
            if rate.any():
                share, lane, heights = wrapped_around(rate[rate > 0], len(machines))
                spans = np.tile(self.span, (len(share), 1))
                rows.append(np.column_stack([self.present[rate > 0][share], machines[lane], spans, heights]))
        return np.concatenate(rows)


class _Shares(NamedTuple):
    held: list[Floats]
    intervals: list[_Interval]
    """Empty if they were too many to keep."""
    ticks_per_unit: float


class SharedSchedule(Schedule):
    """A schedule that remembers the shares for which its pieces stand, and draws those."""

    __slots__ = ("shares",)  # so that `vars` gives the four columns only
    shares: _Shares

    def plot(self, ax: "Axes | None" = None, ids: Sequence[str] | None = None) -> "Axes":
        from ptas.drawing.gantt import gantt

        held, intervals, per_unit = self.shares
        if not intervals:
            axis = super().plot(ax, ids)
            axis.set_xlabel("time (the shares are too many to draw, so jobs that share are shown in turn)")
            return axis
        whole = [np.column_stack([pieces, np.tile([0.0, 1.0], (len(pieces), 1))]) for pieces in held]
        rows = np.concatenate([*whole, *(interval.bands() for interval in intervals)])
        job, machine = rows[:, :2].T.astype(np.int64)
        start, end = rows[:, 2:4].T / per_unit
        return gantt(job, machine, start, end, ax, ids, rows[:, 4:])


class Layout:
    """Collects the pieces of a simulation, as rows of job, machine, start and end."""

    def __init__(self, ticks: Ticks) -> None:
        self._ticks = ticks
        self._jobs = ticks.jobs
        self._held: list[Floats] = []
        self._pieces: list[Floats] = []
        self._shares = 0
        self._intervals: list[_Interval] = []
        self._rates_to_draw = 0
        self._has_shared = False

    def add_held(self, pieces: Floats) -> None:
        if len(pieces):
            self._held.append(pieces.copy())  # they are the start of a larger array

    def add_instant(self, instant: Ints) -> None:
        r = self._jobs.r[instant]
        self._held.append(np.column_stack([instant, self._jobs.p[instant].argmin(axis=1), r, r]))

    def add_shared(
        self, shop: Shop, present: Ints, rates: Floats, span: tuple[float, float], ended: Ints
    ) -> None:
        """Several machines take a piece per job between two events. One machine is laid out at the end."""
        self._has_shared = True
        is_free = shop.holder < 0
        is_free[shop.machine[ended][shop.machine[ended] >= 0]] = False  # they were held until now
        self._intervals.append(_Interval(present, rates, is_free, span))
        self._rates_to_draw += rates.size
        if self._rates_to_draw > MOST_DRAWN:
            self._intervals.clear()
        if self._jobs.m == 1:
            return
        rows, kinds = np.nonzero(rates)
        job, rate = present[rows], rates[rows, kinds]
        self._shares += len(job)
        require_size(self._shares, MOST_PIECES, "pieces")
        start, end = span
        is_last = shop.left[job] == 0
        cut = end - SLIVER * (end - start) if is_last.any() else end
        for chosen, since, until in (slice(None), start, cut), (is_last, cut, end):
            if len(job[chosen]):
                share, machine, offsets = self._side_by_side(
                    job[chosen], kinds[chosen], rate[chosen], is_free
                )
                times = np.minimum(since + (until - since) * offsets, until)
                self._pieces.append(np.column_stack([job[chosen][share], machine, times]))

    def schedule(self, ends: Floats) -> Schedule:
        if self._has_shared and self._jobs.m == 1:
            schedule = _by_earliest_deadline(self._jobs, ends)
        else:
            schedule = Schedule(*np.concatenate([*self._held, *self._pieces]).T)
        schedule = self._ticks.in_time(schedule)
        if not self._has_shared:
            return schedule
        shared = SharedSchedule(**vars(schedule))
        shared.shares = _Shares(self._held, self._intervals, self._ticks.per_unit)
        return shared

    def _side_by_side(self, job: Ints, kind: Ints, rate: Floats, is_free: Flags) -> tuple[Ints, Ints, Floats]:
        """Pieces within the time from 0 to 1: whose share each is, its machine, and its start and end."""
        if self._jobs.kinds == 1:
            free = np.flatnonzero(is_free)
            share, lane, offsets = wrapped_around(rate, len(free))
            return share, free[lane], offsets
        share, machine, length = lawler_labetoulle(job, kind, rate)
        offsets = np.empty((len(share), 2))
        ready = dict.fromkeys(job.tolist(), 0.0)
        free_at = [0.0] * self._jobs.m
        for k, (j, i) in enumerate(zip(job[share].tolist(), machine.tolist(), strict=True)):
            begin = max(ready[j], free_at[i])
            ready[j] = free_at[i] = begin + length[k]
            offsets[k] = begin, ready[j]
        return share, machine, offsets


def _by_earliest_deadline(jobs: Jobs, ends: Floats) -> Schedule:
    """O(n) pieces on one machine. The shares met these deadlines, so the earliest deadline first does too.

    The slivers are jobs of their own, which are released just before their ends and go first.
    """
    everyone, lasting = np.arange(jobs.n), np.flatnonzero(jobs.fastest > 0)
    sliver = SLIVER * jobs.fastest[lasting]
    origin = np.concatenate([everyone, lasting])
    parts = jobs.subset(origin)._replace(
        p=np.concatenate([(1 - SLIVER) * jobs.fastest, sliver])[:, None],
        r=np.concatenate([jobs.r, np.maximum(ends[lasting] - sliver, jobs.r[lasting])]),
    )
    return preempting(parts, np.concatenate([ends, np.full(len(lasting), -1.0)])[:, None]).of(origin)
