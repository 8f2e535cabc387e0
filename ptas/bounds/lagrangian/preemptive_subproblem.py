"""The Lagrangian subproblem with preemption: each job picks its C and buys its cheapest time before.

A job's *value* is w·C plus the rent of the time that it buys. That time is kept as a heap of *lots*, with the
costliest on top. As C grows, time of the current step replaces the costliest lot. The value is linear between
the moments at which a lot is used up or a step ends, so visiting those moments finds its minimum exactly.

On unrelated machines a job may pay more to run faster. So a step makes it a chain of *offers*: some kind of
machine, and then upgrades to faster kinds. Each adds speed at a price per whole job. docs/proofs.md has the
bound, under "The price bound".
"""

from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from ptas.arrays import Floats, Ints
from ptas.bounds.lagrangian.multipliers import Prices, step_at
from ptas.bounds.lagrangian.sampling import batches
from ptas.budget import Budget
from ptas.jobs import Jobs
from ptas.runtime.kernel import inlined, inlined_with_lists, kernel

Lot = tuple[float, float, int, int, int]
"""Minus the price per whole job, the fraction of the job, the step, the kind, and the kind it replaces."""
NOT_BOUGHT = -1
"""In place of a step, for the lot that stands for the work which has no time yet. It is the costliest."""
NO_KIND = -1


class Windows(NamedTuple):
    """Job j completes between `earliest[j]` and `latest[j]`."""

    earliest: Floats
    latest: Floats


class Purchases(NamedTuple):
    least: Floats
    """Each job's least value; inf if it cannot end in its window."""
    end: Floats
    multiplier: Floats
    """The highest price that it pays, per whole job."""
    usage: Floats
    """Time bought of each kind of machine in each step."""


class _Offers(NamedTuple):
    """The upgrades of one step, cheapest first: to which kind, how much more speed, at what price."""

    kind: Ints
    speed: Floats
    price: Floats


def open_windows(jobs: Jobs) -> Windows:
    """Windows that allow every completion time."""
    return Windows(np.zeros(jobs.n), np.full(jobs.n, np.inf))


def purchases(
    jobs: Jobs, prices: Prices, windows: Windows, multiplicity: Floats, budget: Budget
) -> Purchases:
    """What the jobs would buy at these prices. Job j stands for `multiplicity[j]` jobs in the usage."""
    least, end, multiplier = np.empty((3, jobs.n))
    usage = np.zeros(prices.rate.shape)
    for some in batches(jobs, prices, budget):
        own_windows = Windows(windows.earliest[some], windows.latest[some])
        least[some], end[some], multiplier[some], bought = _purchases(
            jobs.subset(some), prices, own_windows, multiplicity[some]
        )
        usage += bought
    return Purchases(least, end, multiplier, usage)


@kernel
def least_by_step(jobs: Jobs, prices: Prices, j: int) -> Floats:
    """For each edge, the least value of job j if it completes at that edge or later."""
    least = np.full(prices.rate.shape[1], np.inf)
    _sweep(jobs, prices, j, (0.0, np.inf), least)
    for step in range(len(least) - 2, -1, -1):
        least[step] = min(least[step], least[step + 1])
    return least


@kernel
def _purchases(
    jobs: Jobs, prices: Prices, windows: Windows, multiplicity: Floats
) -> tuple[Floats, Floats, Floats, Floats]:
    """The fields of `Purchases`. One sweep finds a job's best end, and a second one its lots at that end."""
    n = len(jobs.r)
    least, end = np.empty(n), np.empty(n)
    multiplier = np.zeros(n)
    usage = np.zeros(prices.rate.shape)
    no_record = np.empty(0)
    for j in range(n):
        least[j], end[j], _ = _sweep(jobs, prices, j, (windows.earliest[j], windows.latest[j]), no_record)
        if least[j] == np.inf:
            continue
        _, _, lots = _sweep(jobs, prices, j, (end[j], end[j]), no_record)
        for minus_price, fraction, step, kind, slower in lots:
            if step == NOT_BOUGHT:
                continue
            speed_before = 0.0 if slower == NO_KIND else 1 / jobs.p[j, slower]
            time = multiplicity[j] * fraction / (1 / jobs.p[j, kind] - speed_before)
            usage[kind, step] += time
            if slower != NO_KIND:  # an upgrade gives back that time on the slower kind
                usage[slower, step] -= time
            multiplier[j] = max(multiplier[j], -minus_price)
    return least, end, multiplier, usage


