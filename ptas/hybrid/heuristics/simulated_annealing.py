"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983) on a list of jobs.

It moves or swaps jobs, and changes their machines.

A list becomes a schedule by starting each job as early as it can, or with preemption by giving it that
priority. A random move is kept if it raises the cost by less than a random *allowance*, whose mean is the
temperature. It proves nothing. The hybrid's local search and the baseline `local-search` both use it.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ptas.arrays import Floats, Ints
from ptas.budget import Budget
from ptas.dispatching.list_scheduling import in_order
from ptas.dispatching.preemptive_list_scheduling import by_rank
from ptas.jobs import Jobs
from ptas.runtime.kernel import inlined, lean
from ptas.schedule import Schedule

WORK_PER_CALL = 3 * 10**6
"""Jobs timed on a machine, between two looks at the clock."""
WORK_PER_REPORT = 2e6
WORK_PER_TEMPERATURE = 5e5
"""Where the clock sets the temperature, it is read about every half millisecond."""
CYCLE = 12
"""The reach of the moves repeats after so many, so a run of draws may be cut there."""
FEWEST_CYCLES = 30
"""Each call first times two whole lists, which must be lost among its moves."""
REACH = 12
"""How many places in the list a job usually moves at most, per machine."""
MOVES_PER_FAR_MOVE = 4
"""One move in so many may go anywhere."""
NARROWINGS = (1, 3, 5)
"""The reach is divided by these in turn."""
SWAP_WITH_MACHINES = 0.2
SWAP = 0.35
INSERT = 0.65
"""A random number below the first swaps two jobs and their machines, and below the second two jobs. Below the
third it moves one job, and above that it also gives that job a new machine."""
LAST_TEMPERATURE = 1e-3
"""As a share of the first."""
NUMBERS_PER_DRAW = 4
WORK_PER_MOVE = 80
PREEMPTIVE_SLOWDOWN = 4
IDLE = -1


class JobList(NamedTuple):
    """`machine[j]` is binding without preemption on unrelated machines only."""

    order: Ints
    machine: Ints

    def copy(self) -> "JobList":
        return JobList(self.order.copy(), self.machine.copy())

    def schedule(self, jobs: Jobs) -> Schedule:
        if jobs.preemptive:
            return by_rank(jobs, np.argsort(self.order).astype(float))
        return in_order(jobs, self.order, self.machine[self.order] if jobs.kinds > 1 else None)


class Surroundings(NamedTuple):
    """For a list that is a stretch of a longer one, without preemption."""

    free: Floats
    """When the machines are free for it; sorted, if they are identical."""
    weight_after: Floats
    """Per machine, what it costs to end one unit later."""
    movable: int
    """Only the first this many jobs move."""


class Trace(NamedTuple):
    """The free times and the cost before each position, so that a move is timed only where it acts."""

    free: Floats
    cost: Floats
    scratch: Floats
    """Room for one set of free times."""
    running: Ints
    """With preemption, room for the job on each machine."""


def list_of(jobs: Jobs, schedule: Schedule) -> JobList:
    """Make a list of a schedule. It costs no more, unless there is preemption on several machines."""
    machine = np.zeros(jobs.n, np.int64)
    machine[schedule.job] = schedule.machine // jobs.copies
    if jobs.preemptive:
        return JobList(np.argsort(schedule.completion_times(jobs.n), kind="stable"), machine)
    return JobList(schedule.by_start().job.copy(), machine)


