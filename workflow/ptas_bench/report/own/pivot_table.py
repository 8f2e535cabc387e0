"""Any values of the runs, with some of their columns down the side and others across the top."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from ptas_bench.presentation.grid import AT_LEAST
from ptas_bench.report.analysis.aggregation import Aggregation
from ptas_bench.report.own.wording import axis_name, description_of, heading_of
from ptas_bench.sweep.columns import TALLIES, require_a_shape


def pivot_table(
    runs: pd.DataFrame, rows: Sequence[str], columns: Sequence[str], values: Sequence[str]
) -> pd.DataFrame:
    """The last header row names the values, unless there is only one. `attrs` has the title and the note."""
    require_a_shape(rows, columns, values)
    grouped = Aggregation(runs, [*rows, *columns])
    named = {name: grouped.value_named(name) for name in values}
    long = grouped.values(values)
    codes = long.index.to_frame(index=False)
    down = codes[list(rows)].drop_duplicates()
    is_one_value = len(values) == 1 and bool(columns)
    keys, parts = [], []
    groups: Any = codes.groupby(list(columns)) if columns else [((), codes)]
    for across, own in groups:
        labels = [grouped.levels[axis][code] for axis, code in zip(columns, across, strict=True)]
        cells = long.iloc[own.index].set_axis(pd.MultiIndex.from_frame(own[list(rows)]))
        cells = cells.reindex(pd.MultiIndex.from_frame(down)).reset_index(drop=True)
        for name in cells:
            parts.append(cells[name])
            keys.append(
                _key_of_one_value(labels, str(name) not in values) if is_one_value else (*labels, name)
            )
    table = pd.concat(parts, axis=1) if parts else pd.DataFrame()
    table.columns = _index(keys, [*columns] if is_one_value else [*columns, None])
    table.index = _index(
        [
            tuple(grouped.levels[axis][code] for axis, code in zip(rows, key, strict=True))
            for key in down.to_numpy()
        ],
        list(rows),
    )
    meanings = [f"{heading_of(name, value)} is the {description_of(value)}" for name, value in named.items()]
    explained = (
        f"Each entry is the {description_of(named[values[0]])}" if is_one_value else "; ".join(meanings)
    )
    table.attrs = {
        "title": f"Results by {_listed([axis_name(axis) for axis in [*rows, *columns]])}",
        "note": f"{grouped.note} {'' if is_one_value else 'The column '}{explained}.".strip(),
        "headings": {axis: axis_name(axis) for axis in grouped.axes}
        | {name: heading_of(name, value) for name, value in named.items()},
    }
    if 0 < len(grouped.repeated) < grouped.selection.runs["algorithm_name"].nunique():
        table.attrs["unranked"] = TALLIES  # they count more runs of some algorithms than of others
    if is_one_value:
        table.attrs["value"] = values[0]
    return table


def flattened(table: pd.DataFrame) -> pd.DataFrame:
    """With one header row and no index, as a CSV file should be."""
    names = [" ".join(map(str, key)) if isinstance(key, tuple) else str(key) for key in table.columns]
    return table.set_axis(names, axis=1).reset_index(allow_duplicates=True)


def _key_of_one_value(labels: list[Any], is_lower_end: bool) -> tuple[Any, ...]:
    return (*labels[:-1], f"{labels[-1]}{AT_LEAST}") if is_lower_end else tuple(labels)


def _index(keys: list[tuple[Any, ...]], names: list[Any]) -> pd.Index:
    index = pd.MultiIndex.from_tuples(keys, names=names)
    return index.get_level_values(0) if len(names) == 1 else index


def _listed(words: list[str]) -> str:
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else words[0]
