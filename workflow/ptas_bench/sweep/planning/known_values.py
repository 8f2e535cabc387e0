"""A table of known optima or best values, for an experiment over files."""

import re
import warnings
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from ptas import InputError
from ptas.errors import InputNote
from ptas.files.cells.numbers import decimal_mark, number_in
from ptas.files.options import Options
from ptas.files.sources import naming, table_in
from ptas.files.synonyms import plain
from ptas.files.table import Row, Table, id_text, is_blank

_NAMES = {
    "file": ("file", "filename", "instance", "name"),
    "optimum": ("optimum", "opt", "optimal", "optimalvalue"),
    "best": ("best", "bestknown", "bestvalue", "upperbound", "ub"),
    "machines": ("machines", "m"),
    "seconds": ("seconds", "theirseconds", "cpuseconds"),
}


class Known(NamedTuple):
    file: str
    machines: int | None
    value: float
    is_optimal: bool
    rounding: float
    """Half of the last digit that the table gives."""
    seconds: float | None = None
    """How long it took to find."""

    def is_about(self, path: Path) -> bool:
        """The table may leave out folders and extensions."""
        if path.name.partition(".")[0] not in self.file:  # a quick answer, as each file meets each row
            return False
        names = path, path.with_suffix(""), path.with_suffix("").with_suffix("")
        parts = PurePosixPath(self.file.replace("\\", "/")).parts
        return any(name.parts[-len(parts) :] == parts for name in names)


def read_known(path: Path) -> list[Known]:
    with naming(str(path)):
        table, _ = table_in(path, "values", _names_values, Options(), [])
        names = list(map(plain, table.header))
        at = {role: names.index(name) for role in _NAMES for name in _NAMES[role][::-1] if name in names}
        if not _names_values(table.header):
            raise InputError(
                f"it needs the columns file, and optimum or best; the header is {table.quoted()}"
            )
        mark = decimal_mark(table, [at[role] for role in ("optimum", "best") if role in at])
        known = []
        times = _seconds_in(table, at["seconds"]) if "seconds" in at else []
        for row in range(len(table.lines)):
            cells = {
                role: table.columns[k][row] for role, k in at.items() if not is_blank(table.columns[k][row])
            }
            role = "optimum" if "optimum" in cells else "best"
            if role in cells and "file" in cells:
                try:
                    value = number_in(cells[role], mark)
                    machines = int(number_in(cells["machines"], mark)) if "machines" in cells else None
                except (ValueError, OverflowError) as error:
                    raise table.error(row, f"a value is {error}") from None
                decimals = re.search(rf"[{mark}](\d+)$", id_text(cells[role]))
                places = len(decimals[1]) if decimals else 0
                rounding = 10.0**-places / 2
                seconds = times[row] if times else None
                known.append(
                    Known(id_text(cells["file"]), machines, value, role == "optimum", rounding, seconds)
                )
    return known


def _seconds_in(table: Table, column: int) -> list[float | None]:
    """Tables of times hold marks such as >3600 for a run that met its limit. Those count as no time."""
    try:
        mark = decimal_mark(table, [column])
    except InputError as doubt:
        warnings.warn(f"the known times are left out: {doubt}", InputNote, stacklevel=2)
        return []
    times: list[float | None] = []
    for cell in table.columns[column]:
        try:
            times.append(number_in(cell, mark))
        except (ValueError, OverflowError):
            times.append(None)
    return times


def _names_values(row: Row) -> bool:
    names = set(map(plain, row))
    return bool(names & {*_NAMES["file"]} and names & {*_NAMES["optimum"], *_NAMES["best"]})
