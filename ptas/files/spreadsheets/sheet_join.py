"""Weights and release dates that stand on another sheet than the times."""

from dataclasses import replace
from itertools import product

from ptas.errors import InputError
from ptas.files.cells.total_rows import is_label_of_totals
from ptas.files.formats.table_layout import by_labels
from ptas.files.header.other_problems import kind_named
from ptas.files.messages import ignore_flag
from ptas.files.options import Options
from ptas.files.synonyms import field_of, machine_number
from ptas.files.table import Row, Table, filled_rows, id_text, is_blank, table_of
from ptas.instance import FIELD_NAMES


def joined(table: Table, sheet: str, rows: list[Row], options: Options, notes: list[str]) -> Table | None:
    """The table with the sheet's weights or releases, if it lacks them and the sheet is about its jobs."""
    present = {
        *map(field_of, table.header),
        *(field for field, name in options.mapped.items() if name in ("", *table.header)),
    }
    missing = {"r", "w"} - present

    def field_in(name: object) -> str | None:
        return next((field for field in missing if options.mapped.get(field) == name), None) or field_of(name)

    def names_missing(row: Row) -> bool:
        return bool(missing & set(map(field_in, row))) and sum(not isinstance(cell, str) for cell in row) < 2

    if not missing or all(all(map(is_blank, row)) for row in rows):
        return None
    rows, lines = filled_rows(rows, range(1, len(rows) + 1))
    other = (
        by_labels(rows, names_missing)
        if len(rows) <= 4 and field_of(rows[0][0]) and not names_missing(rows[0])
        else None
    )
    other = other or table_of(rows, lines, names_missing, "row")
    title = field_of(sheet)
    if title in missing and not names_missing(other.header):
        other = _by_title(table, other, rows, sheet)
    wanted = [k for k, name in enumerate(other.header) if field_in(name) in missing]
    field = field_in(other.header[wanted[0]]) if wanted else title
    if field not in missing or "p" in map(field_of, other.header):
        return None
    meaning = FIELD_NAMES[field]
    if not wanted or not (keys := _keys(table, other, wanted, sheet, notes)):
        raise InputError(
            f"the sheet {sheet!r} seems to hold {meaning}s; give it the columns job and {field}, with the "
            f"same jobs as the times, or leave it out with {ignore_flag([sheet])}"
        )
    ours = keys[0]
    row_of = {job: k for k, job in enumerate(keys[1])}
    if len(row_of) < len(keys[1]):
        raise InputError(f"the sheet {sheet!r} has a job twice")
    both = set(ours) & set(row_of)
    if strays := [job for job in (*ours, *row_of) if job not in both and not is_label_of_totals(job)]:
        cause = f"job {strays[0]!r} is on only one of the sheets with the times and the {meaning}s"
        raise InputError(f"{cause}; complete the sheet {sheet!r}, or read one alone with --sheet")
    wanted += [k for k, name in enumerate(other.header) if kind_named(name) and k not in wanted]
    added = [[other.columns[k][row_of[job]] if job in row_of else "" for job in ours] for k in wanted]
    header = table.header + [other.header[k] for k in wanted]
    return Table(header, [*table.columns, *added], ours, "job")


def _by_title(table: Table, other: Table, rows: list[Row], sheet: str) -> Table:
    """A sheet whose name alone says what it holds: jobs and values, in two columns or two rows."""
    jobs = set(next(iter(_id_columns(table, [])), ()))
    layouts = [lines for lines in (rows, other.columns) if len(lines) == 2]
    for ids, values in layouts:
        if jobs and set(map(id_text, ids)) == jobs:
            return Table(["id", sheet], [ids, values], range(1, len(ids) + 1))
    if len(other.header) != 2:
        return other
    if other.header[0] in jobs:  # it has no header
        return Table(["id", sheet], list(zip(*rows, strict=True)), range(1, len(rows) + 1))
    return replace(other, header=[other.header[0], sheet])


def _keys(
    table: Table, other: Table, wanted: list[int], sheet: str, notes: list[str]
) -> tuple[list[str], list[str]] | None:
    """The jobs of both tables: from two columns that share the most, or else by counting the rows."""
    ours, theirs = _id_columns(table, []), _id_columns(other, wanted)
    counted, recounted = ([str(k) for k in range(1, len(one.lines) + 1)] for one in (table, other))
    pairs = [*product(ours, theirs or [recounted]), *product([counted], theirs)]
    pairs = [pair for pair in pairs if set(pair[0]) & set(pair[1])]
    if pairs:
        return max(pairs, key=lambda pair: len(set(pair[0]) & set(pair[1])))
    if (ours and theirs) or counted != recounted:
        return None
    notes.append(f"no column names the jobs on both sheets, so {sheet!r} was taken to list them in order")
    return counted, recounted


def _id_columns(table: Table, taken: list[int]) -> list[list[str]]:
    """The columns of ids or, if none is so named, those of unknown meaning that could serve."""
    texts = [list(map(id_text, cells)) for cells in table.columns]
    return [cells for name, cells in zip(table.header, texts, strict=True) if field_of(name) == "id"] or [
        cells
        for k, (name, cells) in enumerate(zip(table.header, texts, strict=True))
        if k not in taken and not field_of(name) and machine_number(name) is None
        if len(set(cells)) == len(cells)
    ]
