"""Which row of a job table is its header, and which column holds p, r, w and the ids.

What the user names with --columns comes first. Any other field gets the column whose name fits it best,
by the lists in synonyms.py. Where two columns fit equally well, the file is refused.
"""

import re
from collections.abc import Sequence
from typing import Any

from ptas.errors import InputError
from ptas.files.cluster_logs.slurm import is_sacct
from ptas.files.messages import FIRST_LINE_FLAG, start_of
from ptas.files.options import Options
from ptas.files.synonyms import (
    NAMES,
    called,
    field_named,
    field_of,
    is_request,
    machine_number,
    plain,
    prediction_number,
    rank_of,
)
from ptas.files.table import Columns, IsHeader, Row, Table, id_text, is_blank, is_value
from ptas.instance import FIELD_NAMES

_NTH = re.compile(r"#([1-9]\d*)$")
"""In --columns, p#2 is the second column that is called p."""
_UNDER_A_HEADER = (
    "Name the column of processing times with --columns p=NAME, or two columns with start=NAME,end=NAME. "
    "Add r=NAME and w=NAME if there are release dates and weights under other names."
)
_WITHOUT_A_HEADER = (
    "Look up what the columns mean, and list them in their order with --columns: id, p for the processing "
    "time, r for the release date, w for the weight, start, end, and _ to skip one.\n"
    f"If a line of counts stands above the jobs, {FIRST_LINE_FLAG}.\n"
    "If each row holds one field of all jobs, add --transposed."
)
_JOB_FILE = "No flag is needed for a file with a header such as id,p,r,w and a row per job."


def names_jobs(row: Row) -> bool:
    """A row that also holds values is a header only if its names leave no doubt: P1 may be a job."""
    cells = [cell for cell in row if not is_blank(cell)]
    words = [cell for cell in cells if not is_value(cell)]
    fields = {field_of(word) for word in words} - {None}
    if "p" in fields:
        is_mostly_words = 2 * len(words) > len(cells)
        return len(fields) > 1 or is_mostly_words
    if {"jobid", "start", "end"} <= set(map(plain, words)):  # sacct
        return True
    numbers = [number for word in words if (number := machine_number(word)) is not None]
    if len(numbers) > 1:
        return len(words) == len(cells) or bool(fields)
    return numbers in ([0], [1]) and len(words) == len(cells)


def header_test(options: Options) -> IsHeader:
    """With --columns p=NAME, the header is the row that has such a name and is not mostly values."""
    names = (_NTH.sub("", name) for name in options.mapped.values() if name)
    wanted = {plain(name) or name for name in (*names, *options.mapped.values()) if name}
    if not wanted:
        return names_jobs

    def names_wanted(row: Row) -> bool:
        cells = [cell for cell in row if not is_blank(cell)]
        names = [plain(id_text(cell)) or cell for cell in cells]
        values = [
            name for name, cell in zip(names, cells, strict=True) if is_value(cell) and name not in wanted
        ]
        return bool(wanted.intersection(names)) and 2 * len(values) <= len(cells)

    if _maps_times(options):
        return names_wanted
    return lambda row: names_jobs(row) or ("p" in map(field_of, row) and names_wanted(row))


def _maps_times(options: Options) -> bool:
    """Whether --columns says where the processing times are."""
    return bool({"p", "p0", "p1", "end"} & set(options.mapped))


def job_columns(table: Table, options: Options, implied: dict[str, str]) -> Columns:
    """`implied` is what the kind of file says, where the options do not."""
    given = _given_columns(table, options, implied)
    free = [k for k in range(len(table.header)) if k not in given.values()]
    p = _processing_columns(table, given, free, options)
    r, w, ids = (
        given[field] if field in given else _best_fit(table, free, field) for field in ("r", "w", "id")
    )
    if "id" not in given and ids is not None and not _serves_as_id(table, ids, p):
        ids = None
    start, end = given.get("start"), given.get("end")
    if end is not None and start is None and r is None:
        raise InputError("with end, --columns needs start or r, as p is end − start")
    predicted = _predictions(table, given, free if not options.fields else [])
    if end is None:
        return Columns(p, r, w, ids, per=given.get("per"), predicted=predicted)
    suspended = next((k for k in free if plain(table.header[k]) in ("suspended", "suspendedtime")), None)
    return Columns(p, r, w, ids, r if start is None else start, end, suspended, predicted=predicted)


def _given_columns(table: Table, options: Options, implied: dict[str, str]) -> dict[str, int | None]:
    """The position of each field that need not be looked for. None means that it has no column."""
    if not options.fields:
        wanted = options.mapped if _maps_times(options) else implied | options.mapped
        return {field: _position(table, name) if name else None for field, name in wanted.items()}
    listed = [(field, k) for k, name in enumerate(table.header) if (field := field_named(name))]
    if len(dict(listed)) < len(listed):
        raise InputError("--columns names a field twice")
    return dict.fromkeys(NAMES) | dict(listed)


