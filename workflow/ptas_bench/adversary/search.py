"""A whole search: find where to start, climb, tidy the best local maximum, and prove what it shows.

Any schedule that is better than the algorithm's proves a ratio, so no optimum is needed during the climbs. At
the end both schedules are made and checked again. docs/adversary.md has the method.
"""

import math
import random
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from ptas import Instance, Schedule
from ptas.budget import Budget
from ptas.errors import LimitReached, NoPredictions
from ptas.files.writing import write_jobs
from ptas_bench.adversary.allowance import Allowance, CountedBudget
from ptas_bench.adversary.annealing.campaign import run_campaign
from ptas_bench.adversary.annealing.climb import Climber, Point
from ptas_bench.adversary.annealing.genes import OWN, RIVAL, jobs_from, list_in, predictions_in
from ptas_bench.adversary.annealing.moves import seed_moves
from ptas_bench.adversary.black_box import AlgorithmFailed
from ptas_bench.adversary.proving import contestants, proven
from ptas_bench.adversary.question import Search, is_whole_up_to
from ptas_bench.adversary.starts import copies_of, fewer_machines, genes_of
from ptas_bench.adversary.tidy_candidates import Example
from ptas_bench.adversary.tidying import Tidier
from ptas_bench.adversary.worst_case import WorstCase

FEWER_MACHINES_SHARE = 0.4
ANY_NUMBERS_SHARE = 0.4
"""Of a search on many machines or in whole numbers, this much goes to an easier one, for a start."""
FEWEST_JOBS_TO_COPY = 3
LEAST_GAIN = 1e-7
"""A known case stays unless another beats it by this share. Less is a tie that was broken by a hair."""
# The shares of a time limit. The rest is left for loading, and for the last checks.
CLIMBING_SHARE = 0.85
TIDYING_SHARE = 0.09
PROVING_SHARE = 0.03
LEAST_TIDYING_SECONDS = 1.0
"""Tidying gets this much however short the limit, and no more than this after Ctrl-C."""
TIDYING_STEPS = 4000
"""For a search that is counted in steps."""
PROVING_WORK = 3e9
"""What `optimum` may spend on the final instance, in the nanoseconds that a budget counts."""
Progress = Callable[[Climber], None] | None


def run_search(search: Search, save_to: Path | None = None, on_progress: Progress = None) -> WorstCase:
    """The worst case found. If an algorithm fails or breaks a guarantee, the instance goes to `save_to`."""
    try:
        with _own_random_draws(search.seed):
            return _size_by_size(search, on_progress)
    except NoPredictions:
        if search.predictions:
            raise
        return run_search(replace(search, predictions="any"), save_to, on_progress)
    except AlgorithmFailed as failure:
        path = save_to or _unused_path()
        write_jobs(path, failure.instance)
        failure.args = (f"{failure}\n{failure.jobs}\nThe instance is saved as {path}.",)
        raise


def _size_by_size(search: Search, on_progress: Progress) -> WorstCase:
    """The sizes share the time equally, and each starts from the last."""
    found: list[WorstCase] = []
    known = [_proven(search, search.start, [], seconds=None)] if search.start else []
    for n in search.sizes:
        one = search.part(1 / len(search.sizes), n=n, smaller=(), start=None)
        found.append(_with_easier_search(one, found[-1:] or known, on_progress))
        if found[-1].stopped_by == "interrupted":
            break
    return replace(_with_effort_of(found[-1], found), smaller=tuple(found[:-1]))


def _with_easier_search(search: Search, known: list[WorstCase], on_progress: Progress) -> WorstCase:
    """Copies of a bad instance on fewer machines are bad too. So, mostly, is a rounded one."""
    hints: list[WorstCase] = []
    if easier := _on_fewer_machines(search, on_progress):
        share = FEWER_MACHINES_SHARE
        known = [*known, *_copies_for(search, easier)]
    elif search.largest:
        share = ANY_NUMBERS_SHARE
        easier = [_searched(search.part(share, largest=None), [], [], on_progress)]
        if is_whole_up_to(easier[0].instance, search.largest):
            known = [*known, *easier]
        else:
            hints = easier
    else:
        return _searched(search, known, [], on_progress)
    rest = search.part(1 - share)
    if easier[-1].stopped_by == "interrupted":
        rest = replace(search, steps=1, time_limit=LEAST_TIDYING_SECONDS)
    worst = _searched(rest, known, hints, on_progress)
    return _with_effort_of(worst, [*easier, worst])


