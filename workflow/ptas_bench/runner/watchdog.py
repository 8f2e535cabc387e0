"""The limits of a run, enforced from outside. Functions and programs are held to them alike."""

import sys

from ptas.budget import WALL_PER_CPU_SECOND
from ptas_bench.runner.meter import AwakeClock, Meter
from ptas_bench.runner.processes import allowed_seconds, deadline_of

LEAST_BUSY_SHARE = 0.02
"""Even on a crowded machine a working process gets this share of a core, so less tells a hang."""
TIME_LIMIT, MEMORY_LIMIT = "time limit", "memory limit"


class Watchdog:
    """Without `counts_cpu` the limit is on wall time, apart from any in which this process was stopped."""

    def __init__(
        self,
        meter: Meter,
        seconds: float,
        megabytes: float,
        counts_cpu: bool = True,
        may_start_processes: bool = True,
    ) -> None:
        self._meter, self._seconds, self._megabytes = meter, seconds, megabytes
        self._counts_cpu, self._may_start_processes = counts_cpu, may_start_processes
        self._clock = AwakeClock()
        self._busy_at = self._seconds_when_busy = 0.0

    @property
    def is_out_of_memory(self) -> bool:
        return self._meter.megabytes > self._megabytes

    def breach(self, ends_at_the_deadline: bool) -> str | None:
        """Take a look, and say why the run must end now, if it must.

        A function that has handed in nothing gets longer than the deadline, as ending it loses its result.
        """
        self._meter.look()
        wall_seconds = self._clock()
        if self.is_out_of_memory:
            return MEMORY_LIMIT
        allowed = deadline_of(self._seconds) if ends_at_the_deadline else allowed_seconds(self._seconds)
        if (self._meter.seconds if self._counts_cpu else wall_seconds) > allowed:
            return TIME_LIMIT
        return self._stall(wall_seconds) if self._counts_cpu else None

    def _stall(self, now: float) -> str | None:
        """A run that sleeps would never use up its CPU time."""
        allowed = allowed_seconds(self._seconds)
        if self._meter.seconds > self._seconds_when_busy + LEAST_BUSY_SHARE * allowed:
            self._busy_at, self._seconds_when_busy = now, self._meter.seconds
        may_be_busy_unseen = sys.platform != "linux" or self._meter.misses_children
        if self._may_start_processes and may_be_busy_unseen:
            most = WALL_PER_CPU_SECOND * allowed
            return f"over {most:g} s of wall time, as its CPU time cannot be measured" if now > most else None
        return f"hung: idle for {allowed:g} s" if now - self._busy_at > allowed else None
