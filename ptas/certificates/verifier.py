"""Checks a ptas-bench certificate in exact arithmetic: python verifier.py JOBS.json CERTIFICATE [--json].

A certificate claims two things about some jobs: that a schedule costs no more than `cost`, and that no
schedule costs less than `lower_bound`. The cost is Σ w·C, where C is a job's completion time.

This file stands alone. It needs Python 3.9 and nothing else, and computes with no floats: every number is the
decimal that is written. Start reading at `verify`. Each rule of docs/certificates.md is one function below,
in the same order and under the same name, and its docstring says why the rule is sound. The steps that take
longer to prove are in verifier_proofs.md, beside this file.
"""

from __future__ import annotations

import gzip
import hashlib
import json
import sys
import zlib
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from heapq import heappop, heappush
from itertools import accumulate
from math import ceil, gcd, lcm
from typing import Any, NamedTuple

FORMAT = 1
MOST_BYTES = 2**27
MOST_VALUES = 10**7
MOST_DIGITS = 400
MOST_LOADS = 10**5
GZIP_MARK = b"\x1f\x8b"
ALLOWANCE = Fraction(1, 10**8)
"""By what share of its stated end a piece may be later than stated."""
GRAINS = 2**80
"""Bounds are counted in this many grains per unit of cost. Quotients are rounded to the safe side."""


class Refused(Exception):
    """The certificate proves nothing about these jobs."""


class Job(NamedTuple):
    p: tuple[Any, ...]
    """One time for identical machines, or one per machine, with None where the job cannot run."""
    r: Any
    w: Any


class Verified(NamedTuple):
    """What a certificate has proven, for this number of machines and this rule on preemption.

    Attributes:
        cost: The exact cost of a feasible schedule.
        lower_bound: No schedule costs less.
        machines: The number of machines.
        preemptive: Whether a job may be interrupted.
    """

    cost: Fraction
    lower_bound: Fraction
    machines: int
    preemptive: bool


def verify(jobs: list[Job], certificate: Any) -> Verified:
    """Return the cost of an exactly feasible schedule and a bound on the optimum, or raise Refused."""
    try:
        machines, preemptive = the_problem(jobs, certificate)
        cost = cost_of(jobs, machines, preemptive, certificate["schedule"])
        require(cost <= number(certificate["cost"]), "the schedule costs more than it claims")
        argument = certificate["argument"]
        if argument["kind"] == "parts":
            bound = parts(jobs, machines, preemptive, argument)
        else:
            bound = bound_of(jobs, machines, preemptive, argument)
        require(bound >= number(certificate["lower_bound"]), "the argument proves less than it claims")
    except (KeyError, IndexError, TypeError, ValueError, AttributeError) as error:
        raise Refused(f"it is malformed ({type(error).__name__}: {str(error)[:80]})") from None
    return Verified(cost, bound, machines, preemptive)


def require(holds: object, complaint: str) -> None:
    if not holds:
        raise Refused(complaint)


# The format


def number(value: Any) -> Fraction:
    """Check that a value is a number of 0 or more. The price bound needs prices that are not negative."""
    require(type(value) in (int, Fraction) and value >= 0, "a value is negative or is not a number")
    return Fraction(value)


def index(value: Any, count: int) -> int:
    """Check that a value is one of 0, ..., count − 1. Python would count a negative one from the end."""
    require(type(value) is int and 0 <= value < count, "a job, machine or state does not exist")
    return int(value)


def the_problem(jobs: list[Job], certificate: Any) -> tuple[int, bool]:
    """Check that the certificate is for these jobs, and return its machines and preemption."""
    require(certificate["format"] == FORMAT, f"this verifier reads format {FORMAT} only")
    machines = certificate["machines"]
    preemptive = certificate["preemptive"]
    is_well_formed = type(machines) is int and machines > 0 and type(preemptive) is bool
    require(is_well_formed, "machines or preemptive is malformed")
    times_per_job = {len(job.p) for job in jobs}
    require(times_per_job in ({1}, {machines}), "it is for another number of machines")
    require(certificate["jobs"] == digest(jobs, machines, preemptive), "it belongs to other jobs")
    return machines, preemptive


def digest(jobs: list[Job], machines: int, preemptive: bool) -> str:
    """The SHA-256 of the problem. It only catches a mix-up of files: no other rule relies on it."""
    lines = [f"{machines} {int(preemptive)}"]
    for job in jobs:
        times = ["inf" if time is None else str(time) for time in job.p]
        lines.append(" ".join([*times, str(job.r), str(job.w)]))
    return hashlib.sha256("\n".join(lines).encode()).hexdigest()


# The schedule


class Piece(NamedTuple):
    """A stretch of one job on one machine, with its times as they are stated."""

    job: int
    machine: int
    start: Fraction
    end: Fraction
    whole_time: Any
    """What all of the job would take on this machine."""


