"""The parts that several of the reader's messages share.

No message proposes which column means what. A wrong assignment reads without an error, and gives the optimum
of other jobs.
"""

import shlex
from collections.abc import Iterable, Sequence

from ptas.files.table import Row, Table, id_text, is_blank

WARNING = "WARNING: "
"""Marks a note that may change what the result means."""
FIRST_LINE_FLAG = (
    "name its fields with --first-line: n for the number of jobs, m for that of machines, and _ to skip one"
)
ROWS_SHOWN = 4
CELLS_SHOWN = 12
CHARACTERS_SHOWN = 30


def ignore_flag(names: Iterable[str]) -> str:
    """As it can be typed. A name is also found without its commas."""
    return "--ignore " + shlex.quote(",".join(name.replace(",", "") for name in names))


def start_of(table: Table) -> str:
    """The header and the rows below it, as `first_rows` shows them."""
    below = zip(*(column[:ROWS_SHOWN] for column in table.columns), strict=False)
    return first_rows([table.header, *below])


def first_rows(rows: Sequence[Row]) -> str:
    """A few rows, with bars where the reader has split them."""
    return "\n".join(["The table begins:", *(f"  {_row_text(row)}" for row in rows[:ROWS_SHOWN])])


def _row_text(row: Row) -> str:
    width = max((k for k, cell in enumerate(row, 1) if not is_blank(cell)), default=0)
    cells = [_cell_text(cell) for cell in row[: min(width, CELLS_SHOWN)]]
    return " | ".join([*cells, "…"] if width > CELLS_SHOWN else cells)


def _cell_text(cell: object) -> str:
    text = id_text(cell)
    if len(text) > CHARACTERS_SHOWN:
        text = text[:CHARACTERS_SHOWN] + "…"
    return text if text.isprintable() else repr(text)
