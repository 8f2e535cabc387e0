"""Plans without times: an order of jobs for each machine."""

import re
from collections.abc import Iterator
from itertools import takewhile
from typing import Any

from ptas.errors import InputError
from ptas.files.cells.numbers import numbers_in
from ptas.files.synonyms import machine_number, plain
from ptas.files.table import Table, id_text, is_blank, under

LISTS = ("jobs", "sequence", "order", "tasks", "jobids", "jobsequence", "joborder")
_RANK = re.compile(r"(?:position|order|sequence|rank|seq|pos|slot|step)(?:no|nr|num|number|index|onmachine)?")
_LINE_OF_A_MACHINE = re.compile(r"\s*((?:m|machine)[ _]?\d{1,8})\s*(?:[:=,;\s]|$)(.*)", re.IGNORECASE)


def is_rank(name: str) -> bool:
    return bool(_RANK.fullmatch(name))


def lines_per_machine(text: str) -> Table | None:
    """A plan with no header, in lines such as `M1: a b`."""
    lines = {k: line for k, line in enumerate(text.splitlines(), 1) if line.strip()}
    found = list(takewhile(bool, map(_LINE_OF_A_MACHINE.fullmatch, lines.values())))
    rows = [(match[1], match[2]) for match in found if match]
    if not lines or len(dict(rows)) < len(lines):
        return None
    return under(["machine", "jobs"], rows, list(lines), "line")


def as_pieces(table: Table, at: dict[str, int], ids: set[str]) -> tuple[Table, set[int]]:
    """A row per job, with `job` and `machine`, in order on each machine; and the columns that this used."""
    names = list(map(plain, table.header))
    per_machine = [
        (k, number) for k, name in enumerate(names) if (number := machine_number(name)) is not None
    ]
    rows: list[tuple[Any, Any, int]] = []
    machines = table.columns[at["machine"]] if "machine" in at else [1] * len(table.lines)
    used = {at["machine"]} if "machine" in at else set()
    listed = [] if "job" in at or per_machine else [k for k, name in enumerate(names) if name in LISTS]
    ranks = [k for k, name in enumerate(names) if is_rank(name) and k not in listed][:1]
    keys = numbers_in(table, ranks[0], "position", ".").tolist() if ranks else range(len(table.lines))
    in_order = sorted(range(len(table.lines)), key=keys.__getitem__)
    if "job" in at:
        spread = [at["job"]]
    elif listed:
        spread = [listed[0], *(k for k in range(listed[0] + 1, len(names)) if not names[k])]
    else:  # as in machine, 1st, 2nd
        spread = [k for k in range(len(names)) if used and k not in (*used, *ranks)]
    if spread:
        for row in in_order:
            rows += [
                (job, machines[row], row) for k in spread for job in _jobs_in(table.columns[k][row], ids)
            ]
        used |= set(spread)
    elif per_machine:
        for k, number in per_machine:
            rows += [(job, number, row) for row in in_order for job in _jobs_in(table.columns[k][row], ids)]
        used = {k for k, _ in per_machine}
    else:
        raise InputError(f"there is no column 'job'; the header is {table.quoted()}")
    return under(
        ["job", "machine"], [row[:2] for row in rows], [table.lines[row[2]] for row in rows], table.line_word
    ), used | set(ranks)


def _jobs_in(cell: object, ids: set[str]) -> Iterator[str]:
    """A cell that is an id is never split, whatever it holds."""
    if is_blank(cell):
        return
    if id_text(cell) in ids:
        yield id_text(cell)
        return
    for part in re.split(r"[,;|→]|-?>", id_text(cell).strip("[]()")):
        part = part.strip().strip("'\"") if part.strip() not in ids else part.strip()
        yield from [part] if part in ids else part.split()
