"""The means at work on one part: which of them run, and from when. shares.py has the overview.

A *means* is one method, written as `Steps`: a generator that yields an estimate of its next step's work, and
takes that step when it is resumed. `Turns` lets the means alternate, and a greater estimate waits longer.
"""

from itertools import chain

from ptas.bounds.cheap import cheap_bound, split_bound
from ptas.hybrid import shares
from ptas.hybrid.blocking import blocking_steps, has_long_jobs
from ptas.hybrid.ending_tree import ending_steps, has_few_endings
from ptas.hybrid.lists import patient_lists, simple_rules
from ptas.hybrid.local_search import local_search_steps
from ptas.hybrid.part import Part
from ptas.hybrid.passes import is_windowed, one_pass, priced_passes, window_steps, work_of_pass
from ptas.hybrid.pricing import fits_on_nearby_slots, nearby_steps, pricing_steps, stages_for
from ptas.hybrid.ratios import FIRST_STAGES, LATER_STAGES, Ratios, is_on_ratio_scale
from ptas.hybrid.routing import Routing
from ptas.hybrid.turns import Steps, Turns

FEW_JOBS = 10
"""The search closes these before prices could be fitted."""
FIRST_PASS_WIDTH = 512
FIRST_PASS_STATES = 64
"""What such a pass usually fills of its width."""
WORK_TO_BEGIN = 4e5
WORK_TO_BEGIN_A_JOB = 2000
SMALL_TREE = 100
"""With preemption on several machines and up to this many jobs, branching does more than finer prices."""
FAIR_STAGES = 4
FAIR_STAGES_FOR_A_TREE = 3
FAIR_STAGES_FROM_THE_FLUID = 2
"""How many stages of the fit make prices that are good enough to start from."""
PROGRESS = 0.98
"""A step makes progress if it leaves less than this share of the gap."""
GREATEST_SLOWDOWN = 8.0
"""Each step without progress doubles the wait for the next, up to this factor."""


def closing_steps(part: Part) -> Steps:
    """All steps on one part. The caller stops taking them once the part is closed."""
    yield from _opening(part)
    jobs = part.jobs
    means = part.means
    turns = Turns(part.budget)
    ratios = Ratios(part) if means.ratios and is_on_ratio_scale(jobs) else None
    routing = Routing(part, turns, ratios)
    scale = 1.0
    if ratios:
        yield from ratios.steps(FIRST_STAGES)
        turns.add(ratios.steps(LATER_STAGES), shares.RATIOS)
        if routing.applies:
            turns.add(routing.steps(), shares.ROUTES)
            scale = shares.BESIDE_RATIOS
    if means.local_search:
        turns.add(_slowing_when_fruitless(part, local_search_steps(part)), scale * shares.LOCAL_SEARCH)
    share_of_prices = shares.PRICES_ON_MANY_JOBS if fits_on_nearby_slots(jobs) else shares.PRICES
    if means.blocking and has_long_jobs(jobs):
        turns.add(blocking_steps(part), shares.BLOCKING)
        if jobs.w.min() == jobs.w.max():
            share_of_prices *= shares.PRICES_BESIDE_BLOCKING
    if means.search and not is_windowed(jobs):
        turns.add(_yielding_to(routing, priced_passes(part)), scale * shares.PRICED_PASSES)
    if ratios:
        turns.add(_fair_then_finer_prices(part), scale * share_of_prices)
    else:
        turns.add(_prices_and_what_follows(part, turns, routing), share_of_prices)
    yield from turns


def _opening(part: Part) -> Steps:
    """What is quick: a narrow search if the jobs are few, the simple bounds, and the lists."""
    jobs, means = part.jobs, part.means
    if means.search and means.first_pass and jobs.n <= FEW_JOBS and not is_windowed(jobs):
        yield work_of_pass(jobs, FIRST_PASS_STATES)
        one_pass(part, FIRST_PASS_WIDTH)
    work = WORK_TO_BEGIN + WORK_TO_BEGIN_A_JOB * jobs.n
    yield work
    part.budget.check(work)
    part.prove(*cheap_bound(jobs))
    part.prove(split_bound(jobs), "release dates and mean busy times")
    if means.lists:
        for schedule, name in (*simple_rules(jobs), *patient_lists(jobs)):
            part.offer(schedule, name)


def _prices_and_what_follows(part: Part, turns: Turns, routing: Routing) -> Steps:
    """Trees and routes start from fair prices, and then do more for the bound than finer ones."""
    jobs, share = part.jobs, shares.FINER_PRICES
    yield from _fair_prices(part)
    if is_windowed(jobs) and part.means.search:
        if part.is_whole and part.means.endings and has_few_endings(jobs, part.budget):
            turns.add(chain(ending_steps(part), window_steps(part)), shares.ENDINGS)
        else:
            turns.add(window_steps(part), shares.WINDOWS)
        is_small = jobs.n <= SMALL_TREE
        share = (
            shares.FINER_PRICES_BESIDE_A_SMALL_TREE if is_small else shares.FINER_PRICES_BESIDE_A_LARGE_TREE
        )
    elif routing.applies:
        turns.add(routing.steps(), shares.ROUTES)
        share = shares.FINER_PRICES_BESIDE_ROUTES
    turns.add(_finer_prices(part), share)


def _fair_then_finer_prices(part: Part) -> Steps:
    yield from _fair_prices(part)
    yield from _finer_prices(part)


def _fair_prices(part: Part) -> Steps:
    """Fit the first stages of the prices. With many jobs, go on to the finest at once."""
    if not part.means.prices:
        return
    yield from pricing_steps(part, stages_for(part.jobs.n)[: _fair_stages(part)])
    if fits_on_nearby_slots(part.jobs):
        yield from nearby_steps(part)


def _finer_prices(part: Part) -> Steps:
    if part.means.prices and not fits_on_nearby_slots(part.jobs):
        stages = stages_for(part.jobs.n)[_fair_stages(part) :]
        yield from _slowing_when_fruitless(part, pricing_steps(part, stages))


def _fair_stages(part: Part) -> int:
    if fits_on_nearby_slots(part.jobs) and part.jobs.kinds == 1:  # the fluid is a good start already
        return FAIR_STAGES_FROM_THE_FLUID
    return FAIR_STAGES_FOR_A_TREE if is_windowed(part.jobs) else FAIR_STAGES


def _yielding_to(routing: Routing, steps: Steps) -> Steps:
    """Steps that wait longer for their turn once the routes are under way."""
    for work in steps:
        yield work / shares.PRICED_PASSES_BESIDE_ROUTES if routing.is_under_way else work


def _slowing_when_fruitless(part: Part, steps: Steps) -> Steps:
    """Steps that wait longer for their turn when they close little of the gap."""
    slowdown = 1.0
    work = next(steps, None)
    while work is not None:
        yield slowdown * work
        gap_before = part.cost - part.bound
        work = next(steps, None)  # which takes the step
        made_progress = part.cost - part.bound < PROGRESS * gap_before
        slowdown = 1.0 if made_progress else min(2 * slowdown, GREATEST_SLOWDOWN)
