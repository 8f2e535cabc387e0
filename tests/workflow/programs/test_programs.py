"""Programs as contestants: good ones, and every way in which one can fail."""

import json
import multiprocessing
import shutil
import subprocess
import sys
import time
from math import inf
from pathlib import Path

import psutil
import pytest

import laboratory
import ptas
import ptas_bench
from contest import config_of, plan_of, shell_script, swept
from ptas_bench.programs.exchange_files import plain_text
from ptas_bench.sweep.planning.config_file import project_folder
from shell import ptas as command

EXAMPLES = project_folder() / "config/examples"
# The ids are not the numbers by which a program knows the jobs.
JOBS = "id,p\n3,1\n1,2\n2,7\n"
BEST, WORST = 14, 26
BURN = "import time\nwhile time.process_time() < {}: pass"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    folder = tmp_path / 'it\'s a "lab"; $HOME {seed}'
    folder.mkdir()
    (folder / "jobs.csv").write_text(JOBS)
    monkeypatch.chdir(folder)
    return folder


def test_the_jobs_are_text_that_c_can_read():
    instance = ptas.Instance([[4, inf], [0.1, 1e17]], r=[0, 2.5], w=[3, 1])
    assert plain_text(instance) == "2 2 2\n0 3 4 inf\n2.5 1 0.1 100000000000000000\n"


def test_arguments_and_paths_stay_text_and_each_run_has_its_own_folder(folder):
    script = folder / "my solver; v2.py"
    script.write_text(
        f"#!{sys.executable}\nimport json, os, sys\n"
        "print(json.dumps([os.getcwd(), open('set/tings').read(), open(sys.argv[1]).read(), "
        "*sys.argv[3:]]))\n"
        "open(sys.argv[2], 'w').write('M1: 1 2 3')"
    )
    script.chmod(0o755)
    (folder / "set").mkdir()
    (folder / "set/tings").write_text("fast")
    odd = "a b; $(touch x) '\" {print}"
    arguments = [f"./{script.name}", "{jobs}", "{schedule}", odd, "{time_limit}", "--eps={eps}", "{depth}", 7]
    runs, _ = swept(
        {"name": "mine", "command": arguments, "needs": "set/tings", "depth": [1, 2]}, time_limit=5
    )
    assert (runs["algorithm"].tolist(), runs["cost"].tolist()) == (
        ["mine(depth=1)", "mine(depth=2)"],
        [BEST] * 2,
    )
    said = sorted(
        (json.loads(log.read_text()) for log in folder.glob("results/*/logs/programs/*")), key=lambda s: s[-2]
    )
    assert said[0][1:] == ["fast", "3 1 1\n0 1 1\n0 1 2\n0 1 7\n", odd, "5", "--eps=0.05", "1", "7"]
    assert said[0][0] != said[1][0]
    assert not Path(said[0][0]).exists()
    assert not (folder / "x").exists()


@pytest.mark.parametrize(
    ("script", "status", "reason"),
    [
        (
            "echo first; echo oops >&2; exit 3",
            "error",
            "exited with code 3, and it wrote no schedule; .*first . oops",
        ),
        ("echo dying; kill -SEGV $$", "error", "signal 11 .*Segmentation.*dying"),
        ("echo done", "error", "^it wrote no schedule; its last output: done"),
        ("head -c 500 /dev/urandom > $1", "error", "its schedule is not valid"),
        ("echo 'M1: 1 2' > $1", "error", "not valid: job 3 is not scheduled"),
        ("mkfifo $1", "error", "wrote no schedule"),
        ("echo waiting for a licence; sleep 600", "killed", "hung.*waiting for a licence"),
        ("echo spinning; while :; do :; done", "killed", "time limit.*spinning"),
        (
            f"{sys.executable} -Sc 'import time; a = b\"x\" * (300 << 20); time.sleep(9)'",
            "killed",
            "memory limit",
        ),
    ],
)
def test_a_failure_is_one_row_that_names_its_cause(folder, script, status, reason):
    runs, progress = swept(shell_script(script), "spt", memory_limit=100)
    assert runs["status"].tolist() == [status, "feasible"]
    assert runs["reason"].str.contains(reason)[0], runs["reason"][0]
    assert runs["violation"].isna().all()
    assert (runs["primal_integral"][0], progress["algorithm"].tolist()) == (0.3, ["spt"])


@pytest.mark.parametrize(
    ("ending", "status", "reason"),
    [
        ("trap '' TERM; while :; do :; done", "limit", "time limit"),
        ("sleep 600", "limit", "hung"),
        ("exit 9", "feasible", "exited with code 9"),
    ],
)
def test_the_best_version_counts_however_the_program_ends(folder, ending, status, reason):
    versions = ["M1: 3 2 1", "M1: 1", "M1: 1 2 3", "M1: 2 1 3", "rubbish"]
    script = "".join(f"echo '{version}' > $1; sleep 0.25; " for version in versions)
    runs, progress = swept(shell_script(script + ending))
    assert (runs["status"][0], runs["cost"][0], progress["cost"].tolist()) == (status, BEST, [WORST, BEST])
    assert reason in runs["reason"][0]


def test_a_program_may_write_its_schedule_when_it_is_asked_to_end(folder):
    script = "echo 'M1: 3 2 1' > $1; trap 'echo M1: 1 2 3 > $1; exit' TERM; while :; do :; done"
    runs, _ = swept(shell_script(script))
    assert (runs["status"][0], runs["cost"][0]) == ("limit", BEST)


