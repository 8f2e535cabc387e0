"""A short way to the optimum on one machine, which closes most parts of up to about a hundred jobs.

Prices prove most where their steps meet the starts and ends of a nearly optimal schedule. A narrow beam
search finds one even at prices that cost nothing to guess. So a brief fit on its steps takes the place of all
coarse stages, and a wide beam search then seldom drops a state.
"""

from ptas.bounds.lagrangian.first_prices import edges_for, mean_busy_prices
from ptas.hybrid.beam_search import one_pass, work_of_pass
from ptas.hybrid.lagrangian.price_stages import pricing_steps
from ptas.hybrid.long_job_branching import has_long_jobs
from ptas.hybrid.part import Part
from ptas.hybrid.portfolio.turns import Steps
from ptas.schemes.effort import Stage

MOST_JOBS = 130
GUESSED_STEPS_PER_JOB = 3
NARROW_WIDTH = 32
STEPS_PER_JOB = 6
JOBS_PER_ITERATION = 2
FEWEST_ITERATIONS = 10
ROUNDS = ((1e-3, 1024), (3e-4, 32768))
"""The heat of each fit, and the width of the pass after it."""


def has_shortcut(part: Part) -> bool:
    """Not beside long jobs, where prices prove too little."""
    jobs, methods = part.jobs, part.methods
    is_wanted = methods.shortcut and methods.prices and methods.search
    return (
        is_wanted and jobs.m == 1 and not jobs.preemptive and jobs.n <= MOST_JOBS and not has_long_jobs(jobs)
    )


def shortcut_steps(part: Part) -> Steps:
    """It leaves the part with fair prices."""
    jobs = part.jobs
    yield work_of_pass(jobs, NARROW_WIDTH)
    part.prices = mean_busy_prices(jobs, edges_for(part.schedule, GUESSED_STEPS_PER_JOB * jobs.n, jobs.r))
    one_pass(part, NARROW_WIDTH, part.prices)
    iterations = max(jobs.n // JOBS_PER_ITERATION, FEWEST_ITERATIONS)
    for heat, width in ROUNDS:
        yield from pricing_steps(part, [Stage(STEPS_PER_JOB * jobs.n, (heat,), iterations, ())])
        yield work_of_pass(jobs, width)
        if one_pass(part, width, part.prices):
            return
