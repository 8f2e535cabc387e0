"""What a person sees while a sweep runs: the runs done, and the time left."""

import time
from collections.abc import Mapping
from contextlib import suppress
from typing import TextIO

from ptas_bench.sweep.layout import Work

SECONDS_BETWEEN_LOOKS = 1
SECONDS_BETWEEN_LOG_LINES = 30


class Progress:
    """Reads the count of each job, so it also sees those on a cluster's nodes and those of an earlier start.

    `runs` has the number of runs for each rule and batch.
    """

    def __init__(self, work: Work, runs: Mapping[str, Mapping[str, int]]) -> None:
        self._work, self._runs = work, runs
        self._counts = {(rule, batch): (0, 0) for rule in runs for batch in runs[rule]}
        self._measured = 0
        self._first: tuple[float, int] | None = None
        self._look()
        self._measured = 0

    def line(self, now: float) -> str | None:
        """None once all is done. The pace counts from the first new run, as compiling comes before it."""
        self._look()
        left = {job: self._runs[job[0]][job[1]] - sum(count) for job, count in self._counts.items()}
        total = sum(self._runs["run"].values())
        text = f"{total - sum(left['run', batch] for batch in self._runs['run']):,} of {total:,} runs done"
        if self._first is None and self._measured:
            self._first = now, self._measured
        if self._first and self._measured > self._first[1]:
            seconds_per_run = (now - self._first[0]) / (self._measured - self._first[1])
            text += f", about {_duration(sum(left.values()) * seconds_per_run)} left"
        return text if any(left.values()) else None

    def show(self, terminal: TextIO) -> None:
        """One line that is rewritten in a terminal, and a line now and then in a log."""
        shown = time.monotonic()
        while text := self.line(now := time.monotonic()):
            if terminal.isatty():  # the cursor goes back, so that any other message writes over the line
                print(f"\033[K{text}\r", end="", file=terminal, flush=True)
            elif now - shown >= SECONDS_BETWEEN_LOG_LINES:
                print(text, file=terminal, flush=True)
                shown = now
            time.sleep(SECONDS_BETWEEN_LOOKS)

    def _look(self) -> None:
        """A count is the runs that were saved already, and those measured since."""
        for job, (_, measured_before) in self._counts.items():
            with suppress(OSError, ValueError):  # its job has not begun, or is writing it
                saved, measured = map(int, self._work.progress(*job).read_text().split())
                self._counts[job] = saved, measured
                self._measured += max(measured - measured_before, 0)


def _duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(5, 5 * round(seconds / 5))} s"
    return f"{seconds / 60:.0f} min" if seconds < 7200 else f"{seconds / 3600:.1f} h"