def test_time_is_that_of_the_program_and_no_process_outlives_it(folder):
    # Linux rounds an ended child's user and system time down to 10 ms each, so 0.52 s show as at least 0.5.
    burn = f"{sys.executable} -Sc '{BURN.format(0.52)}'"
    script = "setsid sleep 600 & echo $!; sleep 1; echo 'M1: 3 2 1' > $1; sleep 0.2; "
    script += f"{burn}; echo 'M1: 1 2 3' > $1"
    runs, progress = swept(shell_script(script), time_limit=10)
    first, second = progress["seconds"]
    assert first < 0.2 < 0.5 <= round(second, 2) <= round(runs["seconds"][0], 2) < 0.9
    (log,) = folder.glob("results/*/logs/programs/*")
    assert not psutil.pid_exists(int(log.read_text()))


def test_the_log_keeps_the_beginning_and_the_end(folder):
    swept(shell_script("echo hello; yes | head -c 20000000; echo goodbye"), time_limit=20)
    (log,) = folder.glob("results/*/logs/programs/*")
    text = log.read_text()
    assert (text.startswith("hello"), text.endswith("goodbye\n"), len(text) < 70_000) == (True, True, True)


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"command": ["./absent"]}, "there is no program './absent'"),
        ({"command": "sh -c true"}, "one entry per argument"),
        ({"command": ["./jobs.csv"]}, "not an executable file"),
        ({"command": []}, "the command is empty"),
        ({"command": ["sh", "{shedule}"]}, "did you mean {schedule}"),
        ({"command": ["sh", {"jobs": None}]}, "put a placeholder in quotes"),
        ({"command": ["sh"], "needs": ["absent.json"]}, "needs 'absent.json'"),
        ({"command": ["sh"], "problems": "singel"}, "did you mean 'single'"),
        ({"command": ["sh"], "need": "a"}, "its command has no {need}"),
        ({"command": ["sh"], "name": "smith"}, "a name of its own"),
    ],
)
def test_a_mistake_is_refused_before_any_work(folder, entry, message):
    with pytest.raises(ptas.InputError, match=message):
        plan_of({"name": "mine"} | entry)


def test_problems_that_it_does_not_list_are_skipped(folder):
    good = "echo 'M1: 1 2 3' > $1"
    assert swept(shell_script(good, problems=["unrelated"]))[0]["status"][0] == "skipped"
    assert swept(shell_script(good, problems="single"))[0]["status"][0] == "feasible"


@pytest.mark.parametrize("changed", ["solver", "model.txt", "data/deep/table"])
def test_it_runs_again_when_it_or_a_file_that_it_needs_has_changed(folder, changed):
    (folder / "data/deep").mkdir(parents=True)
    for name in "solver", "model.txt", "data/deep/table", "other":
        (folder / name).write_text("#!/bin/sh\n")
    (folder / "solver").chmod(0o755)
    entry = {"name": "mine", "command": ["./solver", "model.txt"], "needs": "data"}
    (folder / "solver").write_text("#!/bin/sh\necho 1 2 3\n")
    before = swept(entry)[0]["wall_seconds"][0]
    (folder / "other").write_text("edited")
    assert swept(entry)[0]["wall_seconds"][0] == before
    (folder / changed).write_text("#!/bin/sh\necho 1 2 3 # edited\n")
    assert swept(entry)[0]["wall_seconds"][0] != before


def test_a_plug_in_can_name_what_it_needs_and_keeps_options_of_such_a_name(folder):
    (folder / "wrapper.py").write_text(
        "import ptas_bench\n"
        "def reads(instance):\n    return ptas_bench.run(open('rule').read(), instance, 1).schedule\n"
        "def has_option(instance, needs=0):\n    return reads(instance)\n"
    )
    (folder / "rule").write_text("spt")
    entry = {"name": "wrapper:reads", "needs": ["rule"]}
    runs, _ = swept(entry, {"name": "wrapper:has_option", "needs": 3})
    assert runs["algorithm"].tolist() == ["wrapper:reads", "wrapper:has_option(needs=3)"]
    (folder / "rule").write_text("no such rule")
    assert swept(entry)[0]["status"][0] == "error"


def test_one_instance_without_a_sweep(folder):
    arguments = shell_script("echo 'M1: 1 2 3' > $1")["command"]
    assert ptas_bench.run(arguments, ptas.read("jobs.csv")).cost == BEST
    failed = command(
        "solve", "jobs.csv", "--command", "sh -c 'echo no licence; exit 4'", folder=folder, code=1
    )
    assert "exited with code 4, and it wrote no schedule; its last output: no licence" in failed.stderr


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_the_example_in_c(folder):
    subprocess.run(["cc", "-O2", "-Wall", "-Werror", "-o", "swap", EXAMPLES / "swap.c"], check=True)
    (folder / "jobs.csv").write_text("p,r,w\n10,0,1\n1,1,1\n2,1,5\n")
    done = command("solve", "jobs.csv", "--command", "./swap {jobs} {schedule}", "--json", folder=folder)
    assert json.loads(done.stdout)["cost"] == 33


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells a process of its parent's death")
def test_a_program_ends_with_the_batch_that_is_killed(folder):
    config = config_of(shell_script("sleep 600 & echo $!; wait"), time_limit=600)
    batch = multiprocessing.get_context("fork").Process(target=laboratory.sweep, args=(config,))
    batch.start()
    printed = ""
    while batch.is_alive() and not printed:
        time.sleep(0.05)
        printed = "".join(log.read_text() for log in folder.glob("results/trial/logs/programs/*.log"))
    grandchild = psutil.Process(int(printed))
    batch.kill()
    batch.join()
    assert psutil.wait_procs([grandchild], timeout=30)[1] == []
