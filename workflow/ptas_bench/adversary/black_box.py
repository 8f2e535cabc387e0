"""An algorithm as the adversary calls it: many thousand times, and as a black box."""

import math
import random
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from ptas import Instance, InvalidResult, Result, Schedule
from ptas.budget import Budget
from ptas.errors import LimitReached, NoPredictions, TooLarge
from ptas.hybrid.whole_numbers import are_integers
from ptas.result import checks_put_off
from ptas_bench.adversary.worst_case import jobs_as_text
from ptas_bench.programs.program import Program
from ptas_bench.runner.algorithm import Algorithm
from ptas_bench.runner.checked_run import result_of_plug_in, run_algorithm

FIRST_RUNS_CHECKED = 200
RUNS_PER_CHECK = 32
"""Later, only one run in so many passes the checker, which takes as long as a simple rule."""
SECONDS_TOLD = 0.5
MOST_PROGRAM_SECONDS = 10
"""For one run of a program whose command has `{time_limit}`, and of any other."""


class AlgorithmFailed(InvalidResult):
    """An algorithm raised an error or gave an invalid result on `instance`."""

    def __init__(self, message: str, instance: Instance) -> None:
        super().__init__(message)
        self.instance = instance

    @property
    def jobs(self) -> str:
        return jobs_as_text(self.instance)


class Contestant:
    """Looks up the function and its arguments once, where `run_algorithm` would do so for every run."""

    def __init__(self, algorithm: Algorithm, eps: float, seed: int, options: Mapping[str, object]) -> None:
        self.algorithm, self.seed = algorithm, seed
        self.eps = eps if algorithm.takes_eps else None
        arguments = algorithm.wanted(eps=eps, seed=seed, time_limit=None) | algorithm.check_options(options)
        self._function: Callable[..., Any] = partial(algorithm.function, **arguments)
        self._takes_budget = "budget" in algorithm.parameters
        self._is_plug_in = algorithm.is_plug_in
        self._is_program, self._options = algorithm.is_program, options
        self._draws_globally = algorithm.is_plug_in
        self._has_ever_drawn = False
        self.runs = 0

    def result(self, instance: Instance, budget: Budget) -> Result:
        """A checked result."""
        try:
            if self.algorithm.is_program:
                return self._result_of_program(instance)
            return self._checked(instance, self._outcome(instance, budget), budget)
        except (LimitReached, TooLarge, NoPredictions):
            raise
        except Exception as error:
            cause = str(error) if isinstance(error, InvalidResult) else f"{type(error).__name__}: {error}"
            if self.algorithm.is_program and not (are_integers(instance.p) and are_integers(instance.r)):
                cause += "\nIf it reads only whole numbers, give `largest`."
            raise AlgorithmFailed(f"{self.algorithm.name} failed: {cause}", instance) from error

    def _result_of_program(self, instance: Instance) -> Result:
        assert isinstance(self.algorithm, Program)
        is_anytime = "time_limit" in self.algorithm.command.placeholders
        budget = Budget(SECONDS_TOLD if is_anytime else MOST_PROGRAM_SECONDS, cpu=True)
        return run_algorithm(self.algorithm, instance, self.eps, budget, self.seed, self._options)

    def schedule(self, instance: Instance, budget: Budget) -> tuple[Schedule, float]:
        """A schedule and its cost, which are checked only now and then, or if they look wrong."""
        self.runs += 1
        is_due = self.runs <= FIRST_RUNS_CHECKED or self.runs % RUNS_PER_CHECK == 0 or self._is_program
        found = None if is_due else self._unchecked(instance, budget)
        if found is None:
            result = self.result(instance, budget)
            found = result.schedule, result.cost
        if limit := budget.stopped_by:  # the run may have been cut short
            raise LimitReached(limit)
        return found

    def _unchecked(self, instance: Instance, budget: Budget) -> tuple[Schedule, float] | None:
        """None if it fails, so that a checked run names the cause. What a plug-in calls stays checked."""
        try:
            if self._is_plug_in:
                found = self._outcome(instance, budget)
            else:
                with checks_put_off():
                    found = self._call(instance, budget)
            if isinstance(found, Schedule):
                cost = float(instance.w @ found.completion_times(instance.n))
                return (found, cost) if 0 < cost < math.inf else None
            result = self._checked(instance, found, budget)
        except (LimitReached, TooLarge):
            raise
        except Exception:
            return None
        return result.schedule, result.cost

    def _checked(self, instance: Instance, found: Any, budget: Budget) -> Result:
        """A built-in algorithm has been through `conclude` already."""
        result: Result = result_of_plug_in(instance, found, self.eps, budget) if self._is_plug_in else found
        return result

    def _outcome(self, instance: Instance, budget: Budget) -> Any:
        return self._seeded_call(instance, budget) if self._draws_globally else self._call(instance, budget)

    def _call(self, instance: Instance, budget: Budget) -> Any:
        instance = instance.copy() if self._is_plug_in else instance
        return self._function(instance, budget=budget) if self._takes_budget else self._function(instance)

    def _seeded_call(self, instance: Instance, budget: Budget) -> Any:
        """A plug-in that draws from the global generators gets the same draws in every run, as in a sweep."""
        self._seed_the_global_generators()
        found = self._call(instance, budget)
        if self.runs <= FIRST_RUNS_CHECKED:
            self._has_ever_drawn = self._has_ever_drawn or self._has_drawn()
        else:  # seeding takes as long as the rest of a step
            self._draws_globally = self._has_ever_drawn
        return found

    def _seed_the_global_generators(self) -> None:
        random.seed(self.seed)
        np.random.seed(self.seed % 2**32)

    def _has_drawn(self) -> bool:
        next_draws = random.random(), np.random.random()
        self._seed_the_global_generators()
        return next_draws != (random.random(), np.random.random())