def cooling_over_moves(jobs: Jobs, heat: float, moves: int) -> Iterator[Floats]:
    """The temperature of each move, in batches. It falls geometrically from `heat`."""
    slowdown = PREEMPTIVE_SLOWDOWN if jobs.preemptive else 1
    batch = max(1, WORK_PER_CALL // (jobs.n * jobs.m * slowdown))
    for done in range(0, moves, batch):
        yield heat * LAST_TEMPERATURE ** (np.arange(done, min(moves, done + batch)) / moves)


def cooling_over_time(jobs: Jobs, heat: float, until: float, budget: Budget) -> Iterator[Floats]:
    """The same fall, from now until `budget.elapsed` reaches `until`."""
    batch = CYCLE * math.ceil(WORK_PER_TEMPERATURE / work_per_move(jobs, jobs.n) / CYCLE)
    began = budget.elapsed
    while (now := budget.elapsed) < until:
        yield np.full(batch, heat * LAST_TEMPERATURE ** ((now - began) / (until - began)))


def anneal(
    jobs: Jobs,
    best: JobList,
    cooling: Iterable[Floats],
    rng: np.random.Generator,
    budget: Budget,
    around: Surroundings | None = None,
    on_cost: Callable[[float], None] | None = None,
) -> None:
    """Make `best` the cheapest list met. There is a move for each temperature in `cooling`.

    `on_cost` hears the least cost so far, every few milliseconds. That does not change the moves.
    """
    current = best.copy()
    around = around or Surroundings(np.zeros(jobs.m), np.zeros(jobs.m), jobs.n)
    trace = _room_for_trace(jobs)
    cycles = math.ceil(WORK_PER_REPORT / work_per_move(jobs, jobs.n) / CYCLE)
    for temperature in cooling:
        moves_per_report = CYCLE * max(cycles, FEWEST_CYCLES) if on_cost else len(temperature)
        budget.check(len(temperature) * work_per_move(jobs, jobs.n))
        allowance = rng.exponential(size=len(temperature)) * temperature
        dice = rng.random((len(allowance), NUMBERS_PER_DRAW))
        for first in range(0, len(dice), moves_per_report):
            draws = dice[first : first + moves_per_report], allowance[first : first + moves_per_report]
            least = anneal_with_draws(jobs, (current, best), draws, around, trace)
            if on_cost:
                on_cost(least)


def work_per_move(jobs: Jobs, length: int) -> float:
    """Estimate what one move takes on a list of this length. With preemption the whole list is run again."""
    per_job = length * jobs.m if jobs.preemptive else 1 + jobs.m / 2
    return WORK_PER_MOVE + length * per_job


def trace_bytes(jobs: Jobs, length: int) -> float:
    """The memory for annealing a list of this length, which holds all free times at each position."""
    return 8.0 * (length + 1) * jobs.m


def free_times(jobs: Jobs, listed: JobList, around: Surroundings, position: int) -> Floats:
    """When the machines are free after the first `position` jobs, without preemption."""
    trace = _room_for_trace(jobs)
    cost_of_list(jobs, listed, around, trace, 0)
    free: Floats = trace.free[position].copy()
    return free


def _room_for_trace(jobs: Jobs) -> Trace:
    return Trace(
        np.zeros((jobs.n + 1, jobs.m)), np.zeros(jobs.n + 1), np.empty(jobs.m), np.empty(jobs.m, np.int64)
    )


@lean
def anneal_with_draws(
    jobs: Jobs,
    lists: tuple[JobList, JobList],
    draws: tuple[Floats, Floats],
    around: Surroundings,
    trace: Trace,
) -> float:
    """Try a move on the current list for each draw, keep the best list met, and return its cost.

    A draw is four random numbers from [0, 1) that choose the move, and the rise in cost that it may bring.
    """
    current, best = lists
    dice, allowance = draws
    order, machine = current
    least = cost_of_list(jobs, best, around, trace, 0)
    cost = cost_of_list(jobs, current, around, trace, 0)
    for trial in range(len(allowance)):
        source, target = _places(jobs, around.movable, trial, dice[trial, 0], dice[trial, 1])
        style = dice[trial, 2]
        j, other = order[source], order[target]
        machines_before = machine[j], machine[other]
        _move(order, source, target, style < SWAP)
        if style < SWAP_WITH_MACHINES:
            machine[other], machine[j] = machines_before
        elif style > INSERT:
            machine[j] = int(dice[trial, 3] * jobs.p.shape[1])
        first, last = min(source, target), max(source, target)
        if jobs.preemptive:
            changed = _preemptive_cost(jobs, order, trace)
        else:
            changed = cost + _rise(jobs, current, around, trace, (first, last))
        if changed <= cost + allowance[trial]:
            cost = changed if jobs.preemptive else cost_of_list(jobs, current, around, trace, first)
            if cost < least:
                least = cost
                _copy(current, best)
        else:
            _move(order, target, source, style < SWAP)
            machine[j], machine[other] = machines_before
    return least


@inlined
def _places(jobs: Jobs, movable: int, trial: int, first_die: float, second_die: float) -> tuple[int, int]:
    """Draw the place from which a job moves, and one within the reach of this trial to which it goes."""
    source = int(first_die * movable)
    is_far = trial % MOVES_PER_FAR_MOVE == 0
    widest = movable if is_far else REACH * jobs.copies * jobs.p.shape[1]
    reach = widest // NARROWINGS[trial % len(NARROWINGS)]
    low, high = max(0, source - reach), min(movable, source + 1 + reach)
    return source, low + int(second_die * (high - low))


@inlined
def _copy(source: JobList, target: JobList) -> None:
    for k in range(len(source.order)):
        target.order[k] = source.order[k]
        target.machine[k] = source.machine[k]


@inlined
def _move(order: Ints, source: int, target: int, swap: bool) -> None:
    """Take the job at `source` to `target`. The job there swaps with it, or else those between close up."""
    job = order[source]
    if swap:
        order[source] = order[target]
    else:
        step = 1 if target > source else -1
        for position in range(source, target, step):
            order[position] = order[position + step]
    order[target] = job


@inlined
def _place(jobs: Jobs, j: int, kind: int, free: Floats) -> float:
    """Start job j on its machine, or on the first of the identical ones. Returns its cost."""
    end = max(free[kind], jobs.r[j]) + jobs.p[j, kind]
    while kind + 1 < jobs.copies and free[kind + 1] < end:  # keep identical machines sorted
        free[kind] = free[kind + 1]
        kind += 1
    free[kind] = end
    return jobs.w[j] * end if end < np.inf else np.inf


@lean
def cost_of_list(jobs: Jobs, listed: JobList, around: Surroundings, trace: Trace, first: int) -> float:
    """Time the list from position `first` on, bring the trace up to date, and return the whole cost."""
    if jobs.preemptive:
        return _preemptive_cost(jobs, listed.order, trace)
    free = trace.scratch
    for i in range(len(free)):
        if first == 0:
            trace.free[0, i] = around.free[i]
        free[i] = trace.free[first, i]
    for position in range(first, len(listed.order)):
        j = listed.order[position]
        trace.cost[position + 1] = trace.cost[position] + _place(jobs, j, listed.machine[j], free)
        for i in range(len(free)):
            trace.free[position + 1, i] = free[i]
    cost: float = trace.cost[-1]
    for i in range(len(free)):
        cost += around.weight_after[i] * free[i]
    return cost


@inlined
def _rise(jobs: Jobs, listed: JobList, around: Surroundings, trace: Trace, span: tuple[int, int]) -> float:
    """What a change within `span` adds to the cost. The count ends once the machines are back in step."""
    first, last = span
    free = trace.scratch
    for i in range(len(free)):
        free[i] = trace.free[first, i]
    cost: float = trace.cost[first]
    for position in range(first, len(listed.order)):
        j = listed.order[position]
        cost += _place(jobs, j, listed.machine[j], free)
        in_step = position >= last
        for i in range(len(free)):
            if not in_step:
                break
            in_step = free[i] == trace.free[position + 1, i]
        if in_step or cost == np.inf:
            return cost - float(trace.cost[position + 1])
    for i in range(len(free)):
        cost += around.weight_after[i] * (free[i] - trace.free[-1, i])
    return cost - float(trace.cost[-1])


@lean
def _preemptive_cost(jobs: Jobs, order: Ints, trace: Trace) -> float:
    """Run the list as a priority list, from one release or completion to the next, and return its cost."""
    left = trace.cost  # here, the fraction of each job that is not done
    left[:] = 1.0
    now = cost = 0.0
    first_unfinished = 0
    while first_unfinished < len(order):
        until = _give_out_machines(jobs, order[first_unfinished:], left, now, trace.running)
        for i, j in enumerate(trace.running):
            if j != IDLE:
                size = jobs.p[j, i // jobs.copies]
                left[j] = 0.0 if now + left[j] * size <= until else left[j] - (until - now) / size
                if left[j] <= 0:
                    cost += jobs.w[j] * until
        now = until
        while first_unfinished < len(order) and left[order[first_unfinished]] <= 0:
            first_unfinished += 1
    return cost


@inlined
def _give_out_machines(jobs: Jobs, order: Ints, left: Floats, now: float, running: Ints) -> float:
    """In list order, each released job takes the fastest machine left. Returns until when that holds."""
    running[:] = IDLE
    idle = len(running)
    until = np.inf
    for j in order:
        if left[j] <= 0:
            continue
        if jobs.r[j] > now:
            until = min(until, jobs.r[j])
            continue
        best = -1
        size = np.inf
        for i in range(len(running)):
            if running[i] == IDLE and jobs.p[j, i // jobs.copies] < size:
                best, size = i, jobs.p[j, i // jobs.copies]
        if best >= 0:
            running[best] = j
            until = min(until, now + left[j] * size)
            idle -= 1
            if idle == 0:
                break
    return until
