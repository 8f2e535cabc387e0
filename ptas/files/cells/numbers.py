"""Numbers as people write them."""

import re
from collections.abc import Iterator
from numbers import Number
from typing import Any

import numpy as np

from ptas.arrays import Floats
from ptas.files.table import ABSENT, Table, is_blank

_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+") for mark in ".,"}
_SPACED = re.compile(r"[+-]?\d{1,3}(?:[ '’\u00a0\u202f\u2009]\d{3})+(?:[.,]\d*)?")
_NUMBER = re.compile(r"[+-]?(?:(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|inf|infinity)", re.IGNORECASE)
_OTHER = {".": ",", ",": "."}


def decimal_mark(table: Table, positions: list[int]) -> str:
    """The mark that the cells reveal. Raises if they all read both ways, as 1,234 does."""
    if not table.doubtful_points and not any("," in _text_of(table.columns[k]) for k in positions):
        return "."
    doubtful = None
    for row, cell in _marked_cells(table, positions):
        mark = cell[max(cell.rfind("."), cell.rfind(","))]
        if not _GROUPED[mark].fullmatch(cell):
            return mark
        if cell.count(mark) > 1:
            return _OTHER[mark]
        doubtful = doubtful or (row, cell)
    if doubtful:
        row, cell = doubtful
        cause = f"{cell!r} may have a decimal mark or a thousands separator"
        raise table.error(row, f"{cause}; say which mark is decimal with --decimal")
    return "."


def numbers_in(table: Table, position: int, meaning: str, mark: str, default: float | None = None) -> Floats:
    cells = table.columns[position]
    text = _text_of(cells)
    if _OTHER[mark] not in text and "_" not in text and set(map(type, cells)) <= {str, int, float}:
        try:
            values = np.fromiter(map(float, cells), float, len(cells))
            if np.isfinite(values).all():
                return values
        except (ValueError, OverflowError):
            pass  # the careful way below names the cell
    values = np.empty(len(cells))
    for row, cell in enumerate(cells):
        try:
            values[row] = default if cell is ABSENT and default is not None else number_in(cell, mark)
        except ValueError as error:
            raise table.error(row, f"{meaning} is {error}") from None
    return values


def number_in(cell: Any, mark: str) -> float:
    if is_blank(cell):
        raise ValueError("missing")
    text = str(cell).strip()
    if isinstance(cell, bool) or not isinstance(cell, Number):
        text = text.replace("−", "-").replace("∞", "inf")
        if _SPACED.fullmatch(text):
            text = re.sub(r"[^\d.,+-]", "", text)
        whole, point, fraction = text.partition(mark)
        if _GROUPED[_OTHER[mark]].fullmatch(whole):
            whole = whole.replace(_OTHER[mark], "")
        if _OTHER[mark] in whole and _NUMBER.fullmatch(whole.replace(",", ".")):
            raise ValueError(f"{cell!r}, but the decimal mark of this file is {mark!r}")
        text = whole + "." * len(point) + fraction
    if not _NUMBER.fullmatch(text):
        raise ValueError(f"{str(cell)[:60]!r}, which is not a number")
    if np.isinf(float(text)) and "inf" not in text.lower():
        raise ValueError(f"{text[:60]}, which is so large that it overflows")
    return float(text)


def _text_of(cells: Any) -> str:
    return " ".join([cell for cell in cells if isinstance(cell, str)])


def _marked_cells(table: Table, positions: list[int]) -> Iterator[tuple[int, str]]:
    for k in positions:
        for row, cell in enumerate(table.columns[k]):
            if (
                isinstance(cell, str)
                and ("," in cell or "." in cell)
                and re.fullmatch(r"[\d\s.,eE+'’-]+", cell)
            ):
                yield row, cell.strip()
