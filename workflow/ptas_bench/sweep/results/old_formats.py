"""All that is needed only to open what earlier releases stored. tests/formats has their samples.

A column that a release lacked needs nothing here, as the table of columns gives its default.
"""

from typing import Any

import pandas as pd

from ptas_bench.algorithms import ALGORITHMS
from ptas_bench.plug_ins.yaml_text import with_numerals
from ptas_bench.sweep.columns import FURTHER_COLUMNS, PROPERTIES
from ptas_bench.sweep.results.option_columns import with_further_columns, with_options
from ptas_bench.sweep.results.runs_table import by_plug_in, typed, with_references
from ptas_bench.sweep.results.versus import baselines_of, versus


def upgraded_runs(stored: pd.DataFrame) -> pd.DataFrame:
    """The rows of a runs.csv of any release, as this one would have written them."""
    runs = typed(stored)
    if "online" not in stored:  # up to 0.3.0
        runs["online"] = runs["algorithm"].isin([name for name, one in ALGORITHMS.items() if one.is_online])
    if "family_name" not in stored:  # up to 0.3.0 the options stood only in the labels
        runs = with_options(runs)
    if "objective" not in stored and (by_plug_in(runs) & runs["lower_bound"].notna()).any():
        runs = with_references(runs)  # 0.1.0 took a plug-in's bound for a proven one
    if not runs.columns.intersection(list(PROPERTIES)).size:  # up to 0.4.0
        further = pd.DataFrame({"versus": versus(runs, baselines_of(runs, runs.attrs.get("baselines", {})))})
        runs = with_further_columns(runs, further.reindex(columns=FURTHER_COLUMNS))
    return runs


def upgraded_progress(stored: pd.DataFrame) -> pd.DataFrame:
    """Up to 0.3.0 there were no repetitions."""
    return stored if "repetition" in stored else stored.assign(repetition=0)


def upgraded_config(stored: dict[str, Any]) -> dict[str, Any]:
    """A kept source/config.yaml. 0.4.0 wrote YAML 1.1, in which 1e-2 is text and 1.0e-06 is a number."""
    return dict(with_numerals(stored, lambda text: text.number if "." in text else str(text)))
