"""The tables and figures of what a sweep measures beside its runs."""

import pandas as pd
import seaborn as sns

from ptas_bench.drawing.pictures import Picture
from ptas_bench.presentation.figure_style import draw_ranges, finish, log_scale, panels
from ptas_bench.presentation.grid import Table
from ptas_bench.report.analysis.labels import Labels
from ptas_bench.sweep.results.training import ranking


def training(runs: pd.DataFrame, _: Labels) -> Table:
    """Of the rows of training.csv."""
    note = "mean is that of the cost over the best variant's. These instances only choose a variant of each "
    note += "algorithm. No other table or figure uses them."
    return Table(ranking(runs).drop(columns="algorithm_name"), note)


def ledger(losses: pd.DataFrame, _: Labels) -> Table:
    losses = losses.assign(
        felt=losses["measured_at_least"] > 1 + 1e-9,
        total=losses["step"].astype(str).str.contains("all |with ").astype(bool),
        large_n=losses["large_n"].fillna(0),
    ).sort_values(["large_n", "delta", "total"], ascending=[True, False, True], kind="stable")
    groups = losses.groupby(["large_n", "delta", "step"], sort=False)
    rows = groups.agg(
        instances=("measured", "size"),
        felt=("felt", "sum"),
        proven=("proven", "max"),
        mean=("measured", "mean"),
        worst=("measured", "max"),
        mean_at_least=("measured_at_least", "mean"),
        worst_at_least=("measured_at_least", "max"),
        jobs=("large_n", lambda n: f"{n.max():.0f}" if n.max() else "4 to 9"),
        mean_items=("items", "mean"),
    )
    note = (
        "The optimum after a step over that before it. It is exact on instances of 4 to 9 jobs. "
        "On larger ones it is a range, between the bounds and the costs of the hybrid."
    )
    return Table(rows.reset_index().drop(columns="large_n"), note)


def items(counts: pd.DataFrame, labels: Labels) -> Picture:
    groups = list(counts.groupby("problem", sort=False))
    figure, axes = panels([str(problem) for problem, _ in groups], labels.axis("n"), "items left")
    for axis, (_, group) in zip(axes, groups, strict=True):
        ends = [group["n"].min(), group["n"].max()]
        axis.plot(ends, ends, "--", color="0.2", linewidth=1, label="n")
        colours = sns.color_palette("viridis", group["delta"].nunique())
        for colour, (delta, own) in zip(colours, group.groupby("delta"), strict=True):
            draw_ranges(
                axis, own["n"], own["items"], own["items"], color=colour, marker="o", label=f"δ = {delta:g}"
            )
        log_scale(axis, "x")
        log_scale(axis, "y")
    return finish(figure, "The jobs and bundles that the lemmas leave of one instance for each n.")
