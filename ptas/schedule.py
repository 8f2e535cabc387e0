"""A schedule, as a list of pieces of work."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ptas.arrays import Flags, Floats, Ints
from ptas.dispatching.given_order import pieces_in_given_order
from ptas.errors import InputError
from ptas.instance import Instance
from ptas.wording import counted

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, init=False)
class Schedule:
    """Pieces of work: piece k runs `job[k]` on `machine[k]` from `start[k]` to `end[k]`.

    Without preemption each job has one piece. Making a schedule does not check it, which `ptas.check` does.

    Args:
        job: Per piece, the position of its job in the instance, from 0.
        machine: Per piece, its machine, from 0.
        start: When each piece starts.
        end: When each ends.

    Raises:
        InputError: These are not four lists of one length.

    Example:
        >>> schedule = Schedule(job=[0, 1, 0], machine=[0, 0, 0], start=[0, 1, 2], end=[1, 2, 4])
        >>> schedule.completion_times(2).tolist(), schedule.preemptions
        ([4.0, 2.0], 1)
    """

    job: Ints
    machine: Ints
    start: Floats
    end: Floats

    def __init__(self, job: ArrayLike, machine: ArrayLike, start: ArrayLike, end: ArrayLike) -> None:
        columns = {
            "job": np.array(job, dtype=np.int64),
            "machine": np.array(machine, dtype=np.int64),
            "start": np.array(start, dtype=np.float64),
            "end": np.array(end, dtype=np.float64),
        }
        for column in columns.values():
            if column.shape != (columns["job"].size,):
                raise InputError("job, machine, start and end must be lists of one length")
            column.flags.writeable = False
        vars(self).update(columns)

    @staticmethod
    def from_order(instance: Instance, order: ArrayLike, machines: ArrayLike | None = None) -> Schedule:
        """Start each job as early as its turn allows, and run it in one piece, even if preemption is allowed.

        Args:
            instance: The jobs and machines.
            order: The positions of all jobs, from 0, in the order in which they take their turn.
            machines: A machine from 0 for each entry of `order`, so `machines[k]` runs `order[k]`. By default
                each job in turn goes where it ends first.

        Returns:
            A feasible schedule.

        Raises:
            InputError: A job is missing, repeated or unknown, or cannot run on its machine.

        Example:
            >>> from ptas import Instance
            >>> Schedule.from_order(Instance(p=[10, 1, 2], r=[0, 1, 1]), [2, 1, 0]).start.tolist()
            [1.0, 3.0, 4.0]
        """
        return Schedule(*pieces_in_given_order(instance, order, machines))

    def __repr__(self) -> str:
        if not self.job.size:
            return "<Schedule with no pieces>"
        jobs = counted(len(np.unique(self.job)), "job")
        machines = counted(len(np.unique(self.machine)), "machine")
        span = f"from {self.start.min():.10g} to {self.end.max():.10g}"
        return f"<Schedule of {jobs} in {counted(self.job.size, 'piece')} on {machines}, {span}>"

    @property
    def preemptions(self) -> int:
        """How many times a job is interrupted or moves to another machine."""
        return len(self.job) - int(np.count_nonzero(np.bincount(self.job)))

    def completion_times(self, n: int) -> Floats:
        """When each of the n jobs ends its last piece."""
        completion = np.zeros(n)
        np.maximum.at(completion, self.job, self.end)
        return completion

    def of(self, jobs: Ints) -> Schedule:
        """The same pieces, with job k renamed `jobs[k]`."""
        return Schedule(jobs[self.job], self.machine, self.start, self.end)

    def pieces(self, chosen: Ints | Flags | slice) -> Schedule:
        """The chosen pieces, in the order chosen."""
        return Schedule(self.job[chosen], self.machine[chosen], self.start[chosen], self.end[chosen])

    def by_start(self) -> Schedule:
        """The same pieces, sorted by start."""
        return self.pieces(np.lexsort((self.end, self.start)))

    def to_frame(self) -> pd.DataFrame:
        """A DataFrame with a row per piece: job, machine, start and end."""
        import pandas as pd

        return pd.DataFrame(vars(self))

    def plot(self, ax: Axes | None = None, ids: Sequence[str] | None = None) -> Axes:
        """Draw the Gantt chart, on `ax` or in a new figure. Jobs show as `ids`, or as numbers from 1."""
        from ptas.drawing.gantt import gantt

        return gantt(self.job, self.machine, self.start, self.end, ax, ids)


def joined(parts: Iterable[Schedule]) -> Schedule:
    columns = zip(*((part.job, part.machine, part.start, part.end) for part in parts), strict=True)
    return Schedule(*map(np.concatenate, columns))
