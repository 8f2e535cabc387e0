"""A program as an algorithm. It runs in a scratch folder, and each schedule that it writes is yielded."""

import os
import tempfile
import warnings
from collections.abc import Callable, Generator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from numbers import Real
from pathlib import Path
from typing import Any

from ptas import InputError, Instance, Schedule
from ptas.budget import Budget
from ptas.errors import InputNote
from ptas.files.messages import WARNING
from ptas.files.writing import write_jobs
from ptas_bench.plug_ins.option_values import number, whole
from ptas_bench.programs.answers import Answers
from ptas_bench.programs.command import PLACEHOLDERS, Command
from ptas_bench.programs.exchange_files import numbered, plain_text, spelled
from ptas_bench.programs.output_log import Output
from ptas_bench.programs.process_tree import ProcessTree
from ptas_bench.programs.supervision import SECONDS_TO_END, Account, Supervision
from ptas_bench.runner.algorithm import ALL, Algorithm
from ptas_bench.runner.checked_run import Ending

SETTINGS = "stdin", "first_job", "grace"
"""The keys that say how a program is run, unless its command has them in braces."""
LONGEST_GRACE = 3600


@dataclass(frozen=True, kw_only=True)
class Program(Algorithm):
    command: Command
    needs: Mapping[str, Path] = field(default_factory=dict)
    """Files that the program finds in its scratch folder, under these names."""
    log: Path | None = None
    stdin: str | None = None
    """The placeholder of the file that is its standard input."""
    first_job: int = 1
    grace: float = SECONDS_TO_END
    has_own_seeds: bool = False
    """It has the option `seed`, which takes the place of the run's."""
    account: Account | None = None
    """Where a run leaves its warnings. Without one they are Python's warnings."""

    @property
    def is_program(self) -> bool:
        return True

    @property
    def function(self) -> Callable[..., Any]:
        return self._schedules

    @property
    def takes_seed(self) -> bool:
        return "seed" in self.command.placeholders and not self.has_own_seeds

    def check_options(self, options: Mapping[str, Any], as_text: bool = False) -> dict[str, Any]:
        for name in options:
            if name in ("instance", "budget", *PLACEHOLDERS) and name != "seed":
                raise InputError(f"{self.name} cannot have an option {name}, as that name is taken")
            if name not in self.command.placeholders and name != "threads":
                raise InputError(f"{self.name} has the key {name}, but its command has no {{{name}}}")
        return dict(options)

    def _schedules(
        self, instance: Instance, budget: Budget, eps: float | None, seed: int, **options: object
    ) -> Generator[Schedule, None, Ending]:
        account = self.account or Account()
        with (
            budget.paused(),  # only the program's own CPU time counts
            tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as outer,
        ):
            folder = Path(outer, "scratch")
            instance = numbered(instance, self.first_job)
            values = {name: str(value) for name, value in options.items()} | self._prepare(folder, instance)
            values |= {"time_limit": spelled(budget.seconds), "seed": str(seed), "eps": spelled(eps or 0)}
            prints = "schedule" not in self.command.placeholders
            answers = Answers(instance, Path(values["schedule"]), Path(outer, "schedule"), prints)
            stdin = Path(values[self.stdin]) if self.stdin else None
            try:
                with closing(ProcessTree(self.command.filled(values), folder, stdin, prints)) as tree:
                    output = Output(tree.streams, self.log, answers.hear if prints else None)
                    return (
                        yield from Supervision(tree, output, answers, budget, self.grace, account).schedules()
                    )
            finally:
                for warning in () if self.account else account.warnings:
                    warnings.warn(f"{WARNING}{self.name}: {warning}", InputNote, stacklevel=2)

    def _prepare(self, folder: Path, instance: Instance) -> dict[str, str]:
        """Fill the scratch folder, and return the paths for the command."""
        names = {"jobs": "ptas-jobs.txt", "jobs_json": "ptas-jobs.json", "schedule": "ptas-schedule.txt"}
        paths = {placeholder: folder / name for placeholder, name in names.items()}
        folder.mkdir()
        wanted = {*self.command.placeholders, self.stdin}
        if "jobs" in wanted:
            paths["jobs"].write_text(plain_text(instance))
        if "jobs_json" in wanted:
            write_jobs(paths["jobs_json"], instance)
        for name, path in self.needs.items():
            link = folder / name
            if not Path(name).is_absolute() and ".." not in Path(name).parts and not link.exists():
                link.parent.mkdir(parents=True, exist_ok=True)
                link.symlink_to(path)
        return {name: str(path) for name, path in paths.items()}


def program_from(
    arguments: Sequence[object], name: str | None = None, options: Sequence[str] = (), **settings: Any
) -> Program:
    """`settings` are any of SETTINGS."""
    if os.name == "nt":
        raise InputError("a program as an algorithm needs Linux or macOS; on Windows, run it under WSL")
    command = Command(list(map(str, arguments)), options)
    name = name or Path(command.arguments[0]).name
    return Program(
        name,
        name,
        ALL,
        "a program",
        command=command,
        takes_eps="eps" in command.placeholders,
        has_own_seeds="seed" in options,
        **_checked(name, **settings),
    )


def settings_among(keys: Mapping[str, Any], arguments: Sequence[object]) -> dict[str, Any]:
    return {key: keys[key] for key in SETTINGS if key in keys and not has_placeholder(arguments, key)}


def has_placeholder(arguments: Sequence[object], name: str) -> bool:
    return any(f"{{{name}}}" in str(argument) for argument in arguments)


def _checked(name: str, stdin: Any = None, first_job: Any = 1, grace: Any = SECONDS_TO_END) -> dict[str, Any]:
    if stdin not in (None, "{jobs}", "{jobs_json}"):
        raise InputError(f'stdin of {name} is {stdin!r}; it must be "{{jobs}}" or "{{jobs_json}}", in quotes')
    if isinstance(first_job, bool) or whole(first_job) not in (0, 1):
        raise InputError(f"first_job of {name} is {first_job!r}; it must be 0 or 1")
    seconds = number(grace)
    if isinstance(seconds, bool) or not isinstance(seconds, Real) or not 0 <= float(seconds) <= LONGEST_GRACE:
        raise InputError(f"grace of {name} is {grace!r}; it must be from 0 to {LONGEST_GRACE} seconds")
    return {"stdin": stdin and stdin.strip("{}"), "first_job": whole(first_job), "grace": float(seconds)}
