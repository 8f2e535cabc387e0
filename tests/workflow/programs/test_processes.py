"""A run ends what it started and nothing else, and says what it could not measure."""

import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import psutil
import pytest

import ptas
import ptas_bench
from contest import BEST, shell_script, swept
from ptas_bench.runner import meter
from ptas_bench.runner.watchdog import Watchdog
from shell import COMMAND

pytestmark = [
    pytest.mark.usefixtures("five"),
    pytest.mark.skipif(sys.platform != "linux", reason="reads /proc"),
]
PATIENCE = 60


def eventually(condition):
    until = time.monotonic() + PATIENCE
    while not condition() and time.monotonic() < until:
        time.sleep(0.02)
    return condition()


def python(source):
    return {"name": "mine", "command": [sys.executable, "-c", f"import os, signal, time\n{source}"]}


def test_the_other_children_of_the_caller_live_on():
    mine = subprocess.Popen(["sh", "-c", "sleep 0.2; sleep 1.5; exit $?"])

    def solve(seconds):
        return ptas_bench.run(["sh", "-c", f"sleep {seconds}; echo {BEST}"], ptas.read("jobs.csv")).cost

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(solve, [0.5, 1])) == [89, 89]
    assert mine.wait() == 0


def test_a_killed_command_line_takes_its_program_along(five):
    (five / "solver.sh").write_text(f"echo $$ > {five}/draft; mv {five}/draft {five}/pid; exec sleep 600")
    ours = subprocess.Popen([*COMMAND, "solve", "jobs.csv", "--command", "sh solver.sh"])
    assert eventually((five / "pid").exists)
    program = psutil.Process(int((five / "pid").read_text()))
    ours.terminate()
    ours.wait()
    assert eventually(lambda: not program.is_running() or program.status() == psutil.STATUS_ZOMBIE)


def test_a_sweep_that_is_stopped_and_continued_saves_no_failure(five):
    entry = shell_script(
        f"touch {five}/started; until [ -e {five}/go ]; do sleep 0.05; done; echo {BEST} > $1"
    )
    source = f"from contest import swept; print(swept({entry!r}, time_limit=0.5)[0].status.item())"
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    sweep = subprocess.Popen(
        [sys.executable, "-c", source], stdout=subprocess.PIPE, text=True, env=environment
    )
    assert eventually((five / "started").exists)
    family = [psutil.Process(sweep.pid), *psutil.Process(sweep.pid).children(recursive=True)]
    for sent, pause in (signal.SIGSTOP, 3), (signal.SIGCONT, 0.2):  # longer than a run may be idle
        for process in family:
            with suppress(psutil.NoSuchProcess):
                process.send_signal(sent)
        time.sleep(pause)
    (five / "go").touch()
    assert sweep.communicate()[0].split()[-1] == "feasible"


def test_ctrl_c_stops_cp_sat():
    source = """
import os, signal, threading, time, ptas_bench
signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's background jobs ignore it
ptas_bench.run("cpsat", ptas_bench.generate("hariri-potts", "single", n=4))
threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    ptas_bench.run("cpsat", ptas_bench.generate("hariri-potts", "single", n=60), model="intervals")
except KeyboardInterrupt:
    pass
before = time.process_time()
time.sleep(0.5)
print("busy" if time.process_time() - before > 0.1 else "idle", flush=True)
os._exit(0)
"""
    assert subprocess.check_output([sys.executable, "-c", source], text=True, timeout=PATIENCE) == "idle\n"


def test_children_that_nobody_waits_for_use_up_the_time_too():
    source = f"""
signal.signal(signal.SIGCHLD, signal.SIG_IGN)
print("{BEST}", flush=True)
for _ in range(50):
    if not os.fork():
        while time.process_time() < 0.1: pass
        os._exit(0)
    try: os.wait()
    except ChildProcessError: pass
"""
    row = swept(python(source))[0].iloc[0]
    assert row.status == "limit" and "its CPU time is only a lower estimate" in row.reason


def test_memory_that_forks_share_counts_once():
    source = f"""
table = bytearray(b"x") * (150 << 20)
for _ in range(4):
    if not os.fork():
        time.sleep(0.7)
        os._exit(0)
for _ in range(4): os.wait()
print("{BEST}")
"""
    row = swept(python(source), time_limit=10, memory_limit=400)[0].iloc[0]
    assert row.status == "feasible" and 150 < row.peak_mb < 250


def test_memory_of_workers_that_fork_helpers_counts_in_full(five):
    (five / "greedy_for_memory.py").write_text("""
import os, time
def nested(instance):
    for _ in range(4):
        if not os.fork():
            table = bytearray(b"x") * (150 << 20)
            os.fork()
            time.sleep(10)
            os._exit(0)
    time.sleep(10)
""")
    row = swept("greedy_for_memory:nested", time_limit=30, memory_limit=400)[0].iloc[0]
    assert row.status == "killed" and "memory" in row.reason


@pytest.mark.parametrize(("system", "verdict"), [("linux", "hung: idle"), ("darwin", None)])
def test_a_run_is_only_called_hung_where_its_processes_can_be_seen(monkeypatch, system, verdict):
    sleeper = subprocess.Popen(["sleep", "60"])
    try:
        watching = Watchdog(meter.Meter(psutil.Process(sleeper.pid), counts_root=False), 1, 100)
        monkeypatch.setattr(watching, "_clock", lambda: 4.0)
        monkeypatch.setattr(meter.sys, "platform", system)
        found = watching.breach(ends_at_the_deadline=True)
        assert found.startswith(verdict) if verdict else found is None
    finally:
        sleeper.kill()
        sleeper.wait()
