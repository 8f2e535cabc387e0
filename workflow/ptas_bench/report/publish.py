"""Verify a sweep's claims, then write its tables, figures and page."""

import json
from collections.abc import Collection, Mapping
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
from ptas_bench.presentation.grid import Table, as_printed
from ptas_bench.report import standard
from ptas_bench.report.analysis.labels import Labels
from ptas_bench.report.analysis.selection import labelled
from ptas_bench.report.engine.pivot_table import flattened, pivot_table
from ptas_bench.report.engine.plots.drawing import plot
from ptas_bench.report.own_views import OwnViews
from ptas_bench.report.rendering import page
from ptas_bench.report.rendering.figure_files import Drawing, drawing
from ptas_bench.report.rendering.parts import Part, SavedParts
from ptas_bench.report.sections.findings import alerts_on, findings, new_records
from ptas_bench.sweep.columns import STUDY_COLUMNS
from ptas_bench.sweep.contents import ENDINGS, STANDARD
from ptas_bench.sweep.results.failures import failures
from ptas_bench.sweep.results.loading import load, read_references, read_runs
from ptas_bench.sweep.results.provenance import facts_of
from ptas_bench.sweep.results.runs_table import violations

MOST_WARNINGS = 5
MOST_LINES_OF_A_TABLE = 50


def write_report(
    folder: Path, studies: Mapping[str, pd.DataFrame], saved: SavedParts, copies: Path | None = None
) -> str:
    """Returns the summary for the terminal. `copies` gets the tables and figures for Snakemake's report."""
    runs, references = load(folder), read_references(folder)
    sources = {name: pd.DataFrame(columns=columns) for name, columns in STUDY_COLUMNS.items()} | dict(studies)
    sources |= {"runs": runs, "training": read_runs(folder / "training.csv")}
    facts = facts_of(folder)
    facts.pop("config_file", None)  # the page may be handed on without the folders around it
    labels = Labels(facts["config"].get("labels", {}))
    own = OwnViews(runs, facts["config"], labels)
    _remove_earlier_files(folder, [view.stem for view in own.views])
    _verify(
        folder, pd.concat([runs, references, sources["training"]]), sources["ledger"], sources["adversaries"]
    )

    with drawing(_drawings(sources, own, labels), saved) as figures:
        recipe = "the standard tables", runs.attrs["baselines"], labels.given
        made = saved.get(recipe) or saved.put(recipe, _standard_tables(sources, references, labels))
        tables, found = made.content
        for view in own.tables:
            rows = pivot_table(runs, view, labels, standard.details_for(view, runs))
            if len(rows) or view in own.named:
                tables[view.stem] = _table_part(view.name, flattened(rows), rows, view.bold)
    saved.drop_the_unused()
    parts: dict[str, Part] = tables | figures
    for part in parts.values():
        for name, content in part.files.items():
            write_atomically(folder / name, content)
            if copies and name.endswith((".csv", ".png")):
                write_atomically(copies / name, content)

    alerts = [*_warnings(facts.get("notes", [])), *new_records(folder), *alerts_on(labelled(runs, labels))]
    alerts += [f"There are no runs for {view.stem}." for view in own.named if not parts[view.stem].content]
    sections = {stem: part.content for stem, part in parts.items() if part.content}
    questions = own.questions()
    write_atomically(folder / "report.html", page.render(found, sections, facts, alerts, questions))

    in_order = [stem for stems in questions.values() for stem in stems if stem in sections]
    plots = [folder / f"{stem}.png" for stem in in_order if stem.startswith("figures/")]
    places = [f"Report: {folder / 'report.html'}", *(f"Plot:   {path}" for path in plots[:1])]
    printed = [own.tables[0].stem] if own.lead and own.tables else ["tables/table1"]
    printed = printed if own.lead else ["tables/break_even", *printed]
    lines = [line for stem in printed for line in sections.get(stem, {}).get("lines", [])]
    places += [f"LaTeX:  {folder / stem}.tex" for stem in printed if stem in sections]
    last_words = [f"warning: {sentence}" for sentence in failures(runs)]  # Snakemake's are those of success
    return "\n".join(["", *alerts, *found, *lines, "", *places, "", *last_words])


def _remove_earlier_files(folder: Path, own: Collection[str]) -> None:
    """They would stand among today's as if they were current. Files that no sweep wrote stay."""

    def files_of(stems: Collection[str]) -> list[str]:
        return [f"{stem}.{ending}" for stem in stems for ending in ENDINGS[stem.partition("/")[0]]]

    listing = folder / "work" / "own-views.json"
    ours = {*files_of(STANDARD), *(json.loads(listing.read_text()) if listing.exists() else [])}
    for path in [*folder.glob("tables/*"), *folder.glob("figures/*")]:
        if path.relative_to(folder).as_posix() in ours:
            path.unlink()
    write_atomically(listing, json.dumps(files_of(own)))


def _drawings(sources: Mapping[str, pd.DataFrame], own: OwnViews, labels: Labels) -> dict[str, Drawing]:
    drawings = {
        f"figures/{name}": Drawing(
            str(entry.title), partial(standard.figure, name, rows, labels), labels.given
        )
        for name, entry in standard.FIGURES.items()
        if standard.may_have_data(entry, rows := sources[standard.source_of(entry)])
    }
    for view in own.figures:
        draw = partial(plot, sources["runs"], view, labels, standard.details_for(view, sources["runs"]))
        recipe = [view.model_dump(), labels.given]
        drawings[view.stem] = Drawing(own.title_of(view), draw, recipe, view.caption, view in own.named)
    return drawings


def _standard_tables(sources: Mapping[str, pd.DataFrame], references: pd.DataFrame, labels: Labels) -> Part:
    """Its content is the part of each table that has rows, and the findings."""
    made = {
        name: standard.table(name, rows, labels)
        for name, entry in standard.TABLES.items()
        if standard.may_have_data(entry, rows := sources[standard.source_of(entry)])
    }
    parts = {f"tables/{name}": _table_part(name, rows, rows) for name, rows in made.items() if len(rows)}
    return Part({}, (parts, list(findings(labelled(sources["runs"], labels), made, references, labels))))


def _table_part(name: str, flat: pd.DataFrame, rows: pd.DataFrame, bold: bool = False) -> Part:
    """`flat` is for programs, and `rows` for readers."""
    title, table = as_printed(rows)
    texts = {"csv": csv_of(flat), "md": typesetting.markdown(title, table, bold)}
    texts["tex"] = typesetting.latex(title, table, bold, f"tab:{name}")
    section = page.table_section(name, rows, bold) | {"lines": _for_the_terminal(table)} if len(rows) else {}
    return Part({f"tables/{name}.{kind}": text for kind, text in texts.items()}, section)


def _for_the_terminal(table: Table) -> list[str]:
    lines = typesetting.plain_text(table._replace(rows=table.rows.head(MOST_LINES_OF_A_TABLE))).splitlines()
    if len(lines) > MOST_LINES_OF_A_TABLE:
        lines[MOST_LINES_OF_A_TABLE:] = ["The report has the rest of this table."]
    return ["", *lines]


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
