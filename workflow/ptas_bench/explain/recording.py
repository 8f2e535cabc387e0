"""A run of the scheme that keeps what it did on the way. It makes the same steps as any other."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ptas import InputError, Instance, Result, Schedule
from ptas.arrays import A_HAIR
from ptas.blocks.scheme import SolvedBlocks, block_scheme, solved_blocks
from ptas.budget import Budget
from ptas.hybrid.loop import find_optimum
from ptas.jobs import Jobs
from ptas.problems import Problem
from ptas.schemes.certifying import certifying_steps
from ptas.schemes.effort import search_for
from ptas.schemes.paper import paper_scheme, paper_steps
from ptas.schemes.scheme_run import SchemeRun, result_of_steps
from ptas.simplify.pipeline import Lemma, Simplified, lemmas_for
from ptas.simplify.step import Step
from ptas_bench.algorithms import ALGORITHMS
from ptas_bench.families import FAMILIES
from ptas_bench.runner.checked_run import require_serving

SCHEMES = ("ptas", "ptas-paper", "ptas-blocks")
JOBS_TO_WARM_UP = 4
SECONDS_PER_OPTIMUM = 1.0
"""For measuring what a lemma has cost. Where that is too short, the cost is a range."""


class Offer(NamedTuple):
    simplified: Simplified
    plan: Schedule
    found_by: str


class Recorder(SchemeRun):
    def __init__(self, instance: Instance, budget: Budget) -> None:
        super().__init__(instance, budget)
        self.search_name = search_for(self.jobs).name
        self.winner: Offer | None = None
        """The plan behind the best schedule."""
        self.is_retimed = False
        """Whether that schedule is the priority list of the lifted one."""
        self.searched: Simplified | None = None
        self.passes: list[list[int]] = [[]]
        """Per pass of the search, the states of each layer. The window search counts its nodes one by one."""
        self.bounds: dict[str, float] = {}
        """The best bound of each kind, in the order of their first use."""
        self._latest: Offer | None = None
        self._latest_of_search: Offer | None = None
        self._schedules_of_latest = 0

    def note(self, simplified: Simplified) -> None:
        super().note(simplified)
        self.searched = simplified

    def offer_plan(
        self, simplified: Simplified, plan: Schedule, found_by: str
    ) -> Generator[None, None, bool]:
        self._latest = Offer(simplified, plan, found_by)
        self._schedules_of_latest = 0
        if found_by == self.search_name:
            self._latest_of_search = self._latest
        return (yield from super().offer_plan(simplified, plan, found_by))

    def offer(self, schedule: Schedule, found_by: str) -> bool:
        is_better = super().offer(schedule, found_by)
        if is_better:
            self.winner = self._latest
            self.is_retimed = self._schedules_of_latest > 0
        self._schedules_of_latest += 1
        return is_better

    def adopt(self, schedule: Schedule, found_by: str) -> None:
        """The paper's scheme ends by taking the search's plan, whatever it had before."""
        self._latest = self._latest_of_search or self._latest
        self._schedules_of_latest = 0
        super().adopt(schedule, found_by)

    def prove(self, bound: float, proof: str) -> None:
        super().prove(bound, proof)
        self.bounds[proof] = max(self.bounds.get(proof, 0.0), self.essentials.full_bound(bound))
        if self.passes[-1]:
            self.passes.append([])

    def count_states(self, states: int) -> None:
        super().count_states(states)
        self.passes[-1].append(states)


class Change(NamedTuple):
    """What one lemma did."""

    lemma: Lemma
    before: Jobs
    step: Step
    rise_at_least: float
    rise_at_most: float
    """The optimum after the lemma over that before it lies between these two."""


@dataclass(frozen=True)
class Recording:
    algorithm: str
    eps: float
    run: Recorder
    """`ptas-blocks` leaves it empty, and has `blocks` instead."""
    result: Result
    seconds: float
    """Of CPU time, without compiling."""

    @property
    def promises_eps(self) -> bool:
        return ALGORITHMS[self.algorithm].certifies

    @property
    def guarantee(self) -> float | None:
        """The factor on the optimum that the scheme promises, unless a limit came first."""
        if not self.promises_eps:
            return self.result.loss
        return None if self.result.status == "limit" else 1 + self.eps

    @cached_property
    def blocks(self) -> SolvedBlocks | None:
        """The table of a finished run of `ptas-blocks`. A result does not keep it, so it is filled again."""
        if self.algorithm != "ptas-blocks" or self.result.stopped_by or self.result.precision is None:
            return None
        return solved_blocks(self.run.jobs, self.result.precision, Budget())

    @property
    def winner(self) -> Offer | None:
        if self.blocks:
            return Offer(self.blocks.simplified, self.blocks.plan, str(self.result.found_by))
        return self.run.winner


def prepare(algorithm: str, problem: Problem) -> None:
    """Refuse what cannot be followed. Then load the kernels, which would count as the first run's time."""
    if algorithm not in SCHEMES:
        raise InputError(f"explain cannot follow {algorithm!r}; it follows {', '.join(SCHEMES)}")
    require_serving(ALGORITHMS[algorithm], problem)
    machines = 1 if problem.single else 2
    paper_scheme(FAMILIES["hariri-potts"].generate(problem, JOBS_TO_WARM_UP, machines, 0), eps=1)


def recorded(instance: Instance, algorithm: str, eps: float, budget: Budget) -> Recording:
    stopwatch = Budget(cpu=True)
    run = Recorder(instance, budget)
    if algorithm == "ptas":
        result = result_of_steps(run, certifying_steps(run, eps), eps)
    elif algorithm == "ptas-paper":
        result = result_of_steps(run, paper_steps(run, min(eps, 1.0)), None)
    else:
        result = block_scheme(instance, eps, budget)
    return Recording(algorithm, eps, run, result, stopwatch.elapsed)


def changes(jobs: Jobs, delta: float) -> Iterator[Change]:
    """Apply the lemmas again, as they did at this δ, and measure each that changes something."""
    optimum_before = _optimum(jobs)
    for lemma in lemmas_for(jobs):
        step = lemma.apply(jobs, delta)
        if step.members is None and _are_alike(jobs, step.jobs):
            continue
        optimum = _optimum(step.jobs)
        # No lemma lowers the optimum, nor raises it by more than its factor.
        at_least = max(optimum[0] / optimum_before[1], 1.0)
        at_most = max(min(optimum[1] / optimum_before[0], step.factor), at_least)
        yield Change(lemma, jobs, step, at_least, at_most)
        jobs, optimum_before = step.jobs, optimum


def _are_alike(first: Jobs, second: Jobs) -> bool:
    """Up to the last digits, in which a power of 1 + δ can differ when it is worked out again."""
    return all(np.allclose(a, b, rtol=A_HAIR, atol=0) for a, b in ((first.p, second.p), (first.r, second.r)))


def _optimum(jobs: Jobs) -> tuple[float, float]:
    """A lower and an upper bound."""
    found = find_optimum(jobs.as_instance(), Budget(SECONDS_PER_OPTIMUM, cpu=True))
    assert found.lower_bound  # every job that is left has a weight, and ends after time 0
    return found.lower_bound, found.cost
