"""A fresh process for each run of a plug-in, without paying for its import each time.

A host process imports the plug-in once, and forks each run. So no run sees what another has done, and the
caller's own process never holds the plug-in.
"""

import fcntl
import gc
import multiprocessing
import os
import sys
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection

import numba
import psutil

from ptas_bench.runner.isolation import Record, Task, isolated
from ptas_bench.runner.processes import adopting_orphans, descendants, die_with_parent

Step = Callable[[], None]


def in_fresh_processes(
    tasks: Sequence[Callable[[], Task]], load: Step, first: Step
) -> Generator[Record, None, None]:
    """The record of each task. `load` imports the plug-in, and `first` readies a process for its task.

    Where forking after the import is unsafe, each process imports the plug-in for itself, off the clock.
    """
    context = multiprocessing.get_context("fork")
    ours, its = context.Pipe()
    host = context.Process(target=_host, args=(tasks, load, first, its))
    done = 0
    with adopting_orphans(), ours:
        host.start()
        its.close()
        try:
            with suppress(EOFError, ConnectionError):
                while done < len(tasks) and (record := ours.recv()):
                    done += 1
                    yield record
                    ours.send(None)  # only now, so that the caller knows when each run began
        finally:
            host.kill()
            host.join()

    def load_and_ready() -> None:
        load()
        first()

    for task in tasks[done:]:
        yield from isolated([task()], load_and_ready)


def _host(tasks: Sequence[Callable[[], Task]], load: Step, first: Step, caller: Connection) -> None:
    die_with_parent()
    threads, files = psutil.Process().num_threads(), _files_open_for_reading()
    load()
    sys.stdout.flush()  # or each fork would print it again
    if _is_safe_to_fork(threads, files):
        gc.freeze()  # or each fork copies the pages of the import when it first collects
        for task in tasks:
            (record,) = isolated([task()], first)
            caller.send(record)
            caller.recv()
    caller.send(None)


def _is_safe_to_fork(threads_before: int, files_before: set[int]) -> bool:
    """A fork loses all other threads, and shares the processes and the positions in open files."""
    ours = psutil.Process()
    if ours.num_threads() > threads_before or descendants(ours) or _files_open_for_reading() - files_before:
        return False
    try:
        numba.threading_layer()  # on one core it starts no thread, and OpenMP still ends any fork
    except ValueError:
        return True
    return False


def _files_open_for_reading() -> set[int]:
    found = set()
    for descriptor in map(int, os.listdir("/dev/fd")):
        with suppress(OSError):  # that of the listing itself is closed by now
            if fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_ACCMODE != os.O_WRONLY:
                found.add(descriptor)
    return found
