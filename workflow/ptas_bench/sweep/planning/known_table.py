"""Reading a table of known optima or best values, as the authors of a benchmark write it."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Literal, NamedTuple

from ptas import InputError
from ptas.files.cells.numbers import decimal_mark, number_in
from ptas.files.cells.total_rows import is_label_of_totals
from ptas.files.options import Options
from ptas.files.sources import naming, require_results, table_in
from ptas.files.synonyms import plain
from ptas.files.table import LineError, Row, Table, id_text

Role = Literal["file", "folder", "n", "machines", "optimum", "best", "optimal", "seconds"]
"""`optimal` is a flag, which says whether the row's value is proven."""
_HEADERS: dict[Role, str] = {
    "file": "file filename instance instancename name inst",
    "folder": "folder directory dir",
    "n": "n jobs njobs numjobs",
    "machines": "machines m nmachines nummachines",
    "optimum": "optimum opt optimal optimalvalue optimalcost optimalsolution optvalue",
    "best": "best bestknown bestvalue upperbound ub bks bkv bestub bestknownvalue bestknownsolution bestcost",
    "optimal": "optimal opt isoptimal proven provenoptimal optimality status",
    "seconds": "seconds theirseconds cpuseconds",
}
"""The first that a table has is taken."""
_VALUES: tuple[Role, ...] = "optimum", "best"
_NO_COST = re.compile(r"[%#]|[(\[]\s*(s|secs?|seconds|ms|min)\s*[)\]]", re.IGNORECASE)
"""As in the headers Opt (%), #opt and Best (s)."""
_OPEN = re.compile(r"[-–—−?]*|#?n[/.]?a\.?|nan|none|null|open|unknown|inf|infinity|∞", re.IGNORECASE)
_YES = re.compile(r"1|y|yes|true|x|\*|✓|✔|opt|optimal|proven", re.IGNORECASE)
_NO = re.compile(rf"0|n|no|false|✗|feasible|(time[ _]?)?limit|{_OPEN.pattern}", re.IGNORECASE)
_EMPHASIS = re.compile(
    r"(\*\*|__|\*|\$)(?P<text>.+)\1|\\(?:textbf|mathbf|emph|underline)\{(?P<argument>.+)\}"
)
_STAR = re.compile(r"^\*|\$?\^?\{?\\?[*∗]\}?\$?$")
_LAST_DIGITS = r"(?:[{mark}](?P<decimals>\d*))?(?:[eE](?P<exponent>[+-]?\d+))?$"
_NAMING_COLUMNS = (
    "name the columns in the config, as in known: {file: values.csv, columns: {file: Name, best: UB}}"
)


class Known(NamedTuple):
    """A row of the table."""

    line: str
    file: str
    n: int | None
    machines: int | None
    value: float | None
    """None for an open instance."""
    is_optimal: bool
    rounding: float
    """Half of the last digit that the table gives."""
    seconds: float | None
    """How long it took to find."""


def read_known(
    path: Path, columns: Mapping[Role, str], decimal: str | None = None
) -> tuple[list[Known], list[str]]:
    """The rows, and notes on how they were read. `columns` has the headers that the user names."""

    def is_header(row: Row) -> bool:
        return bool(_candidates(row, "file", columns)) and any(
            _candidates(row, one, columns) for one in _VALUES
        )

    notes: list[str] = []
    with naming(str(path)):
        table, _ = table_in(path, "values", is_header, Options(), notes)
        if names := _candidates(table.header, "file", columns):
            table = table.only(list(map(_names_an_instance, table.columns[names[0]])))
        return _Reader(table, columns, decimal, notes).rows(), notes


def _names_an_instance(cell: object) -> bool:
    """A row of totals does not, nor does a remark."""
    text = _without_emphasis(id_text(cell))
    return bool(text) and not is_label_of_totals(text) and not text.startswith("# ")


