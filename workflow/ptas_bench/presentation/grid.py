"""Any DataFrame as columns of text. Markdown, LaTeX, the terminal and the page all start from these."""

import math
import re
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from itertools import groupby
from numbers import Real
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from ptas.result import SLACK

Bold = bool | Literal["min", "max"]
AT_LEAST = "_at_least"
"""A column with this ending holds the lower end of the range whose upper end is in the column without it."""
FAILED = "failed"
"""A column of this name, or with this last word, counts the runs without a schedule of those beside it."""
GREATEST_IS_BEST = re.compile(r"optimal|best|met|beaten|count_.*")
NEITHER_IS_BEST = re.compile(r"runs|instances|known_instances|optimum_known|failed|(low|high)_.*")
TIMER_NOISE_SECONDS, TIMER_NOISE_SHARE = 0.02, 0.1
"""Two times tie unless they differ by more than both together."""
_TIME = re.compile(r"(?!count_)(.*[ _])?(seconds(_to_.*)?|primal_integral)")
_P_VALUE = re.compile(r"(friedman_)?p")
_GAP = re.compile(r"(.*[ _])?gap")
_SETTING = re.compile(r"(.*[ _])?(eps|delta|sigma)")
_DEVIATION = re.compile(r"(.*_)?deviation")
_RANK = re.compile(r"(.*_)?rank|effect|correlation")
_FACTOR = re.compile("times as long")
USUAL_DECIMALS = 4
WIDEST_LABELS = 2 / 3
"""Of the page. Beside wider ones too little would fit for a split to help."""
SMALLEST_PLAIN = 1e-4
"""A column whose numbers are all below this is written with exponents."""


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
    quantity: tuple[str, ...]
    """Equal for the columns that hold the same thing, such as the mean ratios of several algorithms."""
    low: pd.Series
    high: pd.Series
    failed: pd.Series
    out_of: list[int | None]


def columns_of(rows: pd.DataFrame, bold: Bold = False) -> list[Column]:
    """A column with a partner `…_at_least` shows the range from that to itself. These `rows.attrs` count:

    headings: what to print in place of some names
    groups: for a frame with one header row, the heading to print above each of some columns
    value: what all columns hold, if their names do not say
    quantities: what a column holds, if it was renamed
    out_of: the denominators of counts, by the `key_text` of their column and row
    idle: columns that are not printed
    digits: the decimals of all fractions
    written_out: that the cells are numbers which were made text already
    """
    attrs = rows.attrs
    rows = rows.iloc[:, [key not in attrs.get("idle", ()) for key in rows.columns]]
    rows.attrs = {}  # pandas would copy them at every step
    shown = list(_with_partners(rows, attrs))
    rivals: dict[tuple[str, ...], list[int]] = {}
    for k, values in enumerate(shown):
        rivals.setdefault(values.quantity, []).append(k)
    columns = []
    for values in shown:
        alike = [end for k in rivals[values.quantity] for end in (shown[k].low, shown[k].high)]
        written = _writer(values.quantity, alike, attrs.get("digits"))
        cells = [_range(written, least, most) for least, most in zip(values.low, values.high, strict=True)]
        cells = [
            cell if whole is None else f"{cell}/{whole}"
            for cell, whole in zip(cells, values.out_of, strict=True)
        ]
        headings = [_heading(attrs, *pair) for pair in zip(values.key, rows.columns.names, strict=True)]
        if "groups" in attrs and len(headings) == 1:
            group = attrs["groups"].get(values.key[0], "")
            headings = [group, headings[0].removeprefix(f"{group} ")]
        is_number = pd.api.types.is_numeric_dtype(values.high) or bool(attrs.get("written_out"))
        columns.append(Column(tuple(headings), cells, is_number))
    if bold and rows.columns.nlevels == 1 and rows.columns.name is None and "quantities" not in attrs:
        rivals = {(): list(range(len(shown)))}  # a plain frame, whose columns may well be algorithms
    for quantity, places in rivals.items() if bold else ():
        places = [k for k in places if columns[k].is_number and shown[k].high.dtype != bool]
        if bold is True and _is(NEITHER_IS_BEST, quantity):
            continue
        is_greatest = bold == "max" or (bold is True and _is(GREATEST_IS_BEST, quantity))
        winners = [_winners(row, places, shown, columns, is_greatest) for row in range(len(rows))]
        for k in places:
            columns[k] = columns[k]._replace(
                bold=frozenset(row for row, best in enumerate(winners) if k in best)
            )
    return [*_label_columns(rows, attrs), *columns]


def header_rows(columns: pd.Index, attrs: Mapping[Hashable, Any]) -> int:
    return max(columns.nlevels, 2 if "groups" in attrs else 1)


def as_printed(rows: pd.DataFrame, title: str | None = None) -> tuple[str, Table]:
    """The title and the note are in `attrs`. A `caption` there takes the place of both."""
    if not title and rows.attrs.get("caption"):
        return rows.attrs["caption"], Table(rows, "")
    return title or rows.attrs.get("title", "Results"), Table(rows, rows.attrs.get("note", ""))


def key_text(key: Any) -> str:
    return "\t".join(map(label_text, key if isinstance(key, tuple) else (key,)))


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
    return "" if pd.api.types.is_scalar(value) and pd.isna(value) else " ".join(str(value).split())


