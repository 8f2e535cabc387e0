"""The scheme's Lagrangian multipliers on capacity, or *prices*, fitted to the original numbers of a part.

The fit goes through *stages* of ever finer steps, each starting from the prices of the one before. A stage
has a few *rounds* at falling heat. Each round ends with a bound, and may give schedules. docs/proofs.md has
the proof, under "The price bound".
"""

from ptas.bounds.lagrangian.capacity_relaxation import Fit, price_bound, price_fit
from ptas.bounds.lagrangian.first_prices import mean_busy_prices
from ptas.bounds.lagrangian.nearby_slots import Nearby
from ptas.bounds.lagrangian.nonpreemptive_lbfgs import SlotFit
from ptas.bounds.lagrangian.sampling import SAMPLE_SIZE, work_of_demand
from ptas.hybrid.beam_search import is_windowed, one_pass
from ptas.hybrid.part import Part
from ptas.hybrid.portfolio.turns import Steps
from ptas.jobs import Jobs
from ptas.schemes.effort import STAGES, Stage
from ptas.search.greedy_paths import priced_paths

MANY_JOBS = 400
"""With more, the scheme's last stage has too few steps per job, and a finest stage takes its place."""
MOST_STEPS_PER_JOB = 30
FINEST_STEPS_PER_JOB = 4
FINEST_HEATS = (3e-3, 1e-3, 3e-4, 1e-4, 3e-5)
ITERATIONS_ON_ALL_SLOTS = 60
WIDTH_ON_ALL_SLOTS = 16
"""Of the pass after each such round. Wider ones are too slow to wait for."""
ITERATIONS_NEARBY = 100
ROUNDS_NEARBY_ON_UNRELATED = (1, 2, 3, 3, 1)
"""Per heat. Prices on unrelated machines converge slowly, and the others get one round."""
WIDTHS_NEARBY = (0, 0, 16, 64, 0)
"""Per heat, the width of the pass after its first round, or 0 for none."""
WORK_TO_BEGIN_NEARBY = 4e5
"""Per job."""


def stages_for(jobs: int) -> list[Stage]:
    """The stages of the scheme, with no more steps than are of use, and with more for many jobs."""
    stages = [stage._replace(steps=min(stage.steps, MOST_STEPS_PER_JOB * jobs)) for stage in STAGES]
    if jobs > MANY_JOBS:
        stages[-1] = Stage(FINEST_STEPS_PER_JOB * jobs, FINEST_HEATS, ITERATIONS_ON_ALL_SLOTS, ())
    return stages


def fits_on_nearby_slots(jobs: Jobs) -> bool:
    """Whether the finest stage is that of `nearby_steps`."""
    return jobs.n > MANY_JOBS and not jobs.preemptive


def pricing_steps(part: Part, stages: list[Stage]) -> Steps:
    """One step per round, on all slots."""
    for stage in stages:
        work = _work_of_round(part.jobs, stage)
        yield work
        fit = _new_fit(part, stage.steps)
        for number, heat in enumerate(stage.heats):
            if number > 0:
                yield work
            fit.improve(heat, stage.iterations, part.budget)
            _prove(part, fit)
            for path in priced_paths(fit, part.budget):
                part.offer_rounded(path, "prices")
            if _is_finest(part.jobs, stage.steps):
                _search(part, WIDTH_ON_ALL_SLOTS)


def nearby_steps(part: Part) -> Steps:
    """The finest stage without preemption. It takes many iterations, so it looks only at promising slots."""
    jobs, budget = part.jobs, part.budget
    yield WORK_TO_BEGIN_NEARBY * jobs.n
    fit = _new_fit(part, FINEST_STEPS_PER_JOB * jobs.n)
    assert isinstance(fit, SlotFit)
    nearby = Nearby(jobs, part.schedule, fit.rough_cost)
    for heat, rounds, width in zip(FINEST_HEATS, ROUNDS_NEARBY_ON_UNRELATED, WIDTHS_NEARBY, strict=True):
        for number in range(rounds if jobs.kinds > 1 else 1):
            before = budget.work
            fit.improve(heat, ITERATIONS_NEARBY, budget, nearby)
            work = budget.work - before
            _prove(part, fit)
            if number == 0 and width > 0:
                _search(part, width)
            yield work


def _work_of_round(jobs: Jobs, stage: Stage) -> float:
    evaluations = 2 * stage.iterations if jobs.preemptive else stage.iterations
    sampled = min(jobs.n, max(stage.steps, SAMPLE_SIZE))
    return evaluations * work_of_demand(jobs, sampled, stage.steps * jobs.kinds)


def _is_finest(jobs: Jobs, steps: int) -> bool:
    return steps > jobs.n > MANY_JOBS


def _new_fit(part: Part, steps: int) -> Fit:
    """It starts from the part's prices.

    Over a long backlog, those of the fast machine can be a better start.
    """
    jobs = part.jobs
    fit = price_fit(jobs, part.schedule, steps, part.prices, on_flow=True)
    if _is_finest(jobs, steps) and jobs.kinds == 1:
        starts = fit.prices, mean_busy_prices(jobs, fit.edges)
        fit.rate = max(starts, key=lambda start: price_bound(jobs, start, part.budget)).rate[:, :-1]
    return fit


def _prove(part: Part, fit: Fit) -> None:
    """Make the fit's prices those of the part, and prove their bound."""
    part.prices = fit.prices
    part.prove(price_bound(part.jobs, part.prices, part.budget), "prices")


def _search(part: Part, width: int) -> None:
    if part.methods.search and not is_windowed(part.jobs):
        one_pass(part, width, part.prices)
