"""What a search returns, and how it is shown."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

from tabulate import tabulate

from ptas import Instance, Result, Schedule
from ptas.files.writing import job_rows
from ptas.wording import counted
from ptas_bench.adversary.exact_ratio import ExactSchedule, NotExact, exact_schedule

if TYPE_CHECKING:
    import pandas as pd

    from ptas_bench.drawing.pictures import Picture


@dataclass(frozen=True, repr=False)
class WorstCase:
    """A bad instance for an algorithm, with the proof of how bad it is. `ptas_bench.worst_case` returns it.

    Attributes:
        algorithm: The name of the algorithm.
        instance: The jobs and machines.
        ratio: The algorithm's cost over the witness's. Its true ratio on this instance is at least this.
        result: What the algorithm made of the instance.
        witness: A better schedule. Like the algorithm's, it has passed the checker.
        witness_cost: Its cost.
        witness_is_optimal: Whether a lower bound proves the witness optimal, which makes the ratio exact.
        against: The algorithm that gave the witness, if the search was against one.
        proven_ratio: The most that a theorem allows on this instance.
        steps: How many instances the search tried.
        stopped_by: `interrupted` after Ctrl-C, or `time limit` if that came before the last of the steps.
        most_jobs: The n of the search.
        smaller: The worst cases of the sizes before it, if n was a list.
        options: Those with which the algorithm ran.
    """

    algorithm: str
    instance: Instance
    ratio: float
    result: Result
    witness: Schedule
    witness_cost: float
    witness_is_optimal: bool
    against: str | None = None
    proven_ratio: float | None = None
    steps: int = 0
    stopped_by: str | None = None
    most_jobs: int = 0
    smaller: tuple[WorstCase, ...] = ()
    options: dict[str, object] = field(default_factory=dict)

    def __repr__(self) -> str:
        return f"<WorstCase: {self.claim} on {counted(self.instance.n, 'job')}>"

    @property
    def claim(self) -> str:
        """What the witness proves, in words."""
        return f"{self.algorithm} {self._costs}"

    @property
    def _claim_with_options(self) -> str:
        options = ", ".join(f"{name} = {value}" for name, value in self.options.items())
        return f"{self.algorithm} with {options} {self._costs}" if options else self.claim

    @property
    def _costs(self) -> str:
        bound = "" if self.witness_is_optimal or self.against else "at least "
        return f"costs {bound}{self.ratio:.6g} times {self.against or 'the optimum'}"

    @property
    def witness_name(self) -> str:
        return self.against or ("optimum" if self.witness_is_optimal else "witness")

    @property
    def fraction(self) -> Fraction | None:
        """The ratio in exact arithmetic, from both schedules. If it is None, `why_no_fraction` says why."""
        exact = self.exact_schedules
        return None if isinstance(exact, str) else exact[0].cost / exact[1].cost

    @property
    def why_no_fraction(self) -> str | None:
        """The number that stands in the way of a `fraction`."""
        return self.exact_schedules if isinstance(self.exact_schedules, str) else None

    @cached_property
    def exact_schedules(self) -> tuple[ExactSchedule, ExactSchedule] | str:
        """The algorithm's schedule and the witness in fractions, or else why there are none."""
        try:
            return (
                exact_schedule(self.instance, self.result.schedule, f"the schedule of {self.algorithm}"),
                exact_schedule(self.instance, self.witness, "the witness"),
            )
        except NotExact as cause:
            return str(cause)

    @property
    def growth(self) -> pd.DataFrame:
        """The `ratio` for each size `n` that was searched, with its number of `jobs` and its `fraction`."""
        import pandas as pd

        rows = [(one.most_jobs, one.ratio, one.instance.n, one.fraction) for one in (*self.smaller, self)]
        return pd.DataFrame(rows, columns=["n", "ratio", "jobs", "fraction"])

    def table(self) -> str:
        """The jobs as text, with the time at which each ends in either schedule."""
        ends = {f"ends in {self.algorithm}": self.result.schedule, f"in {self.witness_name}": self.witness}
        return jobs_as_text(self.instance, ends)

    def latex(self, label: str | None = None) -> str:
        """The jobs and both schedules as a table for a paper. It needs the packages booktabs and graphicx.

        By default its label is tab:worst-ALGORITHM.
        """
        from ptas_bench.adversary.worst_case_views import latex_of

        label = label or f"tab:worst-{self.algorithm}"
        return latex_of(self.instance, self._claim_with_options, self._sides, self.exact_schedules, label)

    def plot(self) -> Picture:
        """The algorithm's schedule above the witness, on one axis of time, at a page's width."""
        from ptas_bench.adversary.worst_case_views import gantt_charts

        return gantt_charts(self.instance, self._claim_with_options, self._sides)

    def plot_growth(self) -> Picture:
        """The ratio against the most jobs."""
        from ptas_bench.adversary.worst_case_views import growth_of

        return growth_of(self.algorithm, self.growth, self.against or "optimum")

    @property
    def _sides(self) -> list[tuple[str, Schedule, float]]:
        """The name, the schedule and the cost of the algorithm and of the witness."""
        witness = "witness" if self.witness_name == self.algorithm else self.witness_name
        return [
            (self.algorithm, self.result.schedule, self.result.cost),
            (witness, self.witness, self.witness_cost),
        ]


def jobs_as_text(instance: Instance, schedules: dict[str, Schedule] | None = None) -> str:
    """The jobs with all their digits, and a column of completion times for each named schedule."""
    header, rows = job_rows(instance)
    body = [list(map(str, row)) for row in rows]
    for name, schedule in (schedules or {}).items():
        header.append(name)
        for row, end in zip(body, schedule.completion_times(instance.n), strict=True):
            row.append(f"{end:.10g}")
    return tabulate(body, ["job", *header[1:]], "plain", disable_numparse=True, stralign="right")
