"""The flags that several commands share."""

from collections.abc import Callable
from functools import wraps
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar, cast

from typer import Argument, Option

JobFile = Annotated[
    Path, Argument(help="Jobs in a table, a workbook, JSON or a cluster log, gzipped or not.")
]
Eps = Annotated[float, Option(help="The guarantee: cost ≤ (1 + eps) · lower bound.")]
Machines = Annotated[
    int | None, Option("--machines", "-m", help="How many machines. By default 1, or what the file says.")
]
Preemptive = Annotated[
    bool | None, Option("--preemptive/--no-preemptive", help="Jobs may be interrupted and moved.")
]
TimeLimit = Annotated[float, Option(help="Seconds, or inf. The best so far is returned.")]
Aim = Annotated[
    Literal["completion", "flow"],
    Option(
        help="What eps and the status refer to: Σ w·C, or the flow time Σ w·(C − r).",
        metavar="completion|flow",
    ),
]
AsJson = Annotated[bool, Option("--json", help="Print one JSON object.")]
Seed = Annotated[int, Option(min=0, help="For all random choices.")]
ProblemName = Annotated[str | None, Option(help="From `ptas list`. By default the first that fits.")]
JobOutput = Annotated[
    Path,
    Option(
        "--output", "-o", help="The job file: .csv, .tsv, .xlsx, or .json, which also holds the machines."
    ),
]
PICTURES = (".png", ".pdf", ".svg")
JobCount = Annotated[int, Option("--jobs", "--n", "-n", min=1, help="How many jobs.")]

ProgramCommand = Annotated[
    str | None,
    Option(help="Run a program in place of an algorithm, as in './solver {jobs} {schedule}'. No shell."),
]
Stdin = Annotated[str | None, Option(help="For --command: '{jobs}' makes them its standard input.")]
FirstJob = Annotated[int | None, Option(help="For --command: 0 if it counts jobs from 0.")]
Grace = Annotated[float | None, Option(help="For --command: seconds between SIGTERM and SIGKILL.")]
Command = TypeVar("Command", bound=Callable[..., None])
Reading = dict[str, Any]
"""The values of the flags below, which are the options of `ptas.read`."""
_READING: dict[str, tuple[Any, Any]] = {
    "unit": (
        str | None,
        Option(help="Of durations, beside dates or clock times: seconds, minutes, hours or days."),
    ),
    "from_first_release": (bool, Option("--from-first-release", help="Measure time from the first release.")),
    "decimal": (str | None, Option(help="The decimal mark, '.' or ',', if the file leaves it open.")),
    "day_first": (
        bool | None,
        Option("--day-first/--month-first", help="How to read a date such as 03/04/2025."),
    ),
    "encoding": (str | None, Option(help="Of a text file that is not Unicode.")),
    "sheet": (str | None, Option(help="Of a workbook.")),
    "columns": (
        str | None,
        Option(help="Which column is which, as in p=Elapsed,r=Submit. Without a header, their order: p,r,w."),
    ),
    "first_line": (str | None, Option(help="The fields of a line above the jobs, as in n,m,alpha.")),
    "transposed": (bool, Option("--transposed", help="The file has a row per field.")),
    "ignore": (str | None, Option(help="Columns, keys or sheets to leave out, as in deadline,setup.")),
}


def named_values(options: list[str] | None) -> dict[str, str]:
    """The values of the flag --option, which may be given several times."""
    from ptas import InputError

    if bare := [text for text in options or () if "=" not in text]:
        raise InputError(f"--option {bare[0]} has no value; write it as name=value")
    return dict(text.split("=", 1) for text in options or ())


def reads_jobs(command: Command) -> Command:
    """Give a command the reading flags, in place of its parameter `reading`."""

    @wraps(command)
    def with_flags(**given: Any) -> None:
        reading = {name: given.pop(name) for name in _READING}
        command(**given, reading=reading)

    own = [one for one in signature(command).parameters.values() if one.name != "reading"]
    added = [
        Parameter(
            name,
            Parameter.KEYWORD_ONLY,
            default=False if kind is bool else None,
            annotation=Annotated[kind, flag],
        )
        for name, (kind, flag) in _READING.items()
    ]
    vars(with_flags)["__signature__"] = Signature(own + added)
    with_flags.__annotations__ = {one.name: one.annotation for one in own + added}
    return cast(Command, with_flags)
