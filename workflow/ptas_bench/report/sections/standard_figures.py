"""The figures. For each problem, a figure shows the experiment that varies its x-axis the most."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes

from ptas.problems import Problem
from ptas_bench.algorithms import ALGORITHMS, PREVIOUS_BEST
from ptas_bench.drawing.pictures import Picture
from ptas_bench.presentation.figure_style import (
    MOST_COLOURS,
    OTHERS,
    RANGES,
    draw_ranges,
    finish,
    log_scale,
    look_in,
    panels,
    ratio_scale,
)
from ptas_bench.report.analysis.selection import (
    Selection,
    averaged,
    base_name,
    broadest,
    common,
    experiments_of,
    finest,
    on_least_eps,
)
from ptas_bench.report.rendering.point_labels import Label, have_room, name_points
from ptas_bench.report.sections.standard_tables import harm


def eps_ratio(runs: pd.DataFrame) -> Picture:
    selection = _selected(runs[runs["eps"].notna()], "eps")
    figure, axes = _per_problem(selection.runs, "eps", "observed ratio", with_sizes=True)
    for axis, group in axes:
        eps = np.geomspace(group["eps"].min() / 1.3, group["eps"].max() * 1.3, 2)
        axis.plot(eps, eps, "--", color="0.2", linewidth=1, label="1 + eps")
        for name, own in _per_algorithm(group):
            excess = (own[["ratio_at_least", "ratio"]] - 1).clip(lower=0).groupby(own["eps"])
            mean = excess.mean()
            best = excess.min()["ratio_at_least"]
            worst = excess.max()["ratio"]
            axis.fill_between(
                mean.index, best, worst, color=look_in(runs, name)["color"], alpha=0.12, linewidth=0
            )
            draw_ranges(
                axis, mean.index, mean["ratio_at_least"], mean["ratio"], label=name, **look_in(runs, name)
            )
        log_scale(axis, "x")
        ratio_scale(axis, "y")
    note = "The axis is logarithmic in ratio − 1. Lines are means; bands span the best to the worst run."
    return finish(figure, f"{note} {_on_ranges(selection)}")


def time_eps(runs: pd.DataFrame) -> Picture:
    selection = _selected(runs[runs["eps"].notna()], "eps")
    figure, axes = _per_problem(selection.runs, "1 / eps", "CPU seconds")
    for axis, group in axes:
        for name, own in _per_algorithm(group):
            _time_line(axis, 1 / own["eps"], own, name)
        log_scale(axis, "x")
        log_scale(axis, "y")
    return finish(
        figure, f"Medians, with bands over the middle half of the runs. {_at_limit(selection.runs)}"
    )


def time_n(runs: pd.DataFrame) -> Picture:
    runs = finest(_varying(broadest(runs[~runs["adversarial"]], "n"), "n"))
    runs = runs[runs["cost"].notna()].astype({"n": float})
    figure, axes = _per_problem(runs, "n", "CPU seconds")
    for axis, group in axes:
        slopes = []
        for name, own in _per_algorithm(group):
            _time_line(axis, own["n"], own, name)
            median = own[own["status"] != "limit"].groupby("n")["seconds"].median().clip(lower=1e-6).tail(3)
            if len(median) > 1:
                slope = np.polyfit(np.log(median.index), np.log(median), 1)[0]
                end = (median.index[-1], median.iloc[-1])
                slopes.append(Label(f"{slope:.2f}", end, look_in(runs, name)["color"]))
        log_scale(axis, "x")
        log_scale(axis, "y")
        if slopes and have_room(axis, slopes):
            name_points(axis, slopes)
    note = (
        "Medians. Any numbers are log–log slopes, fitted to the three greatest n without runs at their limit."
    )
    return finish(figure, f"{note} {_at_limit(runs)}")


def profiles(runs: pd.DataFrame) -> Picture:
    selection = _selected(averaged(finest(runs[~runs["adversarial"]])), "algorithm")
    figure, axes = _per_problem(selection.runs, "cost / best cost found", "share of instances")
    for axis, group in axes:
        coloured = _important(group)
        top = max(group["ratio_at_least"].replace(np.inf, 1).max() - 1, 1e-3)
        for name, own in _per_algorithm(group):
            excess = np.sort(own["ratio_at_least"].to_numpy() - 1)
            x = np.concatenate([[0], excess[excess > 1e-9], [1.5 * top]])
            share = np.searchsorted(excess, x + 1e-9, "right") / len(excess)
            if name in coloured:
                marks: dict[str, Any] = {"markevery": max(1, len(x) // 4), "markersize": 4}
                axis.step(x, share, where="post", label=name, **marks, **look_in(runs, name))
            else:
                axis.step(x, share, where="post", label=OTHERS, color="0.8", linewidth=0.8, zorder=1)
        axis.set_ylim(-0.03, 1.03)
        ratio_scale(axis, "x")
    count = selection.runs["instance"].nunique()
    note = f"{on_least_eps(runs)}No bound is involved. {_on_grey(figure)} {_sources(selection.runs)}"
    return finish(figure, f"{note} {count} instances; {selection.left_out} left out.")


def _important(runs: pd.DataFrame) -> set[str]:
    """The algorithms that get a colour: the user's own, a few landmarks, and the best of the rest."""
    names = runs.groupby("algorithm", observed=True)["ratio_at_least"].mean().sort_values().index.astype(str)
    if len(names) <= MOST_COLOURS:
        return set(names)
    chosen = {"ptas", "ptas-hybrid", "smith", PREVIOUS_BEST[Problem(runs["problem"].iloc[0])]}
    chosen |= {name for name in names if base_name(name) not in ALGORITHMS}
    rest_best_first = [name for name in names if name not in chosen and not name.startswith("ptas")]
    return chosen | set(rest_best_first[:1])


