"""The portfolio at work on one part: which methods run, and from when. work_shares.py has the overview.

A method is written as `Steps`: a generator that yields an estimate of its next step's work, and
takes that step when it is resumed. `Turns` lets the methods alternate, and a greater estimate waits longer.
"""

from itertools import chain

from ptas.bounds.combinatorial import cheap_bound, split_bound
from ptas.hybrid.beam_search import is_windowed, one_pass, priced_passes, window_steps, work_of_pass
from ptas.hybrid.heuristics.priority_rules import patient_lists, simple_rules
from ptas.hybrid.heuristics.stretch_annealing import local_search_steps
from ptas.hybrid.lagrangian.price_stages import fits_on_nearby_slots, nearby_steps, pricing_steps, stages_for
from ptas.hybrid.lagrangian.ratio_scale import FIRST_STAGES, LATER_STAGES, Ratios, is_on_ratio_scale
from ptas.hybrid.lagrangian.route_lineup import RouteLineup
from ptas.hybrid.lagrangian.shortcut import has_shortcut, shortcut_steps
from ptas.hybrid.long_job_branching import blocking_steps, has_long_jobs
from ptas.hybrid.part import Part
from ptas.hybrid.portfolio import work_shares
from ptas.hybrid.portfolio.turns import Steps, Turns
from ptas.hybrid.preemptive.branch_and_cut import ending_steps, has_few_endings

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
    if has_shortcut(part):
        yield from shortcut_steps(part)
    jobs = part.jobs
    methods = part.methods
    turns = Turns(part.budget)
    ratios = Ratios(part) if methods.ratios and is_on_ratio_scale(jobs) else None
    routing = RouteLineup(part, turns, ratios)
    scale = 1.0
    if ratios:
        yield from ratios.steps(FIRST_STAGES)
        turns.add(ratios.steps(LATER_STAGES), work_shares.RATIOS)
        if routing.applies:
            turns.add(routing.steps(), work_shares.ROUTES)
            scale = work_shares.BESIDE_RATIOS
    if methods.local_search:
        turns.add(_slowing_when_fruitless(part, local_search_steps(part)), scale * work_shares.LOCAL_SEARCH)
    share_of_prices = work_shares.PRICES_ON_MANY_JOBS if fits_on_nearby_slots(jobs) else work_shares.PRICES
    if methods.blocking and has_long_jobs(jobs):
        turns.add(blocking_steps(part), work_shares.BLOCKING)
        if jobs.w.min() == jobs.w.max():
            share_of_prices *= work_shares.PRICES_BESIDE_BLOCKING
    if methods.search and not is_windowed(jobs):
        turns.add(_yielding_to(routing, priced_passes(part)), scale * work_shares.PRICED_PASSES)
    if ratios:
        turns.add(_fair_then_finer_prices(part), scale * share_of_prices)
    else:
        turns.add(_prices_and_what_follows(part, turns, routing), share_of_prices)
    yield from turns


def _opening(part: Part) -> Steps:
    """What is quick: a narrow search if the jobs are few, the simple bounds, and the lists."""
    jobs, methods = part.jobs, part.methods
    if methods.search and methods.first_pass and jobs.n <= FEW_JOBS and not is_windowed(jobs):
        yield work_of_pass(jobs, FIRST_PASS_STATES)
        one_pass(part, FIRST_PASS_WIDTH)
    work = WORK_TO_BEGIN + WORK_TO_BEGIN_A_JOB * jobs.n
    yield work
    part.budget.check(work)
    part.prove(*cheap_bound(jobs))
    part.prove(split_bound(jobs), "release dates and mean busy times")
    if methods.lists:
        for schedule, name in (*simple_rules(jobs), *patient_lists(jobs)):
            part.offer(schedule, name)
    part.try_swaps()


def _prices_and_what_follows(part: Part, turns: Turns, routing: RouteLineup) -> Steps:
    """Trees and routes start from fair prices, and then do more for the bound than finer ones."""
    jobs, share = part.jobs, work_shares.FINER_PRICES
    yield from _fair_prices(part)
    if is_windowed(jobs) and part.methods.search:
        if part.is_whole and part.methods.endings and has_few_endings(jobs, part.budget):
            turns.add(chain(ending_steps(part), window_steps(part)), work_shares.ENDINGS)
        else:
            turns.add(window_steps(part), work_shares.WINDOWS)
        is_small = jobs.n <= SMALL_TREE
        share = (
            work_shares.FINER_PRICES_BESIDE_A_SMALL_TREE
            if is_small
            else work_shares.FINER_PRICES_BESIDE_A_LARGE_TREE
        )
    elif routing.applies:
        turns.add(routing.steps(), work_shares.ROUTES)
        share = work_shares.FINER_PRICES_BESIDE_ROUTES
    turns.add(_finer_prices(part), share)


def _fair_then_finer_prices(part: Part) -> Steps:
    yield from _fair_prices(part)
    yield from _finer_prices(part)


def _fair_prices(part: Part) -> Steps:
    """Fit the first stages of the prices. With many jobs, go on to the finest at once."""
    if not part.methods.prices or has_shortcut(part):
        return
    yield from pricing_steps(part, stages_for(part.jobs.n)[: _fair_stages(part)])
    if fits_on_nearby_slots(part.jobs):
        yield from nearby_steps(part)


def _finer_prices(part: Part) -> Steps:
    if part.methods.prices and not fits_on_nearby_slots(part.jobs):
        stages = stages_for(part.jobs.n)[_fair_stages(part) :]
        yield from _slowing_when_fruitless(part, pricing_steps(part, stages))


def _fair_stages(part: Part) -> int:
    if fits_on_nearby_slots(part.jobs) and part.jobs.kinds == 1:  # the fluid is a good start already
        return FAIR_STAGES_FROM_THE_FLUID
    return FAIR_STAGES_FOR_A_TREE if is_windowed(part.jobs) else FAIR_STAGES


def _yielding_to(routing: RouteLineup, steps: Steps) -> Steps:
    """Steps that wait longer for their turn once the routes are under way."""
    for work in steps:
        yield work / work_shares.PRICED_PASSES_BESIDE_ROUTES if routing.is_under_way else work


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