def _candidates(header: Row, role: Role, named: Mapping[Role, str]) -> list[int]:
    """The columns that may have this role, the likeliest first. One that the user names has no other role."""
    texts = list(map(id_text, header))
    if role in named:
        wanted = named[role].strip()
        exact = [k for k, text in enumerate(texts) if text == wanted]
        return (
            (exact or [k for k, text in enumerate(texts) if text.lower() == wanted.lower()]) if wanted else []
        )
    if role in _VALUES and any(named.get(one) for one in _VALUES):
        return []
    taken = {name.strip().lower() for name in named.values()}
    names = {
        k: plain(_without_emphasis(text))
        for k, text in enumerate(texts)
        if text.lower() not in taken and not (role in (*_VALUES, "optimal") and _NO_COST.search(text))
    }
    return [k for usual in _HEADERS[role].split() for k, name in names.items() if name == usual]


def _positions(table: Table, named: Mapping[Role, str]) -> dict[Role, int]:
    """A column called Optimal holds flags or values, and only its cells tell which."""
    found = {role: _candidates(table.header, role, named) for role in _HEADERS}
    for role, name in named.items():
        if name and not found[role]:
            raise InputError(f"it has no column {name!r}; the header is {table.quoted()}")
    if "optimal" not in named:
        found["optimal"] = [k for k in found["optimal"] if all(map(_is_flag, table.columns[k]))]
    found["optimum"] = [k for k in found["optimum"] if k not in found["optimal"]]
    if not found["file"] or not (found["optimum"] or found["best"]):
        flags = f", and {table.quoted(found['optimal'])} holds only flags" if found["optimal"] else ""
        raise InputError(
            f"it needs the columns file, and optimum or best; the header is {table.quoted()}{flags}. "
            f"If they are called otherwise, {_NAMING_COLUMNS}"
        )
    for role, places in found.items():
        if len(alike := [k for k in places if plain(table.header[k]) == plain(table.header[places[0]])]) > 1:
            advice = "give them headers that differ" if role in named else _NAMING_COLUMNS
            raise InputError(f"each of the columns {table.quoted(alike)} could be `{role}`; {advice}")
    return {role: places[0] for role, places in found.items() if places}


def _is_flag(cell: object) -> bool:
    text = _without_emphasis(id_text(cell))
    return bool(_YES.fullmatch(text) or _NO.fullmatch(text))


def _without_emphasis(text: str) -> str:
    """Bold type marks the best of a row or a new record, and proves nothing."""
    while match := _EMPHASIS.fullmatch(text):
        text = (match["text"] or match["argument"]).strip()
    return text


def _without_marks(cell: object) -> tuple[str, bool]:
    """Its text, and whether it has a star, which may stand within the emphasis or after it."""
    text, stars = _STAR.subn("", _without_emphasis(id_text(cell)))
    return _without_emphasis(text.strip()), stars > 0


