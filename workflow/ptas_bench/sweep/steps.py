"""The steps of a sweep: python -m ptas_bench.sweep.steps STEP PLAN OUTPUT."""

import json
import math
import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ptas import InputError, InvalidResult
from ptas.errors import InputNote
from ptas.files.messages import WARNING
from ptas.files.writing import write_atomically
from ptas_bench.plug_ins.module_lookup import open_to_plug_ins
from ptas_bench.sweep.planning.cases import Generated
from ptas_bench.sweep.planning.config import Config
from ptas_bench.sweep.planning.plan import Plan
from ptas_bench.sweep.results.provenance import provenance, require_readable

MOST_NAMED = 10


def described(plan: Plan) -> str:
    """All that a job needs to make the same plan again."""
    return json.dumps(
        {
            "config": plan.config.model_dump(mode="json"),
            "folder": str(plan.config_folder),
            "key": plan.key,
            "data": plan.data_fingerprints,
        }
    )


def prepare(description: str, plan_file: Path) -> None:
    """Refuse bad job files and family options before any run, and compile."""
    from ptas_bench.warmup import compile_kernels

    plan = plan_from(description)
    require_readable(plan.folder)
    samples = {
        case.label if isinstance(case, Generated) else case.key: case
        for case in reversed(plan.cases.values())
    }
    with warnings.catch_warnings(record=True, action="always", category=InputNote) as caught:
        for case in reversed(samples.values()):
            case.build()
    notes = list(dict.fromkeys(str(note.message) for note in caught or () if note.category is InputNote))
    notes += plan.notes_on_keys()
    for note in notes:
        print(f"note: {note}", file=sys.stderr)
    write_atomically(plan.notes_file, json.dumps(notes))
    print("Preparing the kernels. The first time, compiling them takes about a minute.", flush=True)
    compile_kernels(with_adversary=bool(plan.config.adversaries))
    write_atomically(plan_file, description)


def batch(plan: Plan, output: Path) -> None:
    from ptas_bench.sweep.execution.batch import run_batch

    number = int(output.name.partition(".")[0])
    run_batch(plan, number)
    own = {run.key for run in plan.batch(number)}
    failed = [run for run in plan.failed_runs() if run.key in own]
    write_atomically(output, "".join(f"{run.key}.json: {run.algorithm.label}\n" for run in failed))


def study(plan: Plan, output: Path) -> None:
    from ptas_bench.csv_files import write_csv
    from ptas_bench.sweep.side_studies.rows import STUDIES

    rows = STUDIES[output.name.partition(".")[0]]
    kept = plan.record_of(f"{rows.__name__}-{plan.study_key}").with_suffix(".csv")
    if not kept.exists():
        write_csv(kept, rows(plan))
    write_atomically(output, kept.read_bytes())


def collect(plan: Plan, output: Path) -> None:
    from ptas_bench.csv_files import write_csv
    from ptas_bench.sweep.repeating.keeping import keep_inputs
    from ptas_bench.sweep.results import collecting
    from ptas_bench.sweep.results.library_records import records_table

    runs, references, progress, training = collecting.collect_all(plan)
    write_csv(output.with_name("training.csv"), training)
    write_csv(output.with_name("progress.csv"), progress)
    write_csv(output.with_name("references.csv"), references)
    write_csv(output.with_name("files.csv"), collecting.files_table(plan, runs))
    write_csv(output.with_name("records.csv"), records_table(plan, runs))
    write_csv(output, runs)
    keep_inputs(plan)
    facts = provenance() | {"config": plan.config.model_dump(mode="json", exclude_none=True)}
    facts["notes"] = [*plan.notes_on_input(), *_on_written_files(plan)]
    write_atomically(plan.folder / "sweep.json", json.dumps(facts, indent=1, ensure_ascii=False) + "\n")
    # Without the marks of other plans, going back to one of them collects its rows again.
    for mark in [*(plan.folder / "work").glob("*.*.*"), *plan.failed_folder.glob("*.*.txt")]:
        if plan.key not in mark.name:
            mark.unlink()


def _on_written_files(plan: Plan) -> Iterator[str]:
    if files := plan.written.files:
        yield (
            f"{WARNING}these changed during runs and count as their output, so nothing runs again: "
            f"{', '.join(map(os.path.relpath, files[:MOST_NAMED]))}. If the change was yours, delete "
            f"{plan.written.folder}."
        )


def plan_from(description: str, since: float = math.inf) -> Plan:
    """`since` is when the sweep was prepared, as a Unix time."""
    facts = json.loads(description)
    open_to_plug_ins(Path(facts["folder"]))
    plan = Plan(Config.model_validate(facts["config"]), Path(facts["folder"]), facts.get("data"))
    if plan.key != facts["key"]:
        changed = sorted(str(file) for file in plan.fixed_files() if file.stat().st_ctime >= since)
        names = ", ".join(changed[:MOST_NAMED]) or "a known value, a record or the set of job files"
        raise InputError(f"{names} changed while the sweep ran; start it again")
    return plan


def plan_in(plan_file: Path) -> Plan:
    return plan_from(plan_file.read_text(encoding="utf-8"), plan_file.stat().st_mtime)


@contextmanager
def as_a_step() -> Iterator[None]:
    """Notes on the inputs were shown by `prepare`, and a known error needs no traceback."""
    warnings.simplefilter("ignore", InputNote)
    try:
        yield
    except (InputError, InvalidResult) as error:
        sys.exit(f"error: {error}")


def main(step: str, source: str, output: str) -> None:
    with as_a_step():
        if step == "prepare":
            prepare(source, Path(output))
        else:
            steps = {function.__name__: function for function in (batch, study, collect)}
            steps[step](plan_in(Path(source)), Path(output))


if __name__ == "__main__":
    main(*sys.argv[1:])
