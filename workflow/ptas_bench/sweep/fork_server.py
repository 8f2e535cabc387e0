"""Fork servers, which spare the steps of a local sweep the seconds that it takes to load our code.

A server loads its code once, while Snakemake is still planning. Each step is then a fork of it, with the
output, folder and environment of the `launch` that asked. It loads no plug-in, so the steps share none.
"""

import atexit
import gc
import importlib
import json
import multiprocessing
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
from contextlib import ExitStack, suppress
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess
from typing import NoReturn

from ptas_bench.sweep.launch import SERVERS, STREAMS, TAKEN, call

ENVIRONMENT = {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "PYTHONHASHSEED": "0",  # so that a plug-in goes through a set of names in the same order each time
    "PYTHONSAFEPATH": "",  # -P holds for a step alone, and not for scripts that a plug-in starts
}
"""Of every step."""
SERVED = {"runs": "ptas_bench.sweep.steps", "report": "ptas_bench.report.steps"}
"""The module of each server. The runs fork from a lean process.

Its `main` is a step. Its `preload` is called if no step waits at the start, and with each step's arguments.
"""
_FORKS = multiprocessing.get_context("fork")


def start_servers() -> None:
    """They end with this process. `ptas sweep` starts them even before Snakemake."""
    if SERVERS in os.environ:
        return
    folder = os.environ[SERVERS] = tempfile.mkdtemp(prefix="ptas-")  # only we can enter it
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    # Without sockets, as where their paths would be too long, each step loads for itself.
    with suppress(OSError), ExitStack() as own_copies:
        listeners = {}
        for name, module in SERVED.items():
            listener = own_copies.enter_context(socket.socket(socket.AF_UNIX))
            listener.bind(os.path.join(folder, name))
            listener.listen(socket.SOMAXCONN)
            listeners[module] = listener.fileno()
        server = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, json.dumps(listeners)],
            stdin=subprocess.PIPE,
            pass_fds=list(listeners.values()),
            env=os.environ | ENVIRONMENT,
        )
        atexit.register(server.communicate)
        atexit.register(server.terminate)


def _serve_all(listeners: dict[str, int]) -> None:
    """The others fork from the first once that has imported its module, most of which they need too."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, _end)
    gc.disable()  # loading makes no garbage
    lifeline = os.dup(sys.stdin.fileno())
    first, *others = listeners
    importlib.import_module(first).preload()
    for module in others:
        _FORKS.Process(target=_serve, args=(module, listeners, lifeline)).start()
    _serve(first, listeners, lifeline)


def _end(*_: object) -> NoReturn:
    _kill_all_below(os.getpid())
    for child in multiprocessing.active_children():
        child.join()  # so that its CPU time is counted
    shutil.rmtree(os.environ[SERVERS], ignore_errors=True)
    os._exit(0)


def _kill_all_below(pid: int | None) -> None:
    """What a plug-in has started would keep the job's log open, and Snakemake waiting."""
    import psutil

    with suppress(psutil.Error):
        for process in psutil.Process(pid).children(recursive=True):
            with suppress(psutil.Error):
                process.kill()


def _serve(module: str, listeners: dict[str, int], lifeline: int) -> None:
    """Until the `lifeline` ends, which tells that Snakemake has."""
    listener = socket.socket(fileno=listeners.pop(module))
    for other in listeners.values():
        os.close(other)
    served = importlib.import_module(module)
    if not wait([listener], timeout=0):
        served.preload()
    steps: dict[socket.socket, BaseProcess] = {}
    while True:
        ready = wait([lifeline, listener, *steps, *(step.sentinel for step in steps.values())])
        if lifeline in ready:
            _end()
        for connection, step in list(steps.items()):
            if connection in ready:  # its launch was killed
                _kill_all_below(step.pid)
                step.kill()
            if connection in ready or step.sentinel in ready:
                step.join()
                with suppress(OSError), connection:
                    connection.sendall(str(steps.pop(connection).exitcode).encode())
                    connection.shutdown(socket.SHUT_WR)
        if listener in ready:
            connection, _ = listener.accept()
            with suppress(OSError, ValueError):  # its launch was killed while it asked
                steps[connection] = _started(connection, [listener, connection, *steps])


def _started(connection: socket.socket, sockets: list[socket.socket]) -> BaseProcess:
    from ptas_bench.runner.processes import die_with_parent

    streams = socket.recv_fds(connection, 1, len(STREAMS))[1]

    def as_the_launch_would() -> None:
        die_with_parent()
        gc.enable()
        signal.signal(signal.SIGINT, signal.default_int_handler)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        for one in sockets:
            one.close()
        for stream, number in zip(streams, STREAMS, strict=True):
            os.dup2(stream, number)
            os.close(stream)
        os.chdir(request["folder"])
        os.environ.clear()
        os.environ.update(request["environment"])
        tempfile.tempdir = None
        call(request["module"], request["arguments"])

    try:
        with connection.makefile("rb") as lines:
            request = json.loads(lines.readline())
        importlib.import_module(request["module"]).preload(*request["arguments"])
        gc.freeze()  # or each step copies all pages when it first collects
        connection.sendall(TAKEN)
        step = _FORKS.Process(target=as_the_launch_would)
        step.start()
        return step
    finally:
        for stream in streams:
            os.close(stream)


if __name__ == "__main__":
    _serve_all(json.loads(sys.argv[1]))