@kernel
def _sweep(
    jobs: Jobs, prices: Prices, j: int, window: tuple[float, float], record: Floats
) -> tuple[float, float, list[Lot]]:
    """Let the completion time of job j grow from its release on, and find its least value in the window.

    It returns that value, its completion time, and the lots held at the last moment visited. A non-empty
    `record` receives the least value in each step.
    """
    earliest, latest = window
    kinds = jobs.p.shape[1]
    offers = _Offers(np.empty(kinds, np.int64), np.empty(kinds), np.empty(kinds))
    lots = [(-np.inf, 1.0, NOT_BOUGHT, NO_KIND, NO_KIND)]
    is_recording = len(record) > 0
    now = jobs.r[j]
    step = step_at(prices.edges, now)
    rent = 0.0
    least = best_end = np.inf
    while now < latest and now < np.inf and (is_recording or jobs.w[j] * now < least):
        began = now
        stop = min(prices.edges[step + 1], latest)
        if now < earliest:
            stop = min(stop, earliest)
        active = _list_offers(jobs, prices, j, step, offers)  # the first so many are being bought
        if is_recording and _is_complete(lots):
            record[step] = min(record[step], jobs.w[j] * now + rent)
        while True:
            # An offer that no longer beats the costliest lot ends, and what it has bought becomes a lot.
            while active > 0 and (now >= stop or not lots or offers.price[active - 1] >= -lots[0][0]):
                active -= 1
                if now > began or not lots:
                    fraction = offers.speed[active] * (now - began)
                    slower = offers.kind[active - 1] if active > 0 else NO_KIND
                    heappush(lots, (-offers.price[active], fraction, step, offers.kind[active], slower))
            if active == 0:
                now = stop
            else:
                now, rent = _replace_costliest(lots, offers, active, (now, stop), rent)
            if now >= earliest and _is_complete(lots):
                value = jobs.w[j] * now + rent
                if is_recording:
                    record[step] = min(record[step], value)
                if value < least:
                    least, best_end = value, now
            if active == 0:
                break
        if now >= prices.edges[step + 1]:
            step += 1
    return least, best_end, lots


@inlined_with_lists
def _is_complete(lots: list[Lot]) -> bool:
    """Whether all of the job's work has been bought."""
    return len(lots) == 0 or lots[0][2] != NOT_BOUGHT


@inlined_with_lists
def _replace_costliest(
    lots: list[Lot], offers: _Offers, active: int, span: tuple[float, float], rent: float
) -> tuple[float, float]:
    """Buy the active offers until the costliest lot or the span ends. Returns the time and the rent."""
    now, stop = span
    speed = rate = 0.0
    for k in range(active):
        speed += offers.speed[k]
        rate += offers.speed[k] * offers.price[k]
    minus_price, fraction, step, kind, slower = lots[0]
    if fraction / speed <= stop - now:
        heappop(lots)
        replaced = fraction
        now = min(stop, now + fraction / speed)
    else:
        replaced = speed * (stop - now)
        now = stop
        lots[0] = (minus_price, fraction - replaced, step, kind, slower)
    old_price = 0.0 if step == NOT_BOUGHT else -minus_price
    return now, rent + replaced * (rate / speed - old_price)


@inlined
def _list_offers(jobs: Jobs, prices: Prices, j: int, step: int, offers: _Offers) -> int:
    """Fill `offers` for job j in this step, and return how many they are.

    A job runs on one machine at a time. So its offers follow the lower convex hull of the kinds' points
    (speed, rate): each is the faster kind that costs least per added speed.
    """
    count = 0
    speed = rate = 0.0
    while True:
        best, best_price = NO_KIND, np.inf
        for kind in range(jobs.p.shape[1]):
            if 1 / jobs.p[j, kind] > speed:
                price = (prices.rate[kind, step] - rate) / (1 / jobs.p[j, kind] - speed)
                if price < best_price:
                    best, best_price = kind, price
        if best == NO_KIND:
            return count
        offers.kind[count] = best
        offers.price[count] = best_price
        offers.speed[count] = 1 / jobs.p[j, best] - speed
        count += 1
        speed = 1 / jobs.p[j, best]
        rate = prices.rate[best, step]
