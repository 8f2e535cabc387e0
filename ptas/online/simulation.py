"""The event loop: a rule is asked at each release, each completion and each time that it has named."""

import math
from bisect import bisect_right
from collections.abc import Callable
from typing import Any

import numpy as np

from ptas.arrays import Floats, Ints
from ptas.budget import Budget
from ptas.dispatching.ties import in_ticks
from ptas.instance import Instance
from ptas.jobs import jobs_of
from ptas.online.answers import Reader, rates_of_keys
from ptas.online.clock import Clock
from ptas.online.machines import advance, shop_of
from ptas.online.sharing import Layout
from ptas.online.view import Facts, Moment, Present
from ptas.schedule import Schedule

MOST_WAKE_UPS = 100_000
"""In a row, with no release or completion between them."""


def simulate(
    instance: Instance,
    rule: Callable[[Present], Any],
    reader: Reader,
    lengths: bool,
    budget: Budget | None = None,
) -> Schedule:
    """A rule that meets a limit of the budget has no schedule, and raises `LimitReached`."""
    return _Simulation(instance, lengths).run(rule, reader, budget)


class _Simulation:
    """One run of a rule. Its times are in ticks."""

    def __init__(self, instance: Instance, lengths: bool) -> None:
        ticks = in_ticks(jobs_of(instance))
        self._jobs = jobs = ticks.jobs
        self._shop = shop_of(jobs)
        self._clock = Clock(ticks.per_unit)
        self._facts = Facts(instance, self._shop, lengths, memory={}, clock=self._clock)
        self._layout = Layout(ticks)
        self._by_release = np.argsort(jobs.r, kind="stable")
        self._releases: list[float] = [*jobs.r[self._by_release].tolist(), math.inf]
        self._is_instant = (jobs.fastest == 0) & jobs.preemptive
        self._released = 0
        self._present: Ints = self._by_release[:0]
        self._finished = np.empty(jobs.n, np.int64)
        self._is_finished = np.zeros(jobs.n, bool)
        self._endings = 0

    def run(self, rule: Callable[[Present], Any], reader: Reader, budget: Budget | None) -> Schedule:
        clock = self._clock
        wake_ups = 0
        with np.errstate(divide="ignore", invalid="ignore"):  # a rule may divide by a weight of 0
            while self._endings < self._jobs.n:
                if budget:
                    budget.check()
                if not len(self._present):
                    clock.move_to(self._releases[self._released])
                if self._releases[self._released] <= clock.last_release:
                    self._admit(clock.last_release)
                    wake_ups = 0
                if not len(self._present):
                    continue
                moment = Moment(self._facts, clock.now, self._present, self._finished[: self._endings])
                if wake_ups > MOST_WAKE_UPS:
                    cause = f"still waits after {MOST_WAKE_UPS:,} wake-ups in a row"
                    raise moment.fault(0, f"{cause}, so the rule wakes without end")
                endings = self._endings
                self._advance(moment, reader(rule(Present(moment)), moment))
                wake_ups = wake_ups + 1 if endings == self._endings else 0
        return self._layout.schedule(self._shop.end)

    def _admit(self, now: float) -> None:
        """With preemption a job of no length ends at its release, and disturbs no other."""
        first, self._released = self._released, bisect_right(self._releases, now, self._released)
        new = self._by_release[first : self._released]
        if (is_instant := self._is_instant[new]).any():
            instant, new = new[is_instant], new[~is_instant]
            self._shop.left[instant], self._shop.end[instant] = 0.0, self._jobs.r[instant]
            self._layout.add_instant(instant)
            self._finish(instant)
        self._present = np.concatenate([self._present, new])

    def _advance(self, moment: Moment, rates: Floats) -> None:
        clock, present, shop = self._clock, self._present, self._shop
        now, next_release = clock.ticks, self._releases[self._released]
        run, ended, pieces, cut, is_shared = advance(
            shop, present, rates, now, clock.since_release, clock.wait(next_release)
        )
        if run == math.inf:
            self._layout.add_held(pieces)
            if (weighty := np.flatnonzero(self._jobs.w[present])).size:
                raise moment.fault(
                    weighty[0], "idles for ever: no job runs, and no release or wake-up is to come"
                )
            self._advance(moment, rates_of_keys(np.zeros(len(present)), moment))  # they cost nothing
            return
        clock.move(run, next_release)
        pieces[cut:, 3] = shop.end[ended] = clock.ticks
        self._layout.add_held(pieces)
        if is_shared:
            self._layout.add_shared(shop, present, rates, (now, clock.ticks), ended)
        if len(ended):
            self._finish(ended)
            self._present = present[~self._is_finished[present]]

    def _finish(self, ended: Ints) -> None:
        self._finished[self._endings : self._endings + len(ended)] = ended
        self._is_finished[ended] = True
        self._endings += len(ended)
