"""A sweep's folder keeps what it was made from, and can be run again elsewhere."""

import json
import re
import shutil
import sys
from pathlib import Path

import pandas as pd
import pytest
import yaml

import laboratory
import shell
from ptas import InputError
from ptas_bench.sweep.repeating import differences, keeping
from ptas_bench.sweep.repeating.restoring import Repeat

FILES = {
    "lab/rules_kept/__init__.py": "",
    "lab/rules_kept/own.py": "import ptas, helper_kept\n"
    "def rule(instance):\n    return ptas.Schedule.from_order(instance, helper_kept.order(instance))\n",
    "lab/helper_kept.py": "def order(instance):\n    return instance.p.argsort()\n",
    "lab/solver.py": "import sys; open(sys.argv[1], 'w').write(open('tables/order.txt').read())",
    "lab/tables/order.txt": "M1: 2 1",
    "lab/small.csv": "p\n3\n1\n",
    "elsewhere/large.csv": "p,id\n5," + "x" * 400 + "\n2,y\n",
}


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def collected(config):
    return laboratory.sweep(config).folder.absolute()


@pytest.fixture
def handed_over(tmp_path, monkeypatch):
    """Results without the folder in which they were made, and without the one file that was too large."""
    for name, text in FILES.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    program = {"name": "solver", "command": [sys.executable, "solver.py", "{schedule}"], "needs": "tables"}
    experiment = {"name": "a", "files": ["*.csv", str(tmp_path / "elsewhere/*.csv")]}
    experiment["algorithms"] = ["spt", "rules_kept.own:rule", program]
    config = {"batches": 1, "experiments": [experiment], "tables": [{"name": "main"}], "figures": []}
    (tmp_path / "lab/study.yaml").write_text(yaml.dump(config))
    monkeypatch.chdir(tmp_path / "lab")
    monkeypatch.setattr(keeping, "LARGEST_KEPT", 300)
    monkeypatch.setattr(sys, "path", list(sys.path))
    results = collected(tmp_path / "lab/study.yaml").rename(tmp_path / "study")
    monkeypatch.chdir(tmp_path)
    shutil.rmtree("lab")
    Path("elsewhere").rename("data")
    return results


def test_it_runs_again_from_the_folder_alone_and_leaves_that_as_it_was(handed_over, tmp_path):
    before = contents(handed_over)
    done = shell.ptas("repeat", "study", "--data", "data", "--cores", 2, folder=tmp_path)
    assert re.match(r"This will run the code.*\n  rules_kept.own:rule\n  .* solver.py", done.stderr)
    assert "6 of 6 runs have the same cost and status" in done.stdout
    assert contents(handed_over) == before
    again = tmp_path / "study-repeat-1/results/study"
    assert pd.read_csv(again / "tables/main.csv")["solver optimal"].tolist() == [2]
    page = re.sub('base64,[^"]*', "", (again / "report.html").read_text())
    assert not re.search(r"(?i)scheme|\bptas\b(?!-bench)", page)
    caption = re.search(r"Plot: +(.*)png", done.stderr)[1] + "txt"
    assert "From the experiment “a”" in (tmp_path / "study-repeat-1" / caption).read_text()
    assert Repeat(handed_over, None).new_folder(None) == Path("study-repeat-2")


def test_what_is_missing_or_differs_is_named_and_the_rest_runs(handed_over, tmp_path, monkeypatch):
    (handed_over / "source/files/tables/order.txt").write_text("M1: 1 2")
    runs = pd.read_csv(handed_over / "runs.csv")
    runs.assign(cost=runs["cost"].mask(runs["algorithm"] == "spt", 99)).to_csv(
        handed_over / "runs.csv", index=False
    )
    repeat = Repeat(handed_over, None)
    config = repeat.restore(tmp_path / "again")
    assert re.search("order.txt .* differs.*\n.*elsewhere/large.csv .* is missing", "\n".join(repeat.faults))
    monkeypatch.chdir("again")
    same, found = differences.of_the_runs(handed_over, collected(config), repeat.manifest)
    assert same.startswith("1 of 6 runs")
    assert found[0].startswith("Missing: 4 runs")
    assert re.match(r"Another cost or status: 1 run.\n  spt on .* at 99 became feasible at 5", found[1])


def test_it_never_writes_to_the_results_or_outside_its_folder(handed_over, tmp_path):
    for output, cause in (handed_over / "again", "lies within"), (tmp_path / "data", "exists already"):
        with pytest.raises(InputError, match=cause):
            Repeat(handed_over, None).new_folder(output)
    manifest = json.loads((handed_over / "source/manifest.json").read_text())
    manifest["inputs"][0]["name"] = "../study/runs.csv"
    (handed_over / "source/manifest.json").write_text(json.dumps(manifest))
    with pytest.raises(InputError, match="leads out of the folder"):
        Repeat(handed_over, None)
    with pytest.raises(InputError, match="not the folder of a sweep"):
        Repeat(tmp_path, None)


def test_only_what_repeating_needs_is_copied(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = {
        "jobs.csv": "p\n3\n1\n",
        "reader.py": "import ptas\ndef rule(instance):\n    open('.env').read(), open('model.txt').read()\n"
        "    return ptas.Schedule.from_order(instance, [0, 1])\n",
    }
    others = ".env", "notes.txt", "model.txt", ".named", "tables/one", "tables/.token", "tables/.git/config"
    for name, text in (dict.fromkeys(others, "private") | files).items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)
    program = {"name": "solver", "command": ["sh", "-c", "echo 2 1", "."], "needs": ["tables", ".named"]}
    experiment = {"name": "a", "files": "jobs.csv", "algorithms": [program, "reader:rule"]}
    source = laboratory.sweep({"experiments": [experiment]}).folder / "source"
    kept = {str(path.relative_to(source / "files")) for path in contents(source / "files")}
    assert kept == {"jobs.csv", "reader.py", "model.txt", ".named", "tables/one"}
    hashed = {one["name"] for one in json.loads((source / "manifest.json").read_text())["inputs"]}
    assert hashed == kept | {"notes.txt"}
