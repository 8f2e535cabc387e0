"""Rows of cells under a header, wherever they came from."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import compress, pairwise, zip_longest
from numbers import Number
from typing import Any

from ptas.errors import InputError

Row = Sequence[Any]
IsHeader = Callable[[Row], bool]
HEADER_WITHIN = 50
_VALUE = re.compile(r"[-+−]?[.,]?\d[\d\s.,:/'+−eETZ-]*|inf|∞|\d[\d.,]*\s*(?:s|sec|min|h|hours?|d|days?)\b.*")
SPREADSHEET_ERROR = r"#(?:N/A|NV|GETTING_DATA|[A-Z][A-Z/0]+[!?])"
REMARK = re.compile(rf"\s*(?!{SPREADSHEET_ERROR})#")
"""A row of #N/A is a job that must be refused, and no remark to pass over."""


class LineError(InputError):
    """An input error whose message starts with its line or row."""


class _Absent(str):
    """The cell of a key that a JSON object leaves out, which takes the column's default."""


ABSENT = _Absent()


class Uncalculated(str):
    """In place of a formula with no stored result: the name of its cell."""


class ErrorValue(str):
    """A cell such as #N/A, which calamine would leave empty."""


class DoubtfulZero(float):
    """The stored result 0 of a formula that may never have been calculated."""

    cell: str


@dataclass(frozen=True)
class Table:
    header: list[str]
    columns: list[Sequence[Any]]
    lines: Sequence[object]
    line_word: str = "line"
    doubtful_points: bool = False
    """The file has the look of a country where 1.234 is a whole number."""
    is_log: bool = False
    """It is a cluster log, which has a model of its own."""

    def error(self, row: int, cause: str) -> LineError:
        return LineError(f"{self.line_word} {self.lines[row]}: {cause}")

    def only(self, kept: Sequence[bool]) -> "Table":
        columns: list[Sequence[Any]] = [list(compress(column, kept)) for column in self.columns]
        return replace(self, columns=columns, lines=list(compress(self.lines, kept)))

    def quoted(self, positions: Iterable[int] | None = None) -> str:
        """The names of some columns, or the start of the header."""
        shown = [k for k, name in enumerate(self.header) if name][:20] if positions is None else positions
        return ", ".join(repr(self.header[k][:40]) for k in shown)


@dataclass(frozen=True)
class Columns:
    """Positions in the table. `p` has one per machine, and none if it is `end` less `start`."""

    p: list[int]
    r: int | None
    w: int | None
    id: int | None
    start: int | None = None
    end: int | None = None
    suspended: int | None = None
    """The time between `start` and `end` in which the job did not run."""
    per: int | None = None
    """The number of processors, where the column of p adds up the time of them all."""
    predicted: Sequence[int] = ()

    @property
    def used(self) -> list[int]:
        others = self.r, self.w, self.id, self.start, self.end, self.suspended, self.per
        return [*self.p, *(k for k in others if k is not None), *self.predicted]


def is_blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def is_value(cell: object) -> bool:
    """Whether a cell looks like a number or a time, and not like a name.

    An error counts, or its row could be passed over as a header or a label.
    """
    if isinstance(cell, ErrorValue | Uncalculated):
        return True
    if isinstance(cell, str):
        return bool(_VALUE.fullmatch(cell.strip()) or re.fullmatch(SPREADSHEET_ERROR, cell))
    return isinstance(cell, Number | dt.date | dt.time | dt.timedelta)


def width_of(row: Row) -> int:
    return sum(not is_blank(cell) for cell in row)


def header_position(rows: Sequence[Row], is_header: IsHeader) -> int | None:
    """The first row that names the needed columns. A lone cell above a wider header is a title."""
    found = [k for k, row in enumerate(rows[:HEADER_WITHIN]) if is_header(row)]
    wide = [k for k in found if width_of(rows[k]) > 1]
    return next(iter(wide or found), None)


def filled_rows(rows: Sequence[Row], lines: Sequence[int]) -> tuple[list[Row], list[int]]:
    filled = [bool(row) and not (is_blank(row[0]) and all(map(is_blank, row))) for row in rows]
    if not any(filled):
        raise InputError("the file is empty")
    return list(compress(rows, filled)), list(compress(lines, filled))


def table_of(rows: Sequence[Row], lines: Sequence[int], is_header: IsHeader, line_word: str) -> Table:
    """From filled rows. Without a recognised header, the first row that is no title stands in."""
    top = header_position(rows, is_header)
    if top is None:
        start = rows[:HEADER_WITHIN]
        usual = Counter(map(width_of, start)).most_common(1)[0][0]
        top = _words_above_values(start, usual)
    if top is None:
        top = next(k for k, row in enumerate(start) if width_of(row) >= usual or any(map(is_value, row)))
    return under([id_text(cell) for cell in rows[top]], rows[top + 1 :], lines[top + 1 :], line_word)


def _words_above_values(rows: Sequence[Row], usual_width: int) -> int | None:
    """A full row of words above the first row of a table is its header, whatever figures stand above it."""
    shapes = [[is_value(cell) for cell in row if not is_blank(cell)] for row in rows]
    for k, (shape, below) in enumerate(pairwise(shapes)):
        if len(shape) >= usual_width and not any(shape) and any(below):
            return None if below in shapes[:k] else k
    return None


def under(header: list[str], rows: Sequence[Row], lines: Sequence[object], line_word: str) -> Table:
    columns: list[Sequence[Any]] = list(zip_longest(*rows, fillvalue=""))
    columns += [[""] * len(rows)] * (len(header) - len(columns))
    return Table(header + [""] * (len(columns) - len(header)), columns, lines, line_word)


def id_text(cell: object) -> str:
    """Spreadsheets hold the name or id 7 as 7.0."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None else str(cell).strip()
