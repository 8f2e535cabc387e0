"""The documentation's commands, code and links work."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import laboratory
import ptas_bench
from ptas.problems import Problem
from ptas_bench.algorithms import algorithm_named
from ptas_bench.families import family_named
from ptas_bench.runner.checked_run import run_algorithm
from ptas_bench.sweep.columns import COLUMNS
from shell import ptas

ROOT = Path(__file__).parents[1]


def blocks(page, language):
    return re.findall(f"```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)


def test_the_commands_of_the_readme(tmp_path):
    shutil.copytree(ROOT / "config", tmp_path / "config")
    said = ""
    for command in re.findall("^ptas (.*)", "".join(blocks("README.md", "sh")), re.MULTILINE):
        done = ptas(*shlex.split(command), folder=tmp_path)
        said += done.stdout + done.stderr
    assert "25/23" in said
    for row in blocks("README.md", "text")[0].splitlines()[2:]:
        assert row[: row.index("   0.00", 20)] in said  # up to the first time
    assert {"plan.csv", "plan.png", "trap.json", "worst.json"} <= {path.name for path in tmp_path.iterdir()}


def test_the_code_of_the_readme(monkeypatch):
    monkeypatch.chdir(ROOT)
    names = {}
    exec(*blocks("README.md", "python"), names)
    assert (names["result"].status in ("certified", "optimal"), names["instance"].n) == (True, 12)


def test_the_example_config_and_plug_ins(saved, monkeypatch):
    monkeypatch.chdir(ROOT / "config")
    path = saved(*blocks("config/README.md", "yaml"), "mine.yaml")
    assert len(laboratory.planned(path).cases) == 91
    monkeypatch.syspath_prepend(saved(*blocks("config/README.md", "python"), "documented.py").parent)
    instance = family_named("documented:equal_jobs").generate(Problem.SINGLE, 5, 1, 0, {"size": 3})
    assert run_algorithm(algorithm_named("documented:first_come"), instance).status == "feasible"


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda page: page.name
)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([\w./-]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_tutorial(tmp_path):
    rule, first, *later = blocks("docs/tutorial.md", "python")
    (tmp_path / "patient.py").write_text(rule)
    (tmp_path / "patience.yaml").write_text(*blocks("docs/tutorial.md", "yaml"))
    done = ptas(*shlex.split(*blocks("docs/tutorial.md", "sh"))[1:], folder=tmp_path)
    said = done.stdout + done.stderr
    assert "The optimum is known for 10 of 10" in said
    assert "Report: results/patience/report.html" in said
    assert "Finished job" not in said
    subprocess.run([sys.executable, "-c", "\n".join([first, *later])], cwd=tmp_path, check=True)
    assert r"patient:patient(share=0.5) & 5 & 1." in (tmp_path / "patience.tex").read_text()
    assert r"20 & 0.2 & " in (tmp_path / "results/patience/tables/main.tex").read_text()
    assert "Plot:   results/patience/figures/by-load.png" in said
    assert (tmp_path / "worst.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "profiles.pdf").read_bytes().startswith(b"%PDF")


def test_the_page_on_online_rules(tmp_path):
    (tmp_path / "rules.py").write_text(*blocks("docs/online.md", "python"))
    (tmp_path / "noisy.yaml").write_text(*blocks("docs/online.md", "yaml"))
    ptas(*shlex.split(*blocks("docs/online.md", "sh"))[1:], folder=tmp_path)
    results = tmp_path / "results/noisy"
    runs = ptas_bench.load(results)
    ratio = runs[runs["algorithm"] == "rules:least_predicted_rest"].groupby("sigma")["ratio"].mean()
    assert ratio[0] == pytest.approx(1)
    assert ratio[100] > 2
    assert runs["online"].all()
    assert len(pd.read_csv(results / "references.csv")) == 5
    assert (results / "figures/by-noise.png").read_bytes().startswith(b"\x89PNG")


def test_the_code_of_the_adversary(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(*blocks("docs/adversary.md", "python"), names)
    assert names["worst"].instance.n <= 8


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_the_tutorials_program_is_built_tried_and_planned(tmp_path):
    shutil.copytree(ROOT / "config/examples", tmp_path, dirs_exist_ok=True)
    build, solve, sweep = map(shlex.split, blocks("docs/tutorial.md", "console")[0].splitlines())
    subprocess.run(build, cwd=tmp_path, check=True)
    assert "feasible, by swap" in ptas(*solve[1:], folder=tmp_path).stdout
    planned = ptas(*sweep[1:], "--dry-run", folder=tmp_path)
    assert "Running batch" in planned.stdout + planned.stderr


@pytest.mark.parametrize("page", ["docs/library.md", "docs/hybrid.md", "docs/algorithms.md"])
def test_the_opening_example_of_a_page(page, monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    exec(*blocks(page, "python"), {})
    assert capsys.readouterr().out.strip()


def test_the_manual_explains_each_column_as_the_code_does():
    page = (ROOT / "docs/laboratory.md").read_text(encoding="utf-8")
    assert [name for name, column in COLUMNS.items() if f"| `{name}` | {column.meaning} |" not in page] == []
