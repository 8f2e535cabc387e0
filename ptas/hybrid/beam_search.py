"""Beam search (Ow and Morton 1988) on the original numbers of a part, by the scheme's own searches.

With no lemma and at the precision 0 they are exact. A *pass* is one run of the dynamic program
(ptas/search/program.py) that keeps at most `width` states per layer. With preemption on several machines the
window search (ptas/search/branch_and_bound/window_tree.py) takes its place.
"""

from collections.abc import Iterator
from itertools import count

from ptas.bounds.lagrangian.multipliers import Prices
from ptas.hybrid.lagrangian.beam_multipliers import USUAL_REFITS, Refits, RefittedMoves
from ptas.hybrid.lagrangian.state_space_relaxation import Routes
from ptas.hybrid.part import NEARLY_ONE, Part
from ptas.hybrid.portfolio.turns import Steps
from ptas.jobs import Jobs
from ptas.search.branch_and_bound.window_tree import WindowTree
from ptas.search.program import Program, work_per_state
from ptas.search.states.outlook import outlook_of

WORK_PER_LAYER = 1e5
USUAL_FILL = 1 / 4
"""The share of its width that a layer usually fills."""
WIDENING = 4
FIRST_WIDTH = 16
FIRST_WIDTH_WITHOUT_PRICES = 256
RIVALS_ALONG_ROUTES = 64
"""There thousands of states can share a set, and one that its cheapest rivals spare is seldom dominated."""
WORK_TO_BEGIN_WINDOWS = 2e4
"""Per square of the number of jobs."""


def is_windowed(jobs: Jobs) -> bool:
    """Whether the search is by windows, as it is with preemption on several machines."""
    return jobs.preemptive and jobs.m > 1


def work_of_pass(jobs: Jobs, width: int) -> float:
    return jobs.n * (WORK_PER_LAYER + width * USUAL_FILL * work_per_state(jobs, routed=False))


def one_pass(
    part: Part,
    width: int,
    prices: Prices | None = None,
    routes: Routes | None = None,
    refits: Refits = USUAL_REFITS,
) -> bool:
    """Run one pass, and give the part its schedule and bound. Returns whether it was wide enough.

    With `routes` it makes only their moves. They must not break ties.
    """
    program = Program(part.jobs, 0.0, part.budget)
    program.use(prices or program.prices)
    if routes:
        moves = routes.moves(outlook_of(part.jobs, program.prices, part.budget))
        gap = part.cost - routes.bound
        program.moves = (
            RefittedMoves(moves, part.cutoff, gap, refits, part.budget) if part.methods.refits else moves
        )
        program.most_rivals = RIVALS_ALONG_ROUTES
    (found,) = program.run(width, part.cutoff, part.count_states)
    if found.plan:
        part.offer(found.plan, program.name)
    part.prove(found.bound, program.name)
    return found.finished


def priced_passes(part: Part) -> Steps:
    """Ever wider passes at the part's latest prices, until one is wide enough."""
    for width in _widths_from(FIRST_WIDTH):
        yield work_of_pass(part.jobs, width)
        if one_pass(part, width, part.prices):
            break
    # Only the allowance for rounding can be left, and steep prices make that large.
    for width in _widths_from(FIRST_WIDTH_WITHOUT_PRICES):
        yield work_of_pass(part.jobs, width)
        if one_pass(part, width):
            return


def _widths_from(first: int) -> Iterator[int]:
    return (first * WIDENING**exponent for exponent in count())


def window_steps(part: Part) -> Steps:
    """One step per node of the window search, until no node is open."""
    yield WORK_TO_BEGIN_WINDOWS * part.jobs.n**2
    precision = part.tolerance / 2
    if part.is_whole:  # a gap below 1 is closed by rounding
        precision = max(precision, NEARLY_ONE / part.cost)
    tree = WindowTree(part.jobs, precision, part.prices, part.budget, part.schedule)
    while tree.open:
        before = part.budget.work
        tree.offer(part.schedule)
        tree.expand()
        part.count_states(1)
        part.offer_rounded(tree.plan, "window search")
        part.prove(tree.bound, "window search")
        yield part.budget.work - before
