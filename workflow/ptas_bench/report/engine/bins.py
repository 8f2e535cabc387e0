"""`bins`: a continuous axis in groups of about equally many rows."""

from typing import NamedTuple

import pandas as pd

from ptas import InputError

FEWEST_DIGITS, MOST_DIGITS = 2, 17


class Binned(NamedTuple):
    names: pd.Series
    """Of each row's group, in order."""
    middles: pd.Series
    """The median of each group, by its name."""


def binned(values: pd.Series, bins: int) -> Binned:
    """Equal values stay together, so there may be fewer groups. A name gives the least and greatest value."""
    if not pd.api.types.is_numeric_dtype(values) or values.dtype == bool:
        raise InputError(f"bins groups numbers, and the axis {values.name} has none")
    values = values.astype(float)
    group = (values.rank(method="min") - 1) * bins // values.count()
    groups = values.groupby(group).agg(["min", "max", "median"])
    ends = set(groups["min"]) | set(groups["max"])
    for digits in range(FEWEST_DIGITS, MOST_DIGITS + 1):
        text = {end: f"{float(f'{end:.{digits}g}'):.{MOST_DIGITS - 2}g}" for end in ends}
        if len(set(groups["min"].map(text))) == len(groups):
            break
    names = groups["min"].map(text) + " to " + groups["max"].map(text)
    names = names.mask(groups["min"].map(text) == groups["max"].map(text), groups["min"].map(text))
    codes = groups.index.get_indexer(pd.Index(group))
    return Binned(
        pd.Series(pd.Categorical.from_codes(codes, pd.Index(names), ordered=True), values.index),
        groups["median"].set_axis(names),
    )
