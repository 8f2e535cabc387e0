"""Why the scheme works: which step decides, what each ingredient gives, and how far the theory is off."""

import math

import numpy as np
import pandas as pd
import seaborn as sns

from ptas import Instance
from ptas.jobs import jobs_of
from ptas.problems import Problem
from ptas.simplify.pipeline import certifying_precision
from ptas_bench.drawing.pictures import Picture
from ptas_bench.presentation.figure_style import finish, log_scale, panels
from ptas_bench.presentation.grid import Table
from ptas_bench.report.analysis.labels import Labels
from ptas_bench.report.analysis.notes import experiments_of
from ptas_bench.report.analysis.selection import ablated

NOTHING = "nothing"
STEPS = {"lemmas, or a simple bound": "#56B4E9", "prices": "#E69F00", "search": "#004488"}
MOST_SIZES = 3


def ablation(runs: pd.DataFrame, _: Labels) -> Table:
    """Each `ptas(without=…)` beside the whole scheme, on the runs that both have."""
    runs = runs.assign(without=ablated(runs).mask(runs["algorithm"] == "ptas", NOTHING)).dropna(
        subset="without"
    )
    runs = runs[runs["status"] != "skipped"]
    keys = [runs[column] for column in ("experiment", "instance", "eps")]
    kinds = runs["without"].groupby(keys, observed=True).transform("nunique")
    runs = runs[(kinds > 1) & (kinds == kinds.groupby(runs["experiment"], observed=True).transform("max"))]
    runs = runs.assign(
        proven=runs["status"].isin(["certified", "optimal"]),
        without=pd.Categorical(runs["without"], list(dict.fromkeys([NOTHING, *runs["without"]]))),
    ).astype({"states": float, "items": float})
    rows = runs.groupby(["experiment", "eps", "without"], observed=True).agg(
        runs=("proven", "size"),
        certified=("proven", "sum"),
        seconds=("seconds", "median"),
        mean_seconds=("seconds", "mean"),
        mean_items=("items", "mean"),
        mean_states=("states", "mean"),
    )
    note = (
        "The scheme with one ingredient switched off, on the same instances. A run that met its limit "
        "counts with the time and states that it had, so its row understates the harm."
    )
    return Table(rows.reset_index(), note)


def worst_case_digits(delta: float) -> float:
    """log₁₀ of the sets of items that the proof allows on one machine. docs/proofs.md derives it."""
    step = math.log1p(delta)
    classes = 2 + math.log(2 * (1 + delta) / delta**4) / step
    size_per_date = (classes + 2 * (1 + delta)) * delta + (1 + delta) ** 2 / delta**2
    patience = size_per_date * (1 + delta) / delta**2
    dates = 2 + math.log(patience) / step
    return classes * dates * math.log10(2 / delta**2 + 3)


def states(runs: pd.DataFrame, _: Labels) -> Table:
    runs = runs[(runs["algorithm"] == "ptas") & (runs["problem"] == Problem.SINGLE) & runs["states"].notna()]
    rows = (
        runs.astype({"states": float})
        .groupby("eps")
        .agg(
            runs=("states", "size"),
            searched=("states", np.count_nonzero),
            mean_states=("states", "mean"),
            most_states=("states", "max"),
        )
        .sort_index(ascending=False)
        .reset_index()
    )
    one_machine = jobs_of(Instance([1, 2], [0, 1], [2, 1]))
    deltas = [certifying_precision(one_machine, eps) for eps in rows["eps"]]
    rows.insert(1, "delta", deltas)
    rows.insert(2, "worst_case_digits", [math.ceil(worst_case_digits(delta)) for delta in deltas])
    note = (
        "ptas on one machine with weights. The worst case is the paper's count of the sets of items in doubt "
        "at one time, with our constants. It is given by its number of decimal digits. "
        + experiments_of(runs)
    )
    return Table(rows.astype({"most_states": int}), note)


def steps(runs: pd.DataFrame, labels: Labels) -> Picture:
    """From the experiment with most pairs of eps and n."""
    runs = runs[(runs["algorithm"] == "ptas") & runs["found_by"].notna() & ~runs["adversarial"]]
    runs = runs[runs["objective"] != "flow"]
    if len(runs):
        pairs = runs.drop_duplicates(["experiment", "eps", "n"])["experiment"].value_counts(sort=False)
        runs = runs[runs["experiment"] == pairs.idxmax()]
    sizes = sorted(runs["n"].unique())
    sizes = [
        sizes[k] for k in np.unique(np.linspace(0, len(sizes) - 1, MOST_SIZES).round().astype(int)) if sizes
    ]
    shown = [(column, n) for column in ("found_by", "proof") for n in sizes]
    titles = [f"{'the bound' if column == 'proof' else 'the schedule'}\nn = {n:,}" for column, n in shown]
    figure, axes = panels(titles, labels.axis("eps"), "share of runs", columns=max(2, len(sizes)))
    for axis, (column, n) in zip(axes, shown, strict=True):
        own = runs[runs["n"] == n]
        shares = pd.crosstab(own["eps"], own[column].astype(str).map(_step_of), normalize="index")
        shares = shares.reindex(columns=list(STEPS), fill_value=0).sort_index(ascending=False)
        ticks = [f"{eps:g}" for eps in shares.index]
        below = np.zeros(len(shares))
        for name, colour in STEPS.items():
            axis.bar(ticks, shares[name], bottom=below, color=colour, label=name)
            below = below + shares[name].to_numpy()
        axis.tick_params("x", labelrotation=45 if len(ticks) > 4 else 0)
        axis.set_ylim(0, 1)
        axis.grid(False)
    return finish(
        figure,
        f"The step of {labels.of('ptas')} that gave the final schedule, and the one that gave the bound, in "
        f"{len(runs):,} runs on {runs['problem'].nunique()} of the 8 problems. {experiments_of(runs)}",
    )


def _step_of(name: str) -> str:
    simple, prices, search = STEPS
    return search if "search" in name or "program" in name else prices if "price" in name else simple


def items(counts: pd.DataFrame, labels: Labels) -> Picture:
    groups = list(counts.groupby("problem", sort=False))
    figure, axes = panels([str(problem) for problem, _ in groups], labels.axis("n"), "items left")
    for axis, (_, group) in zip(axes, groups, strict=True):
        ends = [group["n"].min(), group["n"].max()]
        axis.plot(ends, ends, "--", color="0.2", linewidth=1, label="n")
        colours = sns.color_palette("viridis", group["delta"].nunique())
        for colour, (delta, own) in zip(colours, group.groupby("delta"), strict=True):
            axis.plot(own["n"], own["items"], "o-", color=colour, markersize=4, label=f"δ = {delta:g}")
        log_scale(axis, "x")
        log_scale(axis, "y")
    return finish(figure, "The jobs and bundles that the lemmas leave of one instance for each n.")
