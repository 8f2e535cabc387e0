"""Writing a DataFrame as CSV, with users' text kept as text."""

from pathlib import Path

import numpy as np
import pandas as pd

from ptas.files.writing import defused, write_atomically


def write_csv(path: Path, table: pd.DataFrame) -> None:
    write_atomically(path, csv_of(table))


def csv_of(table: pd.DataFrame) -> str:
    text = table.select_dtypes(exclude=[np.number, bool]).columns
    safe = table.assign(**{column: table[column].astype(object).map(defused) for column in text})
    return safe.to_csv(index=False)
