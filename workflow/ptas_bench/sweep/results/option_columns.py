"""The options of families and algorithms, as columns of their own beside the labels that hold them."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import pandas as pd

from ptas_bench.sweep.columns import NAMES, free_name, option_columns

Labels = Mapping[str, tuple[str, Mapping[str, Any]]]
"""For each label, the name and the options that it was made of."""
_LABEL = re.compile(r"([^()]+)\((\w+=.*)\)", re.DOTALL)
_NEXT_OPTION = re.compile(r", (?=\w+=)")


def with_options(runs: pd.DataFrame, known: Mapping[str, Labels] | None = None) -> pd.DataFrame:
    """`known` has the labels of "family" and "algorithm". Any other label is taken apart."""
    parts = {
        owner: {
            label: (known or {}).get(owner, {}).get(label) or parts_of(str(label))
            for label in runs[owner].dropna().unique()
        }
        for owner in NAMES
    }
    options = {owner: {key for _, own in parts[owner].values() for key in own} for owner in NAMES}
    added = {
        column: runs[owner].astype(object).map({label: name for label, (name, _) in parts[owner].items()})
        for owner, column in NAMES.items()
    }
    for (owner, option), column in option_columns(dict(options), taken=runs.columns).items():
        values = {label: str(own[option]) for label, (_, own) in parts[owner].items() if option in own}
        added[column] = as_numbers(runs[owner].astype(object).map(values))
    extended = pd.concat([runs, pd.DataFrame(added, index=runs.index)], axis=1)
    extended.attrs = runs.attrs
    return extended


def further_column(name: str, runs: pd.DataFrame) -> str:
    """What one of FURTHER_COLUMNS is called in these runs."""
    return f"run_{name}" if name in runs and f"run_{name}" in runs else name


def with_further_columns(runs: pd.DataFrame, columns: pd.DataFrame) -> pd.DataFrame:
    """Between our other columns and the options."""
    names = {name: free_name(str(name), list(runs.columns), "run") for name in columns}
    place = list(runs.columns).index(NAMES["family"])
    parts = [runs.iloc[:, :place], columns.rename(columns=names).astype(float), runs.iloc[:, place:]]
    extended = pd.concat(parts, axis=1)
    extended.attrs = runs.attrs
    return extended


def parts_of(label: str) -> tuple[str, dict[str, str]]:
    """Undoes `Choice.label`. Its options are sorted, so a key out of order belongs to the value before it."""
    if not (match := _LABEL.fullmatch(label)):
        return label, {}
    options: dict[str, str] = {}
    last = ""
    for part in _NEXT_OPTION.split(match[2]):
        key, _, value = part.partition("=")
        if key > last:
            options[key], last = value, key
        else:
            options[last] += f", {part}"
    return match[1], options


def as_numbers(texts: pd.Series) -> pd.Series:
    """Each text that is how Python writes a number or a truth value becomes that."""
    values = pd.Series([_value_of(text) for text in texts], texts.index, object)
    kinds = set(map(type, values.dropna()))
    if kinds <= {int, float}:
        return pd.to_numeric(values)
    return values.astype(bool) if kinds == {bool} and values.notna().all() else values


def _value_of(text: object) -> object:
    if not isinstance(text, str):
        return text
    for kind in int, float:
        with suppress(ValueError):
            if str(number := kind(text)) == text and not math.isnan(number):  # so 007 stays text
                return number
    return {"True": True, "False": False}.get(text, text)
