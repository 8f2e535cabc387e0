"""The table and the figure of the adversary's searches."""

import numpy as np
import pandas as pd

from ptas_bench.drawing.pictures import Picture
from ptas_bench.presentation.figure_style import finish, in_small_print, panels, ratio_scale, wrapped
from ptas_bench.presentation.grid import Table
from ptas_bench.presentation.growth_figure import MARKS, growth_figure
from ptas_bench.report.analysis.labels import Labels

FIRST_COLUMNS = ["algorithm", "problem", "m", "setting", "proven", "published", "found", "usual"]
INCHES_PER_ROW = 0.19
INCHES_PER_LINE = 0.09
INCHES_BESIDE_THE_ROWS = 0.8
LABEL_SHARE = 0.75
"""Of the width. Labels are mostly narrow letters, and take less."""


def table(found: pd.DataFrame, _: Labels) -> Table:
    note = (
        "found is the algorithm's cost over that of a checked schedule, the witness, so the worst case lies "
        "between found and proven. Each instance is saved with its witness in the sweep's folder."
    )
    return Table(found[[*FIRST_COLUMNS, *found.columns.drop(FIRST_COLUMNS)]], note)


def figure(found: pd.DataFrame, labels: Labels) -> Picture:
    """A line per search, from its usual ratio to its worst. Searches against another algorithm have none."""
    rows = found.drop_duplicates("search", keep="last")[FIRST_COLUMNS].fillna({"setting": ""})
    rows = rows[~rows["setting"].astype(str).str.contains("against")].sort_values("found")
    yardstick = "optimum" if found.loc[rows.index, "witness_is_optimal"].eq(True).all() else "best cost found"
    drawn, axes = panels([""] if len(rows) else [], f"cost / {yardstick}", "")
    for axis in axes:
        names = [
            wrapped(_label(row, labels), LABEL_SHARE * drawn.get_figwidth()) for _, row in rows.iterrows()
        ]
        lines = max(name.count("\n") + 1 for name in names)
        drawn.set_figheight(
            INCHES_BESIDE_THE_ROWS + (INCHES_PER_ROW + INCHES_PER_LINE * (lines - 1)) * len(rows)
        )
        places = np.arange(len(rows))
        excess = (rows[list(MARKS)].astype(float) - 1).clip(lower=0)
        axis.hlines(places, excess["usual"], excess["found"], color="0.75", linewidth=3, zorder=1)
        for column, mark in MARKS.items():
            if excess[column].notna().any():
                axis.plot(excess[column], places, linestyle="", **mark)
        axis.set_yticks(places, names, parse_math=False)
        axis.set_ylim(-0.7, len(rows) - 0.3)
        ratio_scale(axis, "x")
    return finish(
        drawn, "The axis is logarithmic in ratio − 1. A grey bar runs from the usual to the worst case."
    )


def growth(found: pd.DataFrame, labels: Labels) -> Picture:
    """Of the searches that were given several sizes."""
    searches = found.reindex(columns=[*FIRST_COLUMNS, "most_jobs", "search"]).groupby("search")
    rows = (own.fillna({"setting": ""}) for _, own in searches if len(own) > 1)
    return growth_figure(
        [(_label(own.iloc[0], labels).replace(", ", "\n", 1), own) for own in rows], "witness"
    )


def _label(row: pd.Series, labels: Labels) -> str:
    machines = f"m = {row['m']:.0f}" if row["m"] > 1 else ""
    parts = [labels.of(str(row["algorithm"])), str(row["problem"]), machines, row["setting"]]
    return ", ".join(in_small_print(part) for part in parts if part)
