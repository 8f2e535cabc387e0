"""Spreadsheets."""

import io
import zipfile
from functools import cache
from itertools import zip_longest
from xml.etree.ElementTree import ParseError

from ptas.errors import InputError
from ptas.files.formats.decoding import require_rows
from ptas.files.formats.table_layout import Settings, by_labels, laid_out
from ptas.files.header.other_problems import DEPENDENCIES, INSTANCES, kind_named, labelled_rows
from ptas.files.messages import ignore_flag
from ptas.files.options import Options
from ptas.files.spreadsheets.formula_cells import Package
from ptas.files.spreadsheets.sheet_join import joined
from ptas.files.synonyms import field_of, machine_number, plain
from ptas.files.table import IsHeader, Row, Table, header_position, id_text, is_blank, is_value

_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def is_workbook(content: bytes) -> bool:
    return content.startswith(_SIGNATURES)


def workbook_table(
    content: bytes, is_header: IsHeader, options: Options, notes: list[str], joins: bool
) -> tuple[Table, Settings]:
    """The named sheet, or else the first that has the needed columns, with hidden sheets last.

    If `joins`, other sheets supply the weights and release dates that it lacks.
    """
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    @cache
    def rows_of(name: str) -> list[Row]:
        rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        require_rows(len(rows))
        for (row, column), stand_in in package.doubtful_cells(name).items():
            rows += [[] for _ in range(row + 1 - len(rows))]
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = stand_in
        return _with_machines_named(name, list(rows))

    def holds_jobs(name: str) -> bool:
        rows = [row for row in rows_of(name) if not all(map(is_blank, row))]
        if options.fields or options.transposed:
            return bool(rows)
        return header_position(rows, is_header) is not None or by_labels(rows, is_header) is not None

    def holds_an_instance(name: str) -> bool:
        """Unlike a legend, which has the names of the columns too."""
        return holds_jobs(name) and any(is_value(cell) for row in rows_of(name) for cell in row)

    try:
        package = Package(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        shown = [sheet.name for sheet in book.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible]
        names = sorted(book.sheet_names, key=lambda name: name not in shown)
        if options.sheet is not None and options.sheet not in names:
            raise InputError(
                f"there is no sheet {options.sheet!r}; the sheets are {', '.join(book.sheet_names)}"
            )
        ignored = [name for matches in options.ignored_among(names).values() for name in matches]
        name = options.sheet or next(
            (name for name in names if name not in ignored and holds_jobs(name)), names[0]
        )
        others = [other for other in shown if joins and other != name and other not in ignored]
        rows = rows_of(name)
        read = [name]
        table, settings = laid_out(rows, range(1, len(rows) + 1), "row", is_header, options, notes)
        for other in others:
            may_join = options.sheet is None and not options.fields
            if may_join and (wider := joined(table, other, rows_of(other), options, notes)):
                table = wider
                read.append(other)
            elif kind_named(other) not in (None, INSTANCES) or not holds_an_instance(other):
                for label, cells in _other_problems_in(other, rows_of(other)).items():
                    settings.setdefault(label, []).extend(cells)
            elif options.sheet is None:
                raise InputError(
                    f"the sheets {name!r} and {other!r} both hold jobs, and may be several instances; "
                    f"choose one with --sheet, or give {ignore_flag([other])}"
                )
        settings |= dict.fromkeys(ignored)
    except (CalamineError, zipfile.BadZipFile, IndexError, KeyError, ParseError, StopIteration) as error:
        raise InputError(f"it is not a readable workbook ({error})") from None
    if len(read) > 1:
        notes.append(
            f"the sheets {' and '.join(map(repr, read))} were joined by job; --sheet reads one alone"
        )
    elif options.sheet is None and len(names) > 1:
        hidden = "" if name in shown else "hidden "
        notes.append(f"only the {hidden}sheet {name!r} was read; choose another with --sheet")
    return table, settings


def _other_problems_in(sheet: str, rows: list[Row]) -> Settings:
    """What a sheet without jobs holds under names such as `deadline` or `speed`, its own name included."""
    top = header_position(rows, lambda row: any(map(kind_named, row)))
    found = {}
    if top is not None:
        is_row_per_field = any(map(is_value, rows[top])) or top == len(rows) - 1 > 0
        found = labelled_rows(rows if is_row_per_field else zip_longest(*rows[top:]))
    if (kind := kind_named(sheet)) in (None, INSTANCES):
        return found
    if found and all(kind_named(name) == kind for name in found):
        return {sheet: [cell for cells in found.values() for cell in cells]}
    return {sheet: [cell for row in rows for cell in row if kind == DEPENDENCIES or is_value(cell)]}


def _with_machines_named(sheet: str, rows: list[Row]) -> list[Row]:
    """On a sheet of times, the bare numbers in the header `Job, 1, 2, …` are machines."""
    top = next((k for k, row in enumerate(rows[:50]) if not all(map(is_blank, row))), None)
    if top is not None and (field_of(sheet) == "p" or plain(sheet) == "times"):
        corner, *rest = [id_text(cell) for cell in rows[top]]
        below = plain(rows[top + 1][0]) if top + 1 < len(rows) else ""
        by_job = plain(corner).startswith("job") and (machine_number(below) is None and not field_of(below))
        if (
            by_job
            and rest == [str(k) for k in range(1, len(rest) + 1)]
            and (len(rows) - top - 1 != len(rest) or "mach" in plain(corner))
        ):
            rows[top] = ["id", *(f"p{k}" for k in rest)]
    return rows
