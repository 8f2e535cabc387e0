"""What a rule sees. Each array is a copy that is made when it is read, so none leads to a later job."""

from numbers import Real
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

from ptas.arrays import Flags, Floats, Ints
from ptas.errors import BadAnswer, NoPredictions
from ptas.instance import Instance
from ptas.online.clock import Clock
from ptas.online.machines import Shop

Array = TypeVar("Array", Floats, Ints)


class Facts(NamedTuple):
    instance: Instance
    shop: Shop
    knows_lengths: bool
    memory: dict[Any, Any]
    clock: Clock


class Moment(NamedTuple):
    """When a rule is asked."""

    facts: Facts
    now: float
    present: Ints
    finished: Ints

    def fault(self, row: int, cause: str) -> BadAnswer:
        return BadAnswer(f"at time {self.now:.15g}, job {self.facts.instance.ids[self.present[row]]} {cause}")


class _PerJob(np.ndarray[Any, Any]):
    """On unrelated machines, a value per job that goes with that job's row, as in `jobs.p / jobs.w`.

    numpy would set it beside the columns, which fails or, with as many jobs as machines, is silently wrong.
    """

    def __array_ufunc__(self, ufunc: np.ufunc, method: Any, *inputs: Any, **keywords: Any) -> Any:
        has_rows = method == "__call__" and self.ndim == 1 and any(map(self._has_my_rows, inputs))
        plain = [_plain(one)[:, None] if has_rows and _is_per_job(one) else _plain(one) for one in inputs]
        if "out" in keywords:
            keywords["out"] = tuple(map(_plain, keywords["out"]))
        result = getattr(ufunc, method)(*plain, **{key: _plain(value) for key, value in keywords.items()})
        return result.view(_PerJob) if np.shape(result) == self.shape and self.ndim == 1 else result

    def _has_my_rows(self, other: Any) -> bool:
        """A table that was turned, or a single column, is left to numpy."""
        is_table = isinstance(other, np.ndarray) and other.ndim == 2 and other.flags.c_contiguous
        return is_table and len(other) == len(self) and other.shape[1] > 1


def _is_per_job(value: Any) -> bool:
    return isinstance(value, _PerJob) and value.ndim == 1


def _plain(value: Any) -> Any:
    return value.view(np.ndarray) if isinstance(value, _PerJob) else value


class Finished:
    """Jobs that have ended, in that order. `ptas_bench.priority` explains the arrays."""

    def __init__(self, facts: Facts, jobs: Ints) -> None:
        self._facts, self._jobs = facts, jobs
        self._is_unrelated = facts.instance.unrelated

    def __len__(self) -> int:
        return len(self._jobs)

    @property
    def id(self) -> Ints:
        return self._per_job(self._jobs.copy())

    @property
    def r(self) -> Floats:
        return self._per_job(self._facts.instance.r[self._jobs])

    @property
    def w(self) -> Floats:
        return self._per_job(self._facts.instance.w[self._jobs])

    @property
    def machine(self) -> Ints:
        return self._per_job(self._facts.shop.machine[self._jobs])

    @property
    def p(self) -> Floats:
        self._require_lengths("p")
        return self._facts.instance.p[self._jobs]

    @property
    def remaining(self) -> Floats:
        self._require_lengths("remaining")
        left = self._facts.shop.left[self._jobs]
        if self._is_unrelated:
            return np.where(self.allowed, left[:, None] * self.p, np.inf)
        return left / self._facts.clock.per_unit

    @property
    def received(self) -> Floats:
        received = self._facts.shop.received.take(self._jobs, axis=0) / self._facts.clock.per_unit
        return received if self._is_unrelated else received.ravel()

    @property
    def predicted(self) -> Floats:
        if (predicted := self._facts.instance.predicted) is None:
            raise NoPredictions
        own = predicted[self._jobs]
        if not self._is_unrelated:
            return own
        return np.where(self.allowed, own if own.ndim == 2 else own[:, None], np.inf)

    @property
    def allowed(self) -> Flags:
        return np.isfinite(self._facts.instance.p[self._jobs])

    def _per_job(self, values: Array) -> Array:
        return cast(Array, values.view(_PerJob)) if self._is_unrelated else values

    def _require_lengths(self, name: str) -> None:
        """Those of finished jobs are known."""


class Present(Finished):
    """The released and unfinished jobs, by release and then in input order."""

    def __init__(self, moment: Moment) -> None:
        super().__init__(moment.facts, moment.present)
        self._moment = moment

    @property
    def now(self) -> float:
        return self._moment.now

    @property
    def machines(self) -> int:
        return self._facts.instance.machines

    @property
    def finished(self) -> Finished:
        return Finished(self._facts, self._moment.finished)

    @property
    def memory(self) -> dict[Any, Any]:
        return self._facts.memory

    def wake_at(self, time: float) -> None:
        if not isinstance(time, Real) or not self.now < time:
            raise self._moment.fault(0, f"waits, and the rule asks to wake at {time}, which is no later time")
        self._facts.clock.wake_at(float(time))

    def wake_within(self, span: float) -> None:
        if not isinstance(span, Real) or not span > 0:
            raise self._moment.fault(0, f"waits, and the rule asks to wake within {span}, which is no time")
        self._facts.clock.wake_within(float(span))

    def _require_lengths(self, name: str) -> None:
        if not self._facts.knows_lengths:
            raise self._moment.fault(
                0, f"has not ended, so with lengths=False the rule cannot read its {name}"
            )
