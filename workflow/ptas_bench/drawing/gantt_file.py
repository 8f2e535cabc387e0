"""A picture of a schedule, as a file."""

from pathlib import Path

from ptas import Instance, Schedule
from ptas.drawing.gantt import size_for
from ptas_bench.drawing.pictures import Picture, save_figure


def draw_gantt(path: Path, instance: Instance, schedule: Schedule, title: str) -> None:
    figure = Picture(size_for(schedule.machine), layout="constrained")
    schedule.plot(figure.add_subplot(), instance.ids).set_title(title, fontsize=10, parse_math=False)
    save_figure(path, figure)
