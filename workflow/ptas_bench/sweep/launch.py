"""What the rules call: python -m ptas_bench.sweep.launch SERVER MODULE ARGUMENTS.

It has `MODULE.main` run by the fork server of that name. Where there is none, as on a cluster, it runs that
itself. It imports nothing that is slow to load.
"""

import importlib
import json
import os
import signal
import socket
import sys

from ptas_bench.sweep.layout import TERMINAL

SERVERS = "PTAS_FORK_SERVERS"
"""The variable that names the folder of their sockets."""
STREAMS = 1, 2
TAKEN = b"!"


def call(module: str, arguments: list[str]) -> None:
    for variable in SERVERS, TERMINAL:  # a plug-in may start a sweep of its own
        os.environ.pop(variable, None)
    importlib.import_module(module).main(*arguments)


def _is_taken(connection: socket.socket, server: str, module: str, arguments: list[str]) -> bool:
    request = {
        "module": module,
        "arguments": arguments,
        "folder": os.getcwd(),
        "environment": dict(os.environ),
    }
    try:
        connection.connect(os.path.join(os.environ[SERVERS], server))
        socket.send_fds(connection, [b"\n"], STREAMS)
        connection.sendall(json.dumps(request).encode() + b"\n")
        return connection.recv(1) == TAKEN
    except (KeyError, OSError):
        return False


def main(server: str, module: str, *arguments: str) -> None:
    with socket.socket(socket.AF_UNIX) as connection:
        if not _is_taken(connection, server, module, list(arguments)):
            return call(module, list(arguments))
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # the step gets Ctrl-C too, and ends in its own time
        code = int(connection.makefile().read() or -signal.SIGKILL)
    sys.exit(code if code >= 0 else f"error: the step was ended by signal {-code}")


if __name__ == "__main__":
    main(*sys.argv[1:])
