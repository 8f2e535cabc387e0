"""The hybrid's exact methods on whole numbers, each by itself, for `make soundness` and the tests.

In a normal run some other method closes a small instance first. Here one method gets the whole job. It is
told of a schedule that costs a little more than the optimum, so that its rules prune all they can, and a rule
that prunes too much loses the optimum.
"""

import math
from collections.abc import Callable
from functools import partial

from ptas import Instance
from ptas.bounds.lagrangian.multipliers import no_prices
from ptas.budget import Budget
from ptas.hybrid.beam_search import is_windowed, one_pass
from ptas.hybrid.lagrangian.beam_multipliers import USUAL_REFITS, Refits
from ptas.hybrid.lagrangian.ratio_scale import Ratios, is_on_ratio_scale
from ptas.hybrid.lagrangian.reduced_cost_fixing import slots_left
from ptas.hybrid.lagrangian.state_space_relaxation import Routes
from ptas.hybrid.lagrangian.successive_sublimation import Attempt
from ptas.hybrid.part import Part
from ptas.hybrid.portfolio.switches import ALL_METHODS
from ptas.hybrid.preemptive.branch_and_cut import ending_steps, has_few_endings
from ptas.hybrid.whole_numbers import are_integers
from ptas.jobs import Jobs, jobs_of

FIRST_SLOTS = 8
"""So few that the first attempts to remember must lower their aim."""
WIDTH = 10**5
"""Enough for a pass to finish on a dozen jobs."""
AT_EVERY_LAYER = Refits(share=math.inf, rounds=1)
ROUNDS_ON_RATIOS = 30
LONGEST_HORIZON = 3000


def cost_found(name: str, instance: Instance, told: float) -> float:
    """The optimum according to one method, which is told of a schedule that costs `told`.

    It is NaN if the method ends without a proof.
    """
    part = Part(jobs_of(instance), math.inf, ALL_METHODS, Budget(120, cpu=True))
    unit = part.time_unit * part.weight_unit
    before_origin = float(instance.r.min() * instance.w.sum())
    part.cost = math.ceil((told - before_origin) / unit)
    CLOSERS[name](part)
    return round(part.cost) * unit + before_origin if part.bound > part.wanted else math.nan


def closers_for(instance: Instance) -> list[str]:
    """The names of the methods that apply."""
    jobs = jobs_of(instance)
    is_positive = jobs.p.min() > 0 and jobs.w.min() > 0
    is_small = jobs.r.max() + jobs.slowest.sum() <= LONGEST_HORIZON and jobs.w.max() <= LONGEST_HORIZON
    if not (is_positive and is_small and all(map(are_integers, (jobs.p, jobs.r, jobs.w)))):
        return []
    applies = {
        "passes along routes": not jobs.preemptive,
        "refits": not jobs.preemptive,
        "memory": not jobs.preemptive and jobs.copies == 1,
        "ratios": is_on_ratio_scale(jobs),
        "whole completion times": is_windowed(jobs) and jobs.kinds == 1 and has_few_endings(jobs, Budget()),
    }
    return [name for name in CLOSERS if applies[name]]


def _routes(jobs: Jobs, most: float, budget: Budget, break_ties: bool) -> Routes:
    listed = slots_left(jobs, no_prices(jobs), most, budget)
    if not listed:
        raise MemoryError("the slots are too many")
    return Routes(jobs, *listed, 1.0, break_ties)


def _by_passes(part: Part, refits: Refits = USUAL_REFITS) -> None:
    routes = _routes(part.jobs, part.wanted, part.budget, break_ties=False)
    routes.fit.improve(part.wanted, part.budget)
    routes.narrow(part.wanted, part.budget)
    one_pass(part, WIDTH, routes=routes, refits=refits)


def _by_memory(part: Part) -> None:
    _remember(part, _routes(part.jobs, part.wanted, part.budget, break_ties=True))


def _by_ratios(part: Part) -> None:
    ratios = Ratios(part)
    ratios.fit.improve(ROUNDS_ON_RATIOS, part.budget)
    part.prove(ratios.fit.bound, "ratios")
    if listed := ratios.slots_left():
        _remember(part, Routes(part.jobs, *listed, 1.0, break_ties=True))


def _remember(part: Part, routes: Routes) -> None:
    slots = FIRST_SLOTS
    while part.bound <= part.wanted:
        for _ in Attempt(part, routes, slots).steps():
            pass
        slots *= 4


def _by_endings(part: Part) -> None:
    for _ in ending_steps(part):
        pass


CLOSERS: dict[str, Callable[[Part], None]] = {
    "passes along routes": _by_passes,
    "refits": partial(_by_passes, refits=AT_EVERY_LAYER),
    "memory": _by_memory,
    "ratios": _by_ratios,
    "whole completion times": _by_endings,
}
