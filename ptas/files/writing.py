"""Writing files whole or not at all, with users' text kept as text."""

import csv
import io
import json
import os
import uuid
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ptas.arrays import Floats
from ptas.errors import InputError
from ptas.files.formats.json_and_frames import FORMAT_VERSION
from ptas.instance import Instance

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".json")
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")
_SHEET_ROWS = 2**20
_CELL_CHARACTERS = 2**15 - 1


def write_atomically(path: Path, content: str | bytes) -> None:
    draft = path.with_name(f".{uuid.uuid4().hex}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(content.encode() if isinstance(content, str) else content)
            os.replace(draft, path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def require_suffix(path: Path, suffixes: Sequence[str]) -> str:
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{path}: the name must end in one of {', '.join(suffixes)}")
    return path.suffix.lower()


def require_writable(path: Path, suffixes: Sequence[str], keep: Path | None = None) -> None:
    """Refuse a bad output path before the work is done, and never overwrite the file `keep`."""
    require_suffix(path, suffixes)
    if keep and path.exists() and keep.exists() and path.samefile(keep):
        raise InputError(f"{path} is the job file; give the output another name")
    folder = next(folder for folder in path.absolute().parents if folder.exists())
    if path.is_dir() or not folder.is_dir() or not os.access(folder, os.W_OK):
        raise InputError(f"cannot write {path}: it is a folder, or its folder is not writable")


def defused(cell: Any) -> Any:
    """In CSV, a leading apostrophe keeps a spreadsheet from running text as a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell


def undefused(cell: Any) -> Any:
    return (
        cell[1:]
        if isinstance(cell, str) and cell[:1] == "'" and cell[1:].startswith(_FORMULA_STARTS)
        else cell
    )


def csv_text(header: Sequence[str], rows: Iterable[Sequence[Any]], delimiter: str = ",") -> str:
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter)
    writer.writerow(header)
    writer.writerows(map(defused, row) for row in rows)
    return text.getvalue()


def write_rows(path: Path, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Write CSV, TSV or xlsx, by the suffix."""
    if path.suffix.lower() == ".xlsx":
        write_atomically(path, _workbook([header, *rows]))
    else:
        write_atomically(path, csv_text(header, rows, "\t" if path.suffix.lower() == ".tsv" else ","))


def job_rows(instance: Instance) -> tuple[list[str], Iterator[list[Any]]]:
    fields = _fields(instance)
    names = [
        name + number
        for name, values in fields.items()
        for number in (map(str, range(1, instance.machines + 1)) if values.ndim == 2 else [""])
    ]
    numbers = np.column_stack(list(fields.values())).tolist()
    return ["id", *names], ([job, *map(_tidy, row)] for job, row in zip(instance.ids, numbers, strict=True))


def _fields(instance: Instance) -> dict[str, Floats]:
    fields = {"p": instance.p, "r": instance.r, "w": instance.w}
    return fields if instance.predicted is None else fields | {"predicted": instance.predicted}


def write_jobs(path: Path, instance: Instance) -> None:
    """Only JSON also holds the number of machines and whether preemption is on."""
    if require_suffix(path, TABLE_SUFFIXES) == ".json":
        write_atomically(path, jobs_as_json(instance))
    else:
        write_rows(path, *job_rows(instance))


def jobs_as_json(instance: Instance) -> str:
    columns: dict[str, Iterable[Any]] = {"id": instance.ids}
    columns |= {name: map(_json_value, values.tolist()) for name, values in _fields(instance).items()}
    jobs = (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))
    head = json.dumps(
        {"format": FORMAT_VERSION, "machines": instance.machines, "preemptive": instance.preemptive}
    )
    return head[:-1] + ', "jobs": [\n' + ",\n".join(map(json.dumps, jobs)) + "\n]}\n"


def _json_value(value: float | list[float]) -> Any:
    if isinstance(value, list):
        return [None if time == float("inf") else _tidy(time) for time in value]
    return _tidy(value)


def _tidy(value: float) -> float | str:
    if value == float("inf"):
        return "inf"
    return int(value) if value.is_integer() and value < 2**53 else value


def _workbook(rows: list[Sequence[Any]]) -> bytes:
    import xlsxwriter

    if len(rows) > _SHEET_ROWS or any(len(str(row[0])) > _CELL_CHARACTERS for row in rows):
        raise InputError("the table does not fit in a sheet; write CSV instead")
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"strings_to_formulas": False, "strings_to_urls": False}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            for place, cell in enumerate(row):
                (sheet.write_string if isinstance(cell, str) else sheet.write_number)(number, place, cell)
    return content.getvalue()
