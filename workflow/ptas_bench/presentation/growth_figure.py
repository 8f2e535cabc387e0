"""The worst ratio against the number of jobs, and the marks that all figures of worst cases share."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from ptas_bench.drawing.pictures import Picture
from ptas_bench.presentation.figure_style import finish, panels

MARKS: dict[str, dict[str, Any]] = {
    "usual": {"label": "mean on random instances", "marker": "o", "color": "#0072B2"},
    "found": {"label": "worst found", "marker": "D", "color": "#D55E00"},
    "published": {"label": "published lower bound", "marker": "s", "color": "0.2", "markerfacecolor": "none"},
    "proven": {
        "label": "proven ratio",
        "marker": "|",
        "color": "0.0",
        "markersize": 13,
        "markeredgewidth": 1.5,
    },
}


def growth_figure(curves: Sequence[tuple[str, pd.DataFrame]], yardstick: str) -> Picture:
    """A panel for each title and its table of `most_jobs` and the ratio `found`."""
    drawn, axes = panels([title for title, _ in curves], "most jobs", f"cost / {yardstick}", columns=2)
    for axis, (_, rows) in zip(axes, curves, strict=True):
        for column in rows.dropna(axis="columns").columns.intersection(["found", "published"]):
            line = "-" if column == "found" else ":"
            axis.plot(rows["most_jobs"], rows[column], linestyle=line, **MARKS[column])
        axis.set_xscale("log")
        axis.minorticks_off()
        axis.set_xticks(rows["most_jobs"], list(map("{:.0f}".format, rows["most_jobs"])))
    return finish(drawn, "The worst ratio found with at most so many jobs. Each size started from the last.")
