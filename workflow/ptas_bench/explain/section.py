"""A section of the page, and how the numbers in it are written."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from matplotlib.axes import Axes

from ptas.result import OPTIMALITY_TOLERANCE

ROUNDING_OF_RATIO = 4 * OPTIMALITY_TOLERANCE
DECIMALS_OF_RATIO = 4
LARGE_COST = 1e6
HUGE_COST = 1e15
SHORT = 2.2
"""The height of a picture with few rows, in inches."""


class Section(NamedTuple):
    title: str
    text: str
    draw: Callable[[Axes], None] | None = None
    height: float = SHORT
    table: Sequence[Sequence[str]] = ()
    """Its first row is the header."""


def percent_text(ratio: float) -> str:
    """How far a ratio is above 1."""
    excess = ratio - 1 if ratio - 1 > ROUNDING_OF_RATIO else 0.0
    to_three_digits = float(f"{100 * excess:.3g}")
    return f"{to_three_digits:g}\N{NO-BREAK SPACE}%"


def ratio_text(ratio: float, towards: Callable[[float], int] = round) -> str:
    """A guarantee is rounded up, to stay one."""
    if math.isinf(ratio):
        return "∞"
    scale = 10**DECIMALS_OF_RATIO
    return f"{towards(ratio * scale) / scale:,.{DECIMALS_OF_RATIO}f}"


def cost_text(value: float) -> str:
    """To seven digits, but with no exponent at usual sizes."""
    return f"{value:,.0f}" if LARGE_COST <= value < HUGE_COST else f"{value:,.7g}"
