"""A step must behave the same whether a fork server runs it or its own process does."""

import os
import subprocess
import sys
import time

import psutil
import pytest

from ptas_bench.sweep.launch import SERVERS

STEP = """
import os, sys, time
is_preloaded = False
def preload(*_):
    global is_preloaded
    is_preloaded = True
def main(what):
    print(is_preloaded, os.path.basename(os.getcwd()), os.environ["WORD"], os.getpid(), flush=True)
    if what == "wait":
        time.sleep(100)
    if what == "crash":
        os.kill(os.getpid(), 9)
    sys.exit("error: it failed" if what == "fail" else 0)
"""
OWNER = f"""
import os, sys
from ptas_bench.sweep import fork_server
fork_server.SERVED = {{"first": "step", "second": "other_step"}}
fork_server.start_servers()
print(os.environ["{SERVERS}"], flush=True)
sys.stdin.read()
"""


@pytest.fixture
def served(tmp_path):
    """The process that owns two servers, and a function that launches a step."""
    for name in "step", "other_step":
        (tmp_path / f"{name}.py").write_text(STEP)
    (tmp_path / "elsewhere").mkdir()
    pipes = {"stdout": subprocess.PIPE, "text": True}
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    with subprocess.Popen(
        [sys.executable, "-c", OWNER], stdin=subprocess.PIPE, env=environment, **pipes
    ) as owner:
        environment |= {SERVERS: owner.stdout.readline().strip(), "WORD": "hello"}

        def launch(*arguments):
            command = [sys.executable, "-m", "ptas_bench.sweep.launch", *arguments]
            folder = tmp_path / "elsewhere"
            return subprocess.Popen(command, cwd=folder, env=environment, stderr=subprocess.PIPE, **pipes)

        yield owner, launch


def has_ended(process):
    for _ in range(200):
        try:
            if process.status() == psutil.STATUS_ZOMBIE:
                return True
        except psutil.NoSuchProcess:
            return True
        time.sleep(0.1)
    return False


def test_a_step_has_the_folder_output_and_exit_code_of_its_launch(served):
    _, launch = served
    for server, module, preloaded in [
        ("first", "step", "True"),
        ("second", "other_step", "True"),
        ("none", "step", "False"),
    ]:
        for what, code, complaint in [("work", 0, ""), ("fail", 1, "error: it failed\n")]:
            with launch(server, module, what) as step:
                output, errors = step.communicate()
            assert (output.split()[:3], step.returncode, errors) == (
                [preloaded, "elsewhere", "hello"],
                code,
                complaint,
            )
    with launch("first", "step", "crash") as step:
        assert "ended by signal 9" in step.communicate()[1]


def test_nothing_outlives_whoever_started_it(served):
    owner, launch = served
    with launch("first", "step", "wait") as one, launch("second", "other_step", "wait") as other:
        first, second = (psutil.Process(int(step.stdout.readline().split()[-1])) for step in (one, other))
        one.kill()
        assert has_ended(first)
        assert second.is_running()
        left = psutil.Process(owner.pid).children(recursive=True)
        owner.kill()
        assert all(map(has_ended, left))
        assert other.wait() == 1
