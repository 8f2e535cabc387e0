"""The scheme's prices, fitted to the original numbers of a part."""

from ptas.bounds.nearby import Nearby
from ptas.bounds.priced import Fit, price_bound, price_fit
from ptas.bounds.sampling import SAMPLE_SIZE, work_of_demand
from ptas.bounds.slot_fit import SlotFit
from ptas.bounds.steps import mean_busy_prices
from ptas.hybrid.part import Part
from ptas.hybrid.passes import is_windowed, one_pass
from ptas.hybrid.turns import Steps
from ptas.jobs import Jobs
from ptas.schemes.effort import STAGES, Stage
from ptas.search.paths import priced_paths

MANY_JOBS = 400
FINEST = ((3e-3, 1, 0), (1e-3, 2, 0), (3e-4, 3, 16), (1e-4, 3, 64), (3e-5, 1, 0))
"""A heat, its rounds on unrelated machines, which converge slowly, and the width of a pass at that heat."""
ITERATIONS = 100


def stages_for(jobs: int) -> list[Stage]:
    """Those of the scheme, with no more steps than are of use, and with more for many jobs."""
    stages = [stage._replace(steps=min(stage.steps, 30 * jobs)) for stage in STAGES]
    if jobs > MANY_JOBS:
        stages[-1] = Stage(4 * jobs, (3e-3, 1e-3, 3e-4, 1e-4, 3e-5), 60, ())
    return stages


def is_vast(jobs: Jobs) -> bool:
    """Whether the finest prices are those of `finest_steps`."""
    return jobs.n > MANY_JOBS and not jobs.preemptive


def pricing_steps(part: Part, stages: list[Stage]) -> Steps:
    jobs, budget = part.jobs, part.budget
    for stage in stages:
        each = work_of_demand(jobs, min(jobs.n, max(stage.steps, SAMPLE_SIZE)), stage.steps * jobs.kinds)
        work, is_finest = stage.iterations * (1 + jobs.preemptive) * each, stage.steps > jobs.n > MANY_JOBS
        yield work
        fit = price_fit(jobs, part.schedule, stage.steps, part.prices, on_flow=True)
        if is_finest:
            _start_well(fit, part)
        for turn, heat in enumerate(stage.heats):
            if turn:
                yield work
            fit.improve(heat, stage.iterations, budget)
            _use(fit, part)
            for path in priced_paths(fit, budget):
                part.offer_rounded(path, "prices")
            if is_finest and part.means.search and not is_windowed(jobs):
                one_pass(part, 16, part.prices)  # wider ones are too slow to wait for


def finest_steps(part: Part) -> Steps:
    """Several steps per job take many iterations, so each round looks only at the promising slots."""
    jobs, budget = part.jobs, part.budget
    yield 4e5 * jobs.n
    fit = SlotFit(jobs, part.schedule, 4 * jobs.n, part.prices, on_flow=True)
    _start_well(fit, part)
    nearby = Nearby(jobs, part.schedule, fit.stake)
    for heat, rounds, width in FINEST:
        for turn in range(rounds if jobs.kinds > 1 else 1):
            before = budget.work
            fit.improve(heat, ITERATIONS, budget, nearby)
            work = budget.work - before
            _use(fit, part)
            if width and not turn and part.means.search:
                one_pass(part, width, part.prices)
            yield work


def _start_well(fit: Fit, part: Part) -> None:
    """Over a long backlog, prices from coarse steps are a worse start than the fluid's."""
    if part.jobs.kinds == 1:
        starts = fit.prices, mean_busy_prices(part.jobs, fit.edges)
        fit.rate = max(starts, key=lambda start: price_bound(part.jobs, start, part.budget)).rate[:, :-1]


def _use(fit: Fit, part: Part) -> None:
    part.prices = fit.prices
    part.prove(price_bound(part.jobs, part.prices, part.budget), "prices")
