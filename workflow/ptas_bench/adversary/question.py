"""What a search is asked for, checked before any work."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from numbers import Integral, Real
from pathlib import Path
from typing import Any, Literal, get_args

import numpy as np

import ptas
from ptas import InputError, Instance
from ptas.arrays import Floats
from ptas.hybrid.whole_numbers import are_integers
from ptas.problems import Problem
from ptas.schemes.scheme_run import checked_eps
from ptas_bench.adversary.annealing.genes import MOST, Shape
from ptas_bench.registry import problem_named, require_known
from ptas_bench.runner.algorithm import Algorithm
from ptas_bench.runner.checked_run import require_serving, serves_problem

DEFAULT_SECONDS = 60
DEFAULT_JOBS = 12
MOST_JOBS = 200
MOST_JOBS_WITHOUT_COUNTS = 30
Predictions = Literal["any", "exact"]


@dataclass(frozen=True)
class Search:
    """What to search for. `ptas_bench.worst_case` explains the fields."""

    algorithm: Algorithm
    problem: Problem
    n: int
    m: int | None = None
    time_limit: float | None = None
    steps: int | None = None
    seed: int = 0
    eps: float = 0.05
    unit_weights: bool = False
    releases: bool = True
    against: Algorithm | None = None
    options: Mapping[str, object] = field(default_factory=dict)
    start: Instance | None = None
    largest: int | None = None
    predictions: Predictions | None = None
    smaller: tuple[int, ...] = ()
    """The sizes that are searched before n."""

    def __post_init__(self) -> None:
        for name, least in ("n", 1), ("m", 1), ("steps", 1), ("seed", 0), ("largest", 1):
            value = getattr(self, name)
            if value is not None and (not isinstance(value, Integral) or value < least):
                raise InputError(f"{name} is {value!r}; it must be a whole number, {least} or more")
        if self.n > MOST_JOBS:
            raise InputError(f"n is {self.n}; the adversary takes at most {MOST_JOBS} jobs")
        if not all(isinstance(size, Integral) for size in self.sizes) or any(
            fewer >= more for fewer, more in pairwise([0, *self.sizes])
        ):
            raise InputError(f"n is {self.sizes}; the sizes must be whole numbers that rise, from 1 or more")
        if self.predictions is not None:
            require_known("kind of predictions", self.predictions, get_args(Predictions))
        if self.time_limit is not None and not (
            isinstance(self.time_limit, Real) and 0 < self.time_limit < np.inf
        ):
            raise InputError(f"the time limit is {self.time_limit!r}; it must be a finite number above 0")
        if self.problem.single != (self.machines == 1):
            needed = "1 machine" if self.problem.single else "2 machines or more"
            raise InputError(f"m is {self.m}, but {self.problem} needs {needed}")
        checked_eps(self.eps)
        for algorithm in filter(None, [self.algorithm, self.against]):
            require_serving(algorithm, self.narrowest_problem)
        if self.start and (misfit := self._misfit_of(self.start)):
            raise InputError(f"start does not fit the search: {misfit}")

    def _misfit_of(self, start: Instance) -> str | None:
        shape = self.shape
        if (_machines_of(start.problem), start.machines) != (_machines_of(self.problem), self.machines):
            wanted = f"{self.problem} with m = {self.machines}"
            return f"it is {start.problem} with m = {start.machines}, and not {wanted}"
        if start.n > self.sizes[0]:
            return f"it has {start.n} jobs, and n is {self.sizes[0]}"
        if not shape.has_weights and np.ptp(start.w):
            return "its weights differ"
        if not shape.has_releases and start.r.any():
            return "it has release dates"
        if not (start.w * (start.r + start.p.reshape(start.n, -1).min(axis=1))).any():
            return "its optimum costs nothing, so it has no ratio"
        if self.largest and not is_whole_up_to(start, self.largest):
            return f"its numbers are not all whole and at most {self.largest}"
        if shape.has_exact_predictions and not (
            start.predicted is None or np.array_equal(start.predicted, start.p)
        ):
            return "its predictions are not exact"
        return None

    @property
    def sizes(self) -> list[int]:
        return [*self.smaller, self.n]

    @property
    def machines(self) -> int:
        return self.m or (1 if self.problem.single else 2)

    @property
    def narrowest_problem(self) -> Problem:
        """The problem of the instances, once weights and releases are restricted."""
        if self.problem == Problem.SINGLE and self.unit_weights:
            return Problem.SINGLE_UNWEIGHTED
        if self.problem == Problem.UNRELATED and not self.releases:
            return Problem.UNRELATED_NO_RELEASES
        return self.problem

    @property
    def shape(self) -> Shape:
        kinds, copies = (self.machines, 1) if self.problem.unrelated else (1, self.machines)
        has_releases = bool(self.releases and self.problem.releases)
        has_weights = bool(self.problem.weighted and not self.unit_weights)
        return Shape(
            int(kinds),
            int(copies),
            self.problem.preemptive,
            has_releases,
            has_weights,
            chooses_predictions=self.predictions == "any",
            has_exact_predictions=self.predictions == "exact",
            largest=int(min(self.largest or 0, MOST)),
            most_jobs=int(self.n) if self.n > MOST_JOBS_WITHOUT_COUNTS else 0,
        )

    @property
    def proven_ratio(self) -> float | None:
        shape = self.shape
        return self.algorithm.ratio(
            self.narrowest_problem,
            self.eps,
            equal_weights=not shape.has_weights,
            releases=shape.has_releases,
            options=self.options,
            exact_predictions=shape.has_exact_predictions,
        )

    @property
    def options_in_force(self) -> dict[str, object]:
        """What a reader needs to run the algorithm again: the given options, eps, and numbers by default."""
        algorithm = self.algorithm
        defaults = {
            name: parameter.default
            for name, parameter in algorithm.parameters.items()
            if name not in algorithm.supplied and type(parameter.default) in (int, float)
        }
        return ({"eps": self.eps} if algorithm.takes_eps else {}) | defaults | dict(self.options)

    @property
    def counts_cpu(self) -> bool:
        """A program's time is not that of our process, so a search on one goes by the wall clock."""
        return not any(one.is_program for one in filter(None, [self.algorithm, self.against]))

    def part(self, share: float, **changes: Any) -> "Search":
        """Another search, with this share of the time and of the steps."""
        steps = self.steps and max(1, round(share * self.steps))
        return replace(self, time_limit=self.seconds(share), steps=steps, **changes)

    def seconds(self, share: float) -> float | None:
        """A share of the time limit. With steps and no limit there is none, so that the search repeats."""
        if self.time_limit is None:
            return None if self.steps else share * DEFAULT_SECONDS
        return share * self.time_limit