def cost_of(jobs: list[Job], machines: int, preemptive: bool, schedule: Any) -> Fraction:
    """Make the stated schedule, whose times are rounded, exactly feasible, and return its cost."""
    pieces = [read_piece(jobs, machines, stated) for stated in schedule]
    lengths = exact_work(jobs, pieces, preemptive)
    ends = earliest_starts(jobs, pieces, lengths, preemptive)
    completion = {}
    for piece, length, end in zip(pieces, lengths, ends):
        stated_times(piece, length, end)
        completion[piece.job] = end  # a job's later pieces end later
    return sum((job.w * completion[j] for j, job in enumerate(jobs)), Fraction(0))


def read_piece(jobs: list[Job], machines: int, stated: Any) -> Piece:
    j, machine, start, end = stated
    j = index(j, len(jobs))
    machine = index(machine, machines)
    times = jobs[j].p
    whole_time = times[machine] if len(times) > 1 else times[0]
    require(whole_time is not None, "a job is on a machine that cannot run it")
    return Piece(j, machine, number(start), number(end), whole_time)


def exact_work(jobs: list[Job], pieces: list[Piece], preemptive: bool) -> list[Fraction]:
    """Return a length for each piece, such that each job gets exactly its work.

    A piece does the share length / whole_time of its job. One piece takes whatever share the others leave,
    so the shares add up to 1. It is the last piece on the fastest of the machines that the job uses.
    """
    places_of_job: list[list[int]] = [[] for _ in jobs]
    for place, piece in enumerate(pieces):
        places_of_job[piece.job].append(place)
    require(all(places_of_job), "a job is not scheduled")
    require(preemptive or len(pieces) == len(jobs), "a job is in several pieces, but preemption is off")
    lengths = [Fraction(0)] * len(pieces)
    for places in places_of_job:
        filler = min(reversed(places), key=lambda place: pieces[place].whole_time)
        share_left = Fraction(1)
        for place in places:
            piece = pieces[place]
            if place != filler and piece.whole_time > 0:
                stated_length = max(piece.end - piece.start, Fraction(0))
                lengths[place] = min(stated_length, share_left * piece.whole_time)
                share_left -= lengths[place] / piece.whole_time
        lengths[filler] = share_left * pieces[filler].whole_time
    return lengths


def earliest_starts(
    jobs: list[Job], pieces: list[Piece], lengths: list[Fraction], preemptive: bool
) -> list[Fraction]:
    """Start the pieces as early as their listed order allows, and return when each ends.

    A piece waits for its job's release, for its job's earlier pieces and for its machine's earlier pieces.
    So nothing starts early and nothing overlaps, whatever times were stated.
    """
    job_is_ready = [job.r for job in jobs]
    machine_is_free: dict[int, Fraction] = {}
    ends = []
    for piece, length in zip(pieces, lengths):
        needs_its_machine = length > 0 or not preemptive
        if needs_its_machine:
            start = max(job_is_ready[piece.job], machine_is_free.get(piece.machine, 0))
            job_is_ready[piece.job] = start + length
            machine_is_free[piece.machine] = start + length
        ends.append(job_is_ready[piece.job])
    return ends


def stated_times(piece: Piece, length: Fraction, end: Fraction) -> None:
    """Check that the stated piece matches the exact one, so that the stated schedule can be trusted too."""
    start_is_late_by = end - length - piece.start
    end_is_late_by = end - piece.end
    work_is_short_by = length - (piece.end - piece.start)
    require(
        max(start_is_late_by, end_is_late_by, work_is_short_by) <= ALLOWANCE * piece.end,
        f"job {piece.job} cannot end when stated: it overlaps, is early or lacks work",
    )


# The arguments


def bound_of(jobs: list[Job], machines: int, preemptive: bool, argument: Any) -> Fraction:
    """Return what an argument of any kind but `parts` proves about these jobs."""
    shop = WholeNumbers(jobs, machines, argument)
    kind = argument["kind"]
    if kind == "simple":
        grains = simple_bounds(shop, argument["name"])
    elif kind == "prices" and preemptive:
        grains = prices_with_preemption(shop, argument["multipliers"])
    else:
        fits = kind in ("prices", "search", "assignments") and not preemptive
        require(fits, "the argument is of no kind that fits the problem")
        if kind == "prices":
            grains = GRAINS * prices_without_preemption(shop)
        elif kind == "search":
            grains = GRAINS * the_search(shop, argument)
        else:
            grains = assignments(shop, argument["tree"])
    return shop.original_cost(rounding_up(shop, grains, preemptive))


