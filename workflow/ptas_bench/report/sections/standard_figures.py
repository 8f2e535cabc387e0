"""Standard figures that are no plot of the engine."""

import numpy as np
import pandas as pd
import seaborn as sns

from ptas.result import SLACK
from ptas_bench.drawing.pictures import Picture
from ptas_bench.presentation import figure_style as style
from ptas_bench.report.analysis import notes
from ptas_bench.report.analysis.contests import contests
from ptas_bench.report.analysis.labels import Labels
from ptas_bench.report.analysis.selection import broadest, finest, prominent
from ptas_bench.report.sections.standard_tables import harm

SHORTEST_PROFILE = 1e-3
PAST_THE_LAST_STEP = 1.5
MARKERS_PER_LINE = 4


def profiles(runs: pd.DataFrame, labels: Labels) -> Picture:
    """Of Dolan and Moré, for each problem's experiment with the most algorithms. A failure stays unsolved."""
    runs = broadest(runs[~runs["adversarial"]], "algorithm")
    solved = [contest for contest in contests(runs) if contest.runs["cost"].notna().any()]
    solved.sort(key=lambda contest: contest.runs["panel"].cat.codes.iloc[0])
    titles = [contest.runs["panel"].iloc[0] for contest in solved]
    figure, axes = style.panels(titles, "cost / best cost found", "share of instances")
    for axis, contest in zip(axes, solved, strict=True):
        best = contest.runs["best_cost"].groupby(contest.instance).min()
        excesses = (contest.costs.div(best, axis=0) - 1).mask(contest.costs.le(best * SLACK, axis=0), 0.0)
        end = PAST_THE_LAST_STEP * max(excesses[excesses < np.inf].max().max(), SHORTEST_PROFILE)
        in_colour = prominent(contest.runs)
        for name in map(str, excesses):
            excess = np.sort(excesses[name].to_numpy())
            steps = np.unique([0, *excess[excess < np.inf], end])
            look = {"label": style.OTHERS, "color": "0.8", "linewidth": 0.8, "zorder": 1}
            if name in in_colour:
                look = {"label": labels.of(name), "markevery": max(1, len(steps) // MARKERS_PER_LINE)}
                look |= {"markersize": 4, "mew": 0, **style.look_in(runs, name)}
            shares = np.searchsorted(excess, steps, "right") / len(excess)
            sns.lineplot(
                x=steps, y=shares, ax=axis, estimator=None, drawstyle="steps-post", legend=False, **look
            )
        axis.set_ylim(-0.03, 1.03)
        style.ratio_scale(axis, "x")
    note = notes.joined(
        "No bound is involved.",
        "An instance without a schedule stays unsolved, so that line ends below 1."
        if any(contest.failures(str(name)) for contest in solved for name in contest.costs)
        else "",
        style.on_grey(figure),
        notes.experiments_by_panel(runs),
        notes.instances_of(runs),
        notes.on_eps(runs),
        notes.on_conditions(finest(runs), labels),
    )
    return style.finish(figure, note)


def adversarial(runs: pd.DataFrame, labels: Labels) -> Picture:
    hurt = harm(runs).dropna(subset="harm").astype({"n": float})
    groups = list(hurt.groupby(["family", "problem"], observed=True))
    titles = [f"{labels.of(family)}\n{problem}" for (family, problem), _ in groups]
    figure, axes = style.panels(titles, labels.axis("n"), "")
    for axis, (_, group) in zip(axes, groups, strict=True):
        for name, own in group.groupby("algorithm", observed=True):
            worst = own.groupby("n")[["harm", "most_harm"]].max()
            look = {"label": labels.of(name), **style.look_in(runs, str(name))}
            style.draw_ranges(
                axis, worst.index, worst["harm"], worst["most_harm"].fillna(worst["harm"]), **look
            )
        measure = group["measure"].iloc[0]
        if not group["reference_is_optimal"].all():
            measure = "best bound / LP bound" if "LP" in measure else "cost / best cost found"
        axis.set_ylabel(measure)
        style.log_scale(axis, "x")
        if np.isfinite(limit := group["limit"].iloc[0]):
            axis.axhline(limit, linestyle="--", color="0.2", linewidth=1, label="known limit")
        else:
            style.log_scale(axis, "y")
    note = f"{style.RANGES} Without a dashed line the ratio has no limit. {notes.experiments_of(hurt)}"
    return style.finish(figure, notes.joined(note, notes.on_eps(hurt), notes.on_conditions(hurt, labels)))
