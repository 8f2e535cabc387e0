"""The pictures of the page. Each function draws on one axis. Many jobs are drawn as totals."""

import math
import textwrap
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

from ptas import Result, Schedule
from ptas.arrays import Floats, Ints
from ptas.blocks.scheme import SolvedBlocks
from ptas.jobs import Jobs
from ptas.simplify.rounding import time_at
from ptas.simplify.step import Step

MOST_SINGLE_JOBS = 40
MOST_LINES = 60
"""Of the geometric intervals. If they are more, only every so many has a line."""
BEFORE = "#9a9a9a"
AFTER = "#0072b2"
ACCENT = "#d55e00"
PLAIN = "{x:g}"
LONGEST_LABEL = 18
MOST_PASSES = 6
WIDEST_LINEAR_RATIO = 10
LETTERS_PER_AXIS = 60
MOST_LABELLED_BOUNDARIES = 6
MOST_UPRIGHT_COUNTS = 12
ROW_OF_ENTRIES = 0.25
"""Above the first machine, which has row 1."""


def height_for(jobs: int) -> float:
    """In inches, for a picture with a row per job."""
    return 1.3 + 0.24 * jobs if jobs <= MOST_SINGLE_JOBS else 2.8


def label_of(name: str) -> str:
    shown = "".join(letter if letter.isprintable() else " " for letter in name)
    return shown if len(shown) <= LONGEST_LABEL else f"{shown[: LONGEST_LABEL - 1]}…"


def lemma(axis: Axes, before: Jobs, step: Step, delta: float, names: Sequence[str]) -> None:
    """The jobs before and after, on an axis of time on which the geometric intervals are equally long."""
    after = step.jobs
    times = np.concatenate([before.r, after.r, before.r + before.fastest, after.r + after.slowest])
    first = times[times > 0].min() / 2
    last = 1.2 * max(times.max(), (before.r + before.slowest).max())
    if before.n <= MOST_SINGLE_JOBS:
        _job_bars(axis, before, after.subset(_item_of_job(step)), names, first)
    else:
        for jobs, colour, label in (before, BEFORE, "before"), (after, AFTER, "after"):
            _running_total(axis, np.maximum(jobs.r, first), jobs.fastest, last, color=colour, label=label)
        axis.set_ylabel("work released so far")
    _intervals(axis, first, last, delta)
    if not before.r.all():
        axis.set_xlabel(f"{axis.get_xlabel()}; the left edge stands for 0")
    _legend(axis)


def _item_of_job(step: Step) -> Ints:
    if step.members is None or step.sizes is None:
        return np.arange(step.jobs.n)
    item = np.empty(len(step.members), np.int64)
    item[step.members] = np.repeat(np.arange(step.jobs.n), step.sizes)
    return item


def _job_bars(axis: Axes, before: Jobs, after: Jobs, names: Sequence[str], first: float) -> None:
    """A bar runs from the release for the least time.

    A tick marks the end on each machine that is allowed.
    """
    rows = np.arange(before.n)
    for jobs, shift, colour, label in (before, -0.19, BEFORE, "before"), (after, 0.19, AFTER, "after"):
        left = np.maximum(jobs.r, first)
        width = np.maximum(jobs.r + jobs.fastest - left, 0.0)
        axis.barh(rows + shift, width, 0.34, left, color=colour, edgecolor=colour, linewidth=1, label=label)
        if jobs.kinds > 1:
            job, kind = np.nonzero(np.isfinite(jobs.p))
            ends = np.maximum(jobs.r[job] + jobs.p[job, kind], first)
            axis.plot(ends, job + shift, "|", color=colour, markersize=6, markeredgewidth=1.5)
    axis.set_yticks(rows, list(map(label_of, names)), parse_math=False)
    axis.set_ylim(before.n - 0.4, -0.6)


def _intervals(axis: Axes, first: float, last: float, delta: float) -> None:
    low, high = np.log([first, last]) / np.log1p(delta)
    every = max(1, int(np.ceil((high - low) / MOST_LINES)))
    for time in time_at(np.arange(np.ceil(low), high, every), delta):
        axis.axvline(time, color="0.88", linewidth=0.7, zorder=0)
    axis.set(xscale="log", xlim=(first, last))
    axis.xaxis.set_major_locator(LogLocator(subs=(1,) if last > 100 * first else (1, 2, 5), numticks=8))
    axis.xaxis.set_minor_locator(NullLocator())
    axis.xaxis.set_major_formatter(PLAIN)
    lines = "the powers of 1 + δ" if every == 1 else f"one in {every:,} of the powers of 1 + δ"
    axis.set_xlabel(f"time, with lines at {lines}")


def _running_total(axis: Axes, time: Floats, amount: Floats, last: float, **style: str) -> None:
    distinct, place = np.unique(time, return_inverse=True)
    total = np.cumsum(np.bincount(place, amount))
    x = np.concatenate([distinct[:1], distinct, [last]])
    axis.step(x, np.concatenate([[0], total, total[-1:]]), where="post", **style)  # type: ignore[arg-type]


def _legend(axis: Axes) -> None:
    axis.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=MOST_PASSES, frameon=False, borderpad=0)


def schedule(
    axis: Axes, plan: Schedule, weights: Floats, names: Sequence[str], span: tuple[float, float]
) -> None:
    """A Gantt chart of a span of time. Of many jobs it shows the weight that is done."""
    first, last = span
    if len(weights) <= MOST_SINGLE_JOBS:
        plan.plot(axis, list(map(label_of, names)))
    else:
        _running_total(axis, plan.completion_times(len(weights)), weights, last, color=AFTER)
        axis.set(xlabel="time", ylabel="weight completed")
    margin = (last - first or 1.0) / 100
    axis.set_xlim(first - margin, last + margin)


