"""The rule `collect`: from the rows of all jobs to runs.csv and the tables beside it."""

import os
import re
from typing import Any

import pandas as pd

from ptas.files.messages import WARNING
from ptas.result import SLACK
from ptas_bench.csv_files import write_csv
from ptas_bench.sweep.columns import CERTIFIED, COLUMNS, PROPERTIES, REFERENCE_COLUMNS
from ptas_bench.sweep.execution.generating import Made, instances_of, known_by_case, read_instance
from ptas_bench.sweep.freshness.given_files import Logs
from ptas_bench.sweep.freshness.inputs import Input, content_of, outdated
from ptas_bench.sweep.layout import COLLECTED, COMPLETIONS, Work
from ptas_bench.sweep.outputs import Basis, basis_of, results_in, write_output
from ptas_bench.sweep.planning.cases import Case, FromFile, FromLibrary, seed_of
from ptas_bench.sweep.planning.known_table import Known
from ptas_bench.sweep.planning.plan import Plan, Run
from ptas_bench.sweep.results.completions import write_completions
from ptas_bench.sweep.results.library_records import RECORD_COLUMNS, known_columns, new_record, reference_row
from ptas_bench.sweep.results.option_columns import with_further_columns, with_options
from ptas_bench.sweep.results.primal_integral import progress_table, with_primal_figures
from ptas_bench.sweep.results.runs_table import with_references, without_noise
from ptas_bench.sweep.results.training import is_chosen
from ptas_bench.sweep.results.versus import baselines_of, versus

MOST_NAMED = 10
_OUR_FILE = re.compile(r".*-[0-9a-f]{16}(-with_.*|-[0-9a-f]{8})?\.json(\.gz)?")
Row = dict[str, Any]


def collect(plan: Plan, work: Work) -> None:
    made, outputs = instances_of(work), work.all_rows()
    records = {number: record for output in outputs for number, record in results_in(output)}
    rows: dict[str, list[Row]] = {"rated": [], "training": [], "reference": []}
    known_values, _ = known_by_case(plan, made)
    beaten = []
    for run in plan.runs():
        record = records.pop(run.number)
        known = known_values.get((run.block.experiment, run.case.plain_key))
        rows[run.block.role].append(_row_of(run, made[run.case.key], record, known))
        if run.block.role == "rated":
            beaten.append(new_record(plan.folder, run, record))
    for key, case in plan.cases.items():
        if isinstance(case, FromLibrary) and not case.noise:
            reference = reference_row(case.entry, made[key].cost_of_releases)
            rows["reference"].append(_of_the_instance(case, made[key]) | reference)
    tables = _judged(plan, rows["rated"], rows["training"], rows["reference"])
    tables["files.csv"] = _files_table(plan, made, tables["runs.csv"])
    records_table = pd.DataFrame(list(filter(None, beaten)), columns=RECORD_COLUMNS)
    tables["records.csv"] = records_table.drop_duplicates().sort_values(["name", "cost"])
    for name in COLLECTED:
        write_csv(plan.folder / name, tables[name])
    by_file = {one.file: one for one in made.values()}
    write_completions(
        plan.folder / COMPLETIONS, rows["rated"], lambda file: read_instance(plan.folder, by_file[file])
    )

    bases = [basis_of(output) for output in (work.instances, *outputs)]
    inputs = list(dict.fromkeys(one for basis in bases for one in basis.inputs))
    _remove_earlier_files(plan, inputs)
    notes = [*plan.notes, *bases[0].notes, *_on_changed_files(inputs, work)]
    results = [content_of(plan.folder / name) for name in (*COLLECTED, COMPLETIONS)]
    write_output(work.collected, Basis(inputs=[*(one for one in inputs if one.name), *results], notes=notes))


def _judged(
    plan: Plan, rated: list[Row], training: list[Row], references: list[Row]
) -> dict[str, pd.DataFrame]:
    """All runs are judged together, as each may refute another."""
    rows = rated + training
    judged = with_references(pd.DataFrame(rows + references, columns=[*COLUMNS, *CERTIFIED]))
    curves: list[Any] = [[] if row.get("late") else row.get("curve", []) for row in rows]
    labels = {
        owner: {label: (choice.name, choice.options) for label, choice in choices.items()}
        for owner, choices in plan.choices().items()
    }
    runs = with_options(with_primal_figures(judged[: len(rows)][list(COLUMNS)], curves), labels)
    runs["chosen"] = is_chosen(runs, runs[len(rated) :])
    further = pd.DataFrame([row["properties"] for row in rows], runs.index, list(PROPERTIES))
    further["versus"] = versus(runs, baselines_of(runs[: len(rated)], plan.baselines))
    runs = with_further_columns(runs, further)
    return {
        "runs.csv": runs[: len(rated)],
        "references.csv": judged[len(rows) :][REFERENCE_COLUMNS],
        "progress.csv": progress_table(runs[: len(rated)], curves[: len(rated)]),
        "training.csv": runs[len(rated) :],
    }


