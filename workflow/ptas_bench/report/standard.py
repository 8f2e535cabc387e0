"""The standard tables and figures: the entries of standard.yaml, and those that need code of their own."""

from collections.abc import Callable
from importlib.resources import files
from typing import Any, NamedTuple

import pandas as pd

from ptas_bench.drawing.pictures import Picture
from ptas_bench.plug_ins.yaml_text import read_yaml
from ptas_bench.presentation.figure_style import themed
from ptas_bench.presentation.grid import Table
from ptas_bench.report.analysis.labels import NO_LABELS, Labels
from ptas_bench.report.analysis.selection import chosen, labelled
from ptas_bench.report.engine.line_plot import line_plot
from ptas_bench.report.engine.pivot_table import pivot_table
from ptas_bench.report.sections import ranks, scheme_workings, standard_figures, standard_tables, worst_cases
from ptas_bench.report.sections.paired_tests import paired
from ptas_bench.report.sections.quality_over_time import progress
from ptas_bench.sweep.columns import FLAGS, FURTHER_MEASURES, FURTHER_TALLIES
from ptas_bench.sweep.planning.config import FigureView, TableView


class Coded(NamedTuple):
    title: str
    make: Callable[..., Any]
    """It gets the rows of its `source` and the labels."""
    source: str = "runs"
    """Or "training", or the name of a study."""


_ENTRIES = read_yaml((files("ptas_bench.report") / "standard.yaml").read_text(encoding="utf-8"))
TABLES: dict[str, TableView | Coded] = {one["name"]: TableView(**one) for one in _ENTRIES["tables"]}
TABLES |= {
    "table1": Coded("The paper's Table 1, measured", standard_tables.table1),
    "paired": Coded("Each algorithm against the baseline", paired),
    "ranks": Coded("Mean ranks, and all pairs of algorithms", ranks.table),
    "limits": Coded("Adversarial families against their known limits", standard_tables.limits),
    "coverage": Coded("Runs by status", standard_tables.coverage),
    "ablation": Coded("The scheme without each ingredient", scheme_workings.ablation),
    "states": Coded("States in the worst case, and states visited", scheme_workings.states),
    "training": Coded("The variants on the training instances", standard_tables.training, "training"),
    "ledger": Coded("The loss ledger", standard_tables.ledger, "ledger"),
    "adversaries": Coded("The worst instances that the adversary found", worst_cases.table, "adversaries"),
}
FIGURES: dict[str, FigureView | Coded] = {one["name"]: FigureView(**one) for one in _ENTRIES["figures"]}
FIGURES |= {
    "profiles": Coded("Performance profiles", standard_figures.profiles),
    "ranks": Coded("Critical-difference diagram", ranks.figure),
    "progress": Coded("The gap to the best schedule over time", progress),
    "adversarial": Coded("Adversarial ratio against size", standard_figures.adversarial),
    "steps": Coded("Which step gave the schedule, and which the bound", scheme_workings.steps),
    "items": Coded("Items left after simplifying", scheme_workings.items, "shrinking"),
    "worst_cases": Coded("The usual case and the worst case", worst_cases.figure, "adversaries"),
    "worst_growth": Coded("The worst case against the number of jobs", worst_cases.growth, "adversaries"),
}
NAMING_COLUMNS = "algorithm", "against", "previous best", "family"
USUAL = {"objective": "completion", "chosen": True, "failed": 0, "baseline failed": 0, "against_failed": 0}
HEADINGS = {"exact": "optimum known", "friedman_p": "Friedman's p", "against_rank": "its rank"}
HEADINGS |= {"against_failed": "it failed"}
"""Printed in place of a column's name, which programs rely on."""


def source_of(entry: TableView | FigureView | Coded) -> str:
    return entry.source if isinstance(entry, Coded) else "runs"


def may_have_data(entry: TableView | FigureView | Coded, source: pd.DataFrame) -> bool:
    """How time grows with n or eps takes two values of that."""
    if isinstance(entry, FigureView) and entry.y == "median_seconds":
        return source[entry.x].nunique() > 1
    return len(source) > 0


def table(name: str, source: pd.DataFrame, labels: Labels = NO_LABELS, **options: Any) -> pd.DataFrame:
    """Without an index, and with its title and note in `attrs`."""
    entry = TABLES[name]
    if isinstance(entry, TableView):
        by_axes = pivot_table(_without_rival_options(source), entry, labels)
        rows, attrs = by_axes.reset_index(), by_axes.attrs
    else:
        made: Table = entry.make(
            labelled(source, labels) if entry.source == "runs" else source, labels, **options
        )
        names = made.rows.columns.intersection(list(NAMING_COLUMNS))
        rows = made.rows.assign(**{column: made.rows[column].map(labels.of) for column in names})
        attrs = made.rows.attrs | {"title": entry.title, "note": made.note, "headings": dict(labels.given)}
    rows = rows[sorted(rows, key=lambda column: column == "worst_instance")]  # file names are long
    rows.attrs = attrs | {"headings": HEADINGS | attrs["headings"]}
    rows.attrs["idle"] = [*attrs.get("idle", ()), *_idle_columns(rows)]
    return rows


def figure(name: str, source: pd.DataFrame, labels: Labels = NO_LABELS, **options: Any) -> Picture:
    """It has no axes if there is nothing to show."""
    entry = FIGURES[name]
    if isinstance(entry, FigureView):
        return line_plot(_without_rival_options(source), entry, labels)
    with themed():
        rows = labelled(chosen(source), labels) if entry.source == "runs" else source
        drawn: Picture = entry.make(rows, labels, **options)
    return drawn


def _idle_columns(rows: pd.DataFrame) -> list[str]:
    """A reader needs no column that only says what is usual, nor a baseline that the note names."""
    idle = [name for name, value in USUAL.items() if name in rows and (rows[name] == value).all()]
    idle += ["eps"] if "eps" in rows and rows["eps"].isna().all() else []
    return idle + (["baseline"] if "baseline" in rows and rows["baseline"].nunique() == 1 else [])


def _without_rival_options(runs: pd.DataFrame) -> pd.DataFrame:
    """In a user's entry these names would mean the option."""
    return runs.drop(columns=[*FLAGS, *FURTHER_MEASURES, *FURTHER_TALLIES], errors="ignore")