class WholeNumbers:
    """The jobs and prices of one argument, scaled to whole numbers, with time counted from the first release.

    That changes every schedule's cost in the same way, which `original_cost` undoes. A *kind* of machine is
    a column of the jobs' times: identical machines are one kind, and each unrelated machine is its own.
    """

    def __init__(self, jobs: list[Job], machines: int, argument: Any) -> None:
        self.kinds = len(jobs[0].p)
        self.machines = machines
        if self.kinds == 1:  # more machines than jobs are of no use
            self.machines = min(machines, len(jobs))

        origin = min(job.r for job in jobs)
        self.cost_of_origin = origin * sum(job.w for job in jobs)
        jobs = [Job(job.p, job.r - origin, job.w) for job in jobs]

        edges, rates = read_prices(argument, self.kinds)
        range_ends = [number(until) for pairs in argument.get("multipliers", []) for until, _ in pairs]
        self.time_scale = common_denominator([*times_in(jobs), *edges, *range_ends])
        all_rates = [rate for row in rates for rate in row]
        self.weight_scale = common_denominator([*(job.w for job in jobs), *all_rates])
        self.cost_scale = self.time_scale * self.weight_scale

        self.jobs = [self._scaled(job) for job in jobs]
        whole_edges = [int(edge * self.time_scale) for edge in edges]
        whole_rates = [[int(rate * self.weight_scale) for rate in row] for row in rates]
        self.prices = Prices(whole_edges, whole_rates)

    def _scaled(self, job: Job) -> Job:
        p = tuple(None if time is None else int(time * self.time_scale) for time in job.p)
        return Job(p, int(job.r * self.time_scale), int(job.w * self.weight_scale))

    def original_cost(self, grains: int) -> Fraction:
        return Fraction(self.cost_of_origin + Fraction(grains, GRAINS * self.cost_scale))

    @property
    def unit_of_cost(self) -> int:
        """The greatest common divisor of the times and releases, times that of the weights."""
        return gcd(*times_in(self.jobs)) * gcd(*(job.w for job in self.jobs))


def times_in(jobs: list[Job]) -> list[Any]:
    """All processing times and releases."""
    return [time for job in jobs for time in (*job.p, job.r) if time is not None]


def common_denominator(values: list[Any]) -> int:
    return lcm(*{value.denominator for value in values})


def least_time(job: Job) -> int:
    return int(min(time for time in job.p if time is not None))


def usable_kinds(job: Job) -> list[int]:
    return [kind for kind, time in enumerate(job.p) if time is not None]


def divided_up(dividend: int, divisor: int) -> int:
    return (dividend + divisor - 1) // divisor


def rounding_up(shop: WholeNumbers, grains: int, preemptive: bool) -> int:
    """Round a bound up to a multiple of the unit of cost, if the optimum is such a multiple.

    Without preemption, some optimum starts each job at a release or a completion. With preemption on
    identical machines, any schedule is a mixture of whole ones that cost no more on average. With preemption
    on unrelated machines the optimum can be a fraction, and nothing is rounded.
    verifier_proofs.md proves this, under "The optimum is whole".
    """
    are_identical = all(len(set(job.p)) == 1 for job in shop.jobs)
    unit = GRAINS * shop.unit_of_cost
    if unit == 0 or (preemptive and not are_identical):
        return grains
    return unit * divided_up(grains, unit)


def parts(jobs: list[Job], machines: int, preemptive: bool, argument: Any) -> Fraction:
    """Add up the bounds on disjoint sets of jobs.

    Removing jobs from a schedule leaves it feasible. So an optimal schedule pays at least each set's optimum
    for the jobs of that set.
    """
    sets = [[index(j, len(jobs)) for j in part["jobs"]] for part in argument["parts"]]
    listed = [j for members in sets for j in members]
    require(len(set(listed)) == len(listed), "a job is in two parts")
    total = Fraction(0)
    for members, part in zip(sets, argument["parts"]):
        total += bound_of([jobs[j] for j in members], machines, preemptive, part)
    return total


# Simple bounds, in grains


def simple_bounds(shop: WholeNumbers, name: str) -> int:
    is_known = name in ("release dates", "mean busy times", "SRPT")
    require(is_known, "there is no simple bound of that name")
    if name == "release dates":
        return release_dates(shop)
    if name == "mean busy times":
        return mean_busy_times(shop)
    return srpt(shop)


def release_dates(shop: WholeNumbers) -> int:
    """No job ends before its release plus its least time."""
    return GRAINS * sum(int(job.w * (job.r + least_time(job))) for job in shop.jobs)


def mean_busy_times(shop: WholeNumbers) -> int:
    """Σ w·(M + p/2), where M is the mean of the times at which a job runs on the fast machine.

    A job runs on one machine at a time, so it ends at least p/2 after its own such mean. The fast machine
    can do the work of any schedule no later, and on it Smith's rule with preemption has the least Σ w·M.
    verifier_proofs.md proves this, under "The fast machine".
    """
    jobs = [job for job in shop.jobs if job.w > 0]
    sizes = [least_time(job) for job in jobs]
    ratios = [Fraction(size, job.w) for job, size in zip(jobs, sizes)]
    total = 0
    for j, start, length in fast_machine(jobs, shop.machines, lambda j, _: ratios[j]):
        twice_the_middle = 2 * start + length
        twice_the_term = GRAINS * jobs[j].w * (twice_the_middle + shop.machines * sizes[j])
        if sizes[j] == 0:
            total += twice_the_term // 2
        else:  # this run counts with its share of the job
            total += twice_the_term * length // (2 * sizes[j])
    return total // shop.machines


