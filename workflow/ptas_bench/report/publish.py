"""Verify a sweep's claims, then write its tables, figures and page."""

import json
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from ptas import InvalidResult
from ptas.files.messages import WARNING
from ptas.files.writing import write_atomically
from ptas.result import SLACK
from ptas_bench.algorithms import RATIO_ACCURACY
from ptas_bench.csv_files import write_csv
from ptas_bench.presentation import typesetting
from ptas_bench.report.analysis.selection import labelled
from ptas_bench.report.makers import FIGURES_OF_RUNS, TABLES_OF_RUNS
from ptas_bench.report.own.pivot_table import flattened
from ptas_bench.report.own.views import OwnViews
from ptas_bench.report.rendering import page
from ptas_bench.report.rendering.figure_files import Drawing, saving_figures
from ptas_bench.report.sections import quality_over_time, scheme_workings, standard_tables, worst_cases
from ptas_bench.report.sections.findings import alerts_on, findings, new_records
from ptas_bench.sweep.contents import FIGURES, TABLES
from ptas_bench.sweep.results.loading import load, load_progress, read_references, read_runs
from ptas_bench.sweep.results.runs_table import violations

MOST_WARNINGS = 5
MOST_LINES_OF_A_TABLE = 50


def write_report(
    folder: Path, ledger_file: Path, adversaries_file: Path, shrinking_file: Path | None = None
) -> str:
    """Returns the summary for the terminal."""
    plain = load(folder)
    references = read_references(folder)
    has_training = (folder / "training.csv").exists()
    training = read_runs(folder / "training.csv") if has_training else plain[:0]
    losses = pd.read_csv(ledger_file)
    worst = pd.read_csv(adversaries_file)
    counts = pd.read_csv(shrinking_file) if shrinking_file else pd.DataFrame(columns=["problem"])
    _verify(folder, pd.concat([plain, references, training]), losses, worst)
    facts = (folder / "sweep.json").read_text(encoding="utf-8")
    own = OwnViews(plain, json.loads(facts)["config"])
    own.remove_earlier_files(folder)
    runs = labelled(plain)

    standard = {name: partial(draw, runs) for name, draw in FIGURES_OF_RUNS.items()} | {
        "progress": partial(quality_over_time.progress, runs, load_progress(folder)),
        "items": partial(scheme_workings.items, counts),
        "worst_cases": partial(worst_cases.figure, worst),
        "worst_growth": partial(worst_cases.growth, worst),
    }
    drawings = {name: Drawing(FIGURES[name], draw) for name, draw in standard.items()}
    drawings |= {view.name: Drawing(own.title_of(view), draw) for view, draw in own.figures}
    with saving_figures(folder / "figures", drawings) as drawn:
        made = {name: make(runs) for name, make in TABLES_OF_RUNS.items()}
        made |= {"ledger": standard_tables.ledger(losses), "adversaries": worst_cases.table(worst)}
        made["training"] = standard_tables.training(training)
        sections = {name: _table_section(folder, name, made[name]) for name in TABLES}
        for view, table in own.tables:
            sections[own.key_of(view)] = _table_section(
                folder, view.name, table, own.title_of(view), view.bold
            )
    sections |= {name: drawn.get(name, {}) for name in FIGURES}
    sections |= {own.key_of(view): drawn.get(view.name, {}) for view, _ in own.figures}

    alerts = [*_warnings(json.loads(facts).get("notes", [])), *new_records(folder), *alerts_on(runs)]
    found = list(findings(runs, made, references))
    if (folder / "work" / "failed").is_dir() and runs["status"].isin(["error", "killed"]).any():
        found.append(f"Failed runs are saved. To run them again, delete {folder / 'work' / 'failed'}.")
    questions = own.questions()
    shown = [section | {"name": key} for key, section in sections.items() if section]
    write_atomically(folder / "report.html", page.render(found, shown, facts, alerts, questions))

    in_order = [sections[key] for keys in questions.values() for key in keys if sections[key]]
    plots = [folder / f"figures/{section['name']}.png" for section in in_order if "image" in section]
    places = [f"Report: {folder / 'report.html'}", *(f"Plot:   {plot}" for plot in plots[:1])]
    first_table = own.tables[0][1] if own.lead and own.tables else made["table1"]
    return "\n".join(["", *alerts, *found, *_for_the_terminal(first_table), "", *places, ""])


def _for_the_terminal(table: standard_tables.Table) -> list[str]:
    lines = typesetting.plain_text(table).splitlines() if len(table.rows) else []
    if len(lines) > MOST_LINES_OF_A_TABLE:
        lines[MOST_LINES_OF_A_TABLE:] = ["The report has the rest of this table."]
    return ["", *lines] if lines else []


def _warnings(notes: list[str]) -> list[str]:
    """The readers' warnings. The page lists those that are too many to open with, and the lesser notes."""
    warnings = [note for note in notes if WARNING in note]
    if len(warnings) <= MOST_WARNINGS:
        return warnings
    rest = f"{len(warnings) - MOST_WARNINGS:,} more warnings are in the report, under “Notes on the input”."
    return [*warnings[:MOST_WARNINGS], rest]


def _verify(folder: Path, runs: pd.DataFrame, losses: pd.DataFrame, worst: pd.DataFrame) -> None:
    faults = violations(runs, folder)
    for row in worst[worst["found"] > worst["proven"] * (1 + RATIO_ACCURACY)].to_dict("records"):
        faults.append(f"{row['algorithm']} on {folder / row['instance']}: its cost breaks its proven ratio")
    for row in losses[losses["measured_at_least"] > losses["stated"] * SLACK].to_dict("records"):
        faults.append(f"a lemma breaks its factor: {row}")
    if faults:
        raise InvalidResult(
            "\n  ".join([f"{len(faults)} false claims, so there is no report:", *faults[:20]])
        )


def _without_idle_columns(rows: pd.DataFrame) -> pd.DataFrame:
    """A reader needs neither an eps that no algorithm takes, nor a baseline that the note names."""
    if "eps" in rows and rows["eps"].isna().all():
        return rows.drop(columns="eps")
    return rows.drop(columns="baseline") if "baseline" in rows and rows["baseline"].nunique() == 1 else rows


def _table_section(
    folder: Path, name: str, table: standard_tables.Table, own_title: str | None = None, bold: bool = False
) -> dict[str, Any]:
    """Write the table's files. Only the user's own tables have a title here."""
    write_csv(folder / "tables" / f"{name}.csv", flattened(table.rows) if own_title else table.rows)
    if not own_title and len(table.rows):
        table = table._replace(rows=_without_idle_columns(table.rows))
    title = own_title or TABLES[name]
    write_atomically(folder / "tables" / f"{name}.md", typesetting.markdown(title, table, bold))
    write_atomically(folder / "tables" / f"{name}.tex", typesetting.latex(title, table, bold))
    return page.table_section(name, table, own_title, bold) if len(table.rows) else {}
