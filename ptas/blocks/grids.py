"""How §4 cuts up time: into blocks, with one grid for frontiers and a finer one for the starts of large jobs.

The paper's ε is δ here. docs/proofs.md has the proof of what the grids cost, under "Blocks and frontiers".
"""

import math
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from ptas.arrays import A_HAIR, Floats
from ptas.simplify.rounding import level_of, time_at

Frontier = tuple[float, ...]
"""For each machine, the time from which it is free."""


class Block(NamedTuple):
    begin: float
    end: float

    def ends_after(self, time: float) -> bool:
        """A point of a grid that is the end, but for a rounding error, belongs to the next block."""
        return time < self.end * (1 - A_HAIR)


def blocks(releases: Floats, delta: float) -> Iterator[Block]:
    """§4.2: the blocks B_0, B_1, … of s intervals each, from the first release date on."""
    s = math.ceil(math.log1p(1 / delta) / math.log1p(delta))
    for x in count(int(level_of(releases, delta).min()), s):
        yield Block(*time_at(np.array([x, x + s]), delta).tolist())


def outgoing_frontier(free: Frontier, block: Block, delta: float) -> Frontier:
    """Lemma 4.3: a job that crosses into the next block holds its machine until a point of the grid."""
    points = _frontier_points(delta)
    return tuple(_next_point(time, points, delta) if time > block.end else block.end for time in free)


def earliest_start(time: float, p: float, delta: float) -> float:
    """§4.4: a large job waits for one of 1/δ³ points of the interval, and a small one starts at once."""
    interval_length = delta * _interval_begin(time, delta)
    is_large = p >= delta**2 * interval_length
    return _next_point(time, math.ceil(1 / delta**3), delta) if is_large else time


def grid_factor(delta: float) -> float:
    """The two grids delay no completion by more than this factor, which is about 1 + δ."""
    eta = delta / _frontier_points(delta)
    return (1 + delta) * (1 + eta) / (1 - eta)


def _frontier_points(delta: float) -> int:
    """1/δ per interval. With a single one, a crossing job could waste all of the next block."""
    return max(2, math.ceil(1 / delta))


def _interval_begin(time: float, delta: float) -> float:
    """R_x for the interval I_x that holds the time."""
    growth = math.log1p(delta)
    return math.exp(math.floor(math.log(time) / growth) * growth)


def _next_point(time: float, points: int, delta: float) -> float:
    """The time rounded up to a grid that cuts each interval into `points` equal steps."""
    just_before = time * (1 - A_HAIR)  # so that a rounding error does not cost a whole step
    begin = _interval_begin(just_before, delta)
    step = delta * begin / points
    return max(time, begin + math.ceil((just_before - begin) / step) * step)
