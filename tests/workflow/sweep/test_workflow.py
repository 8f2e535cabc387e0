"""The workflow does what a user of Snakemake expects."""

import json
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

import laboratory
import ptas
import ptas_bench
from ptas_bench.sweep.layout import project_folder

ROOT = project_folder()
SNAKEMAKE = [sys.executable, "-m", "snakemake", "-c2", "--workflow-profile", ROOT / "profiles/default"]
OURS = [*SNAKEMAKE, "-s", ROOT / "Snakefile", "--configfile", "trial.yaml"]
CONFIG = """
batches: 1
experiments: [{name: a, problems: single, families: bursts, n: [010], algorithms: ["own:rule"]}]
figures: []
"""
RULE = """
import os, time, ptas
print("a word on import")
def rule(instance):
    while os.path.lexists("gate"):
        open("arrived", "w"), time.sleep(0.05)
    return ptas.Schedule.from_order(instance, instance.r.argsort())
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    Path("trial.yaml").write_text(CONFIG)
    Path("own.py").write_text(RULE)


def snakemake(*arguments, command=OURS):
    done = subprocess.run([*command, *arguments], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def would_run(*arguments):
    return set(re.findall(r"(?m)^([a-z]+) +\d+$", snakemake("--dry-run", *arguments))) - {"total", "all"}


def times():
    rows = ptas_bench.load("results/trial")
    return rows["wall_seconds"][0], Path("results/trial/references.csv").read_text()


def test_the_graph_shows_the_method_and_looking_writes_nothing():
    graph = snakemake("--forceall", "--rulegraph")
    assert graph.lstrip().startswith("digraph")
    names = dict(re.findall(r'(\d+)\[label = "(\w+)"', graph))
    edges = {(names[first], names[second]) for first, second in re.findall(r"(\d+) -> (\d+)", graph)}
    method = {("plan", "generate"), ("generate", "reference"), ("generate", "run")}
    assert edges >= method | {("reference", "collect"), ("run", "collect"), ("collect", "report")}
    assert would_run() == {"plan", "generate", "reference", "run", "collect", "archive", "report"}
    assert not Path("results").exists()


def test_forcing_measures_again_and_a_new_table_does_not():
    snakemake()
    assert ptas_bench.load("results/trial")["n"].tolist() == [10]
    first = times()
    assert would_run("--forcerun", "run") == {"run", "collect", "archive", "report"}
    snakemake("--report", "made.html")
    assert all(name in Path("made.html").read_text() for name in ("runs.csv", "ratios.csv", "profiles.png"))
    Path("results/trial/tables/notes.txt").write_text("mine")

    Path("trial.yaml").write_text(CONFIG + "tables: {name: main, rows: seed}")
    assert would_run() == {"archive", "report"}
    snakemake("--", "results/trial/report.html")
    assert Path("results/trial/tables/main.csv").read_text().startswith("seed,")
    assert not Path("results/trial/tables/a-overview.csv").exists()
    assert Path("results/trial/tables/notes.txt").read_text() == "mine"
    assert json.loads(Path("results/trial/sweep.json").read_text())["config"]["tables"][0]["name"] == "main"
    assert times() == first

    Path("results/trial/tables/coverage.csv").rename("coverage.csv")
    assert "report" in would_run()
    Path("coverage.csv").rename("results/trial/tables/coverage.csv")

    snakemake("--until", "collect", "--forcerun", "run")
    second = times()
    assert (second[0] != first[0], second[1] == first[1]) == (True, True)
    snakemake("--until", "collect", "--forceall")
    assert all(now != before for now, before in zip(times(), second, strict=True))


def test_as_a_module_it_reads_its_config_as_typed_and_can_be_forced():
    Path("outer.yaml").write_text("bench:\n  name: trial" + CONFIG.replace("\n", "\n  "))
    Path("Snakefile").write_text(
        f'configfile: "outer.yaml"\nmodule bench:\n    snakefile: "{ROOT}/workflow/Snakefile"\n'
        '    config: config["bench"]\n\nuse rule * from bench as bench_*\n'
    )
    snakemake("bench_collect", command=SNAKEMAKE)
    first = times()
    assert ptas_bench.load("results/trial")["n"].tolist() == [10]
    snakemake("bench_collect", "--forcerun", "bench_run", command=SNAKEMAKE)
    assert times()[0] != first[0]
    Path("outer.yaml").write_text(Path("outer.yaml").read_text().replace("010", "7"))
    shutil.rmtree(".snakemake")
    snakemake("results/trial/runs.csv", command=SNAKEMAKE)
    assert ptas_bench.load("results/trial")["n"].tolist() == [7]


def test_a_second_sweep_of_one_name_is_refused_at_once():
    Path("gate").touch()
    with subprocess.Popen([*OURS, "--until", "collect"]) as first:
        while not Path("arrived").exists():
            assert first.poll() is None
            time.sleep(0.05)
        second = subprocess.run(OURS, capture_output=True, text=True)
        Path("gate").unlink()
    assert (first.returncode, second.returncode) == (0, 1)
    assert "another sweep is running" in second.stderr
    assert ptas_bench.load("results/trial")["status"].tolist() == ["feasible"]


def test_the_results_of_another_config_are_never_replaced():
    for name in "ab":
        Path(name).mkdir()
        Path(name, "config.yaml").write_text(CONFIG)
    before = laboratory.sweep(Path("a/config.yaml")).runs["wall_seconds"][0]
    with pytest.raises(ptas.InputError, match=r"holds the results of a/config\.yaml.*`name`"):
        laboratory.sweep(Path("b/config.yaml"))
    moved = Path("a").rename("c") / "config.yaml"
    assert laboratory.sweep(moved).runs["wall_seconds"][0] == before
    Path("b/config.yaml").write_text(CONFIG.replace("bursts", "long-job"))
    moved.unlink()
    with pytest.raises(ptas.InputError, match="`name`"):
        laboratory.sweep(Path("b/config.yaml"))


def test_results_of_a_release_that_recorded_no_file_may_follow_an_edit():
    facts_file = laboratory.sweep(Path("trial.yaml")).folder / "sweep.json"
    facts = json.loads(facts_file.read_text())
    del facts["config_file"]
    facts_file.write_text(json.dumps(facts))
    shutil.rmtree("results/trial/work")
    Path("trial.yaml").write_text(CONFIG.replace("own:rule", "smith"))
    with pytest.raises(ptas.InputError, match="another config"):
        laboratory.sweep(Path("trial.yaml"))
    Path("trial.yaml").write_text(CONFIG.replace("010", "3, 4"))
    assert laboratory.sweep(Path("trial.yaml")).runs["n"].tolist() == [3, 4]
