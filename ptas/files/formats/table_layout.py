"""From rows of cells to a table: a first line of counts, no header, or a row per field."""

import re
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

from ptas.errors import InputError
from ptas.files.cells.total_rows import is_label_of_totals
from ptas.files.header.other_problems import kind_named, labelled_rows
from ptas.files.messages import FIRST_LINE_FLAG, WARNING, first_rows
from ptas.files.options import Options
from ptas.files.synonyms import field_named, field_of, machine_number, plain
from ptas.files.table import (
    REMARK,
    IsHeader,
    LineError,
    Row,
    Table,
    filled_rows,
    header_position,
    id_text,
    is_blank,
    is_value,
    table_of,
    under,
    width_of,
)

Settings = dict[str, Any]
_COUNTS = {"n": "n", "jobs": "n", "m": "machines", "machines": "machines"}
_NUMBER = re.compile(r"\d[\d.:/eET-]*")
REST = "rest"
"""What --ignore calls the numbers that follow the jobs."""
MOST_FIELDS = 2000  # a longer table is not tried as a row per field
LONGEST_JOB_LIKE_NAME = 6
"""A longer name of a field, such as duration, is surely no name of a job."""


def laid_out(
    rows: Sequence[Row],
    lines: Sequence[int],
    word: str,
    is_header: IsHeader,
    options: Options,
    notes: list[str],
) -> tuple[Table, Settings]:
    """The table; and the `n` and `machines` of its first line, with any row such as `speeds, 1, 4`."""
    rows, lines = filled_rows(rows, lines)
    settings: Settings = {}
    if options.fields or options.first_fields:
        has_ids = bool(options.fields) and field_named(options.fields[0]) == "id"
        remark = re.compile(REMARK.pattern + r"(?!\d)") if has_ids else REMARK  # #7 is an id
        rows, lines = filled_rows([() if remark.match(str(row[0])) else row for row in rows], lines)
    if options.first_fields:
        settings = _counts(rows[0], options.first_fields, f"{word} {lines[0]}")
        rows, lines = rows[1:], lines[1:]
        if not rows:
            raise InputError("there are no jobs below the first line")
    if options.fields:
        read = _fields_in_rows if options.transposed else _fields_in_columns
        if options.ignores(REST):
            settings[REST] = None
        return read(rows, lines, word, options, settings.get("n"), notes), settings
    if options.transposed:
        return _turned(rows, is_header), settings
    top = header_position(rows, is_header)
    if (top is None or _heads_jobs(rows[top:])) and (turned := by_labels(rows, is_header)):
        left_out = labelled_rows(row for row in rows if id_text(row[0]) not in turned.header)
        return turned, settings | left_out
    table = table_of(rows, lines, is_header, word)
    for row, line in zip(rows[: top or 0], lines, strict=False):
        title = " ".join(map(id_text, row))
        if re.fullmatch(r"[\d\s.,;]+", title):
            numbers = re.findall(r"[\d.]+", title)
            if line == lines[0] and not settings and len(numbers) > 1 and str(len(table.lines)) in numbers:
                raise LineError(f"{word} {line}: it seems to count the jobs, and more; {FIRST_LINE_FLAG}")
            notes.append(
                f"{WARNING}{word} {line} was skipped as a title; if it holds counts, {FIRST_LINE_FLAG}"
            )
    return table, settings | labelled_rows(rows[: top or 0])


def _heads_jobs(rows: Sequence[Row]) -> bool:
    """Whether P1, P2, … in the first row are jobs, as the labels below name fields or machines."""
    is_numbered = any(plain(cell).startswith("p") and machine_number(cell) for cell in rows[0])
    if len(rows) > MOST_FIELDS or not is_numbered or "p" in map(field_of, rows[0]):
        return False
    first = min(next(k for k, cell in enumerate(row) if not is_blank(cell)) for row in rows)
    corner, *labels = (plain(row[first] or "") for row in rows if len(row) > first)
    fields = [label for label in labels if field_of(label)]
    if any(field_of(label) == "p" for label in fields):  # jobs, too, may be named p, q and r
        a_third_are_fields = 3 * len(fields) >= len(labels)
        has_telling_name = max(map(len, fields)) > LONGEST_JOB_LIKE_NAME
        return len(fields) == len(labels) or (a_third_are_fields and has_telling_name)
    return corner.startswith("machine") or all(re.fullmatch(r"machine\d+", label) for label in labels)


