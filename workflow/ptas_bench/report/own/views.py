"""The user's own tables and figures in a report: those of its config, or else the default ones."""

import json
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from ptas.files.writing import write_atomically
from ptas_bench.presentation.grid import Table
from ptas_bench.report.own.defaults import default_figures, default_tables
from ptas_bench.report.own.line_plot import line_plot
from ptas_bench.report.own.pivot_table import pivot_table
from ptas_bench.report.own.wording import axis_name
from ptas_bench.sweep.contents import FIGURE_FILES, ON_EPS, QUESTIONS, TABLE_FILES
from ptas_bench.sweep.planning.config import OwnFigure, OwnTable, OwnView

QUESTION = "What did the experiments show?"


class OwnViews:
    """`lead` says whether they go first. They do, unless eps varies and the config names none."""

    def __init__(self, runs: pd.DataFrame, config: Mapping[str, Any]) -> None:
        def runs_of(view: OwnView) -> pd.DataFrame:
            return runs[runs["experiment"].isin(view.experiment)] if view.experiment else runs

        tables = (
            map(OwnTable.model_validate, config["tables"]) if "tables" in config else default_tables(runs)
        )
        figures = (
            map(OwnFigure.model_validate, config["figures"]) if "figures" in config else default_figures(runs)
        )
        pivoted = [
            (view, pivot_table(runs_of(view), view.rows, view.columns, view.values)) for view in tables
        ]
        self.tables = [(view, Table(rows, rows.attrs["note"])) for view, rows in pivoted]
        self._titles = {view.name: rows.attrs["title"] for view, rows in pivoted}
        self.figures = [
            (view, partial(line_plot, runs_of(view), **view.model_dump(exclude=set(OwnView.model_fields))))
            for view in figures
        ]
        self._varies_eps = bool(runs.groupby(["experiment", "algorithm"])["eps"].nunique().max() > 1)
        self.lead = bool(config.get("tables") or config.get("figures")) or not self._varies_eps

    def key_of(self, view: OwnView) -> str:
        """A table and a figure may have the same name."""
        return f"{'table' if isinstance(view, OwnTable) else 'figure'}-{view.name}"

    def title_of(self, view: OwnView) -> str:
        if isinstance(view, OwnFigure):
            return view.title or f"{view.y.replace('_', ' ').capitalize()} against {axis_name(view.x)}"
        return view.title or self._titles[view.name]

    def questions(self) -> dict[str, Sequence[str]]:
        """The order of the page. An experiment's figures follow its tables."""
        views: list[OwnView] = [*(view for view, _ in self.tables), *(view for view, _ in self.figures)]
        experiments = [view.experiment for view in views]
        views.sort(key=lambda view: experiments.index(view.experiment))
        own: dict[str, Sequence[str]] = {QUESTION: [self.key_of(view) for view in views]}
        on_eps: dict[str, Sequence[str]] = {ON_EPS: QUESTIONS[ON_EPS]}
        return (own if self.lead else on_eps | own) | dict(QUESTIONS)

    def remove_earlier_files(self, folder: Path) -> None:
        """Those of an earlier config would stand among today's as if they were current."""
        files = [f"tables/{view.name}.{kind}" for view, _ in self.tables for kind in TABLE_FILES]
        files += [f"figures/{view.name}.{kind}" for view, _ in self.figures for kind in FIGURE_FILES]
        listing = folder / "work" / "own-views.json"
        earlier = set(json.loads(listing.read_text())) if listing.exists() else set()
        for path in [*folder.glob("tables/*"), *folder.glob("figures/*")]:
            if path.relative_to(folder).as_posix() in earlier - set(files):
                path.unlink()
        write_atomically(listing, json.dumps(files))