def srpt(shop: WholeNumbers) -> int:
    """The least weight times Σ C on the fast machine, when the job with the least work left runs first.

    The fast machine can end every job no later than any schedule does, and on it that rule has the least Σ C.
    verifier_proofs.md proves this, under "The fast machine".
    """
    completion = {}
    for j, start, length in fast_machine(shop.jobs, shop.machines, lambda _, work_left: work_left):
        completion[j] = start + length
    least_weight = min(job.w for job in shop.jobs)
    return int(GRAINS * least_weight * sum(completion.values()) // shop.machines)


def fast_machine(
    jobs: list[Job], speed: int, priority: Callable[[int, int], Any]
) -> Iterator[tuple[int, int, int]]:
    """Run the jobs with preemption on one machine that is `speed` times as fast, the least priority first.

    It yields the job, start and length of each run. Its clock has `speed` ticks per unit of time, so that a
    job takes as many ticks as its least time. `priority` gets a job and its work left.
    """
    release = [speed * job.r for job in jobs]
    work_left = [least_time(job) for job in jobs]
    coming = sorted(range(len(jobs)), key=lambda j: -release[j])  # the next is the last
    waiting: list[tuple[Any, int]] = []
    now = 0
    while coming or waiting:
        if not waiting:
            now = max(now, release[coming[-1]])
        while coming and release[coming[-1]] <= now:
            j = coming.pop()
            heappush(waiting, (priority(j, work_left[j]), j))
        _, j = heappop(waiting)
        length = work_left[j]
        if coming:
            length = min(length, release[coming[-1]] - now)
        yield j, now, length
        now += length
        work_left[j] -= length
        if work_left[j] > 0:
            heappush(waiting, (priority(j, work_left[j]), j))


# Prices


def read_prices(argument: Any, kinds: int) -> tuple[list[Fraction], list[list[Fraction]]]:
    """The edges, and per kind of machine the rate from each edge on. After the last edge time is free."""
    edges = [number(edge) for edge in argument.get("edges", [0])]
    rows = argument.get("rates", [[]] * kinds)
    rates = [[*map(number, row), Fraction(0)] for row in rows]
    require(edges[0] == 0 and edges == sorted(set(edges)), "the edges must rise from 0")
    require([len(row) for row in rates] == [len(edges)] * kinds, "each step needs a rate per machine")
    return edges, rates


class Prices:
    """What a unit of time costs on each kind of machine, as a step function. Jobs pay this as *rent*."""

    def __init__(self, edges: list[int], rates: list[list[int]]) -> None:
        self.edges = edges
        self.rates = rates
        widths = [edges[step + 1] - edges[step] for step in range(len(edges) - 1)]
        self._rent_until_edge = []
        for row in rates:
            rent_of_steps = [rate * width for rate, width in zip(row, widths)]
            self._rent_until_edge.append([0, *accumulate(rent_of_steps)])

    def rent_until(self, kind: int, time: int) -> int:
        step = bisect_right(self.edges, time) - 1
        return self._rent_until_edge[kind][step] + self.rates[kind][step] * (time - self.edges[step])

    def rent_of_all_time(self, free: Sequence[int]) -> int:
        """The rent of all machines, each from its free time on."""
        total = 0
        are_identical = len(self.rates) == 1
        for machine, time in enumerate(free):
            kind = 0 if are_identical else machine
            total += self._rent_until_edge[kind][-1] - self.rent_until(kind, time)
        return total

    def value(self, job: Job, kind: int, start: int) -> int:
        """w·C plus rent, for a job that runs from `start` without a break."""
        end = start + job.p[kind]
        return int(job.w * end + self.rent_until(kind, end) - self.rent_until(kind, start))


class Values(NamedTuple):
    """The values of one job on one kind of machine."""

    kind: int
    starts: list[int]
    """From its release on, the starts at which the value can bend."""
    least_from: list[int]
    """For each of them, no start from there on has a lower value."""


def values_of(prices: Prices, job: Job, kind: int, reach: int) -> Values:
    """Tabulate the values, until w·C alone is more than `reach` above the least.

    The value is linear between the starts at which the job starts or ends on an edge, and rises after the
    last. So its least over any range that begins at one of these is at one of these.
    """
    p = job.p[kind]
    bends = sorted(start for edge in prices.edges for start in (edge, edge - p) if start > job.r)
    starts = [job.r]
    values = [prices.value(job, kind, job.r)]
    least = values[0]
    for start in bends:
        starts.append(start)
        without_rent = job.w * (start + p)
        if without_rent > least + reach:
            values.append(without_rent)  # rent is not negative, so no later start has a lower value
            break
        values.append(prices.value(job, kind, start))
        least = min(least, values[-1])
    least_backwards = list(accumulate(reversed(values), min))
    return Values(kind, starts, least_backwards[::-1])


def prices_without_preemption(shop: WholeNumbers) -> int:
    """The sum of the jobs' least values, less the rent of all time.

    No two jobs share a machine's time. So in any schedule they together pay at most the rent of all time,
    and the cost is at least their values less that.
    """
    total = 0
    for job in shop.jobs:
        total += min(values_of(shop.prices, job, kind, 0).least_from[0] for kind in usable_kinds(job))
    return total - shop.prices.rent_of_all_time([0] * shop.machines)


def prices_with_preemption(shop: WholeNumbers, multipliers: Any) -> int:
    """The same bound in grains, where a job may rent any pieces of time that add up to its work."""
    of_jobs = zip(shop.jobs, one_per_job(shop, multipliers))
    total = sum(least_purchase(shop, job, pairs) for job, pairs in of_jobs)
    return total - GRAINS * shop.prices.rent_of_all_time([0] * shop.machines)


def one_per_job(shop: WholeNumbers, multipliers: Any) -> Any:
    require(len(multipliers) == len(shop.jobs), "each job needs its multipliers")
    return multipliers


def least_purchase(shop: WholeNumbers, job: Job, pairs: Any) -> int:
    """A bound in grains on w·C plus rent, whenever the job ends. Each pair covers a range of C."""
    since = job.r + least_time(job)
    if least_time(job) == 0:
        return int(GRAINS * job.w * since)
    bounds = []
    for until, multiplier in pairs:
        stop = max(since, int(until * shop.time_scale))
        in_grains = int(number(multiplier) * shop.cost_scale * GRAINS)
        bounds.append(least_in_range(shop.prices, job, in_grains, since, stop))
        since = stop
    after_the_last_range = GRAINS * job.w * since
    return int(min([*bounds, after_the_last_range]))


def least_in_range(prices: Prices, job: Job, multiplier: int, since: int, stop: int) -> int:
    """A bound in grains on w·C plus rent, for C from `since` to `stop`.

    Pay the job λ = `multiplier` for its work, which is λ/p per unit of time on a machine. Its rent is then λ
    less its *profit*, which is that wage less the rate, over its pieces. It profits most if it takes the best
    machine whenever that profits at all. So w·C + rent ≥ w·C + λ − (the greatest profit from r to C).
    This is linear between edges, so its least is at an edge or at an end of the range.
    """
    wages = {kind: divided_up(multiplier, job.p[kind]) for kind in usable_kinds(job)}
    edges_between = [edge for edge in prices.edges if job.r < edge < stop]
    now = job.r
    bound = GRAINS * job.w * job.r + multiplier
    bounds_in_range = []
    for time in sorted({since, stop, *edges_between}):
        step = bisect_right(prices.edges, now) - 1
        profit = max(0, *(wage - GRAINS * prices.rates[kind][step] for kind, wage in wages.items()))
        bound += (GRAINS * job.w - profit) * (time - now)
        now = time
        if time >= since:
            bounds_in_range.append(bound)
    return int(min(bounds_in_range))


# The search


class State(NamedTuple):
    """The beginning of a schedule without preemption."""

    left: int
    """The jobs that have not started, as a set of bits."""
    free: tuple[int, ...]
    """When each machine is free. Identical machines are sorted by this."""
    cost: int
    """Σ w·C of the jobs that have started."""


def has_job(jobs_as_bits: int, j: int) -> int:
    return (jobs_as_bits >> j) & 1


def without_job(jobs_as_bits: int, j: int) -> int:
    return jobs_as_bits & ~(1 << j)


class Search:
    """The tables for a search that is to show that no schedule costs less than `claim`."""

    def __init__(self, shop: WholeNumbers, claim: Any) -> None:
        self.jobs = shop.jobs
        self.prices = shop.prices
        self.kinds = shop.kinds
        self.claim = ceil(number(claim) * shop.cost_scale)
        reach = max(0, self.claim - prices_without_preemption(shop))
        self.values = [
            [values_of(shop.prices, job, kind, reach) for kind in usable_kinds(job)] for job in shop.jobs
        ]
        self.by_release = sorted(range(len(shop.jobs)), key=lambda j: shop.jobs[j].r)
        all_jobs = 2 ** len(shop.jobs) - 1
        self.first_state = State(all_jobs, (0,) * shop.machines, 0)

    def least_value(self, j: int, free: tuple[int, ...]) -> int:
        """A bound on the value of job j, if no machine is used before its free time."""
        job = self.jobs[j]
        options = []
        for kind, starts, least_from in self.values[j]:
            next_bend = bisect_right(starts, free[kind])
            if next_bend == len(starts):  # beyond the table, count no rent
                options.append(job.w * (free[kind] + job.p[kind]))
            elif next_bend == 0 or least_from[next_bend] == least_from[0]:  # the best start is still open
                options.append(least_from[0])
            else:
                options.append(min(least_from[next_bend], self.prices.value(job, kind, free[kind])))
        return int(min(options))


def the_search(shop: WholeNumbers, argument: Any) -> int:
    """Check that the listed layers of states leave out no schedule that costs less than the claim.

    Suppose that the optimum is below the claim. Call a state *good* if it can be completed at no more than
    the optimal cost, as the first state can. A good state has a move to a good state that neither wastes time
    nor is priced out. That state is kept or dominated, so the next layer has a good state too. A good state
    of the last layer costs at most the optimum.
    verifier_proofs.md proves this, under "The search keeps a good state".
    """
    search = Search(shop, argument["claim"])
    require(len(argument["layers"]) == len(shop.jobs), "a search needs one layer per job")
    layer = [search.first_state]
    for entries in argument["layers"]:
        next_layer = []
        for parent, j, kind in entries:
            state = layer[index(parent, len(layer))]
            next_layer.append(move(search, state, index(j, len(shop.jobs)), index(kind, shop.kinds)))
        require_all_moves(search, set(layer), set(next_layer))
        layer = next_layer
    return min([search.claim, *(state.cost for state in layer)])


def require_all_moves(search: Search, layer: set[State], next_layer: set[State]) -> None:
    """Check that each move from a layer wastes time, is priced out, is kept or is dominated."""
    by_jobs_left: dict[int, list[State]] = {}
    for state in next_layer:
        by_jobs_left.setdefault(state.left, []).append(state)
    for state in layer:
        for _, _, child in successors(search, state):
            rivals = by_jobs_left.get(child.left, [])
            is_covered = is_kept(child, next_layer) or is_dominated(search, child, rivals)
            require(is_covered, "the search leaves out a state that could lead to a cheaper schedule")


def successors(search: Search, state: State) -> Iterator[tuple[int, int, State]]:
    """The job, kind of machine and new state of each move that neither wastes time nor is priced out."""
    jobs = search.jobs
    least = {j: search.least_value(j, state.free) for j in search.by_release if has_job(state.left, j)}
    moves = []
    for j in least:
        for kind, _, _ in search.values[j]:
            start = max(state.free[kind], jobs[j].r)
            moves.append((j, kind, start, start + jobs[j].p[kind]))
    first_end = min(end for _, _, _, end in moves)
    price_bound = state.cost + sum(least.values()) - search.prices.rent_of_all_time(state.free)
    for j, kind, start, end in moves:
        if wastes_time(start, end, first_end):
            continue
        # A shortcut: `is_priced_out` would find at least this bound, with job j's own value for its least.
        if price_bound - least[j] + search.prices.value(jobs[j], kind, start) >= search.claim:
            continue
        child = move(search, state, j, kind)
        if not is_priced_out(search, child, j, least):
            yield j, kind, child


def move(search: Search, state: State, j: int, kind: int) -> State:
    """Start job j next, as early as it can. On identical machines it takes the one that is free first.

    Every schedule can be built by starting its jobs in order of time, so no other machine is used before this
    start. On identical machines the k-th machine is not needed before k of the jobs left are released.
    """
    job = search.jobs[j]
    require(has_job(state.left, j) and job.p[kind] is not None, "a state does not follow from its parent")
    left = without_job(state.left, j)
    start = max(state.free[kind], job.r)
    end = start + job.p[kind]
    free = [max(time, start) for time in state.free]
    free[kind] = end
    if search.kinds == 1:
        releases = (search.jobs[other].r for other in search.by_release if has_job(left, other))
        free = sorted(max(time, next(releases, 0)) for time in sorted(free))
    return State(left, tuple(free), state.cost + job.w * end)


def wastes_time(start: int, end: int, first_end: int) -> bool:
    """Whether another job could have ended by this start. It could go first, and delay nothing."""
    return start >= first_end and end > first_end


def is_priced_out(search: Search, state: State, started: int, least_before: dict[int, int]) -> bool:
    """Whether the state's cost plus the price bound on its jobs left reaches the claim.

    `least_before` has the least values in the parent, by release, also of the job that has just `started`.
    They stay valid, as free times only rise. They are brought up to date one by one, as far as needed.
    """
    values_left = sum(least_before.values()) - least_before[started]
    bound = state.cost + values_left - search.prices.rent_of_all_time(state.free)
    all_are_free = max(state.free)
    for j, before in least_before.items():
        if bound >= search.claim or search.jobs[j].r >= all_are_free:
            break
        if j != started:
            bound += max(0, search.least_value(j, state.free) - before)
    return bound >= search.claim


def is_kept(state: State, next_layer: set[State]) -> bool:
    """Whether the state is listed. Its own moves are then checked in turn."""
    return state in next_layer


def is_dominated(search: Search, state: State, rivals: list[State]) -> bool:
    """Whether a rival with the same jobs left costs no more, even if all of them must wait for it.

    If the rival's machines are free at most L later, it can run any completion of this state L later. That
    costs L times the weight left.
    """
    if not rivals:
        return False
    weight_left = sum(job.w for j, job in enumerate(search.jobs) if has_job(state.left, j))
    for rival in rivals:
        if rival.cost <= state.cost:
            lateness = max(theirs - ours for theirs, ours in zip(rival.free, state.free))
            if rival.cost + weight_left * max(lateness, 0) <= state.cost:
                return True
    return False


# Assignments, in grains


def assignments(shop: WholeNumbers, tree: Any) -> int:
    """Split the ways to assign jobs to machines into cases, and return the least bound of any case.

    A case gives each job the machines that it may use. The next entry of the tree either bounds the case, or
    splits it in two: a job is on a certain machine, or it is not. So each schedule is in a bounded case.
    Releases are ignored, which can only lower the optimum.
    """
    times = [job.p * shop.machines if shop.kinds == 1 else job.p for job in shop.jobs]
    jobs = [Job(p, 0, job.w) for p, job in zip(times, shop.jobs)]
    cases = [[set(usable_kinds(job)) for job in jobs]]
    entries = list(reversed(tree))
    bounds = []
    while cases:
        allowed, entry = cases.pop(), entries.pop()
        if "multipliers" in entry:
            multipliers = one_per_job(shop, entry["multipliers"])
            pay = [int(number(value) * shop.cost_scale * GRAINS) for value in multipliers]
            bounds.append(bound_of_case(jobs, allowed, pay))
        else:
            j, machine = index(entry["job"], len(jobs)), index(entry["machine"], shop.machines)
            for machines in allowed[j] - {machine}, allowed[j] & {machine}:  # the second is taken first
                cases.append([*allowed[:j], machines, *allowed[j + 1 :]])
    return min(bounds)


def bound_of_case(jobs: list[Job], allowed: list[set[int]], pay: list[int]) -> int:
    """Pay each job's multiplier to whichever machine runs it, and let each machine choose its jobs alone.

    A schedule runs every job once. So its cost is all the pay, plus for each machine its Σ (w·C − pay). That
    is no less than for the machine's cheapest set. Jobs of no weight are left out, as they cost nothing.
    """
    weighted = [j for j, job in enumerate(jobs) if job.w > 0]
    total = sum(pay[j] for j in weighted)
    for machine in range(len(jobs[0].p)):
        offers = [
            Offer(jobs[j].p[machine], jobs[j].w, pay[j], is_forced=allowed[j] == {machine})
            for j in weighted
            if machine in allowed[j]
        ]
        total += cheapest_set(offers)
    return total


class Offer(NamedTuple):
    """A job as one machine sees it. It is forced if it may use no other."""

    p: int
    w: int
    pay: int
    is_forced: bool


def cheapest_set(offers: list[Offer]) -> int:
    """The least Σ (w·C − pay) of any set that has all forced jobs.

    No order of a set costs less than that of rising p/w (Smith's rule), so the jobs are taken or left in that
    order. Of the jobs taken so far only their total time matters to the later ones, and less is never worse.
    verifier_proofs.md proves this, under "The cheapest set".
    """
    choices = [(0, 0)]  # the load and the sum, by rising load and falling sum
    for p, w, pay, is_forced in sorted(offers, key=lambda offer: Fraction(offer.p, offer.w)):
        taking = [(load + p, total + GRAINS * w * (load + p) - pay) for load, total in choices]
        candidates = taking if is_forced else sorted(choices + taking)
        choices = []
        for load, total in candidates:
            if not choices or total < choices[-1][1]:
                choices.append((load, total))
        if len(choices) > MOST_LOADS:
            raise Refused(f"a machine has over {MOST_LOADS:,} loads to choose from")
    return choices[-1][1]


# Reading the files and printing the verdict. No rule is checked from here on.


def load(path: str) -> Any:
    """Read JSON, gzipped or not, with limits that keep a damaged file from taking much time or memory."""
    all_exponents = 0

    def exact(text: str) -> int | Fraction:
        nonlocal all_exponents
        _, _, exponent_text = text.lower().partition("e")
        exponent = abs(int(exponent_text[:MOST_DIGITS])) if exponent_text else 0
        all_exponents += exponent
        is_short = len(text) <= MOST_DIGITS and exponent <= MOST_DIGITS and all_exponents <= MOST_VALUES
        require(is_short, "a number is too long")
        return int(text) if text.lstrip("-").isdigit() else Fraction(text)

    try:
        with open(path, "rb") as file:
            is_gzipped = file.peek(2).startswith(GZIP_MARK)
            unpacked = gzip.GzipFile(fileobj=file) if is_gzipped else file
            text = unpacked.read(MOST_BYTES + 1)
        require(len(text) <= MOST_BYTES, f"it holds more than {MOST_BYTES // 2**20} MB")
        require(count_values(text) <= MOST_VALUES, f"it has over {MOST_VALUES:,} values")
        return json.loads(text, parse_int=exact, parse_float=exact, parse_constant=str)
    except (OSError, EOFError, zlib.error, ValueError, RecursionError) as error:
        raise Refused(f"{path} is not readable JSON: {error}") from None


def count_values(text: bytes) -> int:
    """Each value in a list or object comes after a comma or an opening bracket."""
    return text.count(b",") + text.count(b"[") + text.count(b"{")


def jobs_in(path: str) -> list[Job]:
    """Read a JSON job file."""
    document = load(path)
    entries: Any = document.get("jobs") if isinstance(document, dict) else document
    require(entries and isinstance(entries, list), f'{path} has no list "jobs"')
    jobs = []
    for entry in entries:
        is_job = isinstance(entry, dict) and {"p"} <= set(entry) <= {"id", "p", "r", "w", "predicted"}
        require(
            is_job, f"in {path}, a job must have p, and may have id, r, w and predicted, but nothing else"
        )
        times = entry["p"] if isinstance(entry["p"], list) else [entry["p"]]
        require(any(time is not None for time in times), f"in {path}, a job can run nowhere")
        p = tuple(None if time is None else number(time) for time in times)
        jobs.append(Job(p, number(entry.get("r", 0)), number(entry.get("w", 1))))
    return jobs


def other_problem(stated: Any, found: Verified) -> str | None:
    """A warning if the job file states other machines or preemption than the certificate is for."""
    if not isinstance(stated, dict):
        return None
    proven = {"machines": found.machines, "preemptive": found.preemptive}
    keys = [key for key in proven if stated.get(key) not in (None, proven[key])]
    if not keys:
        return None
    of_certificate = " and ".join(f"{key} = {proven[key]}".lower() for key in keys)
    of_jobs = " and ".join(f"{key} = {stated[key]}".lower() for key in keys)
    return (
        f"the certificate is for {of_certificate}, but the jobs state {of_jobs}; "
        "its cost and bound need not hold for the problem as stated"
    )


def decimal(value: Fraction, rounding: str) -> str:
    """To 17 digits. A cost is rounded up and a bound down, so that both stay true."""
    return str(Context(17, rounding).divide(Decimal(value.numerator), Decimal(value.denominator)))


def relative_gap(found: Verified) -> str:
    if found.cost == found.lower_bound:
        return "0"
    if found.lower_bound <= 0:
        return "null"
    return decimal(found.cost / found.lower_bound - 1, ROUND_CEILING)


def report(jobs: list[Job], found: Verified, as_json: bool, warnings: Sequence[str] = ()) -> str:
    """What has been verified, as text for a person or as JSON."""
    cost_of_releases = sum(job.w * job.r for job in jobs)
    facts = {
        "jobs": str(len(jobs)),
        "machines": str(found.machines),
        "preemptive": str(found.preemptive).lower(),
        "cost": decimal(found.cost, ROUND_CEILING),
        "lower_bound": decimal(found.lower_bound, ROUND_FLOOR),
        "gap": relative_gap(found),
        "flow_time": decimal(found.cost - cost_of_releases, ROUND_CEILING),
        "flow_bound": decimal(max(found.lower_bound - cost_of_releases, Fraction(0)), ROUND_FLOOR),
        "optimal": str(found.cost == found.lower_bound).lower(),
    }
    if as_json:  # written by hand, as the json module would turn the numbers into floats
        facts["warnings"] = json.dumps(warnings)
        return "{" + ", ".join(f'"{name}": {text}' for name, text in facts.items()) + "}"
    lines = [f"{name.replace('_', ' '):<14}{text}" for name, text in facts.items()]
    return "\n".join(["verified", *lines])


def main(words: list[str]) -> None:
    paths = [word for word in words if word != "--json"]
    if len(paths) != 2:
        raise Refused("give a JSON job file and a certificate")
    job_file, certificate_file = paths
    jobs = jobs_in(job_file)
    found = verify(jobs, load(certificate_file))
    warnings = []
    warning = other_problem(load(job_file), found)
    if warning:
        warnings.append(warning)
        print(f"WARNING: {warning}", file=sys.stderr)
    print(report(jobs, found, "--json" in words, warnings))


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except Refused as refusal:
        sys.exit(f"refused: {refusal}")
