"""From a path to a table, by what the file holds."""

import io
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from ptas.errors import InputError
from ptas.files.cluster_logs.swf import header_of, is_log, is_standard, log_table, without_remarks
from ptas.files.cluster_logs.unsupported_systems import refuse_foreign_logs
from ptas.files.formats.decoding import content_of, text_of
from ptas.files.formats.delimited_text import delimited_table
from ptas.files.formats.json_and_frames import frame_table, json_table
from ptas.files.job_orders import lines_per_machine
from ptas.files.messages import WARNING
from ptas.files.options import Options
from ptas.files.spreadsheets.formula_cells import RECALCULATE
from ptas.files.spreadsheets.workbook import is_workbook, workbook_table
from ptas.files.table import DoubtfulZero, ErrorValue, IsHeader, LineError, Table, Uncalculated


def table_in(
    path: Path, json_key: str, is_header: IsHeader, options: Options, notes: list[str]
) -> tuple[Table, dict[str, Any]]:
    """The table of a file, and what it says beside the table."""
    content = content_of(path)
    if is_workbook(content):
        return workbook_table(content, is_header, options, notes, joins=json_key == "jobs")
    if content.startswith(b"PAR1") and b"\0" in content:
        return _parquet_table(content), {}
    text = text_of(content, options.encoding, notes)
    refuse_foreign_logs(text)
    if is_json(path, text):
        if options.fields or options.first_fields or options.transposed:
            raise InputError(
                "JSON names its own fields, so it takes --columns only as pairs, as in p=Elapsed"
            )
        return json_table(text, json_key, notes)
    if json_key == "schedule" and (plan := lines_per_machine(text)):
        return plan, {}
    if is_log(path.name, text) and not options.fields:
        header = header_of(text)
        if not header or is_standard(header, options.mapped, text):
            return log_table(text, notes, header), {}
        table, settings = delimited_table(without_remarks(text), is_header, options, notes)
        return replace(table, is_log=True), settings
    return delimited_table(text, is_header, options, notes)


def is_json(path: Path, text: str) -> bool:
    return ".json" in path.name.lower() or "".join(text[:200].split()).startswith(('{"', "[{", "[["))


@contextmanager
def naming(source: str) -> Iterator[None]:
    """Put the name of the source before any input error."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{source}{',' if isinstance(error, LineError) else ':'} {error}") from None


def require_results(table: Table, positions: Iterable[int], notes: list[str]) -> None:
    """Refuse the errors of a workbook, and the formulas that no spreadsheet program has worked out."""
    if table.line_word == "line":
        return
    zero = None
    for k in positions:
        for row, cell in enumerate(table.columns[k]):
            if isinstance(cell, ErrorValue):
                raise table.error(row, f"{table.quoted([k])} is the error {cell}; mend or delete the row")
            if isinstance(cell, Uncalculated):
                raise InputError(f"cell {cell} is a formula with no stored result; {RECALCULATE}")
            if zero is None and isinstance(cell, DoubtfulZero):
                zero = cell
    if zero is not None:
        notes.append(
            f"{WARNING}cell {zero.cell} is a formula whose stored result, 0, may never have been calculated; "
            f"if 0 is wrong, {RECALCULATE}"
        )


def _parquet_table(content: bytes) -> Table:
    import pandas as pd

    try:
        return frame_table(pd.read_parquet(io.BytesIO(content)))
    except ImportError:
        raise InputError(
            "it is a Parquet file, and reading those needs one package: pip install pyarrow"
        ) from None
    except (ValueError, OSError) as error:
        raise InputError(f"it is not a readable Parquet file ({error})") from None
