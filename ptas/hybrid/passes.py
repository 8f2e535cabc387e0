"""The scheme's searches, on the original numbers of a part."""

from itertools import count

from ptas.bounds.prices import Prices
from ptas.hybrid.part import NEARLY_ONE, Part
from ptas.hybrid.routes import Routes
from ptas.hybrid.turns import Steps
from ptas.jobs import Jobs
from ptas.search.outlook import outlook_of
from ptas.search.program import Program, work_per_state
from ptas.search.windows import WindowTree

WORK_PER_LAYER = 1e5


def is_windowed(jobs: Jobs) -> bool:
    return jobs.preemptive and jobs.m > 1


def work_of_pass(jobs: Jobs, width: int) -> float:
    return jobs.n * (WORK_PER_LAYER + width / 4 * work_per_state(jobs, routed=False))


def one_pass(
    part: Part, width: int, prices: Prices | None = None, routes: Routes | None = None, hasty: bool = False
) -> bool:
    """Returns whether it finished."""
    program = Program(part.jobs, 0.0, part.budget)
    program.use(prices or program.prices)
    if routes:
        program.moves = routes.moves(outlook_of(part.jobs, program.prices, part.budget))._replace(
            is_hasty=hasty
        )
    (found,) = program.run(width, part.cutoff, part.count_states)
    if found.plan:
        part.offer(found.plan, program.name)
    if not hasty:
        part.prove(found.bound, program.name)
    return found.finished


def priced_passes(part: Part) -> Steps:
    for width in (4**exponent for exponent in count(2)):
        yield work_of_pass(part.jobs, width)
        if one_pass(part, width, part.prices):
            break
    # Only the allowance for rounding can be left, and steep prices make that large.
    for width in (4**exponent for exponent in count(4)):
        yield work_of_pass(part.jobs, width)
        if one_pass(part, width):
            return


def window_steps(part: Part) -> Steps:
    yield 2e4 * part.jobs.n**2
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
