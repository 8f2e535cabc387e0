"""The processes that a run starts: their CPU time, their memory, and their end.

A process that outlives its parent is normally handed to init, where nobody counts or stops it. On Linux
`adopting_orphans` has it handed to us instead.
"""

import ctypes
import multiprocessing
import os
import re
import signal
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import TypeVar

import psutil

from ptas import InputError

Value = TypeVar("Value")
# Operations of Linux's prctl.
_SET_SIGNAL_ON_PARENT_DEATH = 1
_SET_CHILD_SUBREAPER = 36
_GET_CHILD_SUBREAPER = 37
BY_A_SIGNAL = "ended by signal"
OVERRUN = 1.25
SECONDS_OF_GRACE = 2
OVERRUN_WITH_A_SCHEDULE = 1.05
SECONDS_OF_GRACE_WITH_A_SCHEDULE = 0.2


def usable_cores() -> int:
    """The cores that this process may run on, which on a cluster are fewer than the machine has."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def deadline_of(time_limit: float) -> float:
    """The same for every contestant. One that keeps its limit needs a little longer to hand in."""
    return OVERRUN_WITH_A_SCHEDULE * time_limit + SECONDS_OF_GRACE_WITH_A_SCHEDULE


def allowed_seconds(time_limit: float) -> float:
    """When a function that cannot be asked to end is killed, and how long anything may be idle."""
    return OVERRUN * time_limit + SECONDS_OF_GRACE


def ending_of(exit_code: int) -> str:
    if exit_code < 0:
        return f"{BY_A_SIGNAL} {-exit_code} ({signal.strsignal(-exit_code)})"
    return f"exited with code {exit_code}"


def seconds_of_ended_children() -> float:
    """The CPU time of all processes whose end we have waited for."""
    import resource  # not at the top, as Windows lacks it

    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def die_with_parent() -> None:
    _prctl(_SET_SIGNAL_ON_PARENT_DEATH, signal.SIGKILL)


@contextmanager
def adopting_orphans() -> Iterator[None]:
    """No process that is started in this block outlives it, and all add to our children's CPU time.

    It ends those of other threads too, so it is only for a process that belongs to a sweep.
    """
    earlier = set(descendants(psutil.Process()))
    was_adopting = ctypes.c_int(0)
    _prctl(_GET_CHILD_SUBREAPER, ctypes.byref(was_adopting))
    _prctl(_SET_CHILD_SUBREAPER, 1)
    try:
        yield
    finally:
        _end_all_but(earlier)
        _prctl(_SET_CHILD_SUBREAPER, was_adopting.value)


def descendants(process: psutil.Process) -> list[psutil.Process]:
    """Parents come before their children."""
    try:
        if sys.platform == "linux" and process.pid == os.getpid():
            os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)  # tells at once if there are none
        return process.children(recursive=True)
    except (psutil.Error, ChildProcessError):
        return []


def cpu_seconds(processes: Iterable[psutil.Process]) -> float:
    """Their own CPU time, and that of the children whose end they have waited for."""
    seconds = 0.0
    for process in processes:
        with suppress(psutil.Error):
            times = process.cpu_times()
            seconds += own_cpu_seconds(process) + times.children_user + times.children_system
    return seconds


def own_cpu_seconds(process: psutil.Process) -> float:
    """psutil counts in steps of 10 ms, so on Linux this reads the clock that `clock_getcpuclockid` names."""
    if sys.platform == "linux":
        clock = ctypes.c_int()
        if _libc().clock_getcpuclockid(process.pid, ctypes.byref(clock)) == 0:
            with suppress(OSError):
                return time.clock_gettime(clock.value)
    times = process.cpu_times()
    return times.user + times.system


def bytes_held(processes: Iterable[psutil.Process]) -> float:
    """What these processes hold together. A page that several share is divided among them, as in PSS."""
    held = 0.0
    for process in processes:
        with suppress(psutil.Error):
            shares = kernel_figures(process, "smaps_rollup")
            if "Pss_Anon" in shares:  # without files, whose pages the system can drop and others share
                held += shares["Pss_Anon"] + shares["Pss_Shmem"]
            else:
                held += shares.get("Pss") or _own_bytes(process)
    return held


def kernel_figures(process: psutil.Process, file: str) -> dict[str, float]:
    """The sizes, in bytes, in one of Linux's files on a process. Empty on other systems."""
    with suppress(OSError):
        if sys.platform == "linux":
            text = Path(f"/proc/{process.pid}/{file}").read_text(errors="replace")
            return {name: 1024.0 * int(size) for name, size in re.findall(r"(?m)^(\w+):\s+(\d+) kB$", text)}
    return {}


def _own_bytes(process: psutil.Process) -> float:
    try:
        return float(process.memory_full_info().uss)
    except psutil.AccessDenied:
        return float(process.memory_info().rss)


def _end_all_but(spared: set[psutil.Process]) -> None:
    """In rounds, as a process may start another just before it is killed."""
    killed: set[psutil.Process] = set()
    while found := [one for one in descendants(psutil.Process()) if one not in spared and one not in killed]:
        for process in found:
            with suppress(psutil.Error):
                process.kill()
        for process in found:  # once its parent has ended, a process is ours to wait for
            with suppress(ChildProcessError):
                os.waitpid(process.pid, 0)
        killed.update(found)


@cache
def _libc() -> ctypes.CDLL:
    return ctypes.CDLL(None)


def _prctl(operation: int, argument: object) -> None:
    if sys.platform == "linux":
        _libc().prctl(operation, argument, 0, 0, 0)


def in_a_fork(function: Callable[..., Value], *arguments: object) -> Value:
    """Call a function that runs a user's code, which then leaves nothing behind in this process."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork"), die_with_parent) as pool:
        try:
            return pool.submit(function, *arguments).result()
        except BrokenExecutor:
            raise InputError(
                "a plug-in or a family ended its process while it was loaded or called"
            ) from None