def search_for(
    algorithm: Algorithm,
    against: Algorithm | None,
    problem: str | None,
    n: int | Sequence[int] | None,
    m: int | None,
    start: Instance | str | Path | None = None,
    **fields: Any,
) -> Search:
    """A search from a user's arguments. What they leave open follows from `start` and the algorithms."""
    if isinstance(start, str | Path):
        start = _read(start, algorithm, problem, m)
    if not isinstance(start, Instance | None):
        raise InputError(f"start is {type(start).__name__}; it must be an Instance or a job file")
    if n is None:
        n = max(DEFAULT_JOBS, start.n if start else 0)
    sizes = list(n) if isinstance(n, Sequence | np.ndarray) and not isinstance(n, str) else [n]
    if not sizes:
        raise InputError("n is an empty list; it must be a number of jobs, or several")
    if start:
        m = m or start.machines
        if start.predicted is not None:
            fields["predictions"] = fields.get("predictions") or "any"
    wanted = problem_for(algorithm, against, problem, m, start)
    return Search(
        algorithm, wanted, sizes[-1], m, against=against, start=start, smaller=tuple(sizes[:-1]), **fields
    )


def problem_for(
    algorithm: Algorithm,
    against: Algorithm | None,
    name: str | None,
    m: int | None,
    start: Instance | None = None,
) -> Problem:
    """The problem of this name, or else the first with weights that fits m and that the algorithms claim."""
    if name is not None:
        return problem_named(name)
    claimed = [problem for problem in Problem if problem in algorithm.served]
    if start:
        alike = [problem for problem in Problem if _machines_of(problem) == _machines_of(start.problem)]
        claimed = [problem for problem in alike if serves_problem(algorithm, problem)] or alike

    def misfit(problem: Problem) -> tuple[bool, ...]:
        is_served = against is None or serves_problem(against, problem)
        return not is_served, problem.single != (m in (None, 1)), not problem.weighted

    return min(claimed, key=misfit)


def _machines_of(problem: Problem) -> tuple[bool, bool, bool]:
    return problem.single, problem.unrelated, problem.preemptive


def _read(path: str | Path, algorithm: Algorithm, name: str | None, m: int | None) -> Instance:
    """A table seldom says how many machines there are, or whether jobs may be interrupted."""
    if name is None:
        always_preempts = all(problem.preemptive for problem in algorithm.served)
        return ptas.read(path, m, always_preempts or None)
    problem = problem_named(name)
    start = ptas.read(path, m, problem.preemptive)
    if start.machines == 1 and m is None and not problem.single:
        return Instance(start.p, start.r, start.w, 2, start.preemptive, start.ids, start.predicted)
    return start


def numbers_of(instance: Instance) -> Floats:
    """All that are finite."""
    fields = [instance.p, instance.r, instance.w, instance.predicted]
    numbers: Floats = np.concatenate([values.ravel() for values in fields if values is not None])
    return np.extract(np.isfinite(numbers), numbers)


def is_whole_up_to(instance: Instance, largest: int) -> bool:
    numbers = numbers_of(instance)
    return bool(numbers.max() <= largest) and are_integers(numbers)
