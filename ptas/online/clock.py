"""The time of a simulation. It counts ticks from the last release, and so keeps its digits at any hour."""

import math
from bisect import insort

from ptas.dispatching.ties import LAST_BITS, ROUNDING


class Clock:
    def __init__(self, per_unit: float) -> None:
        self.per_unit = per_unit
        self.last_release = 0.0
        self.since_release = 0.0
        self.ticks = 0.0
        """The two together, which may have lost digits."""
        self.now = 0.0
        """As a rule sees it. When it is woken, this is no less than the time that it has named."""
        self._alarms: list[float] = []
        self._patience = math.inf

    def wake_at(self, time: float) -> None:
        if time < math.inf:
            insort(self._alarms, time)

    def wake_within(self, span: float) -> None:
        self._patience = min(self._patience, span * self.per_unit)

    def wait(self, next_release: float) -> float:
        """The ticks until the next release or wake-up."""
        to_release = self._until(next_release)
        to_alarm = min(self._patience, self._until_named(self._alarms[0]) if self._alarms else math.inf)
        return to_release if to_release <= to_alarm * (1 + ROUNDING) else to_alarm

    def move(self, run: float, next_release: float) -> None:
        while self._alarms and self._until_named(self._alarms[0]) <= run * (1 + ROUNDING):
            self.now = self._alarms.pop(0)
        self._patience = math.inf
        if run >= self._until(next_release):
            self.last_release, self.since_release = next_release, 0.0
        else:
            self.since_release += run
        self.ticks = min(self.last_release + self.since_release, next_release)
        self.now = max(self.now, self.ticks / self.per_unit)
        while self._alarms and self._alarms[0] <= self.now:
            del self._alarms[0]

    def move_to(self, release: float) -> None:
        self.move(self._until(release), release)

    def _until(self, ticks: float) -> float:
        return max(ticks - self.last_release - self.since_release, 0.0)

    def _until_named(self, time: float) -> float:
        """A time that a rule has added up, such as `jobs.now + 0.1`, may miss its tick in the last bits."""
        ticks = time * self.per_unit
        is_whole = abs(math.remainder(ticks, 1)) <= LAST_BITS * ticks
        return self._until(ticks - math.remainder(ticks, 1) if is_whole else ticks)