def _on_fewer_machines(search: Search, on_progress: Progress) -> list[WorstCase]:
    """A search for each number of machines that leaves a copy enough jobs. Each starts from those before."""
    m = search.machines
    jobs_per_copy = {fewer: search.n // math.ceil(m / fewer) for fewer in fewer_machines(m)}
    sizes = {fewer: n for fewer, n in jobs_per_copy.items() if n >= FEWEST_JOBS_TO_COPY}
    found: list[WorstCase] = []
    for fewer, n in sizes.items():
        one = search.part(FEWER_MACHINES_SHARE / len(sizes), m=fewer, n=n)
        if one.largest:
            found.append(_with_easier_search(one, [], on_progress))
        else:
            found.append(_searched(one, _copies_for(one, found), [], on_progress))
        if found[-1].stopped_by == "interrupted":
            break
    return found


def _copies_for(search: Search, found: list[WorstCase]) -> list[WorstCase]:
    copies = [copies_of(one, search.machines) for one in found]
    return [
        _proven(search, instance, [witness], search.seconds(PROVING_SHARE / len(copies)))
        for instance, witness in copies
        if instance.n <= search.n
    ]


def _with_effort_of(worst: WorstCase, searches: list[WorstCase]) -> WorstCase:
    stopped_by = next((one.stopped_by for one in reversed(searches) if one.stopped_by), None)
    return replace(worst, steps=sum(one.steps for one in searches), stopped_by=stopped_by)


def _searched(
    search: Search, known: list[WorstCase], hints: list[WorstCase], on_progress: Progress
) -> WorstCase:
    """It returns no less than any of the `known` cases. The `hints` need not fit the search."""
    shape = search.shape
    allowance = Allowance(search.seconds(CLIMBING_SHARE), search.steps, search.counts_cpu)
    climber = Climber(*contestants(search), shape, allowance, search.seed, on_progress)
    with _ended_by_ctrl_c(allowance.budget), suppress(LimitReached):
        run_campaign(climber, search.n, [genes_of(one, shape) for one in [*known, *hints]])
    stopped_by = allowance.budget.stopped_by
    worst = max(known, key=lambda one: one.ratio, default=None)
    if climber.best:
        new = _finished(search, climber.best, is_hurried=stopped_by == "interrupted")
        if worst is None or new.ratio > worst.ratio * (1 + LEAST_GAIN):
            worst = new
    if worst is None:
        raise LimitReached(f"{stopped_by}, before {search.algorithm.name} had ended its first run")
    was_cut_short = stopped_by == "interrupted" or (search.steps and allowance.steps < search.steps)
    return replace(
        worst,
        steps=allowance.steps,
        stopped_by=stopped_by if was_cut_short else None,
        most_jobs=search.n,
        smaller=(),
    )


def _finished(search: Search, maximum: Point, is_hurried: bool) -> WorstCase:
    """Tidied and proven."""
    shape, genes = search.shape, maximum.genes
    tested, opponent = contestants(search)
    lists = list_in(genes, RIVAL), list_in(genes, OWN)
    example = Example(jobs_from(genes, shape), *lists, maximum.ratio, predictions_in(genes, shape))
    tested.result(example.instance(shape), Budget())  # the local maximum must be real before it is simplified
    seconds = 0.0 if is_hurried else search.seconds(TIDYING_SHARE)
    tidying = Allowance(
        None if seconds is None else max(seconds, LEAST_TIDYING_SECONDS),
        TIDYING_STEPS if search.steps else None,
        search.counts_cpu,
    )
    with _ended_by_ctrl_c(tidying.budget):
        example = Tidier(tested, opponent, shape, tidying).tidied(example)
    rivals = [example.rival.schedule(example.jobs)]
    return _proven(search, example.instance(shape), rivals, search.seconds(PROVING_SHARE))


def _proven(search: Search, given: Instance, rivals: Sequence[Schedule], seconds: float | None) -> WorstCase:
    """The instance is checked again too. Predictions that it lacks are exact."""
    is_exact = search.predictions == "exact" or (search.predictions and given.predicted is None)
    predicted = given.p if is_exact else given.predicted
    instance = Instance(given.p, given.r, given.w, given.machines, given.preemptive, given.ids, predicted)
    budget = CountedBudget(seconds, PROVING_WORK)
    with _ended_by_ctrl_c(budget):
        return proven(search, instance, rivals, budget)


@contextmanager
def _ended_by_ctrl_c(budget: Budget) -> Iterator[None]:
    """The first Ctrl-C cancels the budget. A second breaks into an algorithm that does not come back."""

    def cancel(*_: object) -> None:
        if budget.stopped_by == "interrupted":
            raise KeyboardInterrupt
        budget.cancel()

    if threading.current_thread() is not threading.main_thread():  # no other gets signals
        yield
        return
    before = signal.signal(signal.SIGINT, cancel)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


@contextmanager
def _own_random_draws(seed: int) -> Iterator[None]:
    """Seed the moves, and give the caller's global generators back as they were."""
    python_state = random.getstate()
    numpy_state = np.random.get_state()
    seed_moves(seed % 2**32)
    try:
        yield
    finally:
        random.setstate(python_state)
        np.random.set_state(numpy_state)


def _unused_path() -> Path:
    number = 1
    while (path := Path(f"counterexample-{number}.json")).exists():
        number += 1
    return path
