"""Any DataFrame as columns of text. Markdown, LaTeX, the terminal and the page all start from these."""

import math
import re
from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import groupby
from numbers import Integral, Real
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from ptas.result import SLACK

Bold = bool | Literal["min", "max"]
AT_LEAST = "_at_least"
"""A column with this ending holds the lower end of the range whose upper end is in the column without it."""
GREATEST_IS_BEST = "optimal", "best"
NEITHER_IS_BEST = "runs", "instances"
_SHORT = re.compile(r"(.*[ _])?(seconds|eps|delta|p|gap)|primal_integral")
_SETTING = re.compile(r"(.*[ _])?(eps|delta)")
_DEVIATION = re.compile(r"(.*_)?deviation")
WIDEST_LABELS = 2 / 3
"""Of the page. Beside wider ones too little would fit for a split to help."""
SMALLEST_PLAIN = 1e-6
"""A number of fewer digits gets an exponent below this."""


class Table(NamedTuple):
    rows: pd.DataFrame
    note: str


class Column(NamedTuple):
    headings: tuple[str, ...]
    """One for each header row."""
    cells: list[str]
    is_number: bool
    is_label: bool = False
    """It is part of the frame's index."""
    bold: frozenset[int] = frozenset()
    """The rows in which it is the best."""

    @property
    def heading(self) -> str:
        return " ".join(filter(None, self.headings))


class _Values(NamedTuple):
    key: tuple[Hashable, ...]
    low: pd.Series
    high: pd.Series


def columns_of(rows: pd.DataFrame, bold: Bold = False) -> list[Column]:
    """A column with a partner `…_at_least` shows the range from that to itself.

    `rows.attrs` may have `headings` to print in place of some names, `value`, which says what all
    columns hold if their names do not, `unranked`, the values that have no best, and `written_out`, which
    says that the cells are numbers that were made text already.
    """
    shown = list(_with_partners(rows))
    columns = []
    for key, low, high in shown:
        kinds = [str(rows.attrs.get("value", "")), *map(str, key)]
        cells = [_range(kinds, least, most) for least, most in zip(low, high, strict=True)]
        headings = [_heading(rows, part, level) for part, level in zip(key, rows.columns.names, strict=True)]
        is_number = pd.api.types.is_numeric_dtype(high) or bool(rows.attrs.get("written_out"))
        columns.append(Column(tuple(headings), cells, is_number))
    if bold:
        columns = _with_the_best(rows, shown, columns, bold)
    return [*_label_columns(rows), *columns]


def side_by_side(
    columns: Sequence[Column], width_of: Callable[[Sequence[Column]], float], most: float
) -> list[list[Column]]:
    """Split a table that is too wide. Each part repeats the labels, and no heading is split."""
    count = sum(column.is_label for column in columns) or _leading_names(columns)
    labels, rest = list(columns[:count]), columns[count:]
    if not count or width_of(labels) > WIDEST_LABELS * most:
        return [list(columns)]
    parts = [list(labels)]
    for _, members in groupby(rest, lambda column: column.headings[:-1] or id(column)):
        group = list(members)
        if len(parts[-1]) > count and width_of([*parts[-1], *group]) > most:
            parts.append(list(labels))
        parts[-1] += group
    return parts


def spans(columns: Sequence[Column], level: int) -> list[tuple[str, int]]:
    """The headings of an upper header row, each with the number of columns below it."""
    groups = groupby(columns, lambda column: column.headings[: level + 1])
    return [(headings[-1], len(list(members))) for headings, members in groups]


def label_text(value: object) -> str:
    """A value that names a row, a column or a line, with just the digits that it has."""
    if isinstance(value, float | np.floating) and not np.isnan(value):
        return f"{value:.10g}"
    return _cell([], value)


def _with_partners(rows: pd.DataFrame) -> Iterator[_Values]:
    keys: list[Any] = [key if isinstance(rows.columns, pd.MultiIndex) else (key,) for key in rows.columns]
    place = {tuple(map(str, key)): k for k, key in enumerate(keys)}
    partners = {k: place.get((*map(str, key[:-1]), f"{key[-1]}{AT_LEAST}"), k) for k, key in enumerate(keys)}
    lower_ends = {partner for k, partner in partners.items() if partner != k}
    for k, key in enumerate(keys):
        if k not in lower_ends:
            yield _Values(key, rows.iloc[:, partners[k]], rows.iloc[:, k])


def _label_columns(rows: pd.DataFrame) -> Iterator[Column]:
    """An index of unnamed whole numbers only counts the rows."""
    if all(name is None for name in rows.index.names) and pd.api.types.is_integer_dtype(rows.index):
        return
    for level, name in enumerate(rows.index.names):
        values = rows.index.get_level_values(level)
        headings = (*[""] * (rows.columns.nlevels - 1), _heading(rows, name, None))
        yield Column(headings, _labels(values), pd.api.types.is_numeric_dtype(values), True)


