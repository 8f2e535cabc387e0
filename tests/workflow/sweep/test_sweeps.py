"""Whole sweeps, through Snakemake."""

import json
import os
import re
import shutil
import signal
import subprocess
import time

import pandas as pd
import pytest
import yaml

import plug_ins
from shell import COMMAND, ptas

GRID = {"name": "a", "problems": "single", "families": "hariri-potts", "n": 6}


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / "my $HOME; lab"
    folder.mkdir()
    shutil.copy(plug_ins.__file__, folder / "mine.py")
    return folder


def configure(folder, *experiments, name="trial", **keys):
    config = {"name": name, "batches": 1, "experiments": [*experiments], **keys}
    (folder / "config.yaml").write_text(yaml.dump(config))


def sweep(folder, cores=2, code=0):
    done = ptas("sweep", "config.yaml", "--cores", cores, folder=folder, code=code)
    return done.stdout + done.stderr


def runs_of(folder, name="trial"):
    return pd.read_csv(folder / "results" / name / "runs.csv")


def test_a_failing_plug_in_becomes_one_row_and_the_batch_survives(folder):
    expected = {
        "mine:raises": ("error", "out of ideas"),
        "mine:crashes": ("error", "exited with code 7"),
        "mine:sleeps": ("killed", "hung"),
        "mine:spins": ("killed", "time limit"),
        "mine:hoards": ("killed", "memory limit"),
        "mine:in_input_order": ("feasible", ""),
        "qp": ("skipped", "does not solve"),
        "exact": ("optimal", ""),
    }
    own = {"families": {"name": "mine:equal_jobs", "size": 2}, "time_limit": 0.5, "memory_limit": 200}
    configure(folder, GRID | own | {"algorithms": list(expected)})
    ending = sweep(folder).rpartition("Report: ")[2]
    assert (
        "Every run of mine:raises failed (1 in all). The first reason: RuntimeError: out of ideas" in ending
    )
    assert "mine:in_input_order" not in ending
    runs = runs_of(folder).set_index("algorithm").fillna({"reason": ""})
    for name, (status, reason) in expected.items():
        assert runs.at[name, "status"] == status
        assert reason in runs.at[name, "reason"]
    assert runs.at["exact", "cost"] == 2 * 21


def test_a_sweep_of_plug_ins_named_like_our_modules_proves_nothing(folder):
    for name in "baselines", "ptas", "random":
        shutil.copy(plug_ins.__file__, folder / f"{name}.py")
    own = {"families": {"name": "random:equal_jobs", "size": "2e0"}}
    configure(
        folder,
        GRID | own | {"algorithms": ["baselines:boasts", "ptas:in_input_order"]},
        reference_time_limit=0,
    )
    sweep(folder)
    runs = runs_of(folder)
    assert (runs["status"].tolist(), runs["lower_bound"][0]) == (["feasible"] * 2, 2 * 21)
    assert runs["reference"].isna().all()


def test_a_plug_in_that_lies_fails_the_sweep_and_names_the_instance(folder):
    configure(folder, GRID | {"algorithms": ["mine:overlaps", "mine:boasts", "smith"]})
    output = sweep(folder, code=1)
    instance = f"results/trial/{runs_of(folder)['instance'][0]}"
    assert f"mine:overlaps on {instance} (hariri-potts): job" in output
    assert f"mine:boasts on {instance} (hariri-potts): its lower bound is above" in output
    assert (folder / instance).exists()
    assert not (folder / "results/trial/report.html").exists()


def test_a_failed_step_ends_with_its_cause(folder):
    (folder / "broken.py").write_text("def family(n):\n    raise KeyError('no such table')\n")
    configure(folder, GRID | {"families": "broken:family", "algorithms": "smith"})
    said = sweep(folder, code=1)
    assert "no such table" in said.splitlines()[-1]
    assert "Snakemake" not in said and "RuleException" not in said


def test_a_killed_sweep_resumes_and_cores_do_not_change_the_costs(folder):
    experiment = GRID | {"seeds": 8, "algorithms": ["ptas", "local-search", "mine:waits_at_the_gate"]}
    configure(folder, experiment)
    (folder / "gate").touch()
    with subprocess.Popen(
        [*COMMAND, "sweep", "config.yaml", "--cores", "1"], cwd=folder, process_group=0
    ) as first:
        while not (folder / "arrived").exists():
            assert first.poll() is None
            time.sleep(0.05)
        os.killpg(first.pid, signal.SIGKILL)
    (folder / "gate").unlink()
    journal = next(folder.glob("results/trial/work/saved/run/*/0.jsonl"))
    finished = re.findall(r'"wall_seconds": ([^,]+)', journal.read_text())
    assert len(finished) >= 16
    sweep(folder, cores=1)
    assert set(finished) < set(pd.read_csv(folder / "results/trial/runs.csv", dtype=str)["wall_seconds"])
    configure(folder, experiment, name="wide", batches=3)
    sweep(folder, cores=8)
    assert runs_of(folder)["cost"].tolist() == runs_of(folder, "wide")["cost"].tolist()
    assert "No cost or status got worse" in ptas("compare", "trial", "wide", folder=folder).stdout


def test_only_new_or_edited_work_runs_and_names_stay_text(folder):
    name = "=<b>$(touch x)&_%'.csv"
    (folder / name).write_text("p,r\n10,0\n1,1\n")
    files = {"name": "{x} <i>", "files": "*.csv", "algorithms": ["ptas", "mine:in_input_order"], "eps": 0.1}
    studies = {
        "ledger": {"problems": "single", "seeds": 1},
        "adversaries": [{"algorithm": "smith", "steps": 20}],
    }
    configure(folder, files, **studies)
    sweep(folder)
    results, before = folder / "results/trial", runs_of(folder)
    assert before["family"][0] == "'" + name
    assert "=&lt;b&gt;$(touch x)&amp;" in (results / "report.html").read_text()
    assert r"\textgreater{}\$(touch x)\&\_\%" in (results / "tables/ratios.tex").read_text()
    assert not (folder / "x").exists()
    assert json.loads((results / "sweep.json").read_text())["format"] == 1
    assert pd.read_csv(results / "tables/ledger.csv")["step"].str.contains("2.1 rounding").any()
    assert "Nothing to be done" in sweep(folder)

    with (folder / "mine.py").open("a") as source:
        source.write("# edited\n")
    configure(folder, files | {"eps": [0.1, 0.01]}, **studies)
    sweep(folder)
    after = runs_of(folder)
    assert after["seconds"].isin(before["seconds"]).tolist() == [True, False, False]


def test_a_failed_run_is_tried_again_and_warnings_on_input_reach_the_report(folder):
    (folder / "jobs.csv").write_text("p,cpus,<b>\n10,4,x\n1,1,y\n")
    files = {"name": "a", "files": "jobs.csv", "algorithms": ["spt", "mine:needs_a_licence"]}
    configure(folder, files, reference_time_limit=0)
    first = sweep(folder)
    assert "the plan cannot run as it is" in first.rpartition("writing the report")[2]
    page = (folder / "results/trial/report.html").read_text()
    assert "the plan cannot run as it is" in page
    assert "&lt;b&gt;" in page

    (folder / "licence").touch()
    before = runs_of(folder)
    assert "failed (" not in sweep(folder)
    after = runs_of(folder)
    assert (before["status"][1], after["status"][1]) == ("error", "feasible")
    assert before["seconds"][0] == after["seconds"][0]