def by_labels(rows: Sequence[Row], is_header: IsHeader) -> Table | None:
    """The table, if its rows are labelled as fields or as machines."""
    if len(rows) > MOST_FIELDS or not (wide := [row for row in rows if width_of(row) > 1]):
        return None
    first = min(next(k for k, cell in enumerate(row) if not is_blank(cell)) for row in wide)
    wide = [row[first:] for row in wide]
    wide = wide[next((k for k, row in enumerate(wide) if width_of(row) >= width_of(wide[-1])), 0) :]
    corner = plain(wide[0][0] or "")
    own = [row for row in wide[1:] if not is_label_of_totals(row[0])]
    labels, ids = [id_text(row[0]) for row in own], [id_text(cell) for cell in wide[0][1:]]
    counted = labels in ([str(k + start) for k in range(len(labels))] for start in (0, 1))
    has_ids = bool(re.search("job|task", corner[len("machine") :])) or all(
        len(job) < 2 or re.search(r"\d", job) or is_label_of_totals(job) for job in ids
    )
    as_machines = all(machine_number(label) is not None and plain(label)[0] == "m" for label in labels)
    if labels and has_ids and corner.startswith("machine") and (counted or as_machines):
        named = [(f"p{k}", *row[1:]) for k, row in enumerate(own, 1)]
        totals = [row for row in wide[1:] if is_label_of_totals(row[0])]
        return _turned([("id", *wide[0][1:]), *named, *totals], is_header)
    # P1, P2, … alone may well be jobs under a header that we do not know.
    fields = {field_of(row[0]) for row in wide} - {None, "id"}
    labelled = (
        bool(fields)
        or (as_machines and has_ids)
        or not any(machine_number(label) is not None for label in labels)
    )
    return _turned(wide, is_header) if labelled and is_header([row[0] for row in wide]) else None


def _turned(rows: Sequence[Row], is_header: IsHeader) -> Table:
    columns = list(zip_longest(*(row for row in rows if width_of(row) > 1), fillvalue=""))
    return table_of(*filled_rows(columns, range(1, len(columns) + 1)), is_header, "column")


def _counts(row: Row, names: list[str], place: str) -> Settings:
    cells = _without_words(re.findall(r"[^\s,;|=]+", " ".join(map(id_text, row))), len(names))
    if len(cells) < len(names):
        raise LineError(f"{place}: --first-line names {len(names)} fields, and the line has {len(cells)}")
    settings = {}
    for name, cell in zip(names, cells, strict=False):
        if key := _COUNTS.get(plain(name)):
            if not re.fullmatch(r"[0-9]{1,18}(\.0*)?", cell):
                raise LineError(f"{place}: {name} is {cell[:40]!r}; it must be a whole number")
            settings[key] = int(cell.partition(".")[0])
    return settings


def _without_words(row: Row, wanted: int) -> Row:
    """A row with too many fields loses its words, if that leaves enough."""
    values = [cell for cell in row if is_value(cell)] if len(row) > wanted else row
    return values if len(values) >= wanted else row


def _trimmed(row: Row) -> Row:
    stop = len(row)
    while stop and is_blank(row[stop - 1]):
        stop -= 1
    return row[:stop]


def _numbers_in(rows: Sequence[Row]) -> int:
    return sum(len(_NUMBER.findall(id_text(cell))) for row in rows for cell in row)


def _left_over(rows: Sequence[Row], described: str, options: Options) -> str:
    """A lone number only marks the end. More may be dependencies, set-up times or another instance."""
    if (count := _numbers_in(rows)) > 1 and not options.ignores(REST):
        raise InputError(f"{described}, holds {count:,} numbers; to leave them out, give --ignore {REST}")
    return f"{described}, was not used"


