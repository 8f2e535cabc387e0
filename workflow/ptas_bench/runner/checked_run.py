"""Calling any algorithm, built in or a user's own, so that its result is checked."""

import math
from collections.abc import Callable, Generator, Mapping
from contextlib import closing
from dataclasses import replace
from numbers import Real
from typing import NamedTuple

from ptas import Instance, InvalidResult, Result, Schedule
from ptas.budget import Budget
from ptas.errors import DoesNotApply
from ptas.problems import Problem
from ptas.result import OPTIMALITY_TOLERANCE, Objective, conclude, status_of
from ptas.runtime.blas_threads import one_blas_thread
from ptas_bench.runner.algorithm import Algorithm
from ptas_bench.runner.processes import deadline_of
from ptas_bench.runner.reasons import late_reason


class Ending(NamedTuple):
    """What a generator of schedules may return, to say why it ended early."""

    cause: str | None
    is_limit: bool


def serves_problem(algorithm: Algorithm, problem: Problem) -> bool:
    """An algorithm for identical machines also serves one machine."""
    wider = Problem.IDENTICAL_PREEMPTIVE if problem.preemptive else Problem.IDENTICAL
    return problem in algorithm.served or (problem.single and wider in algorithm.served)


def require_serving(algorithm: Algorithm, problem: Problem) -> None:
    if not serves_problem(algorithm, problem):
        served = ", ".join(own for own in Problem if own in algorithm.served)
        raise DoesNotApply(f"{algorithm.name} does not solve {problem}; it solves {served}")


@one_blas_thread()
def run_algorithm(
    algorithm: Algorithm,
    instance: Instance,
    eps: float | None = None,
    budget: Budget | None = None,
    seed: int = 0,
    options: Mapping[str, object] | None = None,
    objective: Objective = "completion",
    on_best: Callable[[Result], None] | None = None,
    clock: Callable[[], float] | None = None,
) -> Result:
    """With the objective "flow" the status refers to flow time, whatever the algorithm aims at.

    `on_best` gets each better result that a plug-in yields or a program writes, before the run has ended.
    `clock` gives the seconds that a plug-in has used, if the budget does not know them all.
    """
    require_serving(algorithm, instance.problem)
    budget = budget or Budget()
    time_limit = None if budget.seconds == math.inf else budget.seconds
    arguments = algorithm.wanted(eps=eps, budget=budget, seed=seed, time_limit=time_limit)
    arguments |= {"objective": objective} if algorithm.is_hybrid else {}
    given = instance.copy() if algorithm.is_plug_in else instance
    found = algorithm.function(given, **arguments | algorithm.check_options(options or {}))
    result: Result = found
    if algorithm.is_plug_in:
        result = result_of_plug_in(instance, found, eps, budget, on_best, algorithm.is_program, clock)
    if objective == "flow" and result.status in ("optimal", "certified"):
        on_flow = status_of(
            result.flow_time or 0.0, result.flow_bound or 0.0, eps if algorithm.takes_eps else None
        )
        return replace(result, status=on_flow or "feasible")
    return result


def result_of_plug_in(
    instance: Instance,
    found: object,
    eps: float | None,
    budget: Budget,
    on_best: Callable[[Result], None] | None = None,
    keeps_its_own_time: bool = False,
    clock: Callable[[], float] | None = None,
) -> Result:
    """The checked result of what a plug-in returned or, if that is a generator, the best that it yields.

    A generator that is still at work when the budget ends is closed at its next yield, unless it keeps its
    own time, as the one that watches a program does. What comes after the deadline counts only if nothing
    came before, and is then marked as late.
    """
    deadline = math.inf if keeps_its_own_time else deadline_of(budget.seconds)

    def lateness() -> str | None:
        seconds = clock() if clock else budget.elapsed
        return late_reason(seconds, deadline) if seconds > deadline else None

    if not isinstance(found, Generator):
        late = lateness()
        return _marked(_checked(instance, found, eps), late)
    best = _BestSoFar(instance, eps, budget.take_listener(), on_best)
    ending = None
    with closing(found):
        while not ending:
            try:
                outcome = next(found)
            except StopIteration as stop:
                is_ending = isinstance(stop.value, Ending)
                ending = stop.value if is_ending else Ending(None, is_limit=False)
                if is_ending or stop.value is None:
                    break
                outcome = stop.value
            if late := lateness():
                if best.result is None:
                    return _marked(_checked(instance, outcome, eps), late)
                ending = Ending("time limit", is_limit=True)
                break
            with budget.paused():
                best.offer(outcome)
            if not ending and not keeps_its_own_time and budget.stopped_by:
                ending = Ending(budget.stopped_by, is_limit=True)
    if best.result is None:
        raise TypeError("it yielded no schedule")
    if not ending.cause or best.result.status == "optimal":
        return best.result
    is_limit = ending.is_limit and best.result.status == "feasible"
    return replace(best.result, status="limit" if is_limit else best.result.status, stopped_by=ending.cause)


def _marked(result: Result, late: str | None) -> Result:
    if not late:
        return result
    return replace(result, status="limit" if result.status == "feasible" else result.status, stopped_by=late)


class _BestSoFar:
    """The cheapest schedule and the highest bound that a plug-in has yielded."""

    def __init__(
        self,
        instance: Instance,
        eps: float | None,
        listener: Callable[[float, float], None] | None,
        on_best: Callable[[Result], None] | None,
    ) -> None:
        self._instance, self._eps, self._listener, self._on_best = instance, eps, listener, on_best
        self.result: Result | None = None

    def offer(self, outcome: object) -> None:
        new = _checked(self._instance, outcome, self._eps)
        old = self.result
        if old:
            bounds = [one.lower_bound for one in (old, new) if one.lower_bound is not None]
            bound = max(bounds, default=None)
            if new.cost >= old.cost and bound == old.lower_bound:
                return
            if new.cost >= old.cost or bound != new.lower_bound:
                schedule = min(old, new, key=lambda one: one.cost).schedule
                new = conclude(self._instance, schedule, bound, "the plug-in", eps=self._eps)
        self.result = new
        if self._listener:
            self._listener(new.cost, new.lower_bound or 0.0)
        if self._on_best:
            self._on_best(new)


def _checked(instance: Instance, found: object, eps: float | None) -> Result:
    """A plug-in returns a Schedule, a pair of a Schedule and a lower bound, or a Result."""
    match found:
        case (Schedule() as schedule) | (Schedule() as schedule, None):
            return conclude(instance, schedule)
        case (Schedule() as schedule, Real() as bound):
            return conclude(instance, schedule, float(bound), "the plug-in", eps=eps)
        case Result():
            checked = conclude(instance, found.schedule, found.lower_bound, eps=eps)
            if not math.isclose(found.cost, checked.cost, rel_tol=OPTIMALITY_TOLERANCE):
                raise InvalidResult(
                    f"it reports the cost {found.cost!r}, but its schedule costs {checked.cost!r}"
                )
            if found.status == "optimal" != checked.status or (
                (found.status, checked.status) == ("certified", "feasible") and eps
            ):
                raise InvalidResult(
                    f"it reports {found.status}, which its bound {found.lower_bound!r} does not prove"
                )
            status = "limit" if (found.status, checked.status) == ("limit", "feasible") else checked.status
            figures = {
                name: getattr(checked, name) for name in ("cost", "lower_bound", "flow_time", "flow_bound")
            }
            return replace(found, status=status, **figures)
    raise TypeError(
        f"it returned {type(found).__name__}; it must return a Schedule, (Schedule, bound) or a Result"
    )
