"""Cluster logs in the Standard Workload Format."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ptas.files.synonyms import field_of, plain, stated_unit
from ptas.files.table import LineError, Table, is_value

FIELDS = 18
"""Some logs add more, which are passed over."""
PARTIAL = ("2", "3", "4")
"""The statuses of a partial execution: to be continued, the last of a completed job, and of a failed one."""
CANCELLED = "5"
_PLACES = {"r": 1, "p": 3}
_FIRST_ROW = re.compile(r"^[ \t]*[^;\s].*", re.MULTILINE)
_RECORD = re.compile(rf"^[ \t]*(?:-?[\d.]+[ \t]+){{{FIELDS - 1}}}-?[\d.]+(?!\S)", re.MULTILINE)


class _Record(NamedTuple):
    job: str
    run: str
    submit: str
    processors: str
    status: str
    preceding_job: str
    requested_time: str
    line: int


def is_log(name: str, text: str) -> bool:
    """Without its name or remarks, a log is known by a -1, which no table of jobs holds."""
    start = text[: 2**16].lstrip()
    is_bare = (first := _RECORD.match(start)) and "-1" in first[0].split()
    return ".swf" in name.lower() or bool(is_bare or (start.startswith(";") and _RECORD.search(start)))


def header_of(text: str) -> list[str]:
    """The names above the records, if someone has added any. The format itself has none."""
    first = _FIRST_ROW.search(text)
    line = first[0].strip().lstrip("# ") if first else ""
    names = re.split(r" *[\t,] *", line) if re.search(r"[\t,]", line) else line.split()
    return names if len(names) > 1 and not any(map(is_value, names)) else []


def is_standard(header: Sequence[str], mapped: Mapping[str, str], text: str) -> bool:
    """Whether the names, and those that the user chose, mean the fields that the format would take."""

    def agrees(field: str, name: str) -> bool:
        is_meant = plain(mapped[field]) == plain(name) if field in mapped else field_of(name) == field
        return is_meant and stated_unit(name) in (None, "seconds")

    if len(header) < FIELDS or not _RECORD.search(text) or set(mapped) - set(_PLACES):
        return False
    return all(agrees(field, header[place]) for field, place in _PLACES.items())


def without_remarks(text: str) -> str:
    return re.sub(r"(?m)^[ \t]*;.*", "", text)


def log_table(text: str, notes: list[str], header: Sequence[str] = ()) -> Table:
    """A job per record: its number, run time, submit time and requested time.

    Records of partial executions count only for a job that has no record of its whole, and are then added up.
    """
    run, submit = "run time", "submit time"
    if header:
        run, submit = header[_PLACES["p"]], header[_PLACES["r"]]
        text = _FIRST_ROW.sub("", text, count=1)
    records: list[_Record] = []
    parts: dict[str, list[_Record]] = defaultdict(list)
    for number, line in enumerate(text.splitlines(), 1):
        fields = line.partition(";")[0].split()
        if fields:
            record = _record(fields, number)
            (parts[record.job] if record.status in PARTIAL else records).append(record)
    wholes = {record.job for record in records}
    records += [_added_up(own) for job, own in parts.items() if job not in wholes]
    records.sort(key=lambda record: record.line)
    faults = list(map(_reason_to_skip, records))
    kept = [record for record, fault in zip(records, faults, strict=True) if not fault]
    reasons = ", ".join(f"{count:,} with {fault}" for fault, count in Counter(filter(None, faults)).items())
    counts = f"{len(kept):,} records were read and {len(records) - len(kept):,} skipped"
    notes.append(f"{counts}: {reasons}" if reasons else counts)
    if parts:
        notes.append(f"{len(parts):,} jobs ran in parts; each is one job with its whole run time")
    columns: dict[str, Sequence[str]] = {
        "id": [record.job for record in kept],
        f"{run} (s)": [record.run for record in kept],
        f"{submit} (s)": [record.submit for record in kept],
    }
    if any(not record.requested_time.startswith("-") for record in kept):
        columns["requested time (s)"] = [record.requested_time for record in kept]
    if any(record.processors not in ("1", "-1") for record in kept):
        columns["processors"] = [record.processors for record in kept]
    if any(record.preceding_job not in ("0", "-1") for record in kept):
        columns["preceding job"] = [record.preceding_job for record in kept]
    return Table(list(columns), list(columns.values()), [record.line for record in kept], is_log=True)


def _record(fields: list[str], line: int) -> _Record:
    if not FIELDS <= len(fields) < 2 * FIELDS:  # or a line end is lost
        raise LineError(f"line {line}: a record has {FIELDS} fields, and this one has {len(fields)}")
    job, submit, _, run, allocated, _, _, requested, time, _, status = fields[:11]
    processors = requested if allocated == "-1" else allocated
    return _Record(
        job, run, submit, processors, status, preceding_job=fields[16], requested_time=time, line=line
    )


def _reason_to_skip(record: _Record) -> str | None:
    if record.status == CANCELLED and re.fullmatch(r"0+\.?0*", record.run):
        return "a cancellation before the start"
    return _fault(record.run, "run time") or _fault(record.submit, "submit time")


def _added_up(parts: list[_Record]) -> _Record:
    """Only the first part need have a submit time."""
    if unusable := [
        part for part in parts if _fault(part.run, "") or not re.fullmatch(r"\d+\.?\d*", part.run)
    ]:
        return unusable[0]._replace(submit=parts[0].submit)
    return parts[0]._replace(run=repr(sum(float(part.run) for part in parts)))


def _fault(field: str, meaning: str) -> str | None:
    """The format writes -1 for what is unknown. No other time can be negative."""
    if not field.startswith("-") or not re.fullmatch(r"-\d+\.?\d*", field) or float(field) == 0:
        return None
    return f"an {'unknown' if float(field) == -1 else 'impossible'} {meaning}"