def _predictions(table: Table, given: dict[str, int | None], free: list[int]) -> list[int]:
    """Outside a log, a time limit may as well be a deadline."""
    if "predicted" in given:
        return [k for k in [given["predicted"]] if k is not None]
    numbered = sorted(
        (number, k)
        for k in free
        if (number := prediction_number(table.header[k])) is not None and _holds_values(table.columns[k])
    )
    if numbered and [number for number, _ in numbered] in ([0], list(range(1, len(numbered) + 1))):
        return [k for _, k in numbered]
    is_log = is_sacct(table.header)
    requests = [
        k for k in free if is_request(name := table.header[k]) and (is_log or "limit" not in plain(name))
    ]
    return requests[:1]


def _position(table: Table, name: str) -> int:
    found = called(name, table.header)
    if name not in table.header and (nth := _NTH.search(name)):
        found = called(name[: nth.start()], table.header)[int(nth[1]) - 1 :][:1]
    if len(found) > 1:
        cause = f"the columns {table.quoted(found)} all fit {name!r} in --columns"
        raise InputError(f"{cause}; {name}#1 is the first of them, and {name}#2 the second")
    if not found:
        raise InputError(
            f"there is no column {name!r}, which --columns names; the header is {table.quoted()}"
        )
    return found[0]


def _best_fit(table: Table, free: list[int], field: str) -> int | None:
    """The free column with the best name for a field, if any."""
    ranks = {k: rank for k in free if (rank := rank_of(table.header[k])) and rank.field == field}
    if field == "id":
        return min(ranks, key=ranks.__getitem__, default=None)
    # A vague name such as `at` or `submitted` may as well head a place, or yes and no.
    ranks = {k: rank for k, rank in ranks.items() if not rank.is_vague or _holds_values(table.columns[k])}
    if not ranks:
        return None
    best = min(ranks.values())
    in_its_group = [k for k, rank in ranks.items() if rank.group == best.group]
    equally_good = [k for k in in_its_group if ranks[k] == best] if best.is_vague else in_its_group
    if len(equally_good) > 1:
        raise InputError(
            f"the columns {table.quoted(in_its_group)} all mean the {FIELD_NAMES[field]}. {start_of(table)}\n"
            f"Choose one with --columns {field}=NAME, where NAME#2 is the second column of one name."
        )
    return equally_good[0]


def _has_a_vague_name(table: Table, position: int) -> bool:
    rank = rank_of(table.header[position])
    return rank is not None and rank.is_vague


def _holds_values(cells: Sequence[Any]) -> bool:
    return not cells or any(is_value(cell) or re.search(r"\d", str(cell)) for cell in cells)


def _serves_as_id(table: Table, position: int, p: list[int]) -> bool:
    """A column such as Process holds the ids in a textbook's table, but may be a mere remark elsewhere."""
    if not _has_a_vague_name(table, position):
        return True
    are_all_different = len(set(map(id_text, table.columns[position])) - {""}) == len(table.lines)
    usual_names = *NAMES["p"][0].split(), "length", "size"
    is_from_a_textbook = len(p) < 2 and not any(plain(table.header[k]) in usual_names for k in p)
    return are_all_different and is_from_a_textbook


def _processing_columns(
    table: Table, given: dict[str, int | None], free: list[int], options: Options
) -> list[int]:
    """One column, or one per machine in their order, or none if p is end − start."""
    single = given.get("p")
    numbered = [(int(field[1:]), k) for field, k in given.items() if field[1:].isdigit() and k is not None]
    is_given, has_end = single is not None or bool(numbered), given.get("end") is not None
    if (has_end and is_given) or (given.get("start") is not None and not has_end):
        raise InputError("--columns takes either p, or end with or without start")
    if has_end:
        return []
    if not is_given:
        single = _best_fit(table, free, "p")
        numbered = [(i, k) for k in free if (i := machine_number(table.header[k])) is not None]
        if numbered and single is not None and _has_a_vague_name(table, single):
            single = None
    machines, per_machine = sorted(i for i, _ in numbered), [k for _, k in sorted(numbered)]
    if single is not None and per_machine:
        raise InputError(
            f"the columns {table.quoted([single, *per_machine])} give both p and p1 … pm; keep one"
        )
    columns = per_machine if single is None else [single]
    if not columns or _is_a_job_taken_for_a_header(table, columns):
        raise _no_processing_time(table, options)
    first = 0 if 0 in machines else 1
    if machines != list(range(first, first + len(machines))):
        raise InputError(f"the columns {table.quoted(per_machine)} skip or repeat a machine number")
    return columns


def _is_a_job_taken_for_a_header(table: Table, columns: list[int]) -> bool:
    """Such as `P1 0 5`, where P1 is the name of a job, and the names of other jobs stand below it."""
    below = [cell for k in columns for cell in table.columns[k][:1]]
    return any(map(is_value, table.header)) and not all(map(is_value, below)) and not names_jobs(table.header)


def _no_processing_time(table: Table, options: Options) -> InputError:
    if not table.header:
        return InputError("there are no jobs")
    if options.fields:
        cause, remedy = "--columns lists neither p nor end", _WITHOUT_A_HEADER
    elif any(map(is_value, table.header)):
        cause, remedy = "there is no header, as the first row holds values", _WITHOUT_A_HEADER
    else:
        cause, remedy = f"the header is {table.quoted()}", _UNDER_A_HEADER
    return InputError(f"no processing time: {cause}. {start_of(table)}\n{remedy}\n{_JOB_FILE}")
