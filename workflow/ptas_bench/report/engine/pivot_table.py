"""Any values of the runs, with some of their columns down the side and others across the top."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from ptas_bench.presentation.grid import AT_LEAST, FAILED, key_text
from ptas_bench.report.analysis.labels import Labels
from ptas_bench.report.analysis.notes import joined, listed
from ptas_bench.report.engine.aggregation import Aggregation, Details, no_details, unpooled
from ptas_bench.report.engine.measures import OUT_OF
from ptas_bench.report.engine.narrowing import narrowed
from ptas_bench.report.engine.wording import description_of, heading_of
from ptas_bench.sweep.columns import DERIVED_AXES, Value
from ptas_bench.sweep.planning.views import TableView


def pivot_table(
    runs: pd.DataFrame,
    view: TableView,
    labels: Labels,
    details: Details = no_details,
    printed_as: Mapping[str, str] | None = None,
) -> pd.DataFrame:
    """The last header row names the values, unless there is only one. grid.py explains its `attrs`.

    Beside the values of a column stands the count of its runs without a schedule, if there are any.
    `printed_as` has the headings of some values. Unlike `labels`, it renames no algorithm of such a name.
    """
    runs = narrowed(runs, view)
    takes_all = view.pooled or "status" in view.axes
    if runs.empty or (not takes_all and (runs["status"] == "skipped").all()):
        table = pd.DataFrame(columns=[*view.rows, *view.values]).set_index(view.rows)
        table.attrs = {"title": view.title or "Results", "note": "There are no runs for it.", "headings": {}}
        return table
    rows, columns = [*view.rows, *unpooled(runs, view.axes, view)], view.columns
    grouped = Aggregation(runs, [*rows, *columns], view, labels, details)
    is_renamed = isinstance(view.values, dict)
    wanted = view.values if isinstance(view.values, dict) else {name: name for name in view.values}
    values = {name: grouped.value_named(value) for name, value in wanted.items()}
    long = pd.DataFrame({name: grouped.of(value) for name, value in values.items()})
    for name, value in values.items():
        has_its_own_column = (
            is_renamed and value._replace(measure=value.measure + AT_LEAST) in values.values()
        )
        if (
            grouped.is_a_range(value)
            and not has_its_own_column
            and (is_renamed or not grouped.sample.knows_all_optima)
        ):
            long[name + AT_LEAST] = grouped.at_least(value)
    if FAILED not in values:
        long[FAILED] = grouped.of(Value("tally", FAILED))
    out_of = {
        name: grouped.of(Value("tally", OUT_OF[value.measure]))
        for name, value in values.items()
        if value.statistic == "tally" and value.measure in OUT_OF
    }

    shown = {axis: labels.of_all(levels) for axis, levels in grouped.levels.items()}
    row_of = grouped.cells.groupby(rows).ngroup()
    down = grouped.cells[rows].drop_duplicates().to_numpy()
    index = _index([tuple(shown[axis][k] for axis, k in zip(rows, key, strict=True)) for key in down], rows)
    is_one_value = len(values) == 1 and bool(columns)
    keys, parts, denominators = [], [], {}
    groups: Any = grouped.cells.groupby(columns) if columns else [((), grouped.cells)]
    for across, cells in groups:
        above = [shown[axis][code] for axis, code in zip(columns, across, strict=True)]
        own = long.loc[cells.index].set_axis(row_of[cells.index]).reindex(range(len(index)))
        for name in map(str, own):
            if name == FAILED and FAILED not in values and not own[name].any():
                continue
            key = _key_of_one_value(above, name, *values) if is_one_value else (*above, name)
            keys.append(key)
            parts.append(own[name])
            if name in out_of:
                counts = out_of[name][cells.index].dropna()
                denominators[key_text(key)] = {
                    key_text(index[row]): int(count)
                    for row, count in zip(row_of[counts.index], counts, strict=True)
                }
    table = pd.concat(parts, axis=1) if parts else pd.DataFrame()
    table.columns = _index(keys, [*columns] if is_one_value else [*columns, None])
    table.index = index

    headings = {name: heading_of(name, value) for name, value in values.items() if not is_renamed}
    headings |= printed_as or {}
    headings |= {axis: labels.axis(axis) for axis in grouped.axes} | dict(labels.given)
    derived = [
        f"The column {labels.axis(axis).replace('_', ' ')} is {DERIVED_AXES[axis]}."
        for axis in view.axes
        if axis in DERIVED_AXES
    ]
    meanings = {
        headings.get(name, name.replace("_", " ")): description_of(value) + _out_of_words(value)
        for name, value in values.items()
    }
    explained = "; ".join(f"{heading} is the {meaning}" for heading, meaning in meanings.items())
    explained = (
        f"Each entry is the {next(iter(meanings.values()))}" if is_one_value else f"The column {explained}"
    )
    table.attrs = {
        "title": view.title or f"Results by {listed([labels.axis(axis) for axis in grouped.axes])}",
        "note": joined(*derived, f"{explained}.", grouped.note(list(values.values()))),
        "caption": view.caption,
        "digits": view.digits,
        "headings": headings,
        "quantities": wanted,
        "out_of": denominators,
    }
    if is_one_value:
        table.attrs["value"] = next(iter(wanted.values()))
    return table


def flattened(table: pd.DataFrame) -> pd.DataFrame:
    """With one header row and no index, as a CSV file should be."""
    names = [" ".join(map(str, key)) if isinstance(key, tuple) else str(key) for key in table.columns]
    return table.set_axis(names, axis=1).reset_index(allow_duplicates=True)


def _out_of_words(value: Value) -> str:
    if value.statistic != "tally":
        return ""
    return {"optimal": ", out of those on an instance with one", "best": ", out of all"}.get(
        value.measure, ""
    )


def _key_of_one_value(above: list[Any], name: str, value: str) -> tuple[Any, ...]:
    """The columns that go with a value are told from it by their ending."""
    if name == value:
        return tuple(above)
    return *above[:-1], f"{above[-1]}{f' {FAILED}' if name == FAILED else AT_LEAST}"


def _index(keys: list[tuple[Any, ...]], names: list[Any]) -> pd.Index:
    index = pd.MultiIndex.from_tuples(keys, names=names)
    return index.get_level_values(0) if len(names) == 1 else index
