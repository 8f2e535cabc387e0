"""Rows of totals and averages, which are no jobs."""

import math
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from ptas.arrays import Floats
from ptas.files.cells.dates_and_durations import seconds_of
from ptas.files.cells.numbers import number_in
from ptas.files.messages import WARNING
from ptas.files.synonyms import plain
from ptas.files.table import Table, Uncalculated, is_blank

_LABEL = re.compile(
    r"^[^\w\n]*(?:grand |sub[ -]?)?(?:tota(?:l|ls|le|al|ux)|sum|summe|suma|somme|soma|gesamt\w*"
    r"|insgesamt|zwischensumme|итого|всего|合计|合計|σ|average|avg|mean|mittelwert|moyenne)\b(?![-.]\w)|\btotal$",
    re.IGNORECASE | re.MULTILINE,
)
_SURELY_A_TOTAL = re.compile(r"total|gesamt|zwischensumme|итого|合计|合計", re.IGNORECASE)
_STATISTICS: dict[str, Callable[[Floats], Any]] = {
    "min|minimum": np.min,
    "max|maximum": np.max,
    "median": np.median,
    "count": len,
    "std|stdev|stddev|sd|standarddeviation": lambda values: np.std(values, ddof=len(values) > 1),
}
NEAR_THE_END = 3
ROUNDING_OF_A_TOTAL = 0.005


def is_label_of_totals(cell: object) -> bool:
    return isinstance(cell, str) and bool(_LABEL.search(cell.strip()))


def without_totals(table: Table, numeric: Sequence[int], ids: int | None, notes: list[str]) -> Table:
    """`numeric` are the columns in use, the processing time first.

    A row goes if it adds up and is labelled as a total or has gaps, or if it is so labelled and has no time.
    """
    table = _without_summary(table, numeric[0], ids or 0, notes)
    count = len(table.lines)
    labels = _labels(table, ids)
    used = [*numeric, *([] if ids is None else [ids])]
    last_rows = range(max(0, count - NEAR_THE_END), count) if count > 2 else ()
    suspects = sorted(
        {*labels, *(row for row in last_rows if any(is_blank(table.columns[k][row]) for k in used))}
    )
    if not suspects or len(suspects) == count:
        _warn_of_an_unlabelled_total(table, numeric, notes)
        return table
    times = np.array([_value(cell) for cell in table.columns[numeric[0]]])
    jobs = np.delete(times, suspects)
    kept = [True] * count
    since = 0
    for row in suspects:
        sums = [
            jobs.sum(),
            times[:row].sum(),
            times[since:row].sum() if row - since > 1 else 0.0,
            jobs.mean() if row in labels and count - 1 in suspects else 0.0,
        ]
        adds_up = any(_fits(times[row], total) for total in sums)
        # Among the jobs, one may well be named sum.
        is_in_doubt = row in labels and count - 1 not in suspects and not _SURELY_A_TOTAL.search(labels[row])
        has_no_id = ids is not None and is_blank(table.columns[ids][row])
        place = f"{table.line_word} {table.lines[row]}" + (
            f", {labels[row][:40]!r}," if row in labels else ""
        )
        if (adds_up and not is_in_doubt) or (row in labels and (math.isnan(times[row]) or has_no_id)):
            kept[row] = False
            since = row + 1
            notes.append(f"{place} is a row of totals and was left out")
        elif adds_up:
            notes.append(f"{WARNING}{place} was read as a job, though it adds up; delete it if it is a total")
        elif row in labels and row == count - 1:
            notes.append(
                f"{WARNING}{place} was read as a job, as it does not add up; delete it if it is a total"
            )
    return table if all(kept) else table.only(kept)


def _without_summary(table: Table, times: int, labels: int, notes: list[str]) -> Table:
    """Several last rows of totals, statistics and remarks go together, if one of them fits the jobs.

    One alone stays, since a job may be named Max.
    """

    def statistics(row: int) -> list[Callable[[Floats], Any]]:
        name = plain(table.columns[labels][row])
        return [own for names, own in _STATISTICS.items() if name in names.split("|")]

    def is_labelled(row: int) -> bool:
        return bool(statistics(row)) or is_label_of_totals(table.columns[labels][row])

    count = first = len(table.lines)
    while first > 2 and (is_labelled(first - 1) or is_blank(table.columns[times][first - 1])):
        first -= 1
    first = next(filter(is_labelled, range(first, count)), count)
    if first == count or (first == count - 1 and not statistics(first)):
        return table
    values = np.array([_value(cell) for cell in table.columns[times]])
    jobs = values[:first][[not is_label_of_totals(cell) for cell in table.columns[labels][:first]]]
    sum_and_mean: list[Callable[[Floats], Any]] = [np.sum, np.mean]
    if not jobs.size or not any(
        _fits(values[row], figure(jobs))
        for row in filter(is_labelled, range(first, count))
        for figure in statistics(row) or sum_and_mean
    ):
        return table
    place = f"{table.line_word} {table.lines[first]}, {str(table.columns[labels][first])[:40]!r},"
    if first == count - 1:
        notes.append(f"{WARNING}{place} was read as a job; delete it if it is a statistic of the others")
        return table
    notes.append(f"{place} and the {count - first - 1} after it are totals or the like, and were left out")
    return table.only([row < first for row in range(count)])


def _fits(value: float, figure: float) -> bool:
    return figure > 0 and math.isclose(value, figure, rel_tol=ROUNDING_OF_A_TOTAL)


def _labels(table: Table, ids: int | None) -> dict[int, str]:
    """The rows that are labelled as totals: by their id or, near the end and with no id, in any column."""
    count = len(table.lines)
    cells = table.columns[ids or 0]
    is_any = _LABEL.search(
        "\n".join([cell for cell in cells if isinstance(cell, str) and not cell.isdigit()])
    )
    labels = {
        row: cell.strip() for row, cell in enumerate(cells if is_any else ()) if is_label_of_totals(cell)
    }
    for row in range(max(0, count - NEAR_THE_END), count):
        if ids is None or is_blank(cells[row]):
            for column in table.columns:
                if is_label_of_totals(column[row]):
                    labels[row] = column[row].strip()
    return labels


def _warn_of_an_unlabelled_total(table: Table, numeric: Sequence[int], notes: list[str]) -> None:
    if len(numeric) > 1 and 3 < len(table.lines) < 10**5:
        columns = ([_value(cell) for cell in table.columns[k]] for k in numeric)
        if all(math.isclose(column[-1], sum(column[:-1])) for column in columns):
            place = f"{table.line_word} {table.lines[-1]}"
            notes.append(f"{WARNING}{place} was read as a job, but is the sum of the others; is it a total?")


def _value(cell: object) -> float:
    """As good a guess at the number as a comparison needs; NaN if there is none."""
    if not isinstance(cell, Uncalculated):
        for mark in ".,":
            with suppress(ValueError):
                return number_in(cell, mark)
    seconds = seconds_of(cell)
    return math.nan if seconds is None else seconds
