"""Runs at several values of eps, side by side: what each promised, what it reached, and what work it took."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from ptas.budget import Budget
from ptas.hybrid.loop import find_optimum
from ptas.result import status_of
from ptas_bench.explain import drawings
from ptas_bench.explain.recording import Recording
from ptas_bench.explain.section import Section, cost_text, ratio_text
from ptas_bench.explain.story import blocks_and_frontiers

SECONDS_FOR_THE_OPTIMUM = 5.0
"""Where that is too short, the optimum and the true ratios are ranges."""


class Optimum(NamedTuple):
    at_least: float
    at_most: float

    @property
    def is_proven(self) -> bool:
        return status_of(self.at_most, self.at_least, None) == "optimal"

    def ratios(self, cost: float) -> tuple[float, float]:
        """The least and the most that a cost can be, over the optimum."""
        least = _ratio(cost, self.at_most)
        return least, least if self.is_proven else _ratio(cost, self.at_least)


def compared(recordings: Sequence[Recording], time_limit: float) -> tuple[Section, list[Section]]:
    """The table, and its pictures."""
    seconds = min(time_limit, SECONDS_FOR_THE_OPTIMUM)
    optimum = _optimum(recordings, seconds)
    columns = [_column(one, optimum) for one in recordings]
    rows = [[name, *(column[name] for column in columns)] for name in columns[0]]
    table = Section("Each eps side by side", " ".join(_notes(recordings, optimum, seconds)), table=rows)
    return table, list(_pictures(recordings, optimum))


def _pictures(recordings: Sequence[Recording], optimum: Optimum) -> Iterator[Section]:
    values = [f"{one.eps:g}" for one in recordings]
    ratios = [optimum.ratios(one.result.cost) for one in recordings]
    draw = partial(drawings.ratios, eps=values, true=ratios, promised=[one.guarantee for one in recordings])
    text = "The guarantee is proven without knowing the optimum. The true ratio is what the run really lost."
    yield Section("The ratio", text, draw)
    text = (
        "The states are those of the search, or the entries of the table of blocks. A run may need neither."
    )
    yield Section(
        "The work", text, partial(drawings.work, eps=values, results=[one.result for one in recordings])
    )
    for one in recordings:
        if one.blocks:
            section = blocks_and_frontiers(one.run, one.blocks)
            text = "The cheapest path through the table. A frontier says from when each machine is free."
            yield section._replace(title=f"The blocks, at eps = {one.eps:g}", text=text)


def _optimum(recordings: Sequence[Recording], seconds: float) -> Optimum:
    results = [find_optimum(recordings[0].run.instance, Budget(seconds, cpu=True))]
    results += [one.result for one in recordings]
    return Optimum(max(one.lower_bound or 0.0 for one in results), min(one.cost for one in results))


def _column(recording: Recording, optimum: Optimum) -> dict[str, str]:
    result = recording.result
    column = {"eps": f"{recording.eps:g}", "cost": cost_text(result.cost)}
    least, most = optimum.ratios(result.cost)
    if optimum.is_proven:
        column["optimum"] = cost_text(optimum.at_most)
        column["true ratio"] = ratio_text(least)
    else:
        column["optimum, at least"] = cost_text(optimum.at_least)
        column["optimum, at most"] = cost_text(optimum.at_most)
        column["true ratio"] = f"{ratio_text(least, math.floor)} to {ratio_text(most, math.ceil)}"
    column["guarantee"] = _guarantee(recording)
    if result.lower_bound is not None:
        column["cost / own bound"] = ratio_text(_ratio(result.cost, result.lower_bound), math.ceil)
        column["bound from"] = str(result.proof)
    return column | {
        "schedule from": str(result.found_by),
        "items": f"{result.items or 0:,}",
        "states": f"{result.states or 0:,}",
        "CPU seconds": f"{recording.seconds:.3f}",
    }


def _guarantee(recording: Recording) -> str:
    if recording.guarantee is None:
        return f"none: {recording.result.stopped_by or 'ended early'}"
    if recording.promises_eps:
        return f"{recording.guarantee:.10g}"
    return ratio_text(recording.guarantee, math.ceil)


def _notes(recordings: Sequence[Recording], optimum: Optimum, seconds: float) -> Iterator[str]:
    first = recordings[0]
    yield "The true ratio is the cost over the optimum."
    if not optimum.is_proven:
        yield f"The optimum was not proven within {seconds:g}\N{NO-BREAK SPACE}s, so both are ranges."
    if first.promises_eps:
        yield f"{first.algorithm} guarantees 1 + eps, and stops as soon as its own bound proves that."
    else:
        yield f"{first.algorithm} guarantees its proven loss on these jobs, which is not 1 + eps."
    if any(one.guarantee is None for one in recordings):
        but = "" if first.result.lower_bound is None else " but its own bound"
        yield f"A run that met a limit has no guarantee{but}."
    yield "The seconds leave out compiling."


def _ratio(cost: float, bound: float) -> float:
    if status_of(cost, bound, None) == "optimal":  # also where both are 0
        return 1.0
    return cost / bound if bound else math.inf
