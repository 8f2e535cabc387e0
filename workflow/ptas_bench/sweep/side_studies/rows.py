"""The rule `study`, and the rows of each side study."""

import tempfile
from itertools import product
from pathlib import Path

import pandas as pd

from ptas.schemes.essential_jobs import Essentials
from ptas.simplify.pipeline import simplify
from ptas_bench.csv_files import csv_of
from ptas_bench.families import FAMILIES, family_named
from ptas_bench.plug_ins.seeding import seed_globals
from ptas_bench.runner.processes import in_a_fork
from ptas_bench.sweep.columns import STUDY_COLUMNS
from ptas_bench.sweep.freshness.fingerprints import digest
from ptas_bench.sweep.freshness.given_files import GivenFiles, Logs
from ptas_bench.sweep.freshness.inputs import content_of
from ptas_bench.sweep.freshness.journal import Journal, Saved
from ptas_bench.sweep.freshness.observing import observe, observed
from ptas_bench.sweep.layout import Work
from ptas_bench.sweep.outputs import Basis, write_output
from ptas_bench.sweep.planning.config import Adversary, Ledger, Shrinking
from ptas_bench.sweep.planning.plan import Plan
from ptas_bench.sweep.side_studies.loss_ledger import losses
from ptas_bench.sweep.side_studies.worst_cases import adversary_rows

LEDGER_FAMILIES = ("hariri-potts", "rocks-in-dust", "awkward")


def study(plan: Plan, work: Work, name: str) -> None:
    """It is saved and found again like a run."""
    wanted = plan.studies[name]
    key, logs = digest(name, wanted.model_dump()), Logs(work.logs_of_programs)
    journal = Journal(work.saved("study") / plan.environment, name)
    if not (saved := journal.current({key}, logs.files()).get(key)):
        given = GivenFiles(wanted.given_files, logs)
        with tempfile.TemporaryDirectory() as scratch:
            notes = Path(scratch, "notes")
            text, files = in_a_fork(_measured, plan, name, notes)
            inputs = (
                given.after_a_run() + observed(notes) + [content_of(plan.folder / file) for file in files]
            )
        journal.add(key, saved := Saved({"csv": text}, inputs))
    write_output(work.study(name), Basis(inputs=list(saved.inputs)), [saved.record["csv"]])


def _measured(plan: Plan, name: str, notes: Path) -> tuple[str, list[str]]:
    """Its rows as CSV, and the files that they name."""
    wanted = plan.studies[name]
    if any(wanted.sources):
        observe(notes, plan.folder)
        seed_globals(0)
    if name == "adversaries":
        rows = adversary_rows(plan, list(map(Adversary.model_validate, wanted.settings)))
        return csv_of(rows), [*rows["instance"], *rows["witness"]]
    if name == "ledger":
        return csv_of(ledger_rows(Ledger.model_validate(wanted.settings))), []
    return csv_of(shrinking_rows(Shrinking.model_validate(wanted.settings))), []


def ledger_rows(ledger: Ledger) -> pd.DataFrame:
    rows = []
    sizes: list[tuple[str, int, int | None]] = [*product(LEDGER_FAMILIES, ledger.seeds, [None])]
    sizes += product(LEDGER_FAMILIES[:1], ledger.seeds[:1], ledger.n or ())
    for problem, (family, seed, large), delta in product(ledger.problems, sizes, ledger.deltas):
        n = large or (4 if problem.preemptive and not problem.single else 9)
        instance = FAMILIES[family].generate(problem, n, 1 if problem.single else 2, seed)
        found = losses(instance, delta, by_bounds=large is not None)
        rows += [(problem, family, seed, delta, *loss, large) for loss in found]
    return pd.DataFrame(rows, columns=STUDY_COLUMNS["ledger"])


def shrinking_rows(wanted: Shrinking) -> pd.DataFrame:
    rows = []
    family = family_named(wanted.family.name)
    options = next(wanted.family.variants()).options
    for problem, n in product(wanted.problems, sorted(wanted.n)):
        jobs = Essentials(family.generate(problem, n, 1 if problem.single else 2, 0, options)).jobs
        rows += [(problem, n, delta, jobs.n and simplify(jobs, delta).items.n) for delta in wanted.deltas]
    return pd.DataFrame(rows, columns=STUDY_COLUMNS["shrinking"])
