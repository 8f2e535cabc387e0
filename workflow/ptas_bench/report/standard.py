"""The standard tables and figures: the entries of standard.yaml, and those that need code of their own.

The latter compare pairs of algorithms, or are not made of a sweep's runs.
"""

from collections.abc import Callable
from functools import partial
from importlib.resources import files
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from ptas import InputError
from ptas_bench.drawing.pictures import Picture
from ptas_bench.plug_ins.yaml_text import read_yaml
from ptas_bench.presentation.figure_style import themed
from ptas_bench.presentation.grid import Table
from ptas_bench.report.analysis.labels import NO_LABELS, Labels
from ptas_bench.report.analysis.selection import chosen, labelled
from ptas_bench.report.engine.aggregation import Details, no_details
from ptas_bench.report.engine.moments import moments_of
from ptas_bench.report.engine.pivot_table import pivot_table
from ptas_bench.report.engine.plots.drawing import plot
from ptas_bench.report.sections import differences, ranks, side_studies, worst_cases
from ptas_bench.report.sections.break_even import break_even
from ptas_bench.report.sections.paired_tests import paired
from ptas_bench.report.sections.table1 import table1
from ptas_bench.sweep.columns import DERIVED_AXES, DETAILS, FURTHER_MEASURES, FURTHER_TALLIES
from ptas_bench.sweep.planning.views import FigureView, TableView, View
from ptas_bench.sweep.results.completions import jobs_of
from ptas_bench.sweep.results.loading import load_progress


class Coded(NamedTuple):
    title: str
    make: Callable[..., Any]
    """It gets the rows of its `source` and the labels."""
    source: str = "runs"
    """Or "training", or the name of a study."""


_ENTRIES = read_yaml((files("ptas_bench.report") / "standard.yaml").read_text(encoding="utf-8"))
TABLES: dict[str, TableView | Coded] = {one["name"]: TableView(**one) for one in _ENTRIES["tables"]}
TABLES |= {
    "table1": Coded("The paper's Table 1, measured", table1),
    "break_even": Coded("When a scheme pays: the eps from which on down it is better on average", break_even),
    "paired": Coded("Each algorithm against the baseline", paired),
    "differences": Coded(
        "Which property of the instances explains the cost over the baseline's", differences.table
    ),
    "ranks": Coded("Mean ranks, and all pairs of algorithms", ranks.table),
    "training": Coded("The variants on the training instances", side_studies.training, "training"),
    "ledger": Coded("The loss ledger", side_studies.ledger, "ledger"),
    "adversaries": Coded("The worst instances that the adversary found", worst_cases.table, "adversaries"),
}
FIGURES: dict[str, FigureView | Coded] = {one["name"]: FigureView(**one) for one in _ENTRIES["figures"]}
FIGURES |= {
    "ranks": Coded("Critical-difference diagram", ranks.figure),
    "differences": Coded("The property that best explains where an algorithm wins", differences.figure),
    "items": Coded("Items left after simplifying", side_studies.items, "shrinking"),
    "worst_cases": Coded("The usual case and the worst case", worst_cases.figure, "adversaries"),
    "worst_growth": Coded("The worst case against the number of jobs", worst_cases.growth, "adversaries"),
}
NAMING_COLUMNS = "algorithm", "against", "previous best", "family", "baseline", "property"
USUAL = {"objective": "completion", "chosen": True, "failed": 0, "baseline failed": 0, "against_failed": 0}
SHORT_NAMES = {
    "ablated": "without",
    "harm_measure": "measure",
    "known_limit": "limit",
    "certifying_delta": "delta",
}
"""Of columns in the standard tables. As axes they have longer names, which no option is likely to have."""
HEADINGS = {"exact": "optimum known", "friedman_p": "Friedman's p", "against_rank": "its rank"}
HEADINGS |= {"against_failed": "it failed", "against mean": "its mean", "previous best": "algorithm"}
"""Printed in place of a column's name, which programs rely on."""


def source_of(entry: TableView | FigureView | Coded) -> str:
    return entry.source if isinstance(entry, Coded) else "runs"


def may_have_data(entry: TableView | FigureView | Coded, source: pd.DataFrame) -> bool:
    """How time grows with n or eps takes two values of that, and the ratio against eps one."""
    if isinstance(entry, FigureView) and entry.x in ("n", "eps"):
        return source[entry.x].nunique() >= (2 if entry.y == "median_seconds" else 1)
    return len(source) > 0


def details_for(view: View, runs: pd.DataFrame, progress: pd.DataFrame | None = None) -> Details:
    """They come from the folder of the runs, unless they are given."""
    if view.of == "runs":
        return no_details
    if view.of == "jobs":
        return partial(jobs_of, folder=Path(runs.attrs["folder"]))
    if progress is None and "folder" not in runs.attrs:
        raise InputError("these runs do not know their folder; pass ptas_bench.load_progress(folder) too")
    return partial(moments_of, progress=load_progress(runs.attrs["folder"]) if progress is None else progress)


def table(name: str, source: pd.DataFrame, labels: Labels = NO_LABELS, **options: Any) -> pd.DataFrame:
    """Without an index, and with its title and note in `attrs`."""
    entry = TABLES[name]
    if isinstance(entry, TableView):
        short = Labels(SHORT_NAMES | dict(labels.given))
        by_axes = pivot_table(_without_rival_options(source), entry, short, printed_as=HEADINGS)
        rows, attrs = by_axes.reset_index().rename(columns=SHORT_NAMES), by_axes.attrs
    else:
        made: Table = entry.make(
            labelled(source, labels) if entry.source == "runs" else source, labels, **options
        )
        names = made.rows.columns.intersection(list(NAMING_COLUMNS))
        rows = made.rows.assign(**{column: made.rows[column].map(labels.of) for column in names})
        attrs = made.rows.attrs | {"title": entry.title, "note": made.note, "headings": dict(labels.given)}
    rows = rows[sorted(rows, key=lambda column: column in ("worst_instance", "instance"))]  # these are long
    rows.attrs = attrs | {"headings": HEADINGS | attrs["headings"]}
    rows.attrs["idle"] = [*attrs.get("idle", ()), *_idle_columns(rows)]
    return rows


def figure(
    name: str, source: pd.DataFrame, labels: Labels = NO_LABELS, progress: pd.DataFrame | None = None
) -> Picture:
    """It has no axes if there is nothing to show."""
    entry = FIGURES[name]
    if isinstance(entry, FigureView):
        return plot(_without_rival_options(source), entry, labels, details_for(entry, source, progress))
    with themed():
        drawn: Picture = entry.make(
            labelled(chosen(source), labels) if entry.source == "runs" else source, labels
        )
    return drawn


def _idle_columns(rows: pd.DataFrame) -> list[str]:
    """A reader needs no column that only says what is usual, nor a baseline that the note names."""
    idle = [name for name, value in USUAL.items() if name in rows and (rows[name] == value).all()]
    idle += ["eps"] if "eps" in rows and rows["eps"].isna().all() and "least eps" not in rows else []
    return idle + (["baseline"] if "baseline" in rows and rows["baseline"].nunique() == 1 else [])


def _without_rival_options(runs: pd.DataFrame) -> pd.DataFrame:
    """In a user's entry these names would mean the option."""
    ours = [*DERIVED_AXES, *FURTHER_MEASURES, *FURTHER_TALLIES, *DETAILS["progress"]]
    return runs.drop(columns=ours, errors="ignore")
