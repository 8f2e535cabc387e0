"""The table and the figure `differences`: which property of the instances says where an algorithm wins."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ptas_bench.drawing.pictures import Picture
from ptas_bench.presentation.figure_style import panels
from ptas_bench.presentation.grid import Table
from ptas_bench.report.analysis import notes
from ptas_bench.report.analysis.contests import Contest, contests
from ptas_bench.report.analysis.labels import NO_LABELS, Labels
from ptas_bench.report.analysis.selection import chosen
from ptas_bench.report.analysis.statistics import DIGITS_THAT_COUNT, LEVEL, holm, rank_correlation
from ptas_bench.report.engine.plots.drawing import plot
from ptas_bench.sweep.columns import PROPERTIES
from ptas_bench.sweep.planning.views import FigureView
from ptas_bench.sweep.results.option_columns import further_column
from ptas_bench.sweep.results.versus import baselines_of, versus

COLUMNS = [
    "algorithm",
    "baseline",
    "property",
    "instances",
    "correlation",
    "p",
    "lowest third",
    "highest third",
]
COLUMNS += ["objective"]
MOST_FAMILIES_IN_COLOUR = 10


def table(runs: pd.DataFrame, labels: Labels = NO_LABELS, baseline: str | None = None) -> Table:
    runs, baselines = _with_versus(runs, baseline)
    found = [row for contest in contests(chosen(runs)) for row in _tests(contest, baselines)]
    rows = pd.DataFrame(found) if found else pd.DataFrame(columns=["experiment", "problem", *COLUMNS])
    rows["p"] = holm(rows["p"].to_numpy(float))
    has_properties = any(runs[further_column(name, runs)].notna().any() for name in PROPERTIES)
    note = notes.joined(
        "For each algorithm, the properties of the instances in the order of Spearman's correlation with",
        "versus, its cost over the baseline's. A failure is the greatest loss. p is Holm-adjusted over",
        "the whole table, and allows for instances that share a seed. The thirds are means of versus where",
        "the property is lowest and highest. Properties vary together, so a correlation names no cause.",
        notes.experiments_of(runs[runs["experiment"].isin(rows["experiment"])]),
        notes.on_eps(runs),
        f"The baseline is {labels.of(rows['baseline'].iloc[0])}." if rows["baseline"].nunique() == 1 else "",
        "" if has_properties else "Results of 0.4.0 and earlier have no properties; run the sweep again.",
    )
    return Table(rows, note)


def significant(rows: pd.DataFrame) -> pd.DataFrame:
    """Of that table, with the strongest first."""
    return rows[rows["p"] < LEVEL].sort_values("correlation", key=lambda values: -values.abs(), kind="stable")


def figure(runs: pd.DataFrame, labels: Labels = NO_LABELS) -> Picture:
    """Of the strongest explanation, if there is any."""
    rows = significant(table(runs).rows)
    if rows.empty:
        return panels([], "", "")[0]
    strongest = rows.iloc[0]
    key = strongest[:"algorithm"]
    runs = _with_versus(runs, None)[0]
    own = runs[(runs[key.index].astype(object) == key).all(axis=1)]
    hue = "family_name" if 1 < own["family_name"].nunique() <= MOST_FAMILIES_IN_COLOUR else ""
    x, y = further_column(strongest["property"], runs), further_column("versus", runs)
    view = FigureView(name="differences", kind="scatter", x=x, y=y, hue=hue, panels=["problem"])
    words = f"cost of {labels.of(strongest['algorithm'])} / cost of {labels.of(strongest['baseline'])}"
    drawn = plot(own, view, Labels({**labels.given, y: words}))
    drawn.caption = f"The rank correlation is {strongest['correlation']:.2f}. {drawn.caption}"
    return drawn


def _with_versus(runs: pd.DataFrame, baseline: str | None) -> tuple[pd.DataFrame, dict[str, str]]:
    """It is worked out again, since the rows at hand need not hold the baseline of the sweep."""
    baselines = baselines_of(runs, runs.attrs.get("baselines", {}), baseline)
    as_costs = runs.assign(objective="completion")  # `labelled` has put flow times in their place
    return runs.assign(**{further_column("versus", runs): versus(as_costs, baselines)}), baselines


def _tests(contest: Contest, baselines: dict[str, str]) -> Iterator[dict[str, Any]]:
    baseline, runs = baselines.get(contest.key["experiment"], ""), contest.runs
    if baseline not in contest.costs:
        return
    columns = {further_column(name, runs): name for name in PROPERTIES}
    properties = runs[list(columns)].groupby(contest.instance).first().round(DIGITS_THAT_COUNT)
    properties, draw = properties.rename(columns=columns), pd.factorize(contest.draw)[0]
    for name in contest.costs.columns.drop(baseline):
        ours, theirs = contest.costs[name], contest.costs[baseline]
        ratios = (ours / theirs).mask(ours == theirs, 1.0).round(DIGITS_THAT_COUNT).to_numpy()
        rows: list[dict[str, Any]] = []
        for column in PROPERTIES:
            values = properties[column].to_numpy(float)
            both = ~np.isnan(values) & ~np.isnan(ratios)
            x, y = values[both], ratios[both]
            correlation, p = rank_correlation(x, y, draw[both])
            if not np.isnan(p):
                low, high = np.quantile(x, [1 / 3, 2 / 3])
                cells = (
                    name,
                    baseline,
                    column,
                    len(x),
                    correlation,
                    p,
                    y[x <= low].mean(),
                    y[x >= high].mean(),
                )
                rows.append(
                    contest.key | dict(zip(COLUMNS, [*cells, runs["objective"].iloc[0]], strict=True))
                )
        yield from sorted(rows, key=lambda row: -abs(row["correlation"]))
