"""The predicted processing times of a job table, in the unit of its other times."""

import numpy as np

from ptas.arrays import Floats
from ptas.errors import InputError
from ptas.files.cells.dates_and_durations import durations_in, holds_times, seconds_of
from ptas.files.cells.numbers import number_in, numbers_in
from ptas.files.options import Options
from ptas.files.synonyms import SECONDS_PER, is_request, stated_unit
from ptas.files.table import Columns, Table
from ptas.wording import counted


def predictions_in(
    table: Table, columns: Columns, mark: str, unit: str | None, options: Options, notes: list[str]
) -> Floats | None:
    """`unit` is that of the instance, if it has one."""
    if not columns.predicted:
        return None
    if is_request(table.header[columns.predicted[0]]):
        return _requests(table, columns.predicted[0], mark, unit, notes)
    is_p_plain = bool(columns.p) and not holds_times(table.columns[columns.p[0]])
    try:
        return np.column_stack(
            [_column(table, k, mark, unit, bool(options.unit) or is_p_plain) for k in columns.predicted]
        )
    except InputError as error:
        raise type(error)(f"{error}; --columns predicted= leaves the predictions out") from None


def _column(table: Table, position: int, mark: str, unit: str | None, may_be_plain: bool) -> Floats:
    is_text = holds_times(table.columns[position])
    values = (
        durations_in(table, position, "prediction")
        if is_text
        else numbers_in(table, position, "prediction", mark)
    )
    own = "seconds" if is_text else stated_unit(table.header[position])
    if own and unit:
        return values if own == unit else values * SECONDS_PER[own] / SECONDS_PER[unit]
    if own or (unit and not may_be_plain):
        raise table.error(0, f"only one of {table.quoted([position])} and p has a unit; give --unit")
    return values


def _requests(table: Table, position: int, mark: str, unit: str | None, notes: list[str]) -> Floats | None:
    """A log has -1, 0 or a word such as UNLIMITED where a job asked for no time."""
    own = stated_unit(table.header[position])

    def seconds(cell: object) -> float:
        try:
            return number_in(cell, mark) * SECONDS_PER[own] if own else 0.0
        except ValueError:
            return 0.0

    known = {cell: seconds_of(cell) or seconds(cell) for cell in set(map(str, table.columns[position]))}
    requested = np.array([known[str(cell)] for cell in table.columns[position]])
    if not unit or not (requested > 0).any():
        notes.append(f"{table.quoted([position])} gives no predictions, as it holds no times with a unit")
        return None
    if missing := int(np.count_nonzero(requested <= 0)):
        notes.append(f"the prediction is inf for {counted(missing, 'job')} without a requested time")
    return np.where(requested > 0, requested / SECONDS_PER[unit], np.inf)
