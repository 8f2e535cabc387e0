"""Sweeps in the working folder without Snakemake, whose start takes longer than most of them."""

import json
import tempfile
import warnings
from pathlib import Path
from typing import NamedTuple

import pandas as pd

import ptas_bench
from ptas.errors import InputNote
from ptas_bench.sweep.execution.batch import run_batch
from ptas_bench.sweep.execution.generating import generate
from ptas_bench.sweep.layout import Work, draft_of
from ptas_bench.sweep.outputs import basis_of
from ptas_bench.sweep.planning import outline
from ptas_bench.sweep.planning.config import load_config
from ptas_bench.sweep.planning.config_file import read_config_file
from ptas_bench.sweep.planning.plan import Plan
from ptas_bench.sweep.planning.planner import plan_for
from ptas_bench.sweep.repeating.keeping import archive
from ptas_bench.sweep.results.collecting import collect
from ptas_bench.sweep.side_studies.rows import study
from ptas_bench.sweep.steps import opened


class Swept(NamedTuple):
    plan: Plan
    work: Work
    had_work: bool

    @property
    def folder(self):
        return self.plan.folder

    @property
    def runs(self):
        return ptas_bench.load(self.folder)

    @property
    def notes(self):
        return basis_of(self.work.collected).notes

    def table(self, name):
        return pd.read_csv(self.folder / f"{name}.csv")


def planned(config):
    """From a config or its file."""
    if isinstance(config, Path):
        return plan_for(load_config(read_config_file(config), config), config)
    return plan_for(load_config(config))


def sweep(config):
    """From a config or its file. As under Snakemake, a job runs only if its output is missing."""
    request = {"files": [], "assignments": [], "handed_in": config}
    if isinstance(config, Path):
        request = {"files": [str(config)], "assignments": []}
    with tempfile.TemporaryDirectory() as name, warnings.catch_warnings(action="ignore", category=InputNote):
        Path(name, "request.json").write_text(json.dumps(request))
        outline.answer(Path(name))
        jobs = json.loads(Path(name, "outline.json").read_text())
        work = Work(Path(jobs["work"]))
        config = json.loads(draft_of(work.config(jobs["config_key"])).read_text())
        had_work = not work.collected.exists()
        if not work.plan.exists():
            outline.install(work)
        plan, _ = opened(work.plan)
        if not work.instances.exists():
            generate(plan, work)
        for rule, batches in jobs["runs"].items():
            for batch in batches:
                if not work.rows(rule, batch).exists():
                    run_batch(plan, work, rule, int(batch))
        for name in plan.studies:
            if not work.study(name).exists():
                study(plan, work, name)
        if had_work:
            collect(plan, work)
        archive(plan, work, config)
    return Swept(plan, work, had_work)


def forge(swept, rule, edit):
    """Change the saved results of a rule, and make the next sweep look at them."""
    for journal in swept.work.saved(rule).rglob("*.jsonl"):
        entries = [json.loads(line) for line in journal.read_text().splitlines() if line]
        for _, value in entries:
            if isinstance(value, dict):
                edit(value["record"])
        journal.write_text("\n".join(map(json.dumps, entries)))
    (swept.folder / "runs.csv").unlink()
