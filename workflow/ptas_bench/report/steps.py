"""The steps of a sweep that need pandas, which are `collect` and `report`. sweep/launch.py calls them."""

import io
import sys
from pathlib import Path

import pandas as pd

from ptas.files.writing import write_atomically
from ptas.wording import counted
from ptas_bench.report.publish import write_report
from ptas_bench.report.rendering.figure_files import load_fonts
from ptas_bench.report.rendering.parts import SavedParts
from ptas_bench.sweep.contents import ENDINGS
from ptas_bench.sweep.freshness.fingerprints import digest, sha256_of
from ptas_bench.sweep.layout import COLLECTED
from ptas_bench.sweep.outputs import results_in
from ptas_bench.sweep.results.collecting import collect
from ptas_bench.sweep.steps import as_a_step, opened


def preload(step: str = "", *_: str) -> None:
    """For the fork server. A report that follows no `collect` has little or nothing to draw."""
    if step != "report":
        load_fonts()


def main(step: str, plan_file: str, summary_file: str = "") -> None:
    with as_a_step():
        plan, work = opened(plan_file)
        if step == "collect":
            runs = sum(run.block.role != "reference" for run in plan.runs())
            print(f"{counted(runs, 'run')} done; writing the report", file=sys.stderr, flush=True)
            collect(plan, work)
            return
        texts = {name: next(results_in(work.study(name))) for name in plan.studies}
        studies = {name: pd.read_csv(io.StringIO(text)) for name, text in texts.items()}
        basis = digest(plan.code, plan.versions, texts, [sha256_of(plan.folder / name) for name in COLLECTED])
        for kind in ENDINGS:
            (work.shown / kind).mkdir(parents=True, exist_ok=True)
        summary = write_report(plan.folder, studies, SavedParts(work.saved("report"), basis), work.shown)
        write_atomically(Path(summary_file), summary)
