"""Measuring all processes below one root from outside, and saying what could not be measured.

A cgroup would count exactly, but needs root or a delegated subtree, and Linux. So this uses what the kernel
tells any user, and looks often.
"""

import signal
import sys
import time
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import psutil

from ptas.budget import MEGABYTE
from ptas_bench.runner.processes import (
    bytes_held,
    cpu_seconds,
    descendants,
    kernel_figures,
    own_cpu_seconds,
)

LONGEST_GAP = 0.5
"""Seconds between two looks, beyond our own work. After a longer one we were stopped, as by Ctrl-Z."""
SECONDS_OF_ROUNDING = 0.05
"""The kernel gives the time of ended children in ticks."""
REST_PER_SECOND_OF_WEIGHING = 10
"""Dividing shared pages takes some 10 ms per gigabyte, so it gets a tenth of the time at most."""
# Fields of /proc/PID/stat after the name, and a flag in the first.
_FLAGS, _IGNORED_SIGNALS = 6, 30
_FORKED_WITHOUT_EXEC = 0x40


class AwakeClock:
    """Wall seconds, without those in which this process was stopped. It must be read often."""

    def __init__(self) -> None:
        self._seconds = 0.0
        self._last = time.monotonic(), time.process_time()

    def __call__(self) -> float:
        wall, cpu = time.monotonic(), time.process_time()
        self._seconds += min(wall - self._last[0], cpu - self._last[1] + LONGEST_GAP)
        self._last = wall, cpu
        return self._seconds


class _Traits(NamedTuple):
    is_fork: bool = False
    """It runs the program of its parent, and so has that one's pages too."""
    drops_children: bool = False
    """It ignores SIGCHLD, so the kernel forgets the CPU time of its children."""


class Meter:
    """The CPU time and memory of the processes below `root`, from now on.

    With `counts_root` the root is a fork of this process, and what it adds counts too, apart from the
    `loaded_bytes` that it took before its run.
    """

    def __init__(self, root: psutil.Process, counts_root: bool, loaded_bytes: float = 0.0) -> None:
        self._root, self._counts_root, self._loaded_bytes = root, counts_root, loaded_bytes
        self._own_before, self._ended_before = self._seconds_of_the_root() if counts_root else (0.0, 0.0)
        self._seconds_of: dict[psutil.Process, float] = {}
        self._weigh_at = 0.0
        self.misses_children = False
        self.members: list[psutil.Process] = []
        self.seconds = self.megabytes = 0.0
        """The CPU time so far, and the peak of the memory."""

    @cached_property
    def _inherited(self) -> float:
        """Read at the first look, which a brief run never gets."""
        return psutil.Process().memory_info().rss + self._loaded_bytes

    @property
    def seconds_seen(self) -> float:
        """The CPU time of each process below the root when it was last seen, whoever waited for its end."""
        return sum(self._seconds_of.values())

    @property
    def saw_processes(self) -> bool:
        return bool(self._seconds_of)

    def look_at_time(self) -> None:
        found = descendants(self._root)
        # Where no process adopts orphans, they leave the tree.
        self.members = [*found, *(one for one in self.members if one not in found and one.is_running())]
        own, ended = self._seconds_of_the_root()
        accounted = ended - self._ended_before + cpu_seconds(self.members)
        for process in self.members:
            with suppress(psutil.Error):
                self._seconds_of[process] = own_cpu_seconds(process)
        own = own - self._own_before if self._counts_root else 0.0
        self.seconds = max(self.seconds, own + max(accounted, self.seconds_seen))

    def look(self) -> None:
        self.look_at_time()
        traits = {process: _traits_of(process) for process in self.members}
        parents = {_parent_of(process) for process in self.members}
        watched = {**traits, self._root: _traits_of(self._root)} if traits else {}
        self.misses_children |= any(one.drops_children and it.pid in parents for it, one in watched.items())
        self.megabytes = max(self.megabytes, self._bytes(traits) / MEGABYTE)

    def doubt(self, seconds_waited_for: float) -> str | None:
        """What the figures may lack. The argument is what the kernel has counted for the ended processes."""
        if self.saw_processes and sys.platform != "linux":
            return "on this system the CPU time and memory of its processes are only lower estimates"
        if self.misses_children or self.seconds_seen > seconds_waited_for + SECONDS_OF_ROUNDING:
            return "its CPU time is only a lower estimate, as nobody waited for some of its processes"
        return None

    def _seconds_of_the_root(self) -> tuple[float, float]:
        """Its own, and that of the children whose end it has waited for."""
        try:
            times = self._root.cpu_times()
            return own_cpu_seconds(self._root), times.children_user + times.children_system
        except psutil.Error:
            return 0.0, 0.0

    def _bytes(self, traits: dict[psutil.Process, _Traits]) -> float:
        """The most that is certain: the peak of any one process, or what all hold now."""
        gained = max(_resident(self._root) - self._inherited, 0) if self._counts_root else 0.0
        peaks = [kernel_figures(one, "status").get("VmHWM", 0.0) for one in traits if not traits[one].is_fork]
        certain = max([gained, *peaks])
        at_most = gained + sum(map(_resident, traits))
        if len(traits) == 1 and not self._counts_root:
            return max(certain, at_most)
        began = time.monotonic()
        if not traits or at_most <= max(certain, self.megabytes * MEGABYTE) or began < self._weigh_at:
            return certain
        if self._counts_root and sys.platform == "linux" and any(one.is_fork for one in traits.values()):
            ours = psutil.Process()  # the forks share its pages, so we weigh all and take ours off
            status = kernel_figures(ours, "status")
            not_the_runs = status["RssAnon"] + self._loaded_bytes if "RssAnon" in status else self._inherited
            held = bytes_held([ours, self._root, *traits]) - not_the_runs
        else:
            held = gained + bytes_held(traits)
        self._weigh_at = began + REST_PER_SECOND_OF_WEIGHING * (time.monotonic() - began)
        return max(certain, held)


def _traits_of(process: psutil.Process) -> _Traits:
    with suppress(OSError, IndexError):
        if sys.platform == "linux":
            fields = Path(f"/proc/{process.pid}/stat").read_bytes().rpartition(b")")[2].split()
            return _Traits(
                is_fork=bool(int(fields[_FLAGS]) & _FORKED_WITHOUT_EXEC),
                drops_children=bool(int(fields[_IGNORED_SIGNALS]) & (1 << (signal.SIGCHLD - 1))),
            )
    return _Traits()


def _parent_of(process: psutil.Process) -> int | None:
    with suppress(psutil.Error):
        return process.ppid()
    return None


def _resident(process: psutil.Process) -> float:
    with suppress(psutil.Error):
        return float(process.memory_info().rss)
    return 0.0