def _header_of(options: Options) -> list[str]:
    """Other words skip a field, but one such as `deadline` must not pass for a field that is read."""
    return [
        name if field_named(name) or kind_named(name) or options.ignores(name) else "_"
        for name in options.fields
    ]


def _fields_in_columns(
    rows: Sequence[Row], lines: Sequence[int], word: str, options: Options, n: int | None, notes: list[str]
) -> Table:
    names = options.fields
    if not any(map(is_value, rows[0])) and len(rows) > 1:
        notes.append(f"{word} {lines[0]} holds no number, and was skipped as a header")
        rows, lines = rows[1:], lines[1:]
    margin = 0
    if word == "row":  # a sheet may have empty columns on the left
        margin = min(next(k for k, cell in enumerate(row) if not is_blank(cell)) for row in rows[:100])
    rows = [row if len(row) == len(names) and not margin else _trimmed(row[margin:]) for row in rows]
    if all(field_named(name) not in (None, "id") for name in names):
        rows = [_without_words(row, len(names)) for row in rows]
    if n is not None and 0 < n < len(rows) and all(len(row) < len(names) for row in rows[n:]):
        notes.append(_left_over(rows[n:], f"what follows the {n:,} jobs, from {word} {lines[n]}", options))
        rows, lines = rows[:n], lines[:n]
    is_count = n is None and str(len(rows) - 1) in map(id_text, rows[0][:2])
    width = max(len(names), len(rows[len(rows) // 2]))
    for k, row in enumerate(rows):
        if len(row) != width:
            cause = f"{word} {lines[k]}: it has {len(row)} fields where {width} are expected"
            if k == 0 and n is None:
                cause += f". {first_rows(rows)}\nIf the first {word} holds counts, {FIRST_LINE_FLAG}."
            raise LineError(cause)
    if _numbers_in([rows[0][len(names) :]]) > len(names):
        raise InputError(
            f"most of the file's numbers would be unused, as --columns names {len(names)} of the {width} "
            "fields of a row; if each row is one job, confirm it with a _ for each other field"
        )
    if is_count:
        notes.append(
            f"{WARNING}{word} {lines[0]} was read as a job, but it may be the count of the {len(rows) - 1:,} "
            "below it; if so, give --first-line n"
        )
    return under(_header_of(options), rows, lines, word)


def _fields_in_rows(
    rows: Sequence[Row], lines: Sequence[int], word: str, options: Options, n: int | None, notes: list[str]
) -> Table:
    names = options.fields
    rows = written = [_trimmed(row) for row in rows]
    if "id" not in map(field_named, names):
        rows = [row if is_value(row[0]) else row[1:] for row in rows]
    cells = [cell for row in rows for cell in row]
    if n and len(rows[0]) < n and len(cells) == n * len(names):  # long rows that were wrapped
        rows = [cells[k : k + n] for k in range(0, len(cells), n)]
    if len(rows) < len(names):
        raise InputError(f"--columns names {len(names)} rows, and there are {len(rows)}")
    for k, row in enumerate(rows[: len(names)]):
        if len(row) != len(rows[0]):
            hint = "; if the first row holds counts, name them with --first-line" if n is None else ""
            raise LineError(
                f"{word} {lines[k]}: it has {len(row)} values, and the first row has {len(rows[0])}{hint}"
            )
    if len(rows) > len(names):
        used, rest = written[: len(names)], written[len(names) :]
        place = f"from {word} {lines[len(names)]}"
        if n is None and _numbers_in(rest) > _numbers_in(used):
            raise InputError(
                f"most of the file's numbers would be unused: all {place}. With --transposed, each "
                f"{word} holds one field of all jobs, and --columns names each, with _ for one to skip"
            )
        notes.append(_left_over(rest, f"what follows the {len(names)} rows, {place}", options))
    return Table(_header_of(options), list(rows[: len(names)]), range(1, len(rows[0]) + 1), "column")
