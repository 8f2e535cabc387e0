"""Given a window for each completion, a linear program shares out the work among intervals (§4.5).

Time is cut at the releases and at the ends of the windows. A *share* is the fraction of one item that is done
on one kind of machine in one interval. The program charges each item a completion time in its window that
fits its shares. Its value bounds every schedule within the windows, and its shares make a plan.

The completions of the items in the `chain` come in that order, and are themselves ends of intervals. No
release date lies strictly inside their windows. With all items in the chain the program is exact.
docs/proofs.md has the proofs, under "The window LP" and "The chain".
"""

from typing import Any, NamedTuple

import numpy as np

from ptas.arrays import ROUNDING_OF_COST, ROUNDING_OF_TIME, Floats, Ints
from ptas.bounds.lagrangian.preemptive_subproblem import Windows
from ptas.budget import Budget
from ptas.dispatching.mcnaughton import lawler_labetoulle, mcnaughton
from ptas.dispatching.pieces import Pieces, timed
from ptas.jobs import Jobs
from ptas.linear_programs import highs
from ptas.linear_programs.dual_bound import dual_bound
from ptas.schedule import Schedule

BYTES_PER_SHARE = 2000
PENALTY_MARGIN = 10.0
"""Work left undone costs the program this many times the delay that it causes."""
SOLVER_TOLERANCE = 1e-10
WORK_PER_SOLVE = 1.5e6
WORK_PER_PIVOT = 5000
WORK_PER_PIVOT_AND_ROW = 10
FIXED = -1
Chain = tuple[int, ...]


class Timeline(NamedTuple):
    """Edge k lies between `low[k]` and `high[k]`. Item j works from edge `first[j]` to `stop[j]`."""

    low: Floats
    high: Floats
    item: Ints
    """The item that completes at each edge, or FIXED."""
    first: Ints
    stop: Ints

    @property
    def longest(self) -> Floats:
        """The most that each interval can last."""
        lengths: Floats = self.high[1:] - self.low[:-1] + ROUNDING_OF_TIME * self.high[1:]
        return lengths


class Shares(NamedTuple):
    """The variables: `job` may do up to the fraction `most` on `kind` in `interval`."""

    job: Ints
    kind: Ints
    interval: Ints
    most: Floats


class Sharing(NamedTuple):
    bound: float
    """No schedule that completes in the windows, and in the order of the chain, costs less."""
    end: Floats
    """The completion times that the program charges."""
    plan: Schedule
    """With no chain it costs at most the bound times the greatest ratio of a window's ends."""


def count_shares(items: Jobs, windows: Windows) -> int:
    """The size of the program without a chain."""
    line = _timeline(items, windows, ())
    return int(np.sum(line.stop - line.first)) * items.kinds


def share_out(items: Jobs, windows: Windows, budget: Budget, chain: Chain = ()) -> Sharing | None:
    """Solve the program. None if the solver gives no answer.

    Its variables all lie between 0 and 1. They are the shares as parts of their `most`, then how late in its
    window each item completes, and then the fraction of each that is left undone.
    """
    line = _timeline(items, windows, chain)
    budget.require(BYTES_PER_SHARE * int(np.sum(line.stop - line.first)) * items.kinds)
    budget.require(items.p.size * len(line.low))  # a flag for each item, kind and interval
    shares = _shares(items, line)
    matrix, limit = _constraints(items, windows, line, shares)
    width = windows.latest - windows.earliest
    # Work left undone is squeezed in after the job's last interval, which delays those that end later.
    weight_from = np.cumsum(np.bincount(line.stop, items.w)[::-1])[::-1]
    penalty = PENALTY_MARGIN * weight_from[line.stop] * items.fastest
    least_cost = float(items.w @ windows.earliest)
    cost = np.concatenate([np.zeros(len(shares.job)), items.w * width, penalty]) / least_cost
    model = highs.Model(
        cost=cost,
        most=np.ones(len(cost)),
        matrix=matrix,
        low=np.full(len(limit), -np.inf),
        high=limit,
    )
    solver = highs.loaded(
        model,
        primal_feasibility_tolerance=SOLVER_TOLERANCE,
        dual_feasibility_tolerance=SOLVER_TOLERANCE,
        presolve="off",
        time_limit=budget.wall_allowance,
    )
    status = highs.run(solver)
    pivots = solver.getInfo().simplex_iteration_count
    budget.check(WORK_PER_SOLVE + pivots * (WORK_PER_PIVOT + WORK_PER_PIVOT_AND_ROW * len(limit)))
    if status != "kOptimal":
        return None
    found = solver.getSolution()
    used, lateness, _ = np.split(np.clip(found.col_value, 0, 1), [len(shares.job), len(shares.job) + items.n])
    excess = dual_bound(cost, matrix, limit, np.array(found.row_dual))
    bound = least_cost * (1 + excess) * (1 - ROUNDING_OF_COST)
    end = windows.earliest + width * lateness
    return Sharing(bound, end, _realised(items, line, shares, used * shares.most, end))


def _timeline(items: Jobs, windows: Windows, chain: Chain) -> Timeline:
    """Cut time into intervals.

    Fixed edges within the window of a chained item are left out, which only widens other windows.
    """
    chained = np.array(chain, np.int64)
    fixed = np.unique(np.concatenate([items.r, *windows]))
    begins, ends = windows.earliest[chained], windows.latest[chained]
    is_inside = (begins[:, None] < fixed) & (fixed < ends[:, None])
    fixed = fixed[~is_inside.any(axis=0)]
    place = np.searchsorted(fixed, begins, "right")
    low, high = np.insert(fixed, place, begins), np.insert(fixed, place, ends)
    item = np.insert(np.full(len(fixed), FIXED), place, chained)
    fixed_edges = np.flatnonzero(item == FIXED)
    stop = fixed_edges[np.searchsorted(fixed, windows.latest)]
    stop[chained] = np.flatnonzero(item != FIXED)
    return Timeline(low, high, item, fixed_edges[np.searchsorted(fixed, items.r)], stop)