def layers(axis: Axes, passes: list[list[int]]) -> None:
    """The states that the last passes of the dynamic program kept in each layer."""
    for number, states in list(enumerate(passes, 1))[-MOST_PASSES:]:
        axis.plot(states, marker="o" if len(states) <= MOST_SINGLE_JOBS else "", ms=3, label=f"pass {number}")
    axis.set(xlabel="layer: the number of items done", ylabel="states kept", ylim=(0, None))
    for ruler in axis.xaxis, axis.yaxis:
        ruler.set_major_locator(MaxNLocator(integer=True))
    _legend(axis)


def blocks(axis: Axes, solved: SolvedBlocks, names: Sequence[str], time_unit: float) -> None:
    """The plan and its frontiers, on a logarithmic axis of time on which block i lasts from i to i + 1."""
    plan, boundaries = solved.plan, np.array(solved.boundaries)

    def place(time: Floats) -> Floats:
        places: Floats = np.log(time / boundaries[0]) / np.log(boundaries[1] / boundaries[0])
        return places

    Schedule(plan.job, plan.machine, place(plan.start), place(plan.end)).plot(
        axis, list(map(label_of, names))
    )
    frontiers = place(np.array(solved.frontiers))
    rows = np.arange(frontiers.shape[1]) + 1
    for number, frontier in enumerate(frontiers):
        axis.axvline(number, color="0.5", linewidth=0.8, linestyle=":")
        # One line per boundary, which steps from machine to machine.
        heights = np.column_stack([rows - 0.5, rows + 0.5]).ravel()
        axis.plot(
            np.repeat(frontier, 2), heights, color=ACCENT, linewidth=2, label="" if number else "frontier"
        )
    last = frontiers.max()
    axis.set(xlim=(-last / 100, 1.01 * last), ylim=(len(rows) + 0.6, 0))
    axis.set_xlabel("time, on a logarithmic axis, with dotted lines between the blocks")
    every = math.ceil(len(solved.entries) / MOST_LABELLED_BOUNDARIES)
    times = time_unit * boundaries[::every]
    axis.set_xticks(range(0, len(boundaries), every), [f"{time:.4g}" for time in times])
    rotation = "vertical" if len(solved.entries) > MOST_UPRIGHT_COUNTS else "horizontal"
    for number, entries in enumerate(solved.entries):
        axis.text(number + 0.5, ROW_OF_ENTRIES, f"{entries:,}", ha="center", va="center", rotation=rotation)
    axis.set_yticks([ROW_OF_ENTRIES, *rows], ["entries", *map(str, rows)])
    _legend(axis)


def gap(axis: Axes, bounds: dict[str, float], cost: float, needed: float | None) -> None:
    """Each kind of bound beside the cost. `needed` is the least bound that proves eps."""
    names = [*bounds, "the schedule"]
    axis.plot(list(bounds.values()), range(len(bounds)), "o", color=AFTER, label="lower bound")
    axis.plot([cost], [len(bounds)], "D", color=ACCENT, label="cost")
    if needed is not None:
        axis.axvline(needed, linestyle="--", color="0.3", linewidth=1, label="cost / (1 + eps)")
    axis.set_yticks(range(len(names)), [textwrap.fill(name, LONGEST_LABEL) for name in names])
    axis.set(ylim=(len(names) - 0.5, -0.5), xlabel="Σ w·C")
    axis.ticklabel_format(axis="x", useOffset=False)
    axis.xaxis.set_major_locator(MaxNLocator(5))
    axis.grid(axis="y", color="0.92")
    _legend(axis)


def ratios(
    axis: Axes, eps: Sequence[str], true: Sequence[tuple[float, float]], promised: Sequence[float | None]
) -> None:
    """Each true ratio is a range, whose ends meet if the optimum is known."""
    places = np.arange(len(eps))
    guarantees = np.array(promised, dtype=float)
    least, most = np.transpose(true)
    axis.axhline(1, color="0.8", linewidth=1)
    axis.plot(places, guarantees, "D--", color=ACCENT, label="guarantee")
    axis.plot(
        places, most, "o-", color=AFTER, label="true ratio" + ("" if all(least == most) else ", at most")
    )
    axis.vlines(places, least, most, color=AFTER)
    axis.set_ylabel("cost over the optimum")
    if axis.get_ylim()[1] > WIDEST_LINEAR_RATIO:
        axis.set_yscale("log")
        axis.yaxis.set_major_formatter(PLAIN)
    _a_place_per_eps(axis, eps)
    _legend(axis)


def work(axis: Axes, eps: Sequence[str], results: Sequence[Result]) -> None:
    """A run that was cut short is grey, as its few states say nothing of the work that it needs."""
    states = [result.states or 0 for result in results]
    for place, result in enumerate(results):
        bar = axis.bar(place, states[place], 0.5, color=BEFORE if result.stopped_by else AFTER)
        unfinished = "unfinished at " if result.stopped_by else ""
        axis.bar_label(bar, [f"{unfinished}{states[place]:,}"], padding=2)
    axis.set(ylabel="states", ylim=(0, 1.15 * max(*states, 1)))
    axis.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    room = math.ceil(LETTERS_PER_AXIS / len(eps))
    steps = [textwrap.fill(str(result.found_by), room, break_long_words=False) for result in results]
    _a_place_per_eps(axis, [f"{value}\n{step}" for value, step in zip(eps, steps, strict=True)])
    axis.set_xlabel("eps, and the step that gave the schedule")


def _a_place_per_eps(axis: Axes, eps: Sequence[str]) -> None:
    axis.set_xticks(range(len(eps)), eps)
    axis.set(xlabel="eps", xlim=(-0.5, len(eps) - 0.5))