def _labels(values: pd.Index) -> list[str]:
    """Fractions get equally many decimals, so that their points line up."""
    texts = list(map(label_text, values))
    if not pd.api.types.is_float_dtype(values) or any(character.isalpha() for character in "".join(texts)):
        return texts
    decimals = max((len(text.partition(".")[2]) for text in texts), default=0)
    return [text and f"{value:.{decimals}f}" for value, text in zip(values, texts, strict=True)]


def _leading_names(columns: Sequence[Column]) -> int:
    """How many columns name the rows of a frame without labels: up to the last text before any fraction."""
    count = 0
    for k, column in enumerate(columns, 1):
        if not column.is_number:
            count = k
        elif any("." in cell for cell in column.cells):
            break
    return count


def _heading(rows: pd.DataFrame, part: object, level: Hashable) -> str:
    """A named level holds values, such as algorithms, which stay as they are. The others hold names."""
    headings = rows.attrs.get("headings", {})
    text = label_text(part)
    if level is None:
        return str(headings.get(text, text.replace("_", " ")))
    return f"{headings.get(level, level)} = {text}" if isinstance(part, Real) and text else text


def _with_the_best(
    rows: pd.DataFrame, shown: list[_Values], columns: list[Column], bold: Bold
) -> list[Column]:
    """Columns compete if they hold the same quantity, which the header rows without a name say."""
    unnamed = [level for level, name in enumerate(rows.columns.names) if name is None]
    if len(unnamed) == rows.columns.nlevels:
        unnamed = unnamed[1:]
    rivals: dict[tuple[Hashable, ...], list[int]] = {}
    for k, values in enumerate(shown):
        if columns[k].is_number and not pd.api.types.is_bool_dtype(values.high):
            quantity = (rows.attrs.get("value"), *(values.key[level] for level in unnamed))
            rivals.setdefault(quantity, []).append(k)
    marked = list(columns)
    for quantity, places in rivals.items():
        if len(places) < 2 or (
            bold is True and set(quantity) & {*NEITHER_IS_BEST, *rows.attrs.get("unranked", ())}
        ):
            continue
        is_greatest = bold == "max" or (bold is True and bool(set(quantity) & set(GREATEST_IS_BEST)))
        winners = [_winners(row, places, shown, columns, is_greatest) for row in range(len(rows))]
        for k in places:
            marked[k] = columns[k]._replace(
                bold=frozenset(row for row, best in enumerate(winners) if k in best)
            )
    return marked


def _winners(
    row: int, places: list[int], shown: list[_Values], columns: list[Column], is_greatest: bool
) -> list[int]:
    """Entries tie if they print alike or their ranges overlap. A tie of all is no win."""
    ends = {}
    for k in places:
        if columns[k].cells[row]:
            low, high = shown[k].low.iloc[row], shown[k].high.iloc[row]
            low, high = (high if pd.isna(low) else low), (math.inf if pd.isna(high) else high)
            ends[k] = (-float(high), -float(low)) if is_greatest else (float(low), float(high))
    if not ends:
        return []
    first = min(ends, key=lambda k: ends[k][1])
    best = [
        k for k in ends if ends[k][0] <= ends[first][1] or columns[k].cells[row] == columns[first].cells[row]
    ]
    return best if len(best) < len(ends) else []


def _range(kinds: Sequence[str], low: Any, high: Any) -> str:
    """One number, unless the two ends differ in the digits that are shown."""
    least, most = _cell(kinds, low), _cell(kinds, high)
    if least and not most:
        return f"≥{least}"
    is_range = isinstance(high, float) and bool(least) and least != most and high > low * SLACK
    return f"{least}–{most}" if is_range else most


def _cell(kinds: Sequence[str], value: Any) -> str:
    """`kinds` are the names of the value's column, which say how many digits it deserves."""
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return ""
    if isinstance(value, Integral) or not isinstance(value, float | np.floating):
        return " ".join(str(value).split())
    size = abs(float(value))
    if np.isinf(value):
        return "∞" if value > 0 else "−∞"
    if size >= 10:
        return f"{value:.2f}" if size < 100 and any(map(_DEVIATION.fullmatch, kinds)) else f"{value:.1f}"
    if any(map(_DEVIATION.fullmatch, kinds)):
        return f"{value:.3f}"
    if any(map(_SHORT.fullmatch, kinds)) or 0 < size < 0.001:
        if size < SMALLEST_PLAIN or any(map(_SETTING.fullmatch, kinds)):
            return f"{value:.2g}"
        return f"{value:.{1 - math.floor(math.log10(size))}f}"  # two significant digits
    return f"{value:.4f}"
