"""Theorem 4.7: simplify the jobs, fill the table block by block, and lift its best schedule.

No lower bound prunes the table or stops it early. docs/proofs.md derives the factor, under "Blocks and
frontiers".
"""

from collections import deque
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ptas.blocks.grids import Block, Frontier, grid_factor, outgoing_frontier
from ptas.blocks.table import BlockProgram, Entry, Start
from ptas.budget import Budget
from ptas.instance import Instance
from ptas.jobs import Jobs
from ptas.result import Result, conclude
from ptas.schedule import Schedule
from ptas.schemes.scheme_run import SchemeRun, checked_eps, take_steps
from ptas.search.greedy_paths import smith_path
from ptas.simplify.lifting import lift
from ptas.simplify.pipeline import Simplified, simplify
from ptas.simplify.waiting import limit_waiting


class SolvedBlocks(NamedTuple):
    """The best path through the table. Block i lasts from `boundaries[i]` to `boundaries[i + 1]`."""

    simplified: Simplified
    plan: Schedule
    """A schedule of the items, at the times that the table gave them."""
    boundaries: list[float]
    frontiers: list[Frontier]
    """At each boundary, the time from which each machine of the plan is free."""
    entries: list[int]
    """The size of each block's table."""
    value: float
    """The cost of the plan. It is at most `loss` · OPT."""
    loss: float


def block_scheme(instance: Instance, eps: float, budget: Budget | None = None) -> Result:
    """§4 at δ = min(eps, 1), on one or identical machines without preemption: cost ≤ result.loss · OPT.

    The loss is 1 + O(eps), not 1 + eps, and there is no lower bound, so the result is never called certified.
    It takes O(n log n + (m + 1)^f(δ) · log² D) time, where D is the ratio of the last time to the first.
    A run that meets a limit reports no loss.
    """
    delta = min(checked_eps(eps), 1.0)
    best = SchemeRun(instance, budget or Budget())
    if not best.jobs.n:  # all jobs were set aside, at no loss
        best.loss = 1.0
    stopped_by = take_steps(best, _steps(best, delta), None)
    schedule = best.essentials.full_schedule(best.schedule)
    return best.described(conclude(instance, schedule, stopped_by=stopped_by))


def solved_blocks(jobs: Jobs, delta: float, budget: Budget) -> SolvedBlocks:
    """The scheme up to lifting, for jobs with w > 0 and r + p > 0. A limit raises `LimitReached`."""
    return _solved(simplify(jobs, delta), budget, count_entries=lambda _: None)


def _steps(best: SchemeRun, delta: float) -> Iterator[None]:
    simplified = simplify(best.jobs, delta)
    best.note(simplified)
    yield from best.offer_plan(simplified, smith_path(simplified.items), "lemmas")  # in case a limit cuts in
    solved = _solved(simplified, best.budget, best.count_states)
    best.adopt(lift(best.jobs, simplified, solved.plan), "table of blocks")
    best.loss = solved.loss


def _solved(simplified: Simplified, budget: Budget, count_entries: Callable[[int], None]) -> SolvedBlocks:
    items, delta = simplified.items, simplified.delta
    deadline, waiting_factor = limit_waiting(items, delta)
    blocks, entries = [], []
    for block, table in BlockProgram(items, deadline * grid_factor(delta), delta, budget).tables():
        blocks.append(block)
        entries.append(sum(map(len, table.values())))
        count_entries(entries[-1])
    best = min(table[frozenset(range(items.n))], key=lambda entry: entry.cost)
    plan, frontiers = _traced(best, items, blocks, delta)
    boundaries = [blocks[0].begin, *(block.end for block in blocks)]
    loss = simplified.factor * waiting_factor * grid_factor(delta)
    return SolvedBlocks(simplified, plan, boundaries, frontiers, entries, best.cost, loss)


def _traced(entry: Entry, items: Jobs, blocks: list[Block], delta: float) -> tuple[Schedule, list[Frontier]]:
    """Replay an entry's starts to name their machines, which the table's sorted frontiers leave open."""
    starts: deque[Start] = deque()
    start = entry.last
    while start:
        starts.appendleft(start)
        start = start.previous
    p = items.fastest.tolist()
    pieces, frontiers = [], [(blocks[0].begin,) * items.m]
    for block in blocks:
        free = list(frontiers[-1])
        while starts and block.ends_after(starts[0].time):
            item, time, _ = starts.popleft()
            machine = int(np.argmin(free))
            free[machine] = time + p[item]
            pieces.append((item, machine, time, free[machine]))
        frontiers.append(outgoing_frontier(tuple(free), block, delta))
    return Schedule(*zip(*pieces, strict=True)), frontiers