class _Reader:
    def __init__(
        self, table: Table, named: Mapping[Role, str], decimal: str | None, notes: list[str]
    ) -> None:
        self._table, self._named, self._decimal, self._notes = table, named, decimal, notes
        self._at = _positions(table, named)
        require_results(table, self._at.values(), notes)
        self._mark = self._decimal_mark(*_VALUES)

    def rows(self) -> list[Known]:
        times, proven = self._seconds(), self._proven()
        known = []
        for row, line in enumerate(self._table.lines):
            file = _without_emphasis(self._text("file", row))
            optimum, best = self._number("optimum", row), self._number("best", row)
            role: Role = "best" if optimum is None else "optimum"
            value = best if optimum is None else optimum
            if optimum is not None and best is not None:
                rounding = self._rounding("optimum", row) + self._rounding("best", row)
                if best < optimum - rounding:
                    raise self._table.error(row, f"the best value {best:g} is below the optimum {optimum:g}")
            known.append(
                Known(
                    line=f"{self._table.line_word} {line}",
                    file="/".join(filter(None, [self._text("folder", row), file])),
                    n=self._count("n", row),
                    machines=self._count("machines", row),
                    value=value,
                    is_optimal=value is not None and proven[role][row],
                    rounding=self._rounding(role, row),
                    seconds=times[row],
                )
            )
        return known

    def _proven(self) -> dict[Role, list[bool]]:
        """For each column of values, which of its rows are stated to be optimal."""
        rows = range(len(self._table.lines))
        if "optimal" in self._at:
            for row in rows:
                if not _is_flag(flag := self._text("optimal", row)):
                    raise self._table.error(row, f"the flag {flag[:40]!r} is neither yes nor no")
            flags = [bool(_YES.fullmatch(_without_emphasis(self._text("optimal", row)))) for row in rows]
            return dict.fromkeys(_VALUES, flags)
        stars = {role: [_without_marks(self._text(role, row))[1] for row in rows] for role in _VALUES}
        best = stars["best"] if "optimal" not in self._named else [False for _ in rows]
        if any(best):
            self._notes.append(
                'a value with a star is taken as a proven optimum; if it is none, give columns: {optimal: ""}'
            )
        filled = {stars["optimum"][row] for row in rows if self._number("optimum", row) is not None}
        is_mixed = len(filled) > 1 and "optimum" not in self._named
        if is_mixed:
            header = self._table.header[self._at["optimum"]]
            self._notes.append(
                f"only some values under {header!r} have a star, which may mark the proven or the unproven, "
                f"so none is taken as proven; if all are, give columns: {{optimum: {header}}}"
            )
        return {"best": best, "optimum": [not is_mixed for _ in rows]}

    def _seconds(self) -> list[float | None]:
        """Tables of times hold marks such as >3600 for a run that met its limit. Those count as no time."""
        times: list[float | None] = [None for _ in self._table.lines]
        try:
            mark = self._decimal_mark("seconds")
        except InputError as doubt:
            self._notes.append(f"the times are left out: {doubt}")
            return times
        for row in range(len(times)):
            with suppress(ValueError):
                times[row] = number_in(self._bare("seconds", row), mark)
        return times

    def _decimal_mark(self, *roles: Role) -> str:
        rows = range(len(self._table.lines))
        cells: list[Row] = [[self._bare(role, row) for row in rows] for role in roles]
        try:
            return self._decimal or decimal_mark(replace(self._table, columns=cells), list(range(len(cells))))
        except LineError as doubt:
            raise LineError(str(doubt).replace("--decimal", 'known: {file: …, decimal: "."}')) from None

    def _count(self, role: Role, row: int) -> int | None:
        if _OPEN.fullmatch(text := self._bare(role, row)):
            return None
        if not (
            whole := re.fullmatch(r"([1-9][0-9]{0,17})(?:[.,]0)?", re.sub(r"[ ,.](?=\d{3}\b)", "", text))
        ):
            raise self._table.error(
                row, f"{self._table.quoted([self._at[role]])} is {text[:40]!r}; it must be a count"
            )
        return int(whole[1])

    def _number(self, role: Role, row: int) -> float | None:
        if _OPEN.fullmatch(text := self._bare(role, row)):
            return None
        try:
            value = number_in(text, self._mark_of(role, row))
        except ValueError as error:
            raise self._table.error(row, f"{self._table.quoted([self._at[role]])} is {error}") from None
        if not 0 <= value < math.inf:
            raise self._table.error(row, f"a cost cannot be {text}; write - for an open instance")
        return value

    def _rounding(self, role: Role, row: int) -> float:
        last = re.search(_LAST_DIGITS.format(mark=self._mark_of(role, row)), self._bare(role, row))
        assert last
        return float(f"0.5e{int(last['exponent'] or 0) - len(last['decimals'] or '')}")

    def _mark_of(self, role: Role, row: int) -> str:
        """A spreadsheet's number has a point, whatever the cells of text beside it have."""
        return self._mark if isinstance(self._cell(role, row), str) else "."

    def _bare(self, role: Role, row: int) -> str:
        return _without_marks(self._cell(role, row))[0]

    def _text(self, role: Role, row: int) -> str:
        return id_text(self._cell(role, row))

    def _cell(self, role: Role, row: int) -> object:
        return self._table.columns[self._at[role]][row] if role in self._at else ""
