"""The runs that an entry asks for by `experiment`, `having`, `where` and `broadest`."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import pandas as pd

from ptas_bench.registry import require_known
from ptas_bench.report.analysis import selection
from ptas_bench.report.engine.derived_axes import with_derived
from ptas_bench.sweep.columns import AXES, COLUMNS, DERIVED_AXES, NAMES, TEXTS
from ptas_bench.sweep.planning.views import FigureView, TableView


def narrowed(runs: pd.DataFrame, view: TableView | FigureView) -> pd.DataFrame:
    """With the derived axes that the entry names."""
    runs = matching(runs, {"experiment": view.experiment} if view.experiment else {})
    runs = with_derived(runs, [*view.axes, *view.having]).dropna(subset=view.having)
    runs = matching(runs, view.where)
    return selection.broadest(selection.chosen(runs), view.broadest) if view.broadest else runs


def matching(runs: pd.DataFrame, where: Mapping[str, Sequence[Any]]) -> pd.DataFrame:
    """The name of an algorithm or a family stands for all its variants."""
    for axis, wanted in where.items():
        require_an_axis(runs, axis)
        values = with_derived(runs, [axis])[axis]
        read = str if axis in [*TEXTS, *NAMES.values()] else as_a_number
        meant = set(map(read, wanted))
        is_meant = values.isin([value for value in values.dropna().unique() if read(value) in meant])
        runs = runs[is_meant | runs[NAMES[axis]].isin(wanted) if axis in NAMES else is_meant]
    return runs


def require_an_axis(runs: pd.DataFrame, axis: str) -> None:
    if axis not in runs:
        further = (str(name) for name in runs if name not in COLUMNS)
        require_known("axis", axis, [*AXES, *further, *DERIVED_AXES])


def as_a_number(value: Any) -> Any:
    """If it spells one. A program's option stays as it was typed, such as 0.10."""
    if isinstance(value, str) and any(map(str.isdigit, value)):
        with suppress(ValueError):
            return float(value)
    return value
