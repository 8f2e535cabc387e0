"""The figure `progress`: how the schedules got better over time."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import FixedLocator, FuncFormatter, NullLocator

from ptas import InputError
from ptas.arrays import Floats
from ptas_bench.algorithms import ALGORITHMS
from ptas_bench.drawing.pictures import Picture
from ptas_bench.presentation.figure_style import (
    DECADES_BELOW_THE_FLOOR,
    EXCESS_FLOOR,
    HEADROOM,
    MOST_COLOURS,
    OTHERS,
    finish,
    log_scale,
    look_in,
    panels,
)
from ptas_bench.report.analysis.labels import Labels
from ptas_bench.report.analysis.notes import experiments_of, joined, on_conditions, on_eps
from ptas_bench.report.analysis.selection import base_name, broadest, distinct, finest, tried_by_all
from ptas_bench.sweep.results.loading import load_progress
from ptas_bench.sweep.results.old_formats import upgraded_progress
from ptas_bench.sweep.results.primal_integral import RUN_KEYS, on_objective, primal_gaps

ALWAYS_IN_COLOUR = {"ptas", "ptas-hybrid", "cpsat", "local-search", "smith"}
MOMENTS = 300
EARLIEST_SECONDS = 1e-5
MARKERS_PER_LINE = 5
Curves = dict[tuple[str, ...], list[tuple[float, float]]]
"""Per run, the seconds and the cost of each point. A table for each would cost more than a small run."""


def progress(runs: pd.DataFrame, labels: Labels, points: pd.DataFrame | None = None) -> Picture:
    """For each problem, the experiment with the most algorithms. Each is at its least eps."""
    if points is None:
        if "folder" not in runs.attrs:
            raise InputError("these runs do not know their folder; pass ptas_bench.load_progress(folder) too")
        points = load_progress(runs.attrs["folder"])
    entered = broadest(runs if runs["adversarial"].all() else runs[~runs["adversarial"]], "algorithm")
    contest = tried_by_all(finest(entered)).dropna(subset=["primal_integral", "best_cost"])
    curves = _curves_of(upgraded_progress(points))
    groups = [group for _, group in contest.groupby("panel", observed=True)] if curves else []
    figure, axes = panels([group["panel"].iloc[0] for group in groups], "CPU seconds", "mean gap to the best")
    for axis, group in zip(axes, groups, strict=True):
        _draw_panel(axis, group, curves)
    known = contest["reference_is_optimal"].groupby(distinct(contest)).all()
    note = (
        "The gap is (cost − best) / cost, and 100 % before the first schedule. A line is dotted once "
        f"all its runs have ended. best is the optimum on {known.sum()} of {len(known)} instances, and "
        f"otherwise the best schedule of any run. {experiments_of(contest)}"
    )
    return finish(figure, joined(note, on_eps(entered), on_conditions(contest, labels)))


def _keys_of(rows: pd.DataFrame) -> list[tuple[str, ...]]:
    """What tells one run from another. As text, since an eps of NaN equals nothing."""
    return [tuple(map(str, key)) for key in rows[RUN_KEYS].itertuples(index=False)]


def _curves_of(points: pd.DataFrame) -> Curves:
    curves: Curves = {}
    for key, seconds, cost in zip(_keys_of(points), points["seconds"], points["cost"], strict=True):
        curves.setdefault(key, []).append((seconds, cost))
    return curves


def _draw_panel(axis: Axes, runs: pd.DataFrame, curves: Curves) -> None:
    rows = zip(runs.index, runs.to_dict("records"), _keys_of(runs), strict=True)
    steps = {index: _steps_of(run, curves.get(key)) for index, run, key in rows}
    first_points = [seconds[0] for seconds, _ in steps.values() if len(seconds)]
    earliest = max(min(first_points, default=1.0), EARLIEST_SECONDS)
    latest = max(runs["seconds"].max(), 10 * earliest)  # a shorter axis has no room for its labels
    moments = np.geomspace(earliest / 1.5, 1.5 * latest, MOMENTS)
    by_algorithm = list(runs.groupby("algorithm", observed=True))
    for place, (name, own) in enumerate(by_algorithm):
        gaps = [
            np.append(1.0, gap)[np.searchsorted(seconds, moments, "right")]
            for seconds, gap in map(steps.__getitem__, own.index)
        ]
        mean = np.mean(gaps, axis=0)
        base = base_name(str(name))
        if len(by_algorithm) > MOST_COLOURS and base in ALGORITHMS and base not in ALWAYS_IN_COLOUR:
            axis.step(moments, mean, where="post", label=OTHERS, color="0.82", linewidth=0.7, zorder=1)
            continue
        style = look_in(runs, str(name)) | {"label": own["shown"].iloc[0]}
        last = int(np.searchsorted(moments, own["seconds"].max()))
        every = MOMENTS // MARKERS_PER_LINE
        marked = [*range(every * place // len(by_algorithm), last, every), min(last, MOMENTS - 1)]
        axis.step(moments[: last + 1], mean[: last + 1], where="post", markevery=marked, ms=4, **style)
        axis.plot(moments[last:], mean[last:], ":", color=style["color"], linewidth=1)
    log_scale(axis, "x")
    axis.set_yscale("symlog", linthresh=EXCESS_FLOOR, linscale=DECADES_BELOW_THE_FLOOR)
    axis.set_ylim(-EXCESS_FLOOR / 4, HEADROOM)
    axis.yaxis.set_major_locator(FixedLocator([0, 1e-4, 1e-3, 1e-2, 1e-1, 1]))
    axis.yaxis.set_minor_locator(NullLocator())
    axis.yaxis.set_major_formatter(FuncFormatter(lambda gap, _: f"{100 * gap:g} %"))


def _steps_of(run: Mapping[Hashable, Any], curve: list[tuple[float, float]] | None) -> tuple[Floats, Floats]:
    """The times of a run's points, and its gap from each on."""
    if curve is None:
        return np.empty(0), np.empty(0)
    seconds, costs = np.array(curve, float).T
    # `labelled` has put the flow time in the run's cost, and the last point is the run's result.
    values = on_objective(costs, run["objective"], costs[-1] - run["flow_time"])
    return seconds, primal_gaps(values, run["best_cost"])
