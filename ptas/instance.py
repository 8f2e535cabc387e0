"""A scheduling instance: immutable, and checked once at construction."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from ptas.arrays import Flags, Floats, Ints
from ptas.errors import InputError
from ptas.problems import Problem
from ptas.wording import counted

FIELD_NAMES = {"p": "processing time", "r": "release date", "w": "weight"}
LARGEST_COST = 1e300
LARGEST_SPREAD = 1e100


class JobError(InputError):
    """An input error in the job at `position`, so that a reader can name its line."""

    def __init__(self, position: int, job_id: str, cause: str) -> None:
        super().__init__(position, job_id, cause)
        self.position, self.job_id, self.cause = position, job_id, cause

    def __str__(self) -> str:
        return f"job {self.job_id}: {self.cause}"


@dataclass(frozen=True, eq=False, init=False)
class Instance:
    """Jobs and machines. It is checked once, when it is made, and cannot be changed.

    Args:
        p: The processing times. On unrelated machines it has a row per job and a column per machine, with inf
            where the job cannot run.
        r: The release dates, by default 0.
        w: The weights, by default 1.
        machines: Their number. By default 1, or the number of columns of `p`.
        preemptive: Whether a job may be interrupted, and go on later on any machine.
        ids: The names of the jobs, by default their numbers from 1.
        predicted: What each processing time was expected to be, for online rules. It has a number per job
            or the shape of `p`, with inf where there is none. It changes no optimum and no certificate.

    Raises:
        InputError: A number is negative or missing, the lengths differ, an id is repeated, or a job can run
            nowhere. The message names the job.

    Example:
        >>> instance = Instance(p=[[4, 2], [1, 3]], r=[0, 1])
        >>> instance
        <Instance of Rm|r_j|Σw_jC_j: 2 jobs on 2 machines>
        >>> instance.w.tolist()
        [1.0, 1.0]
    """

    p: Floats
    r: Floats
    w: Floats
    machines: int
    preemptive: bool
    predicted: Floats | None = None

    def __init__(
        self,
        p: ArrayLike,
        r: ArrayLike | None = None,
        w: ArrayLike | None = None,
        machines: int | None = None,
        preemptive: bool = False,
        ids: Iterable[object] | None = None,
        predicted: ArrayLike | None = None,
    ) -> None:
        sizes = _numbers("p", p)
        if sizes.size == 0:
            raise InputError("there are no jobs")
        if sizes.ndim not in (1, 2):
            raise InputError("p must hold a number per job, or a row of numbers per job")
        n = len(sizes)
        vars(self).update(
            machines=_machine_count(machines, sizes),
            p=sizes.reshape(n) if sizes.size == n else sizes,
            r=_numbers("r", np.zeros(n) if r is None else r),
            w=_numbers("w", np.ones(n) if w is None else w),
            preemptive=bool(preemptive),
        )
        for name, values in (("r", self.r), ("w", self.w)):
            if values.shape != (n,):
                raise InputError(f"{name} has shape {values.shape}; it needs one number for each of {n} jobs")
        if ids is not None:
            vars(self)["ids"] = _distinct_ids(ids, n)
        self._check_values()
        self._check_magnitudes()
        if predicted is not None:
            vars(self)["predicted"] = self._checked_predictions(_numbers("predicted", predicted))

    def __repr__(self) -> str:
        return (
            f"<Instance of {self.problem}: {counted(self.n, 'job')} on {counted(self.machines, 'machine')}>"
        )

    @property
    def n(self) -> int:
        """The number of jobs."""
        return len(self.r)

    @cached_property
    def ids(self) -> Sequence[str]:
        """The names of the jobs, as text."""
        return tuple(map(str, range(1, self.n + 1)))

    @property
    def unrelated(self) -> bool:
        """Whether each job has a time per machine."""
        return self.p.ndim == 2

    @property
    def problem(self) -> Problem:
        """The narrowest of the eight problems that holds this instance."""
        if self.unrelated:
            if self.preemptive:
                return Problem.UNRELATED_PREEMPTIVE
            return Problem.UNRELATED if self.r.any() else Problem.UNRELATED_NO_RELEASES
        if self.machines > 1:
            return Problem.IDENTICAL_PREEMPTIVE if self.preemptive else Problem.IDENTICAL
        if self.preemptive:
            return Problem.SINGLE_PREEMPTIVE
        return Problem.SINGLE_UNWEIGHTED if (self.w == self.w[0]).all() else Problem.SINGLE

    def copy(self) -> Instance:
        """The same jobs in arrays of their own, for code that might get around their write protection."""
        twin = object.__new__(Instance)
        for name, value in vars(self).items():
            vars(twin)[name] = _numbers(name, value) if isinstance(value, np.ndarray) else value
        return twin

    def time_on(self, job: Ints, machine: Ints) -> Floats:
        """The processing time of each given job on the machine beside it."""
        return self.p[job, machine] if self.unrelated else self.p[job]

    def _checked_predictions(self, predicted: Floats) -> Floats:
        if predicted.shape not in ((self.n,), (self.n, 1), self.p.shape):
            raise InputError(
                f"predicted has shape {predicted.shape}; it needs a number per job, or the shape of p"
            )
        rows = predicted.reshape(self.n, -1)
        self._refuse(np.isnan(rows), rows, "prediction is missing or not a number; inf stands for none")
        self._refuse(rows < 0, rows, "prediction is {:g}; it must be 0 or more")
        return predicted.reshape(self.n) if predicted.size == self.n else predicted

    def _check_values(self) -> None:
        p = self.p.reshape(self.n, -1)
        for name, values in (("p", p), ("r", self.r[:, None]), ("w", self.w[:, None])):
            self._refuse(np.isnan(values), values, FIELD_NAMES[name] + " is missing or not a number")
            self._refuse(values < 0, values, FIELD_NAMES[name] + " is {:g}; it must be 0 or more")
            if name != "p":
                self._refuse(np.isinf(values), values, FIELD_NAMES[name] + " is {:g}; it must be finite")
        nowhere = np.isinf(p.min(axis=1, keepdims=True))
        self._refuse(nowhere, p, "processing time is inf on every machine, so it can run nowhere")

    def _refuse(self, wrong: Flags, values: Floats, cause: str) -> None:
        if wrong.any():
            job, column = np.argwhere(wrong)[0]
            raise JobError(int(job), self.ids[job], cause.format(values[job, column]))

    def _check_magnitudes(self) -> None:
        p = self.p.reshape(self.n, -1)
        times = np.column_stack([np.where(np.isfinite(p), p, 0.0), self.r])
        weights = self.w[:, None]
        with np.errstate(over="ignore"):
            horizon, weight = float(times.sum()), float(weights.sum())
        if not max(horizon, weight, horizon * weight) <= LARGEST_COST:
            values = times if horizon >= weight else weights
            self._refuse(values == values.max(), values, "{:g} is so large that the cost overflows; rescale")
        least = [float(values.min(where=values > 0, initial=math.inf)) for values in (times, weights)]
        for values, smallest in zip((times, weights), least, strict=True):
            if smallest < values.max() / LARGEST_SPREAD:
                cause = f"{{:g}} is over {LARGEST_SPREAD:g} times smaller than {values.max():g}; write 0"
                self._refuse(values == smallest, values, cause)
        if min(*least, least[0] * least[1]) < 1 / LARGEST_COST:
            raise InputError("times and weights are so small that the cost underflows; rescale")


def _numbers(name: str, values: ArrayLike) -> Floats:
    try:
        array = np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must hold numbers, in rows of equal length: {error}") from None
    array.flags.writeable = False
    return array


def _machine_count(machines: int | None, p: Floats) -> int:
    if machines is None:
        return int(p.shape[1]) if p.ndim == 2 else 1
    if not isinstance(machines, Real) or not 1 <= machines < 2**62 or machines % 1:
        raise InputError(f"machines is {machines!r}; it must be a whole number, 1 or more")
    if p.ndim == 2 and machines != p.shape[1]:
        raise InputError(f"machines is {machines}, but the jobs have processing times for {p.shape[1]}")
    return int(machines)


def _distinct_ids(ids: Iterable[object], n: int) -> tuple[str, ...]:
    texts = tuple(map(str, ids))
    if len(texts) != n:
        raise InputError(f"there are {len(texts)} ids for {n} jobs")
    if len(set(texts)) < n:
        repeated = next(text for text, count in Counter(texts).items() if count > 1)
        second = texts.index(repeated, texts.index(repeated) + 1)
        raise JobError(second, repeated, "its id is repeated; ids must differ")
    return texts
