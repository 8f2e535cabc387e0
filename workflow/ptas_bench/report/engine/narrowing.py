"""The runs that an entry asks for by `experiment`, `where` and `broadest`."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any

import pandas as pd

from ptas_bench.registry import require_known
from ptas_bench.report.analysis import selection
from ptas_bench.sweep.columns import AXES, COLUMNS, NAMES, TEXTS
from ptas_bench.sweep.planning.config import View

_FLAGS: dict[str, Callable[[pd.DataFrame], Any]] = {
    "adversarial": selection.is_adversarial,
    "takes_eps": lambda runs: runs["eps"].notna(),
    "least_eps": lambda runs: runs.index.isin(selection.finest(runs).index),
    "has_known_value": lambda runs: runs["known_value"].notna(),
    "among_known_values": lambda runs: runs.groupby("experiment")["known_value"].transform("count") > 0,
    "tried_by_all": lambda runs: runs.index.isin(selection.tried_by_all(runs).index),
}


def narrowed(runs: pd.DataFrame, view: View) -> pd.DataFrame:
    runs = matching(runs, {"experiment": view.experiment} if view.experiment else {})
    runs = matching(runs, view.where)
    return selection.broadest(selection.chosen(runs), view.broadest) if view.broadest else runs


def matching(runs: pd.DataFrame, where: Mapping[str, Sequence[Any]]) -> pd.DataFrame:
    """The name of an algorithm or a family stands for all its variants."""
    for axis, wanted in where.items():
        if axis not in _FLAGS:
            require_an_axis(runs, axis)
        values = runs[axis] if axis in runs else pd.Series(_FLAGS[axis](runs), runs.index)
        read = str if axis in [*TEXTS, *NAMES.values()] else as_a_number
        meant = set(map(read, wanted))
        is_meant = values.isin([value for value in values.dropna().unique() if read(value) in meant])
        runs = runs[is_meant | runs[NAMES[axis]].isin(wanted) if axis in NAMES else is_meant]
    return runs


def require_an_axis(runs: pd.DataFrame, axis: str) -> None:
    if axis not in runs:
        require_known("axis", axis, [*AXES, *(str(name) for name in runs if name not in COLUMNS)])


def as_a_number(value: Any) -> Any:
    """If it spells one. A program's option stays as it was typed, such as 0.10."""
    if isinstance(value, str) and any(map(str.isdigit, value)):
        with suppress(ValueError):
            return float(value)
    return value
