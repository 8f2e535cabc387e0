"""Holding a program to its limits while its schedules are read, in a sweep and outside alike.

At the deadline all its processes get SIGTERM, and after the grace SIGKILL. A budget of CPU time counts those
processes together, and one of wall time does not count while we are stopped.
"""

import select
import time
from collections.abc import Generator, Iterator
from dataclasses import dataclass, field

from ptas import Schedule
from ptas.budget import MEGABYTE, Budget
from ptas_bench.programs.answers import Answers
from ptas_bench.programs.output_log import Output, with_last_lines
from ptas_bench.programs.process_tree import ProcessTree, ProgramFailed
from ptas_bench.runner.checked_run import Ending
from ptas_bench.runner.meter import AwakeClock
from ptas_bench.runner.processes import ending_of
from ptas_bench.runner.watchdog import Watchdog

SECONDS_BETWEEN_LOOKS = 0.005
SECONDS_BETWEEN_MEASUREMENTS = 0.02
"""Finding all processes of a program takes about a millisecond."""
SECONDS_TO_END = 0.5
"""The default grace."""


@dataclass
class Account:
    """What there is to say of a program's run, beside its result."""

    warnings: list[str] = field(default_factory=list)
    peak_mb: float = 0.0


class Supervision:
    def __init__(
        self,
        tree: ProcessTree,
        output: Output,
        answers: Answers,
        budget: Budget,
        grace: float,
        account: Account,
    ) -> None:
        self._tree, self._output, self._answers = tree, output, answers
        self._budget, self._grace, self._account = budget, grace, account
        tree.wait_for_the_start()
        self._watchdog = Watchdog(tree.meter, budget.seconds, budget.bytes / MEGABYTE, budget.counts_cpu)
        self._charged = 0.0
        self._stopped_by: str | None = None
        self._outlasted_its_grace = False

    def schedules(self) -> Generator[Schedule, None, Ending]:
        """Each valid version of the program's schedule."""
        tree = self._tree
        clock = AwakeClock()
        measure_at = SECONDS_BETWEEN_MEASUREMENTS
        while tree.exit_code is None and not self._stopped_by:
            yield from self._look()
            if (now := clock()) >= measure_at:
                measure_at = now + SECONDS_BETWEEN_MEASUREMENTS
                self._stopped_by = self._limit_passed()
        if self._budget.stopped_by == "interrupted":  # Ctrl-C has reached the program too
            self._stopped_by = "interrupted"
        if self._stopped_by and not self._watchdog.is_out_of_memory:
            yield from self._last_words()
        tree.end()
        self._output.read(to_the_end=True)
        self._charge()
        yield from self._answers.last_schedules()
        return self._ending()

    def _look(self) -> Iterator[Schedule]:
        """Wait for a moment, or until it prints, since a full pipe would stop it."""
        reports = [] if self._tree.keeper_is_gone else [self._tree.reports]
        select.select([*self._output.open_pipes, *reports], [], [], SECONDS_BETWEEN_LOOKS)
        self._tree.read_reports()
        self._output.read()
        if self._answers.have_news():
            self._tree.meter.look_at_time()
            self._charge()
            yield from self._answers.new_schedules(until=time.monotonic() + SECONDS_BETWEEN_MEASUREMENTS)

    def _last_words(self) -> Iterator[Schedule]:
        self._tree.ask_to_end()
        clock = AwakeClock()
        while self._tree.running() and not self._watchdog.is_out_of_memory:
            if clock() >= self._grace:
                self._outlasted_its_grace = True
                return
            yield from self._look()
            self._tree.meter.look()

    def _limit_passed(self) -> str | None:
        breach = self._watchdog.breach(ends_at_the_deadline=True)
        self._charge()
        return "interrupted" if self._budget.stopped_by == "interrupted" else breach

    def _charge(self) -> None:
        """Bring the budget up to date with the CPU time of the program's processes, running or ended."""
        spent = max(self._tree.meter.seconds, self._tree.seconds_waited_for)
        self._budget.charge(spent - self._charged)
        self._charged = spent

    def _ending(self) -> Ending:
        """What it wrote before a limit or a crash still counts. With no schedule at all it has failed."""
        tree, answers, warnings = self._tree, self._answers, self._account.warnings
        code, printed = tree.exit_code, self._output.content
        self._account.peak_mb = tree.meter.megabytes
        if self._outlasted_its_grace:
            warnings.append(
                f"it was killed {self._grace:g} s after SIGTERM, so any later schedule is lost; "
                "`grace` gives it longer"
            )
        if self._budget.counts_cpu and (doubt := tree.meter.doubt(tree.seconds_waited_for)):
            warnings.append(doubt)
        if answers.has_schedule:
            warnings += answers.warnings()
            if self._stopped_by or not code:
                return Ending(self._stopped_by, is_limit=True)
            return Ending(with_last_lines(ending_of(code), printed), is_limit=False)
        cause = f"its schedule is not valid: {answers.fault}" if answers.fault else "it wrote no schedule"
        if self._stopped_by:
            cause = f"it was stopped ({self._stopped_by}), and {cause}"
        elif code:
            cause = f"{ending_of(code)}, and {cause}"
        elif answers.prints and not answers.fault:
            cause += ", nor printed one, as it must if its command has no {schedule}"
        raise ProgramFailed(with_last_lines(cause, printed), was_stopped=bool(self._stopped_by))