def _shares(items: Jobs, line: Timeline) -> Shares:
    """List a share for each item, each kind that can run it, and each interval in which it may run."""
    interval = np.arange(len(line.low) - 1)
    is_open = (line.first[:, None] <= interval) & (interval < line.stop[:, None])
    job, kind, interval = np.nonzero(is_open[:, None, :] & np.isfinite(items.p)[:, :, None])
    return Shares(job, kind, interval, np.minimum(1.0, line.longest[interval] / items.p[job, kind]))


def _constraints(items: Jobs, windows: Windows, line: Timeline, shares: Shares) -> tuple[Any, Floats]:
    """Build the matrix and the limits that its rows must not exceed.

    The first rows are capacities: of a kind in an interval, and of one item in an interval. Then each item
    has three: all its work is done, C ≥ earliest + its work after that, and C ≥ its mean start + p/2.
    """
    from scipy.sparse import csc_array

    job, kind, interval, most = shares
    earliest, latest = windows
    n, longest = items.n, line.longest
    every_item = np.arange(n)
    share_column = np.arange(len(job))
    lateness_column = len(job) + every_item
    undone_column = len(job) + n + every_item

    start = line.low[interval]
    time = most * items.p[job, kind]
    load = time / longest[interval]
    play = line.high - line.low  # how far each edge can move
    # On identical machines between fixed edges, a share's own limit keeps its item within the interval.
    needs_row = np.flatnonzero((items.kinds > 1) | (play[interval] + play[interval + 1] > 0))
    pairs, pair_of = np.unique(interval[needs_row] * n + job[needs_row], return_inverse=True)
    rows_of_kinds = len(longest) * items.kinds
    interval_of_row = np.append(np.repeat(np.arange(len(longest)), items.kinds), pairs // n)
    done_row, late_row, mean_row = len(interval_of_row) + n * np.arange(3)
    time_in_window = np.where(start >= earliest[job], time, 0.0)
    entries = [  # rows, columns and values
        (interval * items.kinds + kind, share_column, load / items.copies),
        (rows_of_kinds + pair_of, needs_row, load[needs_row]),
        (done_row + job, share_column, -most),
        (done_row + every_item, undone_column, -np.ones(n)),
        (late_row + job, share_column, time_in_window / latest[job]),
        (late_row + every_item, lateness_column, (earliest - latest) / latest),
        (mean_row + job, share_column, most * start / latest[job]),
        (mean_row + every_item, lateness_column, (earliest - latest) / latest),
    ]
    # Where an edge is a completion, a later start shortens the interval and a later end lengthens it.
    for edge_of_row, sign in (interval_of_row, 1.0), (interval_of_row + 1, -1.0):
        rows = np.flatnonzero(line.item[edge_of_row] != FIXED)
        edge = edge_of_row[rows]
        values = sign * play[edge] / longest[interval_of_row[rows]]
        entries.append((rows, lateness_column[line.item[edge]], values))
    row, column, value = map(np.concatenate, zip(*entries, strict=True))

    length = np.diff(line.low) + ROUNDING_OF_TIME * line.high[1:]
    capacity = length[interval_of_row] / longest[interval_of_row]
    limit = np.concatenate([capacity, -np.ones(n), np.zeros(n), (earliest - items.fastest / 2) / latest])
    return csc_array((value, (row, column)), (len(limit), len(job) + 2 * n)), limit


def _realised(items: Jobs, line: Timeline, shares: Shares, fraction: Floats, end: Floats) -> Schedule:
    """Make a plan of the shares, interval by interval. Work left undone follows its item's last interval."""
    undone = np.maximum(1 - np.bincount(shares.job, fraction, items.n), 0.0)
    after_last_interval = line.stop - 0.5
    parts = [(np.arange(items.n), items.p.argmin(axis=1), undone, after_last_interval)]
    used = np.flatnonzero(fraction > 0)
    used = used[np.lexsort((end[shares.job[used]], shares.interval[used]))]  # who ends soon goes first
    for here in np.split(used, 1 + np.flatnonzero(np.diff(shares.interval[used]))):
        if here.size:
            pieces = _laid_out(items, shares.job[here], shares.kind[here], fraction[here])
            parts.append((*pieces, np.full(len(pieces.job), shares.interval[here[0]])))
    job, machine, done, when = map(np.concatenate, zip(*parts, strict=True))
    order = np.argsort(when, kind="stable")
    return timed(items, Pieces(job[order], machine[order], done[order]))


def _laid_out(items: Jobs, job: Ints, kind: Ints, fraction: Floats) -> Pieces:
    """Order the shares of one interval into pieces, so that no item runs on two machines at once."""
    time = fraction * items.p[job, kind]
    if items.kinds == 1:
        share, machine, time = mcnaughton(time, items.copies)
    elif len(set(job.tolist())) < len(job):
        share, machine, time = lawler_labetoulle(job, kind, time)
    else:  # each item has one machine
        return Pieces(job, kind, fraction)
    return Pieces(job[share], machine, time / items.p[job[share], kind[share]])
