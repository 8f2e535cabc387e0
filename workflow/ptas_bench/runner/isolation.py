"""Calling functions in another process, with limits that are enforced from outside.

Time and memory count for all processes that a function starts, and none of those outlives it. A CPU rlimit
is no option, as it would make the CPU clock coarse.
"""

import multiprocessing
import resource
import signal
import sys
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import nullcontext, suppress
from contextvars import ContextVar
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any, NamedTuple

import psutil

from ptas.budget import MEGABYTE
from ptas_bench.runner.meter import Meter
from ptas_bench.runner.processes import (
    adopting_orphans,
    die_with_parent,
    ending_of,
    seconds_of_ended_children,
)
from ptas_bench.runner.reasons import with_warnings
from ptas_bench.runner.watchdog import MEMORY_LIMIT, TIME_LIMIT, Watchdog

Record = dict[str, Any]
POLL_SECONDS = 0.1
POLL_SECONDS_FOR_PROCESSES = 0.02
"""The peak of a process is lost when it ends, so a task that may start some is looked at more often."""
MODEST_MEGABYTES = 100
MODEST_SHARE_OF_THE_LIMIT = 0.05
"""A process that has grown by more than either makes way for a new one."""
_to_the_parent: ContextVar[Connection] = ContextVar("to the parent")
BUDGETED_MEMORY = 0.8
"""A run plans with this share of its limit, so that it stops by itself before it is killed."""


class Task(NamedTuple):
    work: Callable[[], Record]
    time_limit: float
    memory_limit: float
    """Megabytes beyond what the process holds at its start."""
    may_start_processes: bool = False


def hand_in(record: Record) -> None:
    """Called by a task: what counts as its record if it is killed, with `reason` and the status `limit`."""
    _to_the_parent.get().send((None, record))


def isolated(tasks: Sequence[Task], first: Callable[[], None] | None = None) -> Generator[Record, None, None]:
    """What each task returns, or why it did not. They share a process until one of them ends it.

    Each new process calls `first`, which counts against no limit.
    """
    done = 0
    while done < len(tasks):
        for record in _in_one_process(tasks[done:], first):
            done += 1
            yield record


def _in_one_process(tasks: Sequence[Task], first: Callable[[], None] | None) -> Iterator[Record]:
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe()
    child = context.Process(target=_serve, args=(tasks, first, receiver, sender))
    with adopting_orphans(), receiver:  # those of a child that crashes
        child.start()
        sender.close()
        process = psutil.Process(child.pid)
        seen = None
        try:
            loaded = 0.0
            with suppress(EOFError, ConnectionError):
                loaded = receiver.recv()  # it is ready
            modest = min(MODEST_MEGABYTES, *(MODEST_SHARE_OF_THE_LIMIT * task.memory_limit for task in tasks))
            for task in tasks:
                watch = _Watch(process, task, loaded)
                seen = watch.meter
                with suppress(OSError):
                    receiver.send_bytes(b"")  # only now, so that no record waits unsaved in the pipe
                record, goes_on = _next_record(child, receiver, watch, modest)
                yield watch.completed(record)
                if not goes_on:
                    break
        finally:
            for member in [*(seen.members if seen else ()), process]:
                with suppress(psutil.Error):
                    member.kill()
            child.join()


def _next_record(
    child: BaseProcess, receiver: Connection, watch: "_Watch", modest: float
) -> tuple[Record, bool]:
    """The record, and whether the child may go on. It may not once it has gained `modest` megabytes.

    They would blur the next task's peak, and count against its limit. A task's last record comes with that
    gain, and one from `hand_in` with None.
    """
    handed_in: Record = {}
    next_look = time.monotonic() + watch.poll_seconds
    with suppress(EOFError, ConnectionError):
        while child.is_alive() or receiver.poll():
            if receiver.poll(max(next_look - time.monotonic(), 0)):
                growth, handed_in = receiver.recv()
                if growth is not None:
                    return handed_in, growth < modest
            if time.monotonic() >= next_look:
                if reason := watch.breach(has_schedule=bool(handed_in)):
                    return handed_in | {"status": "limit" if handed_in else "killed", "reason": reason}, False
                next_look = time.monotonic() + watch.poll_seconds
    child.join(1)
    code = child.exitcode or 0
    return {"status": "killed" if code == -signal.SIGKILL else "error", "reason": ending_of(code)}, False


def _serve(
    tasks: Sequence[Task], first: Callable[[], None] | None, receiver: Connection, sender: Connection
) -> None:
    receiver.close()
    _to_the_parent.set(sender)
    die_with_parent()
    at_the_fork = _reset_peak()
    if first:
        first()
    at_start = _reset_peak()
    sender.send(max(at_start - at_the_fork, 0.0))
    for task in tasks:
        try:
            sender.recv_bytes()
        except (EOFError, ConnectionError):
            return
        peak_before = _reset_peak()
        seconds_before = seconds_of_ended_children()
        with adopting_orphans() if task.may_start_processes else nullcontext():
            record = task.work()
        record["seconds_of_children"] = seconds_of_ended_children() - seconds_before
        if "seconds" in record:
            record["seconds"] += record["seconds_of_children"]
        sys.stdout.flush()
        peak = _peak_megabytes()
        sender.send((peak - at_start, {"peak_mb": peak - peak_before} | record))


def _reset_peak() -> float:
    with suppress(OSError), open("/proc/self/clear_refs", "wb", buffering=0) as flags:
        flags.write(b"5")
    return _peak_megabytes()


def _peak_megabytes() -> float:
    unit = MEGABYTE if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit


class _Watch:
    """The time and memory of one task, as seen from outside."""

    def __init__(self, child: psutil.Process, task: Task, loaded_megabytes: float) -> None:
        self.task = task
        self.meter = Meter(child, counts_root=True, loaded_bytes=loaded_megabytes * MEGABYTE)
        self.poll_seconds = POLL_SECONDS_FOR_PROCESSES if task.may_start_processes else POLL_SECONDS
        self.began = time.monotonic()
        self._watchdog = Watchdog(
            self.meter, task.time_limit, task.memory_limit, may_start_processes=task.may_start_processes
        )

    def breach(self, has_schedule: bool) -> str | None:
        in_full = {
            MEMORY_LIMIT: f"over the memory limit of {self.task.memory_limit:g} MB",
            TIME_LIMIT: f"over the time limit of {self.task.time_limit:g} s of CPU time",
        }
        breach = self._watchdog.breach(ends_at_the_deadline=has_schedule)
        return breach and in_full.get(breach, breach)

    def completed(self, record: Record) -> Record:
        """The record, with what the task could not measure by itself."""
        meter = self.meter
        waited_for = record.pop("seconds_of_children", meter.seconds_seen)
        seen = {"seconds": meter.seconds, "wall_seconds": time.monotonic() - self.began}
        record = seen | {"peak_mb": meter.megabytes} | record
        if meter.saw_processes:
            record["peak_mb"] = max(record["peak_mb"], meter.megabytes)
        if doubt := meter.doubt(waited_for):
            record["seconds"] += max(meter.seconds_seen - waited_for, 0.0)
            record["reason"] = with_warnings(record.get("reason"), [doubt])
        return record