def _of_the_instance(case: Case, made: Made) -> Row:
    row: Row = {"family": case.label, "instance": made.file, "instance_digest": made.digest}
    row["properties"] = made.properties
    return row | {"problem": made.problem, "n": made.n, "m": made.m, "seed": seed_of(case)}


def _row_of(run: Run, made: Made, record: Row, known: Known | None) -> Row:
    block, contestant, case = run.block, run.contestant, run.case
    own_seed = contestant.options.get("seed")
    row = _of_the_instance(case, made) | {
        "experiment": block.experiment,
        "algorithm": contestant.label,
        "eps": run.eps,
        "time_limit": block.time_limit,
        "objective": block.objective,
        "repetition": run.repetition,
        "threads": contestant.threads,
        "run_seed": own_seed if isinstance(own_seed, int) else run.seed,
        "online": contestant.is_online,
    }
    row |= record
    if isinstance(case, FromLibrary):
        row |= known_columns(reference_row(case.entry, made.cost_of_releases), block.objective)
    if known:
        row |= _against(known, row)
    return row


def _files_table(plan: Plan, made: dict[str, Made], runs: pd.DataFrame) -> pd.DataFrame:
    """What the sweep knows about each job file, in a form that can be published without the files."""
    files = {made[key].file: case for key, case in plan.cases.items() if isinstance(case, FromFile)}
    rows = runs.assign(instance=without_noise(runs["instance"])).drop_duplicates(["instance", "objective"])
    rows = rows[rows["instance"].isin(files)]
    own = [files[name] for name in rows["instance"]]
    rows = rows.assign(
        family=[case.name for case in own], sha256=[str(case.files[str(case.path)]) for case in own]
    )
    names = {"family": "file", "reference": "lower_bound", "reference_is_optimal": "is_optimal"}
    columns = ["family", "sha256", "n", "m", "objective", "best_cost", "reference", "reference_is_optimal"]
    return rows[[*columns, "known_value"]].rename(columns=names)


def _remove_earlier_files(plan: Plan, inputs: list[Input]) -> None:
    """The instances and certificates of an earlier plan would stand among today's."""
    current = {one.path for one in inputs}
    for file in [*plan.folder.glob("instances/*"), *plan.folder.glob("certificates/*")]:
        if _OUR_FILE.fullmatch(file.name) and os.path.normpath(file) not in current:
            file.unlink()


def _on_changed_files(inputs: list[Input], work: Work) -> list[str]:
    theirs = [one for one in inputs if not one.path.startswith(f"{work.results}/")]
    changed = list(dict.fromkeys(one.path for one in outdated(theirs, Logs(work.logs_of_programs).files())))
    sentence = (
        f"{WARNING}{', '.join(changed[:MOST_NAMED])} changed while the sweep ran, so its rows may be of "
        "several versions. The next start runs them again. If an algorithm writes there itself, let it write "
        "elsewhere, or pass the path to a program as {text:PATH}."
    )
    return [sentence] if changed else []


def _against(known: Known, row: dict[str, Any]) -> dict[str, Any]:
    """A known value is someone else's claim. It sets no reference, but no run may contradict it."""
    assert known.value is not None
    if row["objective"] == "flow":
        value, bound = row.get("flow_time"), row.get("flow_bound")
    else:
        value, bound = row.get("cost"), row.get("lower_bound")
    found: dict[str, Any] = {
        "known_value": known.value,
        "known_optimum": known.value if known.is_optimal else None,
        "known_seconds": known.seconds,
        "known_rounding": known.rounding,
    }
    if bound is not None and bound > known.value * SLACK + known.rounding:
        found["violation"] = f"its lower bound {bound:.12g} is above the known value {known.value:.12g}"
    elif known.is_optimal and value is not None and value * SLACK < known.value - known.rounding:
        found["violation"] = f"its schedule, at {value:.12g}, is below the known optimum {known.value:.12g}"
    return found