def _with_partners(rows: pd.DataFrame, attrs: Mapping[Hashable, Any]) -> Iterator[_Values]:
    keys: list[Any] = [key if isinstance(rows.columns, pd.MultiIndex) else (key,) for key in rows.columns]
    place = {tuple(map(str, key)): k for k, key in enumerate(keys)}

    def beside(key: Any, name: str) -> int | None:
        return place.get((*map(str, key[:-1]), name))

    unnamed = [level for level, name in enumerate(rows.columns.names) if name is None]
    if len(unnamed) == rows.columns.nlevels > 1:
        unnamed = unnamed[1:]
    lower_ends = [beside(key, f"{key[-1]}{AT_LEAST}") for key in keys]
    failures = [beside(key, f"{key[-1]} {FAILED}") or beside(key, FAILED) for key in keys]
    for k, (key, lower, failed) in enumerate(zip(keys, lower_ends, failures, strict=True)):
        if k in lower_ends:
            continue
        names = [attrs.get("quantities", {}).get(key[level], str(key[level])) for level in unnamed]
        out_of = attrs.get("out_of", {}).get(key_text(key))
        yield _Values(
            key,
            (FAILED,) if k in failures else (attrs.get("value", ""), *names),
            rows.iloc[:, k if lower is None else lower],
            rows.iloc[:, k],
            pd.Series(0, rows.index) if failed is None else rows.iloc[:, failed].fillna(0),
            [out_of.get(key_text(row)) for row in rows.index] if out_of else [None] * len(rows),
        )


def _label_columns(rows: pd.DataFrame, attrs: Mapping[Hashable, Any]) -> Iterator[Column]:
    """An index of unnamed whole numbers only counts the rows."""
    if all(name is None for name in rows.index.names) and pd.api.types.is_integer_dtype(rows.index):
        return
    for level, name in enumerate(rows.index.names):
        values = rows.index.get_level_values(level)
        headings = (*[""] * (header_rows(rows.columns, attrs) - 1), _heading(attrs, name, None))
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


def _heading(attrs: Mapping[Hashable, Any], part: object, level: Hashable) -> str:
    """A named level holds values, such as algorithms, which stay as they are. The others hold names."""
    headings = attrs.get("headings", {})
    text = label_text(part)
    if level is None:
        return str(headings.get(text, text.replace("_", " ")))
    return f"{headings.get(level, level)} = {text}" if isinstance(part, Real) and text else text


def _is(kind: re.Pattern[str], quantity: Sequence[str]) -> bool:
    return any(map(kind.fullmatch, quantity))


def _winners(
    row: int, places: list[int], shown: list[_Values], columns: list[Column], is_greatest: bool
) -> list[int]:
    """Entries tie if they print alike or their ranges overlap. A tie of all is no win, nor is a failure."""
    entered = [k for k in places if columns[k].cells[row] or shown[k].failed.iloc[row]]
    ends = {}
    for k in entered:
        values = shown[k]
        if not values.failed.iloc[row]:
            low, high = values.low.iloc[row], values.high.iloc[row]
            low, high = (high if pd.isna(low) else low), (math.inf if pd.isna(high) else high)
            if _is(_TIME, values.quantity):
                high += TIMER_NOISE_SECONDS + TIMER_NOISE_SHARE * high
            low, high = (float(end) / (values.out_of[row] or 1) for end in (low, high))
            ends[k] = (-high, -low) if is_greatest else (low, high)
    if not ends:
        return []
    first = min(ends, key=lambda k: ends[k][1])
    best = [
        k for k in ends if ends[k][0] <= ends[first][1] or columns[k].cells[row] == columns[first].cells[row]
    ]
    is_a_time = _is(_TIME, shown[first].quantity)  # which another's failure makes no shorter
    return best if len(best) < len(ends if is_a_time else entered) else []


def _range(written: Callable[[Any], str], low: Any, high: Any) -> str:
    """One number, unless the two ends differ in the digits that are shown."""
    least, most = written(low), written(high)
    if least and not most:
        return f"≥{least}"
    is_range = isinstance(high, float) and bool(least) and least != most and high > low * SLACK
    return f"{least}–{most}" if is_range else most


def _writer(quantity: Sequence[str], columns: list[pd.Series], digits: int | None) -> Callable[[Any], str]:
    """Writes all fractions of these columns with equally many decimals."""
    fractions = [value for column in columns for value in column if isinstance(value, float | np.floating)]
    sizes = [abs(float(value)) for value in fractions if value and math.isfinite(value)] or [1.0]
    is_probability = _is(_P_VALUE, quantity) and max(sizes) <= 1
    if _is(_SETTING, quantity):
        texts = [np.format_float_positional(size, precision=3, fractional=False) for size in sizes]
        form = f".{max(len(text.partition('.')[2]) for text in texts)}f"
    elif digits is None and max(sizes) < SMALLEST_PLAIN and not (is_probability or _is(_TIME, quantity)):
        form = ".1e"
    else:
        form = f".{_decimals(quantity, min(sizes), max(sizes)) if digits is None else digits}f"

    def written(value: Any) -> str:
        if not isinstance(value, float | np.floating) or np.isnan(value):
            return label_text(value)
        if np.isinf(value):
            return "∞" if value > 0 else "−∞"
        text = f"{value:z{form}}"
        would_print_as_zero = value > 0 and float(text) == 0
        return f"<{text[:-1]}1" if is_probability and would_print_as_zero else text

    return written


def _decimals(quantity: Sequence[str], least: float, greatest: float) -> int:
    """By what the numbers are, and by their least and greatest size other than 0."""
    if _is(_DEVIATION, quantity):
        return 3 if greatest < 10 else 2 if greatest < 1000 else 1
    if _is(_FACTOR, quantity):
        return 1 if least >= 1 else 2
    if _is(_RANK, quantity):
        return 2
    if _is(_TIME, quantity) or _is(_P_VALUE, quantity) or _is(_GAP, quantity):
        for_two_digits = 1 - math.floor(math.log10(least))
        return min(max(for_two_digits, 1), USUAL_DECIMALS)
    return 1 if least >= 10 else USUAL_DECIMALS
