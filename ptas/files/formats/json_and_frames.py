"""JSON documents and data frames."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any

from ptas.errors import InputError
from ptas.files.formats.decoding import require_rows
from ptas.files.formats.json_arrays import as_records, records_under
from ptas.files.header.other_problems import kind_named
from ptas.files.synonyms import field_of, plain
from ptas.files.table import ABSENT, LineError, Table

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 1
_COUNTS = dict.fromkeys(
    ["m", "nummachines", "nmachines", "nbmachines", "numberofmachines", "machinecount"], "machines"
)
_COUNTS |= dict.fromkeys(["numjobs", "njobs", "nbjobs", "numberofjobs", "jobcount"], "n")


def json_table(text: str, key: str, notes: list[str]) -> tuple[Table, dict[str, Any]]:
    """What stands under `key`, or at the top, as a table; and the document's other keys."""
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise LineError(f"line {error.lineno}: it is not valid JSON: {error.msg}") from None
    except (RecursionError, ValueError) as error:
        raise InputError(f"it is not usable JSON: {error}") from None
    rest = document if isinstance(document, dict) else {key: document}
    version = rest.pop("format", FORMAT_VERSION)
    if version != FORMAT_VERSION:
        raise InputError(f"it has format {version!r}, and this release reads format {FORMAT_VERSION}")
    entries = (
        _jobs(rest, notes) if key == "jobs" else _pieces(rest) if key == "schedule" else rest.pop(key, None)
    )
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        other_form = ", or hold an array per field" if key == "jobs" else ""
        raise InputError(f'"{key}" must be a list of objects{other_form}')
    require_rows(len(entries))
    rows = [_flattened(entry) for entry in entries]
    header = list(dict.fromkeys(name for row in rows for name in row))
    columns = [[row.get(name, ABSENT) for row in rows] for name in header]
    return Table(header, list(columns), range(1, len(rows) + 1), "entry"), rest


def _name_the_counts(document: dict[str, Any]) -> None:
    for name, value in list(document.items()):
        key = _COUNTS.get(plain(name))
        if key and type(value) is int and key not in document:
            document[key] = document.pop(name)


def _jobs(document: dict[str, Any], notes: list[str]) -> Any:
    _name_the_counts(document)
    listed = document.get("jobs")
    if isinstance(listed, list) and (not listed or isinstance(listed[0], dict | list)):
        if isinstance(document.get("profiles"), dict):
            _add_run_times(listed, document.pop("profiles"))
        return document.pop("jobs")
    if isinstance(listed, dict):
        entries = records_under("jobs", document, document, notes)
    else:
        entries = as_records(document, document, notes)
    _name_the_counts(document)  # those that stood in an inner object
    return entries


def _add_run_times(jobs: list[Any], profiles: dict[str, Any]) -> None:
    """In a Batsim workload a job's profile says what it does, and its `walltime` only when it is killed."""
    for job in jobs:
        if isinstance(job, dict) and "profile" in job:
            profile, limit = profiles.get(str(job["profile"])), job.get("walltime")
            delay = profile.get("delay") if isinstance(profile, dict) else None
            if not isinstance(delay, int | float):
                job.setdefault("runtime", f"the profile {job['profile']}, with no fixed delay")
            elif isinstance(limit, int | float) and limit > 0:
                job.setdefault("runtime", min(delay, limit))
            else:
                job.setdefault("runtime", delay)


def _pieces(document: dict[str, Any]) -> Any:
    """A plan may also be a list of jobs per machine."""
    keys = "schedule", "sequences", "plan", "machines"
    plan = next((document.pop(key) for key in keys if document.get(key)), document)
    orders = dict(enumerate(plan, 1)) if isinstance(plan, list) else plan
    if orders and isinstance(orders, dict) and all(isinstance(jobs, list) for jobs in orders.values()):
        return [{"machine": machine, "job": job} for machine, jobs in orders.items() for job in jobs]
    if isinstance(plan, list) and all(
        isinstance(entry, dict) and isinstance(entry.get("jobs"), list) for entry in plan
    ):
        return [
            {name: value for name, value in entry.items() if name != "jobs" and isinstance(value, list)}
            | {"machine": entry.get("machine", k), "job": job}
            for k, entry in enumerate(plan, 1)
            for job in entry["jobs"]
        ]
    return plan


def frame_table(frame: pd.DataFrame) -> Table:
    """A data frame; an index with a name, or of text or dates, counts as a column."""
    if any(name is not None for name in frame.index.names) or frame.index.dtype.kind == "M":
        frame = frame.reset_index(allow_duplicates=True)
    elif frame.index.inferred_type == "string" and "id" not in frame:
        frame = frame.rename_axis("name").reset_index(allow_duplicates=True)
    columns = [column.astype(object).where(column.notna(), None).tolist() for _, column in frame.items()]
    return Table(list(map(str, frame.columns)), list(columns), range(1, len(frame) + 1), "row")


def _flattened(entry: dict[str, Any]) -> dict[str, Any]:
    """A list of processing times becomes the columns p1, p2, …, with null for inf."""
    row = {}
    for name, value in entry.items():
        if isinstance(value, list) and not kind_named(name) and field_of(name) not in ("r", "w"):
            row.update({f"{name}{i}": "inf" if time is None else time for i, time in enumerate(value, 1)})
        else:
            row[name] = value
    return row


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        names = [name for name, _ in pairs]
        raise ValueError(f"the key {next(name for name in found if names.count(name) > 1)!r} is repeated")
    return found