def quality_time(runs: pd.DataFrame) -> Picture:
    selection = _selected(runs[~runs["adversarial"]], "algorithm")
    columns = 2 if selection.runs["panel"].nunique() <= len(Problem) else 3  # two leave room for names
    figure, axes = _per_problem(selection.runs, "median CPU seconds", "mean ratio", columns)
    named: dict[Axes, list[Label]] = {}
    for axis, group in axes:
        coloured = _important(group)
        named[axis] = []
        for name, own in _per_algorithm(group):
            points = own.groupby("eps", dropna=False).agg(
                seconds=("seconds", "median"), low=("ratio_at_least", "mean"), high=("ratio", "mean")
            )
            if name in coloured:
                style = look_in(runs, name)
                draw_ranges(
                    axis, points["seconds"], points["low"] - 1, points["high"] - 1, label=name, **style
                )
                slowest = points.sort_values("seconds").iloc[-1]
                named[axis].append(Label(name, (slowest["seconds"], slowest["low"] - 1), style["color"]))
            else:
                axis.plot(points["seconds"], points["low"] - 1, ".", color="0.75", label=OTHERS, zorder=1)
        log_scale(axis, "x")
        ratio_scale(axis, "y")
    names_fit = all(have_room(axis, labels) for axis, labels in named.items())
    if names_fit:
        for axis, labels in named.items():
            name_points(axis, labels)
    per_eps = "An algorithm has one point per eps." if selection.runs["eps"].nunique() > 1 else ""
    return finish(figure, f"{per_eps} {_on_grey(figure)} {_on_ranges(selection)}", with_legend=not names_fit)


def adversarial(runs: pd.DataFrame) -> Picture:
    hurt = harm(runs).dropna(subset="harm").astype({"n": float})
    groups = list(hurt.groupby(["family", "problem"], observed=True))
    figure, axes = panels([f"{family}\n{problem}" for (family, problem), _ in groups], "n", "")
    for axis, (_, group) in zip(axes, groups, strict=True):
        for name, own in _per_algorithm(group):
            worst = own.groupby("n")[["harm", "most_harm"]].max()
            draw_ranges(
                axis,
                worst.index,
                worst["harm"],
                worst["most_harm"].fillna(worst["harm"]),
                label=name,
                **look_in(runs, name),
            )
        axis.set_ylabel(group["measure"].iloc[0])
        log_scale(axis, "x")
        if np.isfinite(limit := group["limit"].iloc[0]):
            axis.axhline(limit, linestyle="--", color="0.2", linewidth=1, label="known limit")
        else:
            log_scale(axis, "y")
    return finish(
        figure,
        f"{RANGES} Without a dashed line the ratio has no limit. {experiments_of(hurt)}",
    )


def _on_ranges(selection: Selection) -> str:
    """The selection's note, and what a bar means if there can be one."""
    note = selection.note.replace(experiments_of(selection.runs), _sources(selection.runs), 1)
    return note if selection.runs["reference_is_optimal"].all() else f"{note} {RANGES}"


def _sources(runs: pd.DataFrame) -> str:
    """Which experiment each panel shows."""
    if runs["experiment"].nunique() <= 1:
        return experiments_of(runs)
    return " ".join(
        f"{experiments_of(own).removesuffix('.')}: {'; '.join(own['panel'].unique())}."
        for _, own in runs.groupby("experiment", observed=True)
    )


def _on_grey(figure: Picture) -> str:
    is_any_grey = any(line.get_label() == OTHERS for axis in figure.axes for line in axis.lines)
    return "Only the main algorithms have a colour. The table of ratios has them all." if is_any_grey else ""


def _selected(runs: pd.DataFrame, varied: str) -> Selection:
    return common(_varying(broadest(runs, varied), varied), ["panel"])


def _varying(runs: pd.DataFrame, column: str) -> pd.DataFrame:
    """Without the panels that would show a single point, unless all would."""
    varies = runs.groupby("panel", observed=True)[column].transform("nunique") > 1
    return runs[varies] if varies.any() else runs


def _per_problem(
    runs: pd.DataFrame, x_label: str, y_label: str, columns: int = 3, with_sizes: bool = False
) -> tuple[Picture, Iterator[tuple[Axes, pd.DataFrame]]]:
    groups = [group for _, group in runs.groupby("panel", observed=True)]
    titles = [group["panel"].iloc[0] + (f"\n{_sizes(group)}" if with_sizes else "") for group in groups]
    figure, axes = panels(titles, x_label, y_label, columns)
    return figure, zip(axes, groups, strict=True)


def _sizes(runs: pd.DataFrame) -> str:
    least, most = runs["n"].min(), runs["n"].max()
    return f"n = {least:,}" if least == most else f"n = {least:,} to {most:,}"


def _per_algorithm(runs: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    return ((str(name), own) for name, own in runs.groupby("algorithm", observed=True))


def _time_line(axis: Axes, x: pd.Series, runs: pd.DataFrame, name: str) -> None:
    seconds = runs["seconds"].clip(lower=1e-6).to_numpy()
    sns.lineplot(
        x=x.to_numpy(),
        y=seconds,
        estimator="median",
        errorbar=("pi", 50),
        ax=axis,
        label=name,
        legend=False,
        **look_in(runs, name),
    )


def _at_limit(runs: pd.DataFrame) -> str:
    stopped = (runs["status"] == "limit").sum()
    return f"{stopped} of {len(runs)} runs met their limit and count with the time they had. {_sources(runs)}"
