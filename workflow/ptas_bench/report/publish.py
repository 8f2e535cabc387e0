"""Verify a sweep's claims, then write its tables, figures and page."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path

import pandas as pd

from ptas import InvalidResult
from ptas.files.messages import WARNING
from ptas.files.writing import write_atomically
from ptas.result import SLACK
from ptas_bench.algorithms import RATIO_ACCURACY
from ptas_bench.csv_files import csv_of
from ptas_bench.presentation import typesetting
from ptas_bench.presentation.grid import Table
from ptas_bench.report.analysis.selection import labelled
from ptas_bench.report.makers import FIGURES_OF_RUNS, TABLES_OF_RUNS
from ptas_bench.report.own.pivot_table import flattened
from ptas_bench.report.own.views import OwnViews
from ptas_bench.report.rendering import page
from ptas_bench.report.rendering.figure_files import Drawing, drawing
from ptas_bench.report.rendering.parts import Part, SavedParts
from ptas_bench.report.sections import quality_over_time, scheme_workings, standard_tables, worst_cases
from ptas_bench.report.sections.findings import alerts_on, findings, new_records
from ptas_bench.sweep.columns import STUDY_COLUMNS
from ptas_bench.sweep.contents import FIGURES, TABLES
from ptas_bench.sweep.results.failures import failures
from ptas_bench.sweep.results.loading import load, load_progress, read_references, read_runs
from ptas_bench.sweep.results.provenance import facts_of
from ptas_bench.sweep.results.runs_table import violations

MOST_WARNINGS = 5
MOST_LINES_OF_A_TABLE = 50


def write_report(folder: Path, studies: Mapping[str, pd.DataFrame], saved: SavedParts) -> str:
    """Returns the summary for the terminal."""
    plain, references = load(folder), read_references(folder)
    training = read_runs(folder / "training.csv")
    studies = {name: pd.DataFrame(columns=columns) for name, columns in STUDY_COLUMNS.items()} | dict(studies)
    facts = facts_of(folder)
    facts.pop("config_file", None)  # the page may be handed on without the folders around it
    own = OwnViews(plain, facts["config"])
    own.remove_earlier_files(folder)
    _verify(folder, pd.concat([plain, references, training]), studies["ledger"], studies["adversaries"])
    runs = labelled(plain)

    standard = {name: partial(draw, runs) for name, draw in FIGURES_OF_RUNS.items()} | {
        "progress": partial(quality_over_time.progress, runs, load_progress(folder)),
        "items": partial(scheme_workings.items, studies["shrinking"]),
        "worst_cases": partial(worst_cases.figure, studies["adversaries"]),
        "worst_growth": partial(worst_cases.growth, studies["adversaries"]),
    }
    drawings = {name: Drawing(FIGURES[name], draw) for name, draw in standard.items()}
    drawings |= {
        view.name: Drawing(own.title_of(view), draw, view.model_dump()) for view, draw in own.figures
    }
    with drawing(drawings, saved) as figures:
        recipe = "the standard tables", plain.attrs["baselines"]
        tables = saved.get(recipe) or saved.put(recipe, _standard_tables(runs, references, training, studies))
        own_tables = {
            own.key_of(view): _table_part(view.name, table, own.title_of(view), view.bold)
            for view, table in own.tables
        }
    saved.drop_the_unused()
    for part in tables, *own_tables.values(), *figures.values():
        for name, content in part.files.items():
            write_atomically(folder / name, content)

    sections, found, table1 = tables.content
    sections = sections | {key: part.content for key, part in own_tables.items()}
    sections |= {name: figures[name].content for name in FIGURES}
    sections |= {own.key_of(view): figures[view.name].content for view, _ in own.figures}
    alerts = [*_warnings(facts.get("notes", [])), *new_records(folder), *alerts_on(runs)]
    questions = own.questions()
    shown = [section | {"name": key} for key, section in sections.items() if section]
    write_atomically(folder / "report.html", page.render(found, shown, facts, alerts, questions))

    in_order = [sections[key] for keys in questions.values() for key in keys if sections[key]]
    plots = [folder / f"figures/{section['name']}.png" for section in in_order if "image" in section]
    places = [f"Report: {folder / 'report.html'}", *(f"Plot:   {plot}" for plot in plots[:1])]
    first_table = _for_the_terminal(own.tables[0][1]) if own.lead and own.tables else table1
    last_words = [f"warning: {sentence}" for sentence in failures(plain)]  # Snakemake's are those of success
    return "\n".join(["", *alerts, *found, *first_table, "", *places, "", *last_words])


def _standard_tables(
    runs: pd.DataFrame, references: pd.DataFrame, training: pd.DataFrame, studies: Mapping[str, pd.DataFrame]
) -> Part:
    """Its content is their sections, the findings, and Table 1 for the terminal."""
    made = {name: make(runs) for name, make in TABLES_OF_RUNS.items()}
    made["ledger"] = standard_tables.ledger(studies["ledger"])
    made["adversaries"] = worst_cases.table(studies["adversaries"])
    made["training"] = standard_tables.training(training)
    parts = {name: _table_part(name, made[name]) for name in TABLES}
    files = {file: content for part in parts.values() for file, content in part.files.items()}
    sections = {name: part.content for name, part in parts.items()}
    return Part(files, (sections, list(findings(runs, made, references)), _for_the_terminal(made["table1"])))


def _for_the_terminal(table: Table) -> list[str]:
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


def _table_part(name: str, table: Table, own_title: str | None = None, bold: bool = False) -> Part:
    """Only the user's own tables have a title here."""
    files = {"csv": csv_of(flattened(table.rows) if own_title else table.rows)}
    if not own_title and len(table.rows):
        table = table._replace(rows=_without_idle_columns(table.rows))
    title = own_title or TABLES[name]
    files |= {"md": typesetting.markdown(title, table, bold), "tex": typesetting.latex(title, table, bold)}
    section = page.table_section(name, table, own_title, bold) if len(table.rows) else {}
    return Part({f"tables/{name}.{kind}": text for kind, text in files.items()}, section)
