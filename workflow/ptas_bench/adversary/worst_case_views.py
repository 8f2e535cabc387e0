"""One worst case, fit for a page: its table, its Gantt charts, and its ratio against n."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
import pandas as pd

from ptas import Instance, Schedule
from ptas.arrays import Ints
from ptas.files.writing import job_rows
from ptas.online.sharing import SharedSchedule
from ptas.wording import counted
from ptas_bench.adversary.exact_ratio import ROUNDING, ExactSchedule
from ptas_bench.drawing.pictures import Picture
from ptas_bench.presentation import figure_style as style
from ptas_bench.presentation.grid import Table
from ptas_bench.presentation.growth_figure import growth_figure
from ptas_bench.presentation.typesetting import latex

MOST_PIECES = 3
"""Of one job. A schedule with more is given by its completion times alone."""
DIGITS = 8
INCHES_PER_MACHINE = 0.3
INCHES_AROUND_A_CHART = 0.75
MOST_INCHES = 8.0
RELEASE_ROW = 0.4

Side = tuple[str, Schedule, float]
"""The name, the schedule and the cost of the algorithm, or of the witness."""


def latex_of(
    instance: Instance,
    claim: str,
    sides: Sequence[Side],
    exact: tuple[ExactSchedule, ExactSchedule] | str,
    label: str,
) -> str:
    """`exact` has both schedules in fractions, or says why there are none."""
    header, rows = job_rows(instance)
    ids, *numbers = zip(*rows, strict=True)
    columns = {("", name): [*map(str, values), ""] for name, values in zip(header[1:], numbers, strict=True)}
    if isinstance(exact, str):
        notes = [f"Times are rounded, and the ratio has no exact fraction: {exact}."]
    else:
        notes = [f"The ratio is exactly {exact[0].cost / exact[1].cost}."]
    for side, (name, schedule, cost) in enumerate(sides):
        pieces, total = (
            _in_floats(schedule, instance.n, cost) if isinstance(exact, str) else _in_fractions(exact[side])
        )
        if len(_slivers(schedule)) or max(map(len, pieces)) > MOST_PIECES:
            notes.append(f"Jobs share a machine or change often in {name}, so only their ends are given.")
        else:
            columns[name, "runs"] = [*(_spans(own, instance.machines) for own in pieces), ""]
        columns[name, "C"] = [*(own[-1][1] for own in pieces), total]
    frame = pd.DataFrame(columns, index=pd.Index([*ids, "Σ w·C"], name="job"))
    frame.attrs["written_out"] = True
    return latex(_title(instance, claim), Table(frame, " ".join(notes)), label=label)


def _title(instance: Instance, claim: str) -> str:
    machines = f" with {counted(instance.machines, 'machine')}" if instance.machines > 1 else ""
    return f"An instance of {instance.problem}{machines} on which {claim}."


def _slivers(schedule: Schedule) -> Ints:
    """The pieces that end a job when it would end under true sharing, long after its work is laid out."""
    is_thin = schedule.end - schedule.start <= ROUNDING * schedule.end.max()
    has_other_pieces = np.bincount(schedule.job)[schedule.job] > 1
    return np.flatnonzero(is_thin & has_other_pieces)


Printed = tuple[list[list[tuple[str, str, int]]], str]
"""The start, end and machine of each job's pieces, and the cost."""


def _in_fractions(schedule: ExactSchedule) -> Printed:
    pieces = [[(_text(start), _text(end), machine) for start, end, machine in own] for own in schedule.pieces]
    return pieces, _text(schedule.cost)


def _text(value: Fraction) -> str:
    """As a decimal if that is shorter, as it is where the instance has decimals."""
    decimal = repr(float(value))
    return min(str(value), decimal, key=len) if Fraction(decimal) == value else str(value)


def _in_floats(schedule: Schedule, n: int, cost: float) -> Printed:
    pieces: list[list[tuple[str, str, int]]] = [[] for _ in range(n)]
    for k in np.argsort(schedule.end):
        piece = _rounded(schedule.start[k]), _rounded(schedule.end[k]), schedule.machine[k]
        pieces[schedule.job[k]].append(piece)
    return pieces, _rounded(cost)


def _rounded(value: float) -> str:
    return np.format_float_positional(value, DIGITS, fractional=False, trim="-")


def _spans(pieces: list[tuple[str, str, int]], machines: int) -> str:
    return ", ".join(
        f"[{start}, {end}]" + (f" on {machine + 1}" if machines > 1 else "") for start, end, machine in pieces
    )


def gantt_charts(instance: Instance, claim: str, sides: Sequence[Side]) -> Picture:
    height = min(len(sides) * (INCHES_AROUND_A_CHART + INCHES_PER_MACHINE * instance.machines), MOST_INCHES)
    last_end = max(float(schedule.end.max()) for _, schedule, _ in sides) or 1.0
    releases = np.unique(instance.r)
    with style.themed():
        figure = Picture((style.TEXT_WIDTH, height), layout="constrained")
        axes = figure.subplots(len(sides))
        for axis, (name, schedule, cost) in zip(axes, sides, strict=True):
            schedule.plot(axis, instance.ids)
            axis.set(xlim=(-last_end / 100, 1.01 * last_end), ylim=(instance.machines + 0.6, RELEASE_ROW / 2))
            axis.plot(releases, np.full(len(releases), RELEASE_ROW), "v", color="0.3", ms=3)
            title = style.wrapped(f"{name}: cost {cost:,.10g}", style.TEXT_WIDTH)
            axis.set_title(title, loc="left", fontsize=style.SMALLEST_TYPE)
            axis.grid(visible=False, axis="y")
        axes[0].set_xlabel("")
    figure.caption = f"{_title(instance, claim)} Triangles mark the releases."
    if any(isinstance(schedule, SharedSchedule) for _, schedule, _ in sides):
        figure.caption += " Jobs that share a machine lie above each other, each as high as its share."
    return figure


def growth_of(algorithm: str, growth: pd.DataFrame, yardstick: str) -> Picture:
    found = growth.rename(columns={"n": "most_jobs", "ratio": "found"})
    with style.themed():
        return growth_figure([(algorithm, found)], yardstick)
