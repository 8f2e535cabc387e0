"""The output of Slurm's sacct, which also lists job steps, jobs that never ran, and some runs twice."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ptas.files.cells.dates_and_durations import CLOCK_CHANGE, seconds_of
from ptas.files.messages import WARNING
from ptas.files.synonyms import NAMES, plain
from ptas.files.table import LineError, Row, Table, id_text, is_value
from ptas.wording import counted

_NAMED_STEPS = ("batch", "extern", "interactive")
_STEP = re.compile(rf"(\d+(?:[_+]\d+)?)\.(?:({'|'.join(_NAMED_STEPS)}|\w*\+)|\d+(?:\+\d+)?)")
"""A job and its step. sacct ends a value with + where it cuts it to the width of its column."""
_OWN_COLUMNS = {"Elapsed", "ElapsedRaw", "Submit", "State", "Start", "End", "CPUTime", "CPUTimeRAW"}
_FREE_TEXT = ("JobName", "Comment", "Constraints", "SubmitLine", "WorkDir", "AdminComment", "Extra")
_TIMES = ("Submit", "Eligible", "Start", "End", "Elapsed", "ElapsedRaw", "CPUTime", "NCPUS", "AllocCPUS")
_DURATIONS = ("elapsed", "totalcpu", "cputime", "timelimit", "suspended")
_NO_TIME = ("", "None", "Unknown")
_NOT_STARTED = ("CANCELLED", "DEADLINE", "REVOKED", "BOOT_FAIL")
_UNFINISHED = ("RUNNING", "SUSPENDED")
HOUR = 3600


class _Record(NamedTuple):
    """The fields of a row that tell what it is. A field that the file lacks is None."""

    job: str
    name: Any
    owner: Any
    """The user or the partition, which sacct leaves empty for a step."""
    cluster: Any
    state: Any
    submit: Any
    start: Any
    end: Any
    elapsed: Any
    suspended: Any


def is_sacct(header: Sequence[str]) -> bool:
    """A list of jobs to do may have a JobID and a State too, but it has a processing time of our own."""
    is_ours = any(plain(name) in NAMES["p"][0].split() for name in header)
    return bool({"JobID", "JobIDRaw", "JobName"} & set(header) and _OWN_COLUMNS & set(header)) and not is_ours


def with_bars_restored(row: Row, header: Row, line: int) -> Row:
    """sacct does not quote, so a bar in a name splits it. It is mended where that puts all times in place."""
    surplus = len(row) - len(header)
    is_only_padded = header[-1] and not any(row[len(header) :])
    if surplus <= 0 or is_only_padded or row[0] == header[0]:
        return row
    for k in (header.index(name) for name in _FREE_TEXT if name in header):
        mended = (*row[:k], "|".join(row[k : k + surplus + 1]), *row[k + surplus + 1 :])
        times = [cell for name, cell in zip(header, mended, strict=True) if name in _TIMES]
        if all(cell in _NO_TIME or is_value(cell) for cell in times):
            return mended
    cause = f"it has {len(row)} fields, and the header has {len(header)}"
    raise LineError(f"line {line}: {cause}; if a name holds a bar, export again without that column")


def slurm_jobs(table: Table, notes: list[str]) -> tuple[Table, dict[str, str]]:
    """The jobs that ran, and the columns that this kind of file implies. Any other table stays as it is."""
    at = {plain(name): k for k, name in enumerate(table.header)}
    position = next((at[name] for name in ("jobid", "jobidraw", "id", "jobname") if name in at), None)
    if position is None:
        return table, {}
    ids = table.columns[position]
    has_steps = any(isinstance(job, str) and job.endswith((".batch", ".extern")) for job in ids)
    if not is_sacct(table.header) and not has_steps:
        return table, {}
    table = _with_hours(table, [at[name] for name in _DURATIONS if name in at])
    records = _records(table, at, position)
    implied = _implied(table, at)
    known = {record.job for record in records}
    reasons = [_reason_to_skip(record, known, needs_end="end" in implied) for record in records]
    for row in _repeated_headers(table, records, position):
        reasons[row] = "repeated headers"
    if position != at.get("jobname"):
        _skip_copies(records, reasons)
    elif {"batch", "extern"} & known:
        notes.append(f"{WARNING}without JobID, only the steps batch and extern can be told from jobs")
    kept = [record for record, reason in zip(records, reasons, strict=True) if not reason]
    notes += _notes_on(kept, Counter(filter(None, reasons)))
    table = table.only([reason is None for reason in reasons])
    columns = list(table.columns)
    columns[position] = _numbered_anew([record.job for record in kept], notes)
    return replace(table, columns=columns, is_log=True), implied


def _with_hours(table: Table, durations: list[int]) -> Table:
    """sacct leaves out the hours, not the seconds."""
    columns = list(table.columns)
    for k in durations:
        columns[k] = [f"0:{cell}" if re.fullmatch(r"\d\d:\d\d", str(cell)) else cell for cell in columns[k]]
    return replace(table, columns=columns)


def _records(table: Table, at: dict[str, int], position: int) -> list[_Record]:
    def column(*names: str) -> Sequence[Any]:
        return next((table.columns[at[name]] for name in names if name in at), [None] * len(table.lines))

    fields = [column("jobname"), column("user", "partition"), column("cluster"), column("state")]
    times = [column("submit"), column("start"), column("end"), column("elapsed", "elapsedraw")]
    return list(map(_Record, map(id_text, table.columns[position]), *fields, *times, column("suspended")))


def _implied(table: Table, at: dict[str, int]) -> dict[str, str]:
    """Where the run time comes from if there is no Elapsed. CPUTime is the run time times the CPUs."""
    if {"elapsed", "elapsedraw", "p", "duration", "runtime"} & set(at):
        return {}
    if {"start", "end"} <= set(at):
        return {"start": "start", "end": "end"}
    cpu_time = next((table.header[at[name]] for name in ("cputime", "cputimeraw") if name in at), None)
    cpus = next((table.header[at[name]] for name in ("ncpus", "alloccpus") if name in at), None)
    return {"p": cpu_time, "per": cpus} if cpu_time and cpus else {}


def _repeated_headers(table: Table, records: list[_Record], position: int) -> list[int]:
    """Exports that were put one after the other must have the same columns."""
    rows = [row for row, record in enumerate(records) if record.job == table.header[position]]
    for row in rows:
        if [id_text(cells[row]) for cells in table.columns] != table.header:
            raise table.error(
                row, "another export begins here, with other columns; give all the same --format"
            )
    return rows


def _reason_to_skip(record: _Record, known: set[str], needs_end: bool) -> str | None:
    if _is_step(record, known):
        return "job steps"
    if record.elapsed is None:
        took_no_time = record.start is not None and record.start == record.end
    else:
        took_no_time = record.elapsed in ("0", 0) or seconds_of(record.elapsed) == 0
    state = str(record.state)
    if (
        record.start in _NO_TIME
        or state.startswith("PENDING")
        or (took_no_time and state.startswith(_NOT_STARTED))
    ):
        return "that never ran"
    return "that had not ended" if needs_end and record.end in _NO_TIME else None


def _is_step(record: _Record, known: set[str]) -> bool:
    if step := _STEP.fullmatch(record.job):
        return bool(step[2] or step[1] in known)
    if record.job.endswith("+"):  # cut before its point, if it had one
        return record.name in _NAMED_STEPS or record.owner == ""
    return record.job in ("batch", "extern")


def _skip_copies(records: list[_Record], reasons: list[str | None]) -> None:
    """Exports that overlap share runs. A run counts once, and with its end if some export saw that."""
    rows = [row for row, reason in enumerate(reasons) if not reason and not records[row].job.endswith("+")]
    ended = {_submission(records[row]) for row in rows if not _is_unfinished(records[row])}
    seen = set()
    for row in reversed(rows):
        record = records[row]
        # Without a start, only their lengths tell two ended runs of one submission apart.
        needs_length = record.start is None and not _is_unfinished(record)
        run = _submission(record), record.elapsed if needs_length else None
        if run in seen or (_is_unfinished(record) and _submission(record) in ended):
            reasons[row] = "listed twice"
        else:
            seen.add(run)


def _submission(record: _Record) -> tuple[str, ...]:
    """A requeued job keeps its id, but gets a new submit time and start."""
    return record.job, str(record.cluster), str(record.submit), str(record.start)


def _is_unfinished(record: _Record) -> bool:
    return str(record.state).startswith(_UNFINISHED) or record.end == "Unknown"


def _notes_on(kept: list[_Record], skipped: Counter[str]) -> list[str]:
    notes = [f"{len(kept):,} jobs were read"]
    if skipped:
        notes[0] += ", and these were skipped: " + ", ".join(f"{n:,} {why}" for why, n in skipped.items())
    if running := sum(map(_is_unfinished, kept)):
        notes.append(f"{running:,} jobs were still running, and count with their time so far")
    if cut := next((record for record in kept if record.job.endswith("+") and record.owner is None), None):
        notes.append(
            f"{WARNING}sacct has cut ids such as {cut.job!r}, so job steps may count as jobs; "
            "export again with --parsable2"
        )
    if odd := next((record for record in kept if _spans_a_clock_change(record)), None):
        notes.append(
            f"{WARNING}the times of job {odd.job} contradict each other, so the releases may be an hour off; "
            f"{CLOCK_CHANGE}"
        )
    return notes


def _spans_a_clock_change(record: _Record) -> bool:
    """It starts before it was submitted, or its start and end are an hour off its run time."""
    wait = _seconds_between(record.submit, record.start)
    span = _seconds_between(record.start, record.end)
    if wait is not None and -HOUR <= wait < -60:  # the clocks of two nodes may differ by seconds
        return True
    run = float(record.elapsed) if str(record.elapsed).isdecimal() else seconds_of(record.elapsed)
    if span is None or run is None:
        return False
    return abs(span - run - (seconds_of(record.suspended) or 0)) == HOUR


def _seconds_between(first: Any, second: Any) -> float | None:
    try:
        return (
            dt.datetime.fromisoformat(str(second)) - dt.datetime.fromisoformat(str(first))
        ).total_seconds()
    except (ValueError, TypeError):
        return None


def _numbered_anew(ids: list[str], notes: list[str]) -> list[str]:
    """A job that was requeued has a record for each of its runs."""
    seen: Counter[str] = Counter()
    for k, job in enumerate(ids):
        seen[job] += 1
        ids[k] = job if seen[job] == 1 or not job else f"{job} ({seen[job]})"
    if repeats := len(ids) - len(seen):
        notes.append(f"each run of a repeated id counts as a job, which adds {counted(repeats, 'job')}")
    return ids
