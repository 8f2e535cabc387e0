"""What calamine does not tell of an xlsx file: how far its cells reach, and which have no usable result."""

import io
import posixpath
import re
import zipfile
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree import ElementTree

from ptas.errors import InputError
from ptas.files.formats.decoding import MAX_BYTES, require_size
from ptas.files.table import DoubtfulZero, ErrorValue, Uncalculated

_MAX_CELLS = MAX_BYTES // 8
_FILLED = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d{1,7})"[^>]*(?<!/)>\s*<(?:\w+:)?(?:v|f|is)\b')
_FORMULA_OR_ERROR = re.compile(rb"""<(?:\w+:)?f[ >/]|\bt=["']e["']""")
RECALCULATE = (
    "open the workbook in a spreadsheet program, force a recalculation (Ctrl+Alt+F9 in Excel, "
    "Ctrl+Shift+F9 in LibreOffice), and save it"
)
_NOT_XLSX = (
    "it is no xlsx workbook. In ods, xls and xlsb a cell with an error cannot be told from an empty one, "
    "so its job could be lost; save the sheet as xlsx or CSV, with no password"
)


class _Cell(NamedTuple):
    row: int
    column: int
    kind: str
    stored: str


class Package:
    def __init__(self, content: bytes) -> None:
        if not content.startswith(b"PK"):
            raise InputError(_NOT_XLSX)
        self._archive = zipfile.ZipFile(io.BytesIO(content))
        if "xl/workbook.xml" not in self._archive.namelist():
            raise InputError(_NOT_XLSX)
        require_size(sum(entry.file_size for entry in self._archive.infolist()), "unpacks to")
        for name in self._archive.namelist():
            self._require_modest(name)

    def doubtful_cells(self, sheet: str) -> dict[tuple[int, int], Uncalculated | ErrorValue | DoubtfulZero]:
        """What to put in place of cells without a usable result, by row and column from 0.

        A program that writes formulas stores no result, or 0. It usually asks for a calculation on loading,
        but that request is lost if the file is saved again without one. So a row or column whose formulas
        are all 0 is doubtful too.
        """
        cells = list(_formulas_and_errors(self._text_of(sheet)))
        book = self._archive.read("xl/workbook.xml")
        asks_for_results = bool(re.search(rb'fullCalcOnLoad="(?:1|true)"', book))
        with_result = [cell for cell in cells if cell.stored not in ("", "0")]
        calculated_rows = {cell.row for cell in with_result}
        calculated_columns = {cell.column for cell in with_result}
        formulas_in_row = Counter(cell.row for cell in cells)
        formulas_in_column = Counter(cell.column for cell in cells)
        found: dict[tuple[int, int], Uncalculated | ErrorValue | DoubtfulZero] = {}
        for row, column, kind, stored in cells:
            name = f"{_letters(column)}{row + 1} of sheet {sheet!r}"
            row_of_zeros = row not in calculated_rows and formulas_in_row[row] > formulas_in_column[column]
            is_doubtful = asks_for_results or column not in calculated_columns or row_of_zeros
            if kind == "e":
                found[row, column] = ErrorValue(stored or "#N/A")
            elif (not stored and kind != "str") or (asks_for_results and not with_result):
                found[row, column] = Uncalculated(name)
            elif stored == "0" and kind == "n" and is_doubtful:
                found[row, column] = zero = DoubtfulZero(0)
                zero.cell = name
        return found

    def _text_of(self, sheet: str) -> bytes:
        book, links = (
            ElementTree.fromstring(self._archive.read(name))
            for name in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")
        )
        entry = next(node for node in book.iter() if node.tag.endswith("sheet") and node.get("name") == sheet)
        link = next(value for key, value in entry.items() if key.endswith("}id"))
        target = next(node.attrib["Target"] for node in links if node.get("Id") == link)
        return self._archive.read(posixpath.normpath(posixpath.join("/xl", target)).lstrip("/"))

    def _require_modest(self, name: str) -> None:
        """Refuse before loading: a sheet is held as the full rectangle around its filled cells."""
        with self._archive.open(name) as part:
            corner = re.search(rb'<dimension ref="\w+:([A-Z]+)(\d+)"', part.read(4096))
        if corner and _column(corner[1]) * int(corner[2]) > _MAX_CELLS:
            rows = columns = 0
            for cell in _FILLED.finditer(self._archive.read(name)):
                rows, columns = max(rows, int(cell[2])), max(columns, _column(cell[1]))
            if rows * columns > _MAX_CELLS:
                raise InputError(f"a sheet spans more than the limit of {_MAX_CELLS:,} cells")


def _formulas_and_errors(sheet: bytes) -> Iterator[_Cell]:
    """A row or cell that does not state its place follows the one before."""
    if not _FORMULA_OR_ERROR.search(sheet):
        return
    row = -1
    for _, element in ElementTree.iterparse(io.BytesIO(sheet)):
        if element.tag.rpartition("}")[2] != "row":
            continue
        row = int(element.get("r", row + 2)) - 1
        column = -1
        for cell in element.iterfind("{*}c"):
            place = re.match(r"[A-Z]+", cell.get("r", ""))
            column = _column(place[0].encode()) - 1 if place else column + 1
            if cell.find("{*}f") is not None or cell.get("t") == "e":
                yield _Cell(row, column, cell.get("t", "n"), cell.findtext("{*}v", "").strip())
        element.clear()


def _letters(column: int) -> str:
    """A for column 0, and AA for column 26."""
    more, last = divmod(column, 26)
    return (_letters(more - 1) if more else "") + chr(ord("A") + last)


def _column(letters: bytes) -> int:
    return int(sum((letter - ord("A") + 1) * 26**k for k, letter in enumerate(reversed(letters))))
